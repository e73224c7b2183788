//! Chooses the fastest method that applies to a network.

use crate::general::{Found, Question, Who};
use crate::inward::Inward;
use crate::{Amount, Error, Network, Plan, Quickest, Step, Watch, general, layered, tree};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Tree,
    Layered,
    General,
}

/// The method used and its exact answer. With no `method` given, it is the first that applies.
pub fn solve(
    network: &Network,
    method: Option<Method>,
    watch: &mut Watch,
) -> Result<(Method, Quickest), Error> {
    let (method, found) = search(network, method, Question::default(), &mut None, watch)?;
    Ok((method, found.lower))
}

/// Like [`general::search`]. The special methods are quick, so they are always exact and keep no flow.
pub fn search(
    network: &Network,
    method: Option<Method>,
    question: Question,
    so_far: &mut Option<Found>,
    watch: &mut Watch,
) -> Result<(Method, Found), Error> {
    let special = match method.filter(|_| question.who == Who::Everyone) {
        None if question.who == Who::Everyone => solve_special(network, watch)?,
        Some(Method::Tree) => Some((Method::Tree, tree::solve(network, watch)?)),
        Some(Method::Layered) => Some((Method::Layered, layered::solve(network, watch)?)),
        _ => None,
    };
    match special {
        Some((method, quickest)) => Ok((method, Found::exact(network.total(), quickest))),
        None => Ok((Method::General, general::search(network, question, so_far, watch)?)),
    }
}

/// A plan for the answer of `method`. Only the general method may save fewer than everyone.
///
/// The special methods never let people wait for each other, so on a long road their plans can outgrow
/// memory. The general method then makes a smaller one.
pub fn plan(
    network: &Network,
    method: Method,
    time: Step,
    saved: Amount,
    cut: Option<&[Step]>,
    watch: &mut Watch,
) -> Result<Plan, Error> {
    let special = match method {
        Method::Tree => Some(tree::plan(network, time, watch)),
        Method::Layered => Some(layered::plan(network, time, watch)),
        Method::General => None,
    };
    match special {
        None | Some(Err(Error::TooLarge(_))) => general::plan(network, time, saved, cut, watch),
        Some(plan) => plan,
    }
}

/// `None` if it takes the general method.
fn solve_special(network: &Network, watch: &mut Watch) -> Result<Option<(Method, Quickest)>, Error> {
    if network.is_constrained() {
        return Ok(None);
    }
    let inward = Inward::new(network)?;
    let solvers = [tree::solve_from, layered::solve_from];
    for (method, solve) in [Method::Tree, Method::Layered].into_iter().zip(solvers) {
        match solve(network, &inward, watch) {
            Err(Error::NotApplicable { .. } | Error::TooLarge(_)) => {}
            answer => return Ok(Some((method, answer?))),
        }
    }
    Ok(None)
}

#[cfg(test)]
pub(crate) mod tests;

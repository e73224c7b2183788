//! Chooses the fastest method that applies to a network.

use crate::inward::Inward;
use crate::{Amount, Error, Network, Plan, Quickest, Step, Watch, general, layered, tree};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Tree,
    Layered,
    General,
}

/// The method used and its answer. With no `method` given, it is the first that applies.
pub fn solve(
    network: &Network,
    method: Option<Method>,
    watch: &mut Watch,
) -> Result<(Method, Quickest), Error> {
    let Some(method) = method else {
        return match solve_special(network, watch)? {
            Some(answer) => Ok(answer),
            None => solve(network, Some(Method::General), watch),
        };
    };
    let quickest = match method {
        Method::Tree => tree::solve(network, watch),
        Method::Layered => layered::solve(network, watch),
        Method::General => general::solve(network, watch),
    };
    Ok((method, quickest?))
}

/// The plan of `method` for its answer. Only the general method may save fewer than everyone.
pub fn plan(
    network: &Network,
    method: Method,
    time: Step,
    saved: Amount,
    watch: &mut Watch,
) -> Result<Plan, Error> {
    match method {
        Method::Tree => tree::plan(network, time, watch),
        Method::Layered => layered::plan(network, time, watch),
        Method::General => general::plan(network, time, saved, watch),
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
mod tests;

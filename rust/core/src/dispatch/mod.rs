//! Chooses the fastest method that applies to a network.

use crate::inward::Inward;
use crate::{Error, Network, Quickest, Watch, layered, tree};

/// A method that needs a network of a special shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Special {
    Tree,
    Layered,
}

/// The answer of the first special method that applies, or `None` if it takes the general one.
pub fn solve_special(network: &Network, watch: &mut Watch) -> Result<Option<(Special, Quickest)>, Error> {
    if network.is_constrained() {
        return Ok(None);
    }
    let inward = Inward::new(network)?;
    for method in [Special::Tree, Special::Layered] {
        let answer = match method {
            Special::Tree => tree::solve_from(network, &inward, watch),
            Special::Layered => layered::solve_from(network, &inward, watch),
        };
        match answer {
            Err(Error::NotApplicable { .. } | Error::TooLarge(_)) => {}
            answer => return Ok(Some((method, answer?))),
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests;

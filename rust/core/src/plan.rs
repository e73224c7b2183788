//! What comes out: who enters which arc when.

use crate::Network;
use crate::adjacency::Adjacency;
use crate::runs::Profile;

/// The most runs that a plan may hold, about 3 GB. Past it a method gives `Error::TooLarge`.
pub const MAX_RUNS: usize = 1 << 27;

/// For each arc, in input order, the people who enter it at each step.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan {
    pub flows: Vec<Profile>,
}

impl Plan {
    /// By node, the tails of the arcs on which someone comes to it.
    pub(crate) fn tails(&self, network: &Network) -> Adjacency<u32> {
        let used = (0..network.arc_count()).filter(|&arc| !self.flows[arc].is_empty());
        Adjacency::new(network.node_count(), used.map(|arc| (network.head[arc], network.tail[arc])))
    }
}

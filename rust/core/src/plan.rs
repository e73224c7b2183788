//! What comes out: who enters which arc when.

use crate::runs::Profile;

/// The most runs that a plan may hold, about 3 GB. Past it a method gives `Error::TooLarge`.
pub const MAX_RUNS: usize = 1 << 27;

/// For each arc, in input order, the people who enter it at each step.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan {
    pub flows: Vec<Profile>,
}

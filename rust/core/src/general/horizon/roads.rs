//! Finds the time on a network of long roads by a search of its own, on their [`shortcuts`].

use super::Search;
use crate::general::preflow::Preflow;
use crate::general::shortcuts;
use crate::general::upper_bound::UpperBound;
use crate::{Error, Watch};

/// Shortcuts leave fewer runs than this per arc. More come from some other shape, which needs batching.
const RUNS_PER_ARC: usize = 64;

impl Search<'_> {
    /// Raises the bound to the least time and returns true, if the network has shortcuts. No flow must be wanted.
    pub fn solve_roads(&mut self, watch: &mut Watch) -> Result<bool, Error> {
        // A large network may take long, and its caller should get bounds and plans in the meantime.
        let short = if self.lower.is_large { None } else { shortcuts::find(self.network) };
        let Some(network) = &short else { return Ok(false) };
        let (lower, upper) = (self.lower.on(network), UpperBound::new(self.target, self.latest, None));
        let mut search = Search { network, lower, upper, ..*self };
        let mut preflow = Preflow::new(network);
        preflow.runs_before_batching = RUNS_PER_ARC * network.arc_count();
        search.lower.guess(self.threads, watch)?;
        search.run(preflow, watch)?;
        self.lower.try_cut(&search.lower.cut, watch)?;
        Ok(self.lower.cut.time == search.lower.cut.time)
    }
}

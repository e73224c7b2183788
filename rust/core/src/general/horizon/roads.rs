//! Looks for the time on a network of long roads by a short search of its own, on their [`shortcuts`].

use super::Search;
use super::pace::Pace;
use crate::general::preflow::Preflow;
use crate::general::shortcuts;
use crate::general::upper_bound::UpperBound;
use crate::{Error, Watch};

/// Shortcuts leave fewer runs than this per arc. More come from some other shape, which needs batching.
const RUNS_PER_ARC: usize = 64;
/// Roads take only a few rounds. A network that takes this many is hard for some other reason, and is left to the full search,
/// which can make complete plans along the way.
const MOST_ROUNDS: usize = 100;

impl Search<'_> {
    /// Raises the bound if the network has shortcuts, and returns whether they show it to be the least time. They give
    /// no flow.
    pub fn solve_roads(&mut self, watch: &mut Watch) -> Result<bool, Error> {
        let short = if self.lower.is_large { None } else { shortcuts::find(self.network) };
        let Some(network) = &short else { return Ok(false) };
        let (lower, upper) = (self.lower.on(network), UpperBound::new(self.target, self.latest, None));
        let mut search = Search { network, lower, upper, ..*self };
        let (mut preflow, mut pace) = (Preflow::new(network), Pace::default());
        preflow.runs_before_batching = RUNS_PER_ARC * network.arc_count();
        preflow.scouts = true;
        search.lower.guess(self.threads, watch)?;
        for _ in 0..MOST_ROUNDS {
            if preflow.saved >= self.target {
                break;
            }
            search.round(&mut preflow, &mut pace, watch)?;
        }
        self.lower.try_cut(&search.lower.cut, watch)?;
        Ok(preflow.saved >= self.target && self.lower.cut.time == search.horizon())
    }
}

//! Finds a bottleneck before it is full.
//!
//! The labels at any moment of a search are a cut over time. The search hurries through open streets, and
//! creeps through a bottleneck by the few narrow ways that are left. The cuts of those moments have little to
//! spare, and the people behind them are likely to be the group that sets the time.
//!
//! Source: the sweep cuts of graph partitioning, which try each level of an order of the nodes.
//! Cost: a scan of the network for each of `MOMENTS` cuts.

use super::Preflow;
use crate::certificate::{cut_value, people_behind};
use crate::{Error, Step, Watch};

const MOMENTS: usize = 16;

impl Preflow<'_> {
    /// Of the cuts at a few moments of the last label search, the one that lets the fewest people out.
    /// `None` if none of them holds back a crowd.
    pub fn tightest_cut(&self, watch: &mut Watch) -> Result<Option<Vec<Step>>, Error> {
        let (network, log) = (self.network, &self.labels.log);
        let (mut last, mut best) = (vec![-1; network.node_count()], None);
        for entries in log.chunks(log.len() / MOMENTS + 1) {
            entries.iter().for_each(|entry| last[entry.node as usize] = entry.new);
            watch.tick(entries.len() + network.arc_count())?;
            let threshold = self.cut_after(last.clone());
            // A bottleneck holds back far more people than are still to be saved.
            if people_behind(network, &threshold) / 2 <= self.total - self.saved {
                break;
            }
            let value = cut_value(network, &threshold, self.horizon + 1);
            best = best.filter(|&(least, _)| least <= value).or(Some((value, threshold)));
        }
        Ok(best.map(|(_, threshold)| threshold))
    }
}

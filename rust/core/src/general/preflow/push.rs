//! Walks the log of a label search backward. Each entry *pushes* the node's excess in its steps one move
//! on, as early as there is room. One push covers a whole stretch of time.

use super::Preflow;
use crate::general::batching::Batching;
use crate::general::labels::AT_EXIT;
use crate::{Error, Watch};

impl Preflow<'_> {
    /// Moves the excess along the labels of the last search, which must have labelled some.
    pub fn push(&mut self, watch: &mut Watch) -> Result<(), Error> {
        let (mut batching, before) = (Batching::new(self.shared_bits), self.saved);
        for index in (0..self.labels.log.len()).rev() {
            let entry = self.labels.log[index];
            let node = entry.node as usize;
            self.labels.last[node] = entry.old;
            if entry.parent == AT_EXIT {
                self.arrive(node, entry.old, entry.new);
                continue;
            } else if !self.gather(node, entry.old, entry.new) {
                continue;
            }
            watch.tick(16 + self.ready.len())?;
            let to = self.labels.log[entry.parent as usize].node as usize;
            let stop = self.schedule(entry.by, self.labels.last[to]);
            if self.residual.runs >= self.runs_before_batching {
                batching.apply(&self.labels.log, index, &self.residual, &mut self.sent, stop);
            }
            self.send(node, to, entry.by);
            self.check_size()?;
        }
        self.batches += batching.count;
        self.settle(watch);
        if self.saved > before { Ok(()) } else { Err(Error::Internal("a round saved nobody")) }
    }
}

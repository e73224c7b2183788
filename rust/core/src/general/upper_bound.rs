//! Complete plans along the way, for a caller who may stop the search.
//!
//! A copy of the preflow is finished at a later horizon, where that takes few rounds. The search itself
//! never sees these plans, so they may be made by the clock and its answer still does not depend on it.

use std::time::Duration;

use super::preflow::Preflow;
use crate::{Amount, Error, Plan, Step, Watch};

/// The search gets this many times as long as the last plan took, before the next is made.
const SEARCH_PER_PLAN: u32 = 4;
/// The horizon rises, ever faster, after each round that saves less than one in this many of those left.
const SLOW: Amount = 3;

/// A flow that has everyone who counts safe by `time`. It may still have loops and move the stranded.
#[derive(Clone, Debug)]
pub struct Flow {
    pub time: Step,
    pub plan: Plan,
}

pub struct UpperBound {
    pub best: Option<Flow>,
    target: Amount,
    /// No plan may take longer.
    latest: Step,
    /// When the next plan is to be made, if at all.
    due: Option<Duration>,
}

impl UpperBound {
    pub fn new(target: Amount, latest: Step, due: Option<Duration>) -> Self {
        Self { best: None, target, latest, due }
    }

    /// Keeps the flow of a preflow that has saved the target, if it is the best so far.
    pub fn offer(&mut self, preflow: Preflow, watch: &mut Watch) -> Result<(), Error> {
        let flow = preflow.into_flow(watch)?;
        if self.best.as_ref().is_none_or(|best| flow.time <= best.time) {
            watch.progress.upper_bound = Some(flow.time);
            self.best = Some(flow);
        }
        Ok(())
    }

    /// If a plan is due, makes one from `preflow`, which has been working on `horizon`.
    pub fn refresh(&mut self, preflow: &Preflow, horizon: Step, watch: &mut Watch) -> Result<(), Error> {
        let started = watch.elapsed();
        if self.due.is_none_or(|due| started < due) {
            return Ok(());
        }
        self.finish(preflow.clone(), horizon, watch)?;
        let now = watch.elapsed();
        self.due = Some(now + SEARCH_PER_PLAN * (now - started));
        Ok(())
    }

    /// Saves the rest, by `horizon` or as little after it as a few rounds allow.
    pub fn finish(
        &mut self,
        mut preflow: Preflow,
        mut horizon: Step,
        watch: &mut Watch,
    ) -> Result<(), Error> {
        let latest = self.best.as_ref().map_or(self.latest, |best| best.time - 1);
        let (mut rise, mut is_slow) = (1 + horizon / 128, true);
        while preflow.saved < self.target {
            if is_slow {
                if horizon >= latest && self.best.is_some() {
                    return Ok(());
                }
                horizon = horizon.saturating_add(rise).min(latest);
                rise = rise.saturating_mul(2);
            }
            let missing = self.target - preflow.saved;
            if preflow.may_reach(horizon, self.target, watch)? {
                preflow.push(watch)?;
            } else if horizon == self.latest {
                return Err(Error::HorizonTooLong);
            }
            is_slow = missing - (self.target - preflow.saved) <= missing / SLOW;
        }
        self.offer(preflow, watch)
    }
}

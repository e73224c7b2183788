//! Builds plans for the tree and layered methods, which index flow by the step of arrival at an exit.

use crate::runs::{Profile, Run, append};
use crate::{Amount, Error, MAX_RUNS, Plan, Step};

/// Up to this many runs a plan is kept as it is made. A larger one is counted first.
const TRUSTED_RUNS: usize = 1 << 22;

/// Receives each arc's flow once.
pub struct Assembly {
    flows: Option<Vec<Profile>>,
    runs: usize,
    keep_up_to: usize,
}

impl Assembly {
    /// Records `flow` on an arc whose tail is `distance` steps from the exit.
    pub fn put(&mut self, arc: u32, flow: &[Run], distance: Step) -> Result<(), Error> {
        self.runs += flow.len();
        if self.runs > MAX_RUNS {
            return Err(Error::TooLarge("plan"));
        }
        if self.runs > self.keep_up_to {
            self.flows = None;
        }
        if let Some(flows) = &mut self.flows {
            let shift = |run: &Run| Run { start: run.start - distance, stop: run.stop - distance, ..*run };
            flows[arc as usize] = flow.iter().map(shift).collect();
        }
        Ok(())
    }
}

/// Calls `fill` once, or twice for a large plan, so that one past [`MAX_RUNS`] is never held.
pub fn assemble(
    arc_count: usize,
    mut fill: impl FnMut(&mut Assembly) -> Result<(), Error>,
) -> Result<Plan, Error> {
    for keep_up_to in [TRUSTED_RUNS, MAX_RUNS] {
        let mut assembly = Assembly { flows: Some(vec![Profile::new(); arc_count]), runs: 0, keep_up_to };
        fill(&mut assembly)?;
        if let Some(flows) = assembly.flows {
            return Ok(Plan { flows });
        }
    }
    Err(Error::TooLarge("plan"))
}

/// The sum of runs that may overlap and come in any order. Linear if they form a few profiles.
pub fn overlay(runs: &[Run]) -> Profile {
    let mut sum = Profile::with_capacity(runs.len());
    if runs.is_sorted_by(|one, next| one.stop <= next.start) {
        runs.iter().for_each(|run| append(&mut sum, run.start, run.stop, run.rate));
        return sum;
    }
    let mut changes: Vec<(Step, Amount)> = Vec::with_capacity(2 * runs.len());
    runs.iter().for_each(|run| changes.extend([(run.start, run.rate), (run.stop, -run.rate)]));
    changes.sort_by_key(|&(step, _)| step);
    let (mut since, mut rate) = (0, 0);
    for (step, change) in changes {
        append(&mut sum, since, step, rate);
        (since, rate) = (step, rate + change);
    }
    sum
}

//! The search for the least horizon where arcs have windows, which the bounds of groups ignore.
//!
//! Horizons that one search rules out are skipped, and the next is guessed from how fast the shortfall shrinks,
//! on a copy of the last preflow that fell short. If guessing does not end it, the search gallops and bisects,
//! so it tries a logarithmic number of horizons.

use super::Search;
use crate::certificate::cut_value;
use crate::general::gallop::first_step;
use crate::general::preflow::Preflow;
use crate::{Amount, Error, MAX_STEP, Step, Watch};

/// The horizons that are guessed before the search gallops.
const GUESSES: u32 = 8;

impl<'a> Search<'a> {
    pub(super) fn run_with_windows(
        &mut self,
        mut preflow: Preflow<'a>,
        watch: &mut Watch,
    ) -> Result<(), Error> {
        let mut probes = Probes::default();
        loop {
            if probes.enough.is_some_and(|enough| enough <= self.horizon()) {
                return Ok(());
            }
            self.set_costs(&mut preflow, watch)?;
            self.skip_hopeless(&mut preflow, watch)?;
            let highest = probes.enough.map_or(self.latest, |enough| enough - 1);
            if probes.enough.is_some() && highest < self.horizon() {
                continue;
            }
            let probe = probes.next(self.lower.cut.time, highest).max(self.horizon());
            let short = (probe > self.horizon()).then(|| preflow.clone());
            if preflow.drain(probe, self.target, watch)? {
                probes.enough = Some(probe);
                self.succeeded(preflow, watch)?;
                let Some(short) = short else { return Ok(()) };
                preflow = short;
                continue;
            }
            self.fell_short(&preflow, probe, watch)?;
            probes.fell_short(
                probe,
                self.target - cut_value(self.network, &self.lower.cut.threshold, probe + 1),
            );
            if probes.guess().is_none() {
                self.lower.tighten(watch)?;
            }
            self.upper.refresh(&preflow, probe, watch)?;
        }
    }

    /// Raises the bound past the horizons at which too few people have any way out.
    fn skip_hopeless(&mut self, preflow: &mut Preflow, watch: &mut Watch) -> Result<(), Error> {
        first_step(self.lower.cut.time, |horizon| {
            let hopeful = preflow.may_reach(horizon, self.target, watch)?;
            if !hopeful {
                self.fell_short(preflow, horizon, watch)?;
            }
            Ok(hopeful)
        })
        .map(drop)
    }
}

/// What the horizons tried so far say about the next.
#[derive(Default)]
struct Probes {
    count: u32,
    enough: Option<Step>,
    /// The last two that failed, each with the people it fell short by.
    failures: [Option<(Step, Amount)>; 2],
}

impl Probes {
    fn fell_short(&mut self, horizon: Step, people: Amount) {
        self.failures = [self.failures[1], Some((horizon, people))];
    }

    /// Where the line through the last two shortfalls reaches 0.
    fn guess(&self) -> Option<Step> {
        let ((earlier, more), (later, fewer)) = (self.failures[0]?, self.failures[1]?);
        let steps = (fewer < more)
            .then(|| i128::from(later - earlier) * i128::from(fewer) / i128::from(more - fewer))?;
        Some((i128::from(later) + steps + 1).min(MAX_STEP.into()) as Step)
    }

    fn next(&mut self, lowest: Step, highest: Step) -> Step {
        self.count += 1;
        match self.count.checked_sub(GUESSES) {
            None => self.guess().unwrap_or(lowest).clamp(lowest, highest),
            Some(doublings) if self.enough.is_none() => (lowest + (1 << doublings.min(61))).min(highest),
            Some(_) => lowest + (highest - lowest) / 2,
        }
    }
}

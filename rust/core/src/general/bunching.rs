//! Holds people back so that they travel as one block instead of as many small groups.
//!
//! On a long road, every side street adds a group of its own, and the runs on all arcs grow with the
//! square of its length. A block at the rate of the narrowest arc ahead takes one run per arc, and on a
//! single road it gets the last person out no later. Elsewhere, later rounds undo any delay that harms.
//!
//! Invariant: as many depart as before, each no sooner than they are ready and none too late.
//! Cost: linear in the runs of the departures and of their arc.

use super::labels::Entry;
use super::residual::{Move, Residual};
use crate::runs::{self, Profile, Run};
use crate::{Amount, Network, Step, UNLIMITED};

/// Departures with more runs than this are bunched.
const MOST_RUNS: usize = 128;
/// The same for those who follow a way on which it was needed before.
const MOST_RUNS_AGAIN: usize = 8;

/// A plan that people follow should not make them wait for others, so it may grow to this many runs first.
/// An arc has at most one run per step, so a short horizon limits the growth by itself.
pub fn runs_before(network: &Network, horizon: Step) -> usize {
    8 * network.arc_count() + if horizon < 1 << 13 { 1 << 25 } else { 1 << 20 }
}

/// The state for one walk back through a log. Both lists are by entry, and empty until needed.
#[derive(Default)]
pub struct Bunching {
    narrowest: Vec<Amount>,
    bunched: Vec<bool>,
}

impl Bunching {
    /// Bunches the `departures` of the entry `index` if they are too scattered. None starts at `stop` or later.
    #[inline]
    pub fn apply(
        &mut self,
        log: &[Entry],
        index: usize,
        residual: &Residual,
        departures: &mut Profile,
        stop: Step,
    ) {
        let (entry, again) = (log[index], self.bunched.get(index) == Some(&true));
        let scattered = departures.len() > if again { MOST_RUNS_AGAIN } else { MOST_RUNS };
        if scattered && !entry.by.is_backward() {
            if self.narrowest.is_empty() {
                self.measure(log, residual);
            }
            bunch(residual, entry.by, departures, self.narrowest[index], stop);
        } else if !again {
            return;
        }
        self.bunched[entry.parent as usize] = true;
    }

    fn measure(&mut self, log: &[Entry], residual: &Residual) {
        self.bunched = vec![false; log.len()];
        for entry in log {
            let ahead = self.narrowest.get(entry.parent as usize);
            self.narrowest
                .push(ahead.map_or(UNLIMITED, |&ahead| ahead.min(residual.arcs[entry.by.arc()].capacity)));
        }
    }
}

/// Queues the departures at `rate`, and then moves them all as close to the last one as there is room.
fn bunch(residual: &Residual, by: Move, departures: &mut Profile, rate: Amount, stop: Step) {
    let slots = residual.slots(by, departures[0].start, stop);
    let slots = slots.iter().map(|&run| Run { rate: run.rate.min(rate), ..run });
    let mut queued = Profile::new();
    runs::queue(departures.drain(..), slots.clone(), &mut queued);
    let end = queued.last().map_or(0, |run| run.stop);
    let slots = slots.filter(|run| run.start < end).map(|run| Run { stop: run.stop.min(end), ..run });
    runs::earliest(slots.rev().map(Run::mirrored), runs::total(&queued), departures);
    departures.reverse();
    departures.iter_mut().for_each(|run| *run = run.mirrored());
}

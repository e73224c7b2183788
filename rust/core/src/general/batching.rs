//! Batching: holds people back so that they travel as a few unbroken *blocks* and not as many small groups.
//!
//! On a long road, every side street adds a group of its own, and the runs on all arcs grow with the
//! square of its length. A block at the rate of the narrowest arc ahead takes one run per arc, and on a
//! single road it gets the last person out no later. Elsewhere, later rounds must undo any delay that
//! harms, a few people at a time. So only those join who would arrive in the same *period*: the steps
//! that share their leading bits. Nobody then loses more than an eighth of their time to a block, or a
//! thirty-second with fine periods.
//!
//! Invariant: as many depart as before, each no sooner than they are ready and none too late.
//! Cost: linear in the runs of the departures and of their arc.

use super::labels::Entry;
use super::residual::{Move, Residual};
use crate::runs::{self, Profile, Run};
use crate::{Amount, MAX_STEP, Network, Step, UNLIMITED};

/// Departures with more runs than this, beyond two per period, are batched.
const MOST_RUNS: usize = 128;
/// The same limit further along a way on which batching was already needed.
const MOST_RUNS_AGAIN: usize = 16;
/// The bits after the first that the steps of a period share. More make more runs and fewer rounds.
pub const COARSE: u32 = 3;
pub const FINE: u32 = 5;

/// Batching saves memory but delays people, so in a plan it starts only when the flow has this many runs.
/// An arc has at most one run per step, so a short horizon limits the growth by itself.
pub fn runs_before(network: &Network, horizon: Step) -> usize {
    8 * network.arc_count() + if horizon < 1 << 13 { 1 << 25 } else { 1 << 20 }
}

/// The way from an entry of the log to its exit.
#[derive(Clone, Copy)]
struct Ahead {
    narrowest: Amount,
    steps: Step,
    shared_bits: u32,
}

/// The state for one walk back through a log. Both lists are by entry, and empty until needed.
pub struct Batching {
    /// How many departures it has batched.
    pub count: usize,
    shared_bits: u32,
    ahead: Vec<Ahead>,
    batched: Vec<bool>,
}

impl Batching {
    pub fn new(shared_bits: u32) -> Self {
        Self { count: 0, shared_bits, ahead: Vec::new(), batched: Vec::new() }
    }

    /// Batches the `departures` of the entry `index` if they are too scattered. None starts at `stop` or later.
    #[inline]
    pub fn apply(
        &mut self,
        log: &[Entry],
        index: usize,
        residual: &Residual,
        departures: &mut Profile,
        stop: Step,
    ) {
        let (entry, again) = (log[index], self.batched.get(index) == Some(&true));
        let most = if again { MOST_RUNS_AGAIN } else { MOST_RUNS };
        if departures.len() > most && !entry.by.is_backward() {
            if self.ahead.is_empty() {
                self.measure(log, residual);
            }
            let ahead = self.ahead[index];
            let periods = ahead.period(departures[departures.len() - 1].stop - 1).0
                - ahead.period(departures[0].start).0;
            if departures.len() > most + 2 * periods {
                batch(residual, entry.by, departures, ahead, stop);
                self.count += 1;
            }
        } else if !again {
            return;
        }
        self.batched[entry.parent as usize] = true;
    }

    fn measure(&mut self, log: &[Entry], residual: &Residual) {
        self.batched = vec![false; log.len()];
        for entry in log {
            let ahead = self.ahead.get(entry.parent as usize).map(|next| Ahead {
                narrowest: next.narrowest.min(residual.arcs[entry.by.arc()].capacity),
                steps: (next.steps + residual.shift(entry.by)).clamp(0, MAX_STEP),
                ..*next
            });
            self.ahead.push(ahead.unwrap_or(Ahead {
                narrowest: UNLIMITED,
                steps: 0,
                shared_bits: self.shared_bits,
            }));
        }
    }
}

impl Ahead {
    /// The number of the period in which a departure at `step` arrives, and the first departure of the next.
    fn period(self, step: Step) -> (usize, Step) {
        let arrival = step + self.steps;
        let spread = arrival.max(1).ilog2().saturating_sub(self.shared_bits);
        let last = arrival | ((1 << spread) - 1);
        (
            ((spread as usize) << self.shared_bits) + (arrival >> spread) as usize,
            (last - self.steps).saturating_add(1),
        )
    }
}

/// Queues the departures for the narrowest arc, and then moves those of each period as close to its last
/// one as there is room.
fn batch(residual: &Residual, by: Move, departures: &mut Profile, ahead: Ahead, stop: Step) {
    let mut slots = residual.slots(by, departures[0].start, stop);
    slots.iter_mut().for_each(|run| run.rate = run.rate.min(ahead.narrowest));
    let (mut queued, mut block) = (Profile::new(), Profile::new());
    runs::queue(departures.drain(..), slots.iter().copied(), &mut queued);
    let mut done = 0;
    while let Some(first) = runs::within(&queued, done, stop).next() {
        done = ahead.period(first.start).1;
        let people = runs::within(&queued, first.start, done);
        let (amount, end) = people.fold((0, 0), |(amount, _), run| (amount + run.amount(), run.stop));
        let room = slots[..slots.partition_point(|run| run.start < end)].iter().rev();
        block.clear();
        runs::earliest(
            room.map(|&run| Run { stop: run.stop.min(end), ..run }.mirrored()),
            amount,
            &mut block,
        );
        for run in block.iter().rev().map(|run| run.mirrored()) {
            runs::append(departures, run.start, run.stop, run.rate);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scattered_people_form_blocks_and_lose_at_most_an_eighth_of_their_time() {
        let road = Network::from_arcs(&[(0, 1, 5, 40)], &[0, 0], &[1]);
        let before: Vec<Step> = (0..1000).map(|person| 3 * person).collect();
        let mut departures: Profile = before.iter().map(|&step| Run::at(step, 1)).collect();
        let ahead = Ahead { narrowest: 2, steps: 40, shared_bits: COARSE };
        batch(&Residual::new(&road, &[]), Move::new(0, false), &mut departures, ahead, 3000);

        assert!(departures.len() < 100 && departures.iter().all(|run| run.rate <= 2));
        let each = |run: &Run| {
            (run.start..run.stop).flat_map(|step| vec![step; run.rate as usize]).collect::<Vec<_>>()
        };
        let after: Vec<Step> = departures.iter().flat_map(each).collect();
        assert_eq!((after.len(), after.last()), (before.len(), before.last()));
        assert!(before.iter().zip(after).all(|(&old, new)| old <= new && new - old <= (old + 40) / 8));
    }
}

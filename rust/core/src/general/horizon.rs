//! The search for the least horizon by which a number of people can be safe, or for one close to it.
//!
//! The horizon is the proven lower bound plus the gap that the caller allows. It only ever rises, so one
//! preflow serves the whole search, and the first horizon by which it gets everyone out is the answer. Each
//! failure names a group that cannot make it, whose own least time is the next bound ([`LowerBound`]).
//!
//! Proving a failure takes many rounds that save almost nobody. So when rounds stall, the horizon is
//! *doubted*: the rounds pause, and the group is guessed to be those whose ways out have little spare capacity.
//!
//! Windows weaken those bounds. There, horizons that one search rules out are skipped, and the next is
//! guessed from how fast the shortfall shrinks, on a copy of the last preflow that fell short. If guessing
//! does not end it, the search gallops and bisects, so it tries a logarithmic number of horizons.
//!
//! Source: Newton's method on the minimum cut, as the horizon grows.

use super::costs;
use super::gallop::first_step;
use super::lower_bound::LowerBound;
use super::preflow::Preflow;
use super::return_excess::Stalls;
use super::upper_bound::UpperBound;
use crate::certificate::cut_value;
use crate::{Amount, Error, MAX_STEP, Network, Quickest, Step, Watch};

/// With windows, the horizons that are guessed before the search gallops.
const GUESSES: u32 = 8;
/// A horizon is doubted once this many more rounds at the current pace would not finish it.
const HOPELESS_ROUNDS: Amount = 40;
/// A guessed group falls a few steps short, and each rise of the horizon costs many rounds. A gap absorbs
/// those steps. An exact search does better to wait for the proof, except in the worst stalls.
const HOPELESS_ROUNDS_IF_EXACT: Amount = 300;
/// A network that is not large mostly settles a horizon within so many rounds, sooner than a doubt would.
const ROUNDS_BEFORE_DOUBT: u32 = 48;
/// With a gap, rounds on a large network prefer wide ways once this many more would not finish. Such detours
/// use up capacity, which an exact search cannot spare.
const SLUGGISH_ROUNDS: Amount = 14;
/// Wide ways have run out when a round saves fewer than the narrowest arc takes in this many steps.
const LOADS_WHILE_WIDE: Amount = 100;

pub struct Search<'a> {
    pub network: &'a Network,
    /// So many people can be safe by the step `latest`, unless that is `MAX_STEP`.
    pub target: Amount,
    pub latest: Step,
    /// The share of the lower bound by which the time may exceed it, in billionths.
    pub gap: u64,
    /// Whether `upper` must end with the flow for the answer.
    pub keeps_flow: bool,
    pub lower: LowerBound<'a>,
    pub upper: UpperBound,
}

impl<'a> Search<'a> {
    /// Raises the bound until the target is safe within the gap. No flow of `preflow` is later than the bound.
    pub fn run(&mut self, mut preflow: Preflow<'a>, watch: &mut Watch) -> Result<(), Error> {
        preflow.scouts = true;
        if !self.network.windows.is_empty() {
            return self.run_with_windows(preflow, watch);
        }
        let mut pace = Pace {
            grace: if self.lower.is_large { 0 } else { ROUNDS_BEFORE_DOUBT },
            hopeless_rounds: if self.gap > 0 { HOPELESS_ROUNDS } else { HOPELESS_ROUNDS_IF_EXACT },
            ..Pace::default()
        };
        let mut stalls = Stalls::for_size(self.lower.is_large);
        let mut priced_for = None;
        while preflow.saved < self.target {
            if priced_for.replace(self.lower.cut.time) != Some(self.lower.cut.time) {
                preflow.residual.set_costs(costs::priced(self.network, &self.lower.cut.threshold, watch)?);
                (stalls, pace.rounds) = (Stalls::for_size(self.lower.is_large), 0);
            }
            let sluggish =
                LOADS_WHILE_WIDE..(self.target - preflow.saved) / preflow.narrowest / SLUGGISH_ROUNDS;
            preflow.prefers_wide =
                self.gap > 0 && self.lower.is_large && sluggish.contains(&(pace.gain / preflow.narrowest));
            let (horizon, before) = (self.horizon(), preflow.saved);
            if !preflow.round(horizon, self.target, &mut stalls, watch)? {
                self.fell_short(&preflow, horizon, watch)?;
                self.lower.tighten(watch)?;
                continue;
            }
            if preflow.saved >= self.target {
                break;
            }
            self.upper.refresh(&preflow, horizon, watch)?;
            if pace.is_hopeless(preflow.saved - before, self.target - preflow.saved) {
                self.look_for_group(&mut preflow, pace.gain, watch)?;
            }
        }
        self.succeeded(preflow, watch);
        Ok(())
    }

    /// The latest time that the gap allows.
    fn horizon(&self) -> Step {
        let bound = i128::from(self.lower.cut.time);
        (bound + bound * i128::from(self.gap) / 1_000_000_000).min(self.latest.into()) as Step
    }

    /// Looks for a group whose ways out have little spare capacity, when a round saves only `gain` people.
    fn look_for_group(
        &mut self,
        preflow: &mut Preflow,
        gain: Amount,
        watch: &mut Watch,
    ) -> Result<(), Error> {
        let horizon = self.horizon();
        for factor in [1, 3, 9] {
            let width = gain.max(4).saturating_mul(factor).min(MAX_STEP);
            if let Some(threshold) = preflow.threshold_of_wide_ways(horizon, width, watch)? {
                return self.lower.try_near(&threshold, horizon + 1, watch);
            }
        }
        Ok(())
    }

    fn run_with_windows(&mut self, mut preflow: Preflow<'a>, watch: &mut Watch) -> Result<(), Error> {
        let mut probes = Probes::default();
        loop {
            if probes.enough.is_some_and(|enough| enough <= self.horizon()) {
                return Ok(());
            }
            preflow.residual.set_costs(costs::priced(self.network, &self.lower.cut.threshold, watch)?);
            self.skip_hopeless(&mut preflow, watch)?;
            let highest = probes.enough.map_or(self.latest, |enough| enough - 1);
            if probes.enough.is_some() && highest < self.horizon() {
                continue;
            }
            let probe = probes.next(self.lower.cut.time, highest).max(self.horizon());
            let short = (probe > self.horizon()).then(|| preflow.clone());
            if preflow.drain(probe, self.target, watch)? {
                probes.enough = Some(probe);
                self.succeeded(preflow, watch);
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

    fn succeeded(&mut self, preflow: Preflow, watch: &mut Watch) {
        if self.keeps_flow {
            self.upper.offer(preflow, watch);
        }
    }

    /// Takes the cut of a search that labelled too few people for `horizon`.
    fn fell_short(&mut self, preflow: &Preflow, horizon: Step, watch: &mut Watch) -> Result<(), Error> {
        if horizon == MAX_STEP {
            return Err(Error::HorizonTooLong);
        } else if horizon == self.latest {
            return Err(Error::Internal("people who can be saved by the deadline found no way out"));
        }
        self.lower.cut = Quickest { time: horizon + 1, threshold: preflow.threshold() };
        watch.progress.lower_bound = horizon + 1;
        Ok(())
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

/// How fast the rounds save people, and whether it is time to doubt the horizon.
#[derive(Default)]
struct Pace {
    /// People saved per round, with recent rounds counting most.
    gain: Amount,
    /// Rounds since the bound rose or was last doubted.
    rounds: u32,
    /// Each doubt costs several searches, so they come ever less often.
    doubts: u32,
    /// Rounds at each bound that go by with no doubt.
    grace: u32,
    hopeless_rounds: Amount,
}

impl Pace {
    fn is_hopeless(&mut self, gain: Amount, missing: Amount) -> bool {
        self.gain = if self.rounds == 0 { gain } else { self.gain / 2 + gain / 2 };
        self.rounds += 1;
        let is_hopeless =
            self.rounds >= self.grace + 3 + 2 * self.doubts && self.gain < missing / self.hopeless_rounds;
        if is_hopeless {
            (self.rounds, self.doubts) = (self.grace + 1, self.doubts + 1);
        }
        is_hopeless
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

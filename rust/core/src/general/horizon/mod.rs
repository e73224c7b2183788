//! The search for the least horizon by which a number of people can be safe, or for one close to it.
//!
//! The horizon is the proven lower bound plus the gap that the caller allows. It only ever rises, so the
//! preflow stays valid, and the first horizon by which it gets everyone out is the answer. Each
//! failure names a group that cannot make it, whose own least time is the next bound ([`LowerBound`]).
//!
//! Proving a failure takes many rounds that save almost nobody. So when rounds are slow, the horizon is
//! *doubted*: a likely group is tried [`beside`] the next few rounds, and its bound counts after them.
//!
//! Source: Newton's method on the minimum cut, as the horizon grows.

mod pace;
mod roads;
mod windows;

use super::beside::beside;
use super::costs;
use super::lower_bound::LowerBound;
use super::preflow::Preflow;
use super::upper_bound::UpperBound;
use crate::{Amount, Error, MAX_STEP, Network, Quickest, Step, Watch};
use pace::Pace;

/// Trying a group takes about as long as this many slow rounds.
const ROUNDS_PER_DOUBT: usize = 3;

pub struct Search<'a> {
    pub network: &'a Network,
    /// So many people can be safe by the step `latest`, unless that is `MAX_STEP`.
    pub target: Amount,
    pub latest: Step,
    /// The share of the lower bound by which the time may exceed it, in billionths.
    pub gap: u64,
    /// The most threads to use, by default one per core.
    pub threads: Option<usize>,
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
        let mut pace = Pace::default();
        while preflow.saved < self.target {
            self.round(&mut preflow, &mut pace, watch)?;
            if !pace.is_hopeless(&self.lower, self.target - preflow.saved, self.target) {
                continue;
            }
            if !self.lower.is_large
                && let Some(finer) = preflow.finer()
            {
                self.doubt(&mut preflow, &mut pace, 0, watch)?;
                (preflow, pace) = (finer, Pace::default());
            } else if pace.affords_doubt(self.network.node_count(), self.lower.is_large) {
                self.doubt(&mut preflow, &mut pace, ROUNDS_PER_DOUBT, watch)?;
            }
        }
        self.succeeded(preflow, watch)
    }

    /// Saves some more people, or raises the bound.
    fn round(&mut self, preflow: &mut Preflow, pace: &mut Pace, watch: &mut Watch) -> Result<(), Error> {
        if pace.restarts(&self.lower) {
            self.set_costs(preflow, watch)?;
        }
        let (horizon, before) = (self.horizon(), preflow.saved);
        if !preflow.round(horizon, self.target, &mut pace.stalls, watch)? {
            self.fell_short(preflow, horizon, watch)?;
            return self.lower.tighten(watch);
        }
        pace.record(preflow.saved - before, preflow.entries());
        if preflow.saved < self.target { self.upper.refresh(preflow, horizon, watch) } else { Ok(()) }
    }

    /// Tries the groups near the tightest cut in sight, while `count` more rounds go by. It is called off if those
    /// save everyone or raise the bound themselves.
    fn doubt(
        &mut self,
        preflow: &mut Preflow,
        pace: &mut Pace,
        count: usize,
        watch: &mut Watch,
    ) -> Result<(), Error> {
        let Some(threshold) = preflow.tightest_cut(watch)? else { return Ok(()) };
        let (lower, end, threads) = (self.lower.clone(), self.horizon() + 1, self.threads);
        let rounds = |watch: &mut Watch| {
            for _ in 0..count {
                self.round(preflow, pace, watch)?;
                if preflow.saved >= self.target || self.lower.cut.time > lower.cut.time {
                    return Ok(false);
                }
            }
            Ok(true)
        };
        let cut = beside(threads, watch, rounds, |watch| lower.best_near(&threshold, end, watch))?;
        self.lower.keep(cut.flatten(), watch);
        Ok(())
    }

    fn set_costs(&self, preflow: &mut Preflow, watch: &mut Watch) -> Result<(), Error> {
        let LowerBound { cut, is_large, .. } = &self.lower;
        if !preflow.is_seated() {
            preflow.residual.set_costs(costs::priced(self.network, &cut.threshold, *is_large, watch)?);
        }
        Ok(())
    }

    /// The latest time that the gap allows.
    pub fn horizon(&self) -> Step {
        let bound = i128::from(self.lower.cut.time);
        (bound + bound * i128::from(self.gap) / 1_000_000_000).min(self.latest.into()) as Step
    }

    fn succeeded(&mut self, preflow: Preflow, watch: &mut Watch) -> Result<(), Error> {
        if self.keeps_flow { self.upper.offer(preflow, watch) } else { Ok(()) }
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
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::dispatch::tests::{general as random, proof::most_before, seeded};
    use crate::general::{self, contraction::Contraction};

    /// Small networks seldom earn a descent or a doubt, so here they guess as large ones do and doubt all along.
    fn doubting(contraction: &Contraction, target: Amount, threads: usize) -> Result<Quickest, Error> {
        let (network, threads, watch) = (&contraction.network, Some(threads), &mut Watch::none());
        let mut lower = LowerBound::by_distance(network, &contraction.distance, target)?;
        lower.is_large = true;
        lower.guess(threads, watch)?;
        let (latest, upper) = (MAX_STEP, UpperBound::new(target, MAX_STEP, None));
        let mut search = Search { network, target, latest, gap: 0, threads, keeps_flow: false, lower, upper };
        let (mut preflow, mut pace) = (Preflow::new(network), Pace::default());
        while preflow.saved < target {
            search.round(&mut preflow, &mut pace, watch)?;
            if preflow.saved < target {
                search.doubt(&mut preflow, &mut pace, 1, watch)?;
            }
        }
        Ok(search.lower.cut)
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn doubts_find_the_same_time_and_one_cut_on_any_threads(seed in any::<u64>()) {
            let (up_to, watch) = (&mut random::numbers(seed), &mut Watch::none());
            let (size, count) = ([1, 8, 1_000_000_000][up_to(2) as usize], 1 + up_to(30));
            let network = Network { windows: Vec::new(), ..random::network(up_to, count, size) };
            let saved = general::most_saved(&network, None, watch)?.amount;
            let contraction = Contraction::new(&network, watch)?;

            let cut = doubting(&contraction, saved, 1)?;
            prop_assert_eq!(&cut, &doubting(&contraction, saved, 2)?);
            prop_assert_eq!(cut.time, general::solve_for(&network, saved, watch)?.time);
            let most = most_before(&network, &contraction.full_cut(&cut.threshold), cut.time);
            prop_assert!(cut.time == 0 || most < saved.into());
        }
    }
}

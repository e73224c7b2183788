//! The general method: push-relabel on the time-expanded network, which is never built.
//!
//! It works on a smaller network with the same answers ([`contraction`]). Flow is held as runs
//! ([`residual`], [`stock`]). A *round* finds the last step at which each node can reach an exit
//! ([`labels`]) and moves people along those ways ([`preflow`]). When that saves few, a [`scout`] finds
//! more ways, one at a time. [`horizon`] raises the horizon between rounds, by the cuts of
//! [`lower_bound`], while [`upper_bound`] keeps the best complete plan. A bottleneck of hundreds of narrow ways is
//! filled before the first round, by [`static_flow::seats()`]. Long roads are searched on [`shortcuts`]. Once the time is
//! known, [`planning`] runs the rounds again for short routes.

mod batching;
mod beside;
mod contraction;
mod costs;
mod cycles;
mod descent;
mod distance;
mod earliest;
mod estimate;
mod gallop;
mod guide;
mod horizon;
mod labels;
mod lower_bound;
mod min_cut;
mod planning;
mod prefetch;
mod preflow;
mod residual;
mod return_excess;
mod rising_queue;
mod savable;
mod scout;
mod shortcuts;
mod side_streets;
mod single_source;
mod static_flow;
mod stock;
mod upper_bound;
mod warm_start;

use std::time::Duration;

pub use earliest::CutChange;
pub use planning::plan;
pub use savable::Savable;
pub use upper_bound::Flow;

use crate::{Amount, Error, MAX_STEP, Network, Plan, Quickest, Step, Watch, routes};
use contraction::Contraction;
use horizon::Search;
use lower_bound::LowerBound;
use preflow::Preflow;
use upper_bound::UpperBound;

/// Who must be safe.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Who {
    #[default]
    Everyone,
    /// As many as can be, by the deadline if there is one.
    Most { deadline: Option<Step> },
    /// This many people. The caller guarantees that they can get out.
    AnyOf(Amount),
}

/// What [`search`] is asked. The default is the exact time for everyone, with no flow.
#[derive(Clone, Copy, Default)]
pub struct Question<'a> {
    pub who: Who,
    /// The share of the lower bound by which the time may exceed it, in billionths.
    pub gap: u64,
    /// Whether [`Found::flow`] is wanted even if the time is exact.
    pub keeps_flow: bool,
    /// Whether to make a complete plan before anything else.
    pub plans_at_once: bool,
    /// From when to make better complete plans along the way.
    pub plans_after: Option<Duration>,
    /// What was found for a network with the same nodes and nearly the same arcs. It only changes the speed.
    pub start: Option<&'a Found>,
    /// The most threads to use, by default one per core. It only changes the speed.
    pub threads: Option<usize>,
}

/// An answer, or the best so far.
#[derive(Clone, Debug)]
pub struct Found {
    pub saved: Amount,
    /// For [`Who::Most`], the cut that shows that no more can be saved.
    pub limit: Option<Vec<Step>>,
    pub lower: Quickest,
    /// The best complete flow. If it is `None`, the time equals the lower bound.
    pub flow: Option<Flow>,
}

impl Found {
    pub fn exact(saved: Amount, lower: Quickest) -> Self {
        Self { saved, limit: None, lower, flow: None }
    }
}

impl Flow {
    /// The same flow with the stranded at home, and the very step at which the last of the `saved` is safe.
    /// Loops that delay nobody are slow to remove, and may be left for [`routes::tidy`].
    pub fn trimmed(&self, network: &Network, saved: Amount, watch: &mut Watch) -> Result<Self, Error> {
        let mut plan = self.plan.clone();
        if saved < network.total() || network.has_limited_room() {
            plan = routes::tidy(network, plan, self.time, watch)?;
        }
        let safe = routes::outcome(network, &plan, self.time, watch)?.safe;
        let arrivals = safe.iter().filter_map(|runs| Some(runs.last()?.stop - 1));
        Ok(Self { time: arrivals.fold(plan.last_step(network), Step::max), plan })
    }
}

/// The least time by which everyone is safe.
///
/// ```
/// use evacrs_core::{Network, Watch, general};
///
/// let door = Network::from_arcs(&[(0, 1, 3, 2)], &[10, 0], &[1]);
/// assert_eq!(general::solve(&door, &mut Watch::none())?.time, 5);
/// # Ok::<(), evacrs_core::Error>(())
/// ```
pub fn solve(network: &Network, watch: &mut Watch) -> Result<Quickest, Error> {
    Ok(search(network, Question::default(), &mut None, watch)?.lower)
}

/// The least time by which `target` people can be safe. The caller guarantees that they can get out.
pub fn solve_for(network: &Network, target: Amount, watch: &mut Watch) -> Result<Quickest, Error> {
    Ok(search(network, Question { who: Who::AnyOf(target), ..Question::default() }, &mut None, watch)?.lower)
}

/// The most people who can be safe, by `deadline` if there is one.
pub fn most_saved(network: &Network, deadline: Option<Step>, watch: &mut Watch) -> Result<Savable, Error> {
    Ok(savable::most(&Contraction::new(network, watch)?, deadline, watch)?.0)
}

/// Answers `question`. If it ends in an error after a complete plan was made, it leaves the best in `so_far`.
pub fn search(
    network: &Network,
    question: Question,
    so_far: &mut Option<Found>,
    watch: &mut Watch,
) -> Result<Found, Error> {
    let contraction = Contraction::new(network, watch)?;
    let (target, limit, latest, saturated) = match question.who {
        Who::Everyone => (network.total(), None, MAX_STEP, savable::require_everyone(&contraction, watch)?),
        Who::AnyOf(target) => (target, None, MAX_STEP, None),
        Who::Most { deadline } => {
            let (Savable { amount, threshold }, preflow) = savable::most(&contraction, deadline, watch)?;
            (amount, Some(threshold), deadline.unwrap_or(MAX_STEP), preflow)
        }
    };
    let Contraction { network: small, distance, .. } = &contraction;
    let mut search = Search {
        network: small,
        target,
        latest,
        gap: question.gap,
        threads: question.threads,
        keeps_flow: question.keeps_flow || question.gap > 0,
        lower: LowerBound::by_distance(small, distance, target)?,
        upper: UpperBound::new(target, latest, question.plans_after),
    };
    watch.progress.lower_bound = search.lower.cut.time;
    let only_source = single_source::find(network).filter(|_| question.who == Who::Everyone);
    let run = || {
        if let Some(preflow) = saturated.filter(|_| question.plans_after.is_some()) {
            search.upper.offer(preflow, watch)?;
        } else if question.plans_at_once {
            let mut preflow = Preflow::new(small);
            preflow.residual.set_costs(costs::fast(small, distance));
            search.upper.finish(preflow, latest, watch)?;
        }
        if let Some(source) = only_source {
            return single_source::quickest(network, source, None, watch).map(Some);
        }
        if !search.keeps_flow && search.solve_roads(watch)? {
            return Ok(None);
        }
        let preflow = warm_start::begin(&contraction, &mut search, question.start, watch)?;
        search.run(preflow, watch).map(|()| None)
    };
    let ended = run();
    if let Ok(Some(lower)) = ended {
        return Ok(Found::exact(target, lower));
    }
    let Quickest { time, threshold } = search.lower.cut;
    let flow = search.upper.best.filter(|_| search.keeps_flow || ended.is_err());
    let found = Found {
        saved: target,
        limit,
        lower: Quickest { time, threshold: contraction.full_cut(&threshold) },
        flow: flow.map(|Flow { time, plan }| Flow { time, plan: contraction.full_plan(plan) }),
    };
    match ended {
        Ok(_) => Ok(found),
        Err(error) => {
            *so_far = found.flow.is_some().then_some(found);
            Err(error)
        }
    }
}

/// Like [`plan`], but with the most people out by every step, and the cuts that prove it.
pub fn earliest_plan(
    network: &Network,
    time: Step,
    saved: Amount,
    watch: &mut Watch,
) -> Result<(Plan, Vec<CutChange>), Error> {
    if network.has_limited_room() {
        return Err(Error::Invalid("limited room, with which no plan need be best at every step"));
    }
    let (plan, cuts) = earliest::plan(&Contraction::new(network, watch)?, time, saved, watch)?;
    Ok((routes::tidy(network, plan, time, watch)?, cuts))
}

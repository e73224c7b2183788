//! The search for the least horizon by which a number of people can be safe.
//!
//! The horizon only ever rises to a proven lower bound, so one preflow serves the whole search and
//! the first horizon that it can be drained by is the answer. Each failure names a set of sources
//! that cannot make it, and one static flow gives the time that this set needs alone. [`steady`] names
//! the first set.
//!
//! Windows weaken that bound. There, horizons that one search rules out are skipped, and the next is
//! guessed from how fast the shortfall shrinks, on a copy of the last preflow that fell short. If guessing
//! does not end it, the search gallops and bisects, so it tries a logarithmic number of horizons.
//!
//! Invariant: `lower` is a proven bound, with its cut.
//! Source: Newton's method on the minimum cut, as the horizon grows.

use super::gallop::first_step;
use super::preflow::Preflow;
use super::{costs, static_flow, steady};
use crate::certificate::cut_value;
use crate::{Amount, Error, MAX_STEP, NEVER, Network, Quickest, Step, Watch};

/// With windows, the horizons that are guessed before the search gallops.
const GUESSES: u32 = 8;

/// `target` must be a number of people who can be saved. `distance` is to the nearest exit.
pub fn quickest(
    network: &Network,
    distance: &[Step],
    target: Amount,
    watch: &mut Watch,
) -> Result<Quickest, Error> {
    let mut lower = distance_bound(network, distance, target)?;
    if target == 0 {
        return Ok(lower);
    }
    let crowded = steady::crowded(network, distance, lower.time, target, watch)?;
    if let Some(crowded) = crowded {
        let threshold: Vec<Step> = crowded.into_iter().map(|behind| if behind { 0 } else { NEVER }).collect();
        let bound = static_bound(network, &threshold, NEVER, target, watch)?;
        // On a tie the distance explains the time better.
        lower = bound.filter(|bound| bound.time > lower.time).unwrap_or(lower);
    }

    let mut preflow = Preflow::new(network);
    let mut probes = Probes::default();
    let has_windows = !network.windows.is_empty();
    while probes.enough != Some(lower.time) {
        preflow.residual.set_costs(costs::tolled(network, &lower.threshold, watch)?);
        if has_windows {
            skip_hopeless(&mut preflow, &mut lower, target, watch)?;
        }
        if probes.enough == Some(lower.time) {
            break;
        }
        watch.progress.lower_bound = lower.time;
        let probe = if has_windows { probes.next(lower.time) } else { lower.time };
        let short = (probe > lower.time).then(|| preflow.clone());
        if preflow.drain(probe, target, watch)? {
            probes.enough = Some(probe);
            preflow = short.unwrap_or(preflow);
            continue;
        }
        if probe == MAX_STEP {
            return Err(Error::HorizonTooLong);
        }
        lower = Quickest { time: probe + 1, threshold: preflow.threshold() };
        probes.fell_short(probe, target - cut_value(network, &lower.threshold, lower.time));
        if probes.guess().is_none() {
            let bound = static_bound(network, &lower.threshold, lower.time, target, watch)?;
            lower = bound.filter(|bound| bound.time >= lower.time).unwrap_or(lower);
        }
    }
    Ok(lower)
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
        // Only a search with windows counts its probes, and only it guesses.
        if self.count > 0 {
            self.failures = [self.failures[1], Some((horizon, people))];
        }
    }

    /// Where the line through the last two shortfalls reaches 0.
    fn guess(&self) -> Option<Step> {
        let ((earlier, more), (later, fewer)) = (self.failures[0]?, self.failures[1]?);
        let steps = (fewer < more)
            .then(|| i128::from(later - earlier) * i128::from(fewer) / i128::from(more - fewer))?;
        Some((i128::from(later) + steps + 1).min(MAX_STEP.into()) as Step)
    }

    fn next(&mut self, lower: Step) -> Step {
        self.count += 1;
        let highest = self.enough.map_or(MAX_STEP, |enough| enough - 1);
        match self.count.checked_sub(GUESSES) {
            None => self.guess().unwrap_or(lower).clamp(lower, highest),
            Some(doublings) if self.enough.is_none() => (lower + (1 << doublings.min(61))).min(highest),
            Some(_) => lower + (highest - lower) / 2,
        }
    }
}

/// Raises `lower` past the horizons at which too few people have any way out.
fn skip_hopeless(
    preflow: &mut Preflow,
    lower: &mut Quickest,
    target: Amount,
    watch: &mut Watch,
) -> Result<(), Error> {
    first_step(lower.time, |horizon| {
        let hopeful = preflow.may_reach(horizon, target, watch)?;
        if !hopeful {
            *lower = Quickest { time: horizon + 1, threshold: preflow.threshold() };
        }
        Ok(hopeful)
    })
    .map(drop)
}

/// The time that the walk alone takes, if the farthest people are the ones left behind.
fn distance_bound(network: &Network, distance: &[Step], target: Amount) -> Result<Quickest, Error> {
    let arrival = |node: u32, step: Step| distance[node as usize].saturating_add(step);
    let mut arrivals: Vec<_> =
        network.people().map(|people| (arrival(people.node, people.step), people.amount)).collect();
    if target < network.total() {
        arrivals.sort_unstable();
    }
    let (mut time, mut missing) = (0, target);
    for (arrival, amount) in arrivals {
        if missing > 0 {
            (time, missing) = (time.max(arrival), missing - amount);
        }
    }
    if time > MAX_STEP {
        return Err(Error::HorizonTooLong);
    }
    let mut threshold: Vec<Step> = distance.iter().map(|&distance| (time - distance).max(0)).collect();
    network.exits.iter().filter(|exit| exit.room > 0).for_each(|exit| threshold[exit.node as usize] = time);
    Ok(Quickest { time, threshold })
}

/// The time needed by the people behind a cut for `time`, if all others and the exits behind it are
/// taken as saved and full. `None` if that alone would meet the target.
fn static_bound(
    network: &Network,
    threshold: &[Step],
    time: Step,
    target: Amount,
    watch: &mut Watch,
) -> Result<Option<Quickest>, Error> {
    let mut needed = target;
    let mut released = vec![NEVER; network.node_count()];
    for people in network.people() {
        let node = people.node as usize;
        if threshold[node] > people.step {
            needed -= people.amount;
        } else {
            released[node] = released[node].min(people.step);
        }
    }
    let mut is_sink = vec![false; network.node_count()];
    for exit in &network.exits {
        if threshold[exit.node as usize] == time {
            is_sink[exit.node as usize] = true;
        } else {
            needed = needed.saturating_sub(exit.room);
        }
    }
    (needed > 0)
        .then(|| static_flow::least_time(network, &released, &is_sink, needed, None, watch))
        .transpose()
}

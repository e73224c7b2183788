//! The search for the least horizon by which a number of people can be safe.
//!
//! The horizon only ever rises to a proven lower bound, so one preflow serves the whole search and
//! the first horizon that it can be drained by is the answer. Each failure names a set of sources
//! that cannot make it, and one static flow gives the time that this set needs alone.
//!
//! Windows weaken that bound. There the search gallops and bisects, on copies of the last preflow
//! that fell short.

use super::preflow::Preflow;
use super::static_flow;
use crate::{Amount, Error, MAX_STEP, NEVER, Network, Quickest, Step, Watch};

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
    let room = network.room();
    let only_exits: Vec<Step> = room.iter().map(|&room| Step::from(room > 0)).collect();
    raise(&mut lower, static_bound(network, &only_exits, 1, target, watch)?);

    let mut preflow = Preflow::new(network, distance);
    let (mut enough, mut stride) = (None, 0);
    while enough != Some(lower.time) {
        watch.progress.lower_bound = lower.time;
        let probe = match enough {
            Some(enough) => lower.time + (enough - lower.time) / 2,
            None => (lower.time + stride).min(MAX_STEP),
        };
        let short = (probe > lower.time).then(|| preflow.clone());
        if preflow.drain(probe, target, watch)? {
            enough = Some(probe);
            preflow = short.unwrap_or(preflow);
            continue;
        }
        if probe == MAX_STEP {
            return Err(Error::HorizonTooLong);
        }
        lower = Quickest { time: probe + 1, threshold: preflow.threshold() };
        let bound = static_bound(network, &lower.threshold, lower.time, target, watch)?;
        stride = if raise(&mut lower, bound) { 0 } else { (2 * stride + 1).min(MAX_STEP) };
    }
    Ok(lower)
}

/// Takes `bound` if it is no lower, and returns whether it did.
fn raise(lower: &mut Quickest, bound: Option<Quickest>) -> bool {
    bound.filter(|bound| bound.time >= lower.time).map(|bound| *lower = bound).is_some()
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

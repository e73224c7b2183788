//! Where a plan leaves everyone.
//!
//! Cost: one addition of runs per arc and end.

use crate::runs::{self, Profile, Run};
use crate::{Error, Network, Plan, Step, Watch};

/// By node, the arrivals of the people who stay there. Those who pass through are the latest possible.
#[derive(Clone)]
pub struct Outcome {
    pub safe: Vec<Profile>,
    /// Beyond the node's room. People released after the horizon are not listed.
    pub stranded: Vec<Profile>,
}

/// By node, the people released up to `time`, at the nodes that count.
pub(super) fn released(network: &Network, time: Step, counts: impl Fn(u32) -> bool) -> Vec<Profile> {
    let (mut released, mut scratch) = (vec![Profile::new(); network.node_count()], Profile::new());
    for people in network.people().filter(|people| people.step <= time && counts(people.node)) {
        runs::add(
            &mut released[people.node as usize],
            &[Run::at(people.step, people.amount)],
            0,
            1,
            &mut scratch,
        );
    }
    released
}

pub fn outcome(network: &Network, plan: &Plan, time: Step, watch: &mut Watch) -> Result<Outcome, Error> {
    outcome_at(network, plan, time, |_| true, watch)
}

/// The same, with nobody at the nodes that do not count.
pub(super) fn outcome_at(
    network: &Network,
    plan: &Plan,
    time: Step,
    counts: impl Fn(u32) -> bool,
    watch: &mut Watch,
) -> Result<Outcome, Error> {
    let (mut net, mut scratch) = (released(network, time, &counts), Profile::new());
    for (arc, flow) in plan.flows.iter().enumerate() {
        let ends = [(network.tail[arc], 0, -1), (network.head[arc], network.transit[arc], 1)];
        for (node, shift, sign) in ends.into_iter().filter(|&(node, ..)| counts(node)) {
            watch.tick(1 + net[node as usize].len() + flow.len())?;
            runs::add(&mut net[node as usize], flow, shift, sign, &mut scratch);
        }
    }
    let mut outcome = Outcome { safe: Vec::new(), stranded: Vec::new() };
    let mut waits = Vec::new();
    for (net, room) in net.into_iter().zip(network.room()) {
        let (mut safe, mut staying) = (Profile::new(), Profile::new());
        runs::split_stock(&net, &mut staying, &mut waits);
        runs::earliest(staying.iter().copied(), room.min(runs::total(&staying)), &mut safe);
        runs::add(&mut staying, &safe, 0, -1, &mut scratch);
        outcome.safe.push(safe);
        outcome.stranded.push(staying);
    }
    Ok(outcome)
}

/// By node, when its own people leave or end their wait. `None` if anyone waits on the way.
pub(super) fn setting_out(network: &Network, plan: &Plan, outcome: &Outcome) -> Option<Vec<Profile>> {
    let (mut own, mut scratch) = (outcome.safe.clone(), Profile::new());
    for ((own, stranded), net) in own.iter_mut().zip(&outcome.stranded).zip(plan.net_inflows(network)) {
        runs::add(own, stranded, 0, 1, &mut scratch);
        runs::add(own, &net, 0, -1, &mut scratch);
    }
    own.iter().flatten().all(|run| run.rate > 0).then_some(own)
}

//! A flow over time that looks like the answer, made without counting anyone: its units are *seats*.
//!
//! At first every node sends as many as the exits can take by the horizon. Then the nodes stop sending, a *layer* at
//! a time, and shortest paths from those that are left take over. Each change of the static flow takes effect
//! on an arc at the step that the potential of its tail gives, so the changes add up to a flow over time.
//!
//! However many layers have stopped, the rest thus send as many as they could with the network to themselves.
//! If the layers close in on the group that sets the time, its bottleneck is full at every step, and so are the
//! ones that are nearly as tight. Rounds would fill their thousands of narrow ways a few at a time.
//!
//! Invariant: no arc is over its capacity, nobody waits, and all arrive by the horizon.
//! Source: the lexicographically maximal flow over time of Hoppe and Tardos.
//! Cost: that of a few hundred Dijkstra searches on a large city, and little more with more layers.

use super::cheapest::Cheapest;
use super::edges::Arc;
use crate::general::residual::Move;
use crate::runs::{self, Profile};
use crate::{Amount, Error, MAX_PEOPLE, NEVER, Network, Plan, Step, Watch};

/// Seats on the `open` arcs of a network with no constraint. `next_layer` is told what each node sends in a step, and
/// must in the end have named all but the exits. `None` if the seats are too many to count.
pub fn seats(
    network: &Network,
    open: impl Fn(usize) -> bool,
    mut next_layer: impl FnMut(&[Amount]) -> Option<Vec<u32>>,
    horizon: Step,
    watch: &mut Watch,
) -> Result<Option<Plan>, Error> {
    let (room, total, end) = (network.room(), network.total(), horizon + 1);
    let arc = |arc: usize| {
        let capacity = if open(arc) { network.capacity[arc].min(total) } else { 0 };
        (network.tail[arc], network.head[arc], capacity, network.transit[arc])
    };
    let arcs: Vec<Arc> = (0..network.arc_count()).map(arc).collect();
    // This also keeps the clock in range: each layer that sends has an arc of its own, and takes at most `end` steps.
    if arcs.iter().map(|arc| i128::from(arc.2)).sum::<i128>() > ((MAX_PEOPLE - total) / end).into() {
        return Ok(None);
    }
    let mut flow = Cheapest::new(&arcs, room.iter().map(|&room| if room > 0 { end } else { 0 }));
    let mut sent: Vec<Amount> = vec![0; network.node_count()];
    for (arc, &(tail, head, capacity, transit)) in arcs.iter().enumerate() {
        if room[tail as usize] == 0 && room[head as usize] > 0 && transit < end {
            flow.edges.send(Move::new(arc, false), capacity);
            sent[tail as usize] += capacity;
        }
    }
    // By arc, the step from which it has had its present rate.
    let (mut since, mut flows) = (vec![0; arcs.len()], vec![Profile::new(); arcs.len()]);
    while let Some(mut layer) = next_layer(&sent) {
        layer.iter().for_each(|&node| flow.release(node));
        layer.retain(|&node| sent[node as usize] > 0);
        flow.aim_at(&layer);
        let mut sending = layer.len();
        while sending > 0 {
            let (root, node) = flow.find(NEVER, watch)?.ok_or(Error::Internal("seats led to no exit"))?;
            let rate = flow.fill(sent[node as usize]);
            sent[node as usize] -= rate;
            sent[root as usize] += rate;
            for by in &flow.path {
                let (arc, now) = (by.arc(), flow.potential(arcs[by.arc()].0));
                let before = flow.edges.rate(arc) + if by.is_backward() { rate } else { -rate };
                runs::append(&mut flows[arc], std::mem::replace(&mut since[arc], now), now, before);
            }
            if sent[node as usize] == 0 {
                flow.release(node);
                sending -= 1;
            }
        }
    }
    // Only cycles that take no time can still have a flow.
    for (arc, profile) in flows.iter_mut().enumerate() {
        runs::append(profile, since[arc], flow.potential(arcs[arc].0).min(end), flow.edges.rate(arc));
    }
    Ok(Some(Plan { flows }))
}

//! The least time in which a set of sources, with no limit on their people, gets `needed` out.
//!
//! Source: Ford and Fulkerson's flows over time. Successive shortest paths of length `d` and rate
//! `x` move `sum(x * (T + 1 - d))` people by step `T`, and their potentials are a cut over time.
//! Windows are ignored, so with windows the result is only a lower bound.
//!
//! Cost: that of a few to a few tens of Dijkstra searches on street networks.

mod cheapest;
mod edges;
mod seats;

use std::iter::repeat_n;

pub use seats::{Seats, seats};

use crate::{Amount, Error, MAX_STEP, NEVER, Network, Quickest, Step, UNLIMITED, Watch};
use cheapest::Cheapest;
use edges::Arc;

/// A path of the residual network, as arcs and whether each is taken backward.
pub struct Chain {
    pub arcs: Vec<(u32, bool)>,
    pub rate: Amount,
    /// The step at which the first people on it arrive.
    pub length: Step,
}

/// The least time, and by arc the rate of the static flow that is repeated until then.
pub struct Repeated {
    pub cut: Quickest,
    pub rates: Vec<Amount>,
}

/// `released[v]` is the step from which `v` is a source, or `NEVER`. `visit` sees each path in turn.
/// It stops with `None` as soon as the time is known to be under `at_least`.
pub fn least_time(
    network: &Network,
    released: &[Step],
    is_sink: &[bool],
    needed: Amount,
    at_least: Step,
    mut visit: Option<&mut dyn FnMut(Chain)>,
    watch: &mut Watch,
) -> Result<Option<Repeated>, Error> {
    let count = network.node_count() as u32;
    let (sink, (useful, arcs)) = (count + 1, between(network, released, is_sink, needed));
    let mut flow = Cheapest::new(&arcs, repeat_n(0, count as usize + 2));
    let others: Vec<u32> = (0..count).chain([sink]).collect();
    flow.aim_at(&others);
    (0..count).for_each(|node| flow.release(node));
    // The rate of all paths so far, the length of the last, and the people they move before that step.
    let (mut rate, mut length, mut moved) = (0i128, 0, 0i128);
    let mut time = MAX_STEP + 1;
    while flow.find(time, watch)?.is_some() {
        moved += rate * i128::from(flow.potential(sink) - length);
        length = flow.potential(sink);
        let more = flow.fill(UNLIMITED);
        rate += i128::from(more);
        if let Some(visit) = &mut visit {
            let arcs = flow.path.iter().filter_map(|by| Some((*useful.get(by.arc())?, by.is_backward())));
            visit(Chain { arcs: arcs.collect(), rate: more, length });
        }
        let steps = (i128::from(needed) - moved - 1) / rate;
        time = (i128::from(length) + steps).min(time.into()) as Step;
        if time < at_least {
            return Ok(None);
        }
    }
    if time > MAX_STEP {
        return Err(Error::HorizonTooLong);
    }
    let mut rates = vec![0; network.arc_count()];
    useful.iter().enumerate().for_each(|(index, &arc)| rates[arc as usize] = flow.edges.rate(index));
    let potential = flow.highest_potentials(time, watch)?;
    let threshold = (0..network.node_count())
        .map(|node| if is_sink[node] { time } else { potential[node].min(released[node]) });
    Ok(Some(Repeated { cut: Quickest { time, threshold: threshold.collect() }, rates }))
}

/// The network's arcs that can be of use, and the arcs of the static flow: first those, and then the ones from a new
/// source and to a new sink.
fn between(network: &Network, released: &[Step], is_sink: &[bool], needed: Amount) -> (Vec<u32>, Vec<Arc>) {
    let (source, sink) = (network.node_count() as u32, network.node_count() as u32 + 1);
    let (mut useful, mut arcs, mut has_way_out) = (Vec::new(), Vec::new(), is_sink.to_vec());
    for (arc, (&tail, &head)) in network.tail.iter().zip(&network.head).enumerate() {
        if released[head as usize] != 0 && !is_sink[tail as usize] && network.is_usable(arc) {
            has_way_out[tail as usize] = true;
            useful.push(arc as u32);
            arcs.push((tail, head, network.capacity[arc].min(needed), network.transit[arc]));
        }
    }
    for node in 0..network.node_count() {
        if released[node] != NEVER && has_way_out[node] {
            arcs.push((source, node as u32, UNLIMITED, released[node]));
        }
        if is_sink[node] {
            arcs.push((node as u32, sink, UNLIMITED, 0));
        }
    }
    (useful, arcs)
}

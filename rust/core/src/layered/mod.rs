//! Fully connected layered networks, after Kamiyama, Katoh and Takizawa, "An Efficient Algorithm for
//! the Evacuation Problem in Dynamic Network Flows with Uniform Arc Capacity and its Extension".
//!
//! [`Layers`] recognises the shape, [`Reach`] finds the gates that each node reaches, [`pack`] gives
//! each gate a tree of its own, and [`Allocation`] splits the people among the gates.

mod allocation;
mod flow;
pub mod grid;
mod layers;
mod matching;
mod packing;
mod plan;
mod reach;
mod schedule;
mod slack;

pub use allocation::{Allocation, Group, Share};
pub use layers::Layers;
pub use matching::{Matcher, Offer};
pub use packing::{Lane, Witness, pack};
pub use reach::Reach;

use crate::inward::{Inward, require_way_out};
use crate::{Error, NEVER, Network, Plan, Quickest, Step, Watch};

/// The evacuation time and its certificate.
pub fn solve(network: &Network, watch: &mut Watch) -> Result<Quickest, Error> {
    solve_from(network, &Inward::new(network)?, watch)
}

pub(crate) fn solve_from(network: &Network, inward: &Inward, watch: &mut Watch) -> Result<Quickest, Error> {
    let layers = Layers::search(network, inward, watch)?;
    let (reach, allocation) = allocate(network, &layers, watch, None)?;
    let set_count = reach.set.iter().max().map_or(0, |&last| last as usize + 1);
    let at_exit: Vec<Step> =
        (0..set_count).map(|set| allocation.threshold_at_exit(&reach.sets[set])).collect();
    let threshold = |(&distance, &set): (&Step, &u32)| {
        if distance == NEVER { 0 } else { (at_exit[set as usize] - distance).max(0) }
    };
    let threshold = layers.distance.iter().zip(&reach.set).map(threshold).collect();
    Ok(Quickest { time: allocation.time, threshold })
}

/// A quickest plan, or `Infeasible` if it takes longer than `time`.
pub fn plan(network: &Network, time: Step, watch: &mut Watch) -> Result<Plan, Error> {
    let (layers, mut lanes) = (Layers::new(network, watch)?, Vec::new());
    let (reach, allocation) = allocate(network, &layers, watch, Some(&mut lanes))?;
    if allocation.time > time {
        return Err(Error::Infeasible);
    }
    plan::Forest::new(network, &layers, &reach, &lanes).plan(&allocation, watch)
}

/// Checks that the network is fully connected, which the allocation relies on, and allocates.
pub fn allocate(
    network: &Network,
    layers: &Layers,
    watch: &mut Watch,
    lanes: Option<&mut Vec<Lane>>,
) -> Result<(Reach, Allocation), Error> {
    require_way_out(network, &layers.distance)?;
    let reach = Reach::new(network, layers, watch)?;
    if let Some(witness) = pack(network, layers, &reach, watch, lanes)? {
        return Err(witness.into());
    }
    let groups = layers.order.iter().map(|&node| node as usize).filter_map(|node| {
        let supply = network.supply[node];
        (supply > 0).then(|| Group { distance: layers.distance[node], set: reach.set[node], supply })
    });
    let capacity = packing::gate_capacities(network, layers);
    let allocation = Allocation::new(capacity, &reach.sets, groups.collect(), watch)?;
    Ok((reach, allocation))
}

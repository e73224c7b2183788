//! The order in which the label search tries moves. It decides speed and travel, never the answer.
//!
//! Costs count in mean transit times and typical capacities, so that neither unit changes them.
//!
//! Once a cut shows the bottleneck, each arc across it is lengthened by its *price*: the steps by which the
//! cut delays it. All ways through the bottleneck then look equally long, so one search uses many of them and
//! not only the shortest. Source: these are the dual prices of the static flow.

use super::distance;
use super::residual::Move;
use crate::{Error, MAX_STEP, NEVER, Network, Step, Watch};

/// No move costs more than this, or less than its negative.
pub const MAX_COST: i16 = 1000;
/// What a vacancy costs for each layer of its depth.
const PER_LAYER: i32 = 10;
/// An arc counts as at most this many times narrower than is typical.
const MAX_NARROWNESS: f64 = 8.0;

/// What a move costs beyond 1, per unit of each measure.
struct Weights {
    transit: f64,
    /// The detour from the shortest way out.
    detour: f64,
    /// For cancelling a detour. A reward shortens the routes and slows the search.
    undone_detour: f64,
    narrowness: f64,
}

/// By move, for the time alone. `distance` is to the nearest exit.
pub fn fast(network: &Network, distance: &[Step]) -> impl Fn(Move) -> i16 {
    let weights = Weights { transit: 2.0, detour: 32.0, undone_detour: -8.0, narrowness: 0.0 };
    weights.on(network, &network.transit, distance)
}

/// By move, for people who make for the nearest vacancy, in whatever direction it lies.
pub fn to_seats(network: &Network) -> impl Fn(Move) -> i16 + use<> {
    let weights = Weights { transit: 4.0, detour: 0.0, undone_detour: 0.0, narrowness: 4.0 };
    weights.on(network, &network.transit, &vec![0; network.node_count()])
}

/// By move, for the time alone, with the prices of the cut `threshold`. A large network takes fewer rounds if
/// travel and narrowness count for more.
pub fn priced(
    network: &Network,
    threshold: &[Step],
    is_large: bool,
    watch: &mut Watch,
) -> Result<impl Fn(Move) -> i16 + use<>, Error> {
    let (transit, detour, narrowness) = if is_large { (4.0, 8.0, 2.0) } else { (2.0, 16.0, 1.0) };
    Weights { transit, detour, undone_detour: -2.0, narrowness }.priced(network, threshold, watch)
}

/// The same for a plan that people follow.
pub fn short(
    network: &Network,
    threshold: &[Step],
    watch: &mut Watch,
) -> Result<impl Fn(Move) -> i16 + use<>, Error> {
    Weights { transit: 0.0, detour: 32.0, undone_detour: -24.0, narrowness: 0.0 }
        .priced(network, threshold, watch)
}

impl Weights {
    fn priced(
        &self,
        network: &Network,
        threshold: &[Step],
        watch: &mut Watch,
    ) -> Result<impl Fn(Move) -> i16 + use<>, Error> {
        let at = |node: u32| threshold[node as usize].clamp(0, MAX_STEP);
        let length: Vec<Step> = (0..network.arc_count())
            .map(|arc| network.transit[arc].max(at(network.head[arc]) - at(network.tail[arc])))
            .collect();
        Ok(self.on(network, &length, &distance::to_exits_by(network, &length, watch)?))
    }

    /// `distance` is to the nearest exit, along arcs of this `length`.
    fn on(&self, network: &Network, length: &[Step], distance: &[Step]) -> impl Fn(Move) -> i16 + use<> {
        let count = network.arc_count() as f64;
        let mean = network.transit.iter().map(|&transit| transit as f64).sum::<f64>() / count;
        let per_step = if mean > 0.0 { 1.0 / mean } else { 0.0 };
        let bits = network.capacity.iter().map(|capacity| f64::from(capacity.max(&1).ilog2()));
        let typical = (bits.sum::<f64>() / count).exp2();
        let rounded = |cost: f64| ((1.0 + cost).round() as i16).clamp(-MAX_COST, MAX_COST);
        let both_ways = |arc: usize| {
            let (from, to) = (distance[network.tail[arc] as usize], distance[network.head[arc] as usize]);
            let detour = if to == NEVER { 0.0 } else { (length[arc] + (to - from)) as f64 * per_step };
            let transit = network.transit[arc] as f64 * per_step;
            let forward = self.transit * transit
                + self.detour * detour
                + self.narrowness * (typical / network.capacity[arc] as f64).min(MAX_NARROWNESS);
            [rounded(forward), rounded(self.undone_detour * detour)]
        };
        let costs: Vec<[i16; 2]> = (0..network.arc_count()).map(both_ways).collect();
        move |by| costs[by.arc()][usize::from(by.is_backward())]
    }
}

/// People can take over a seat that passes them on its way from a deeper layer, but those of a deep layer can seldom
/// reach any other. So a vacancy costs more the deeper it lies, and is left for those who have no choice.
pub fn of_vacancy(depth: u8) -> i32 {
    PER_LAYER * i32::from(depth)
}

/// A move that gains few steps helps few people, and each such gain spreads through the network on its
/// own. So it waits, the longer the smaller it is beside the `span` of steps in the search.
#[inline]
pub fn of_small_gain(gain: Step, span: Step) -> i32 {
    let halvings = gain.leading_zeros().saturating_sub(span.leading_zeros()) as i32;
    (halvings * halvings / 2).min(MAX_COST.into())
}

//! Lemma 3.1: arc-disjoint in-trees, one per gate, each spanning the nodes that reach its gate.
//!
//! At each node the gates reached are matched to the arcs out. The lanes of one gate, over all
//! nodes, are its tree. With unequal capacities a gate stands for several parallel ones, and its
//! lanes at a node add up to its capacity. If a matching falls short, the network is not fully
//! connected and the allocation would give a time that is too low.
//!
//! Cost: one matching per node. Source: Kamiyama, Katoh and Takizawa, section 3.

use super::matching::{Matcher, Offer};
use super::{Layers, Reach};
use crate::inward::not_applicable;
use crate::{Amount, Error, Network, Place, Watch};

/// The part of an arc's capacity that belongs to the tree of one gate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lane {
    pub arc: u32,
    pub gate: u32,
    pub width: Amount,
}

/// At `node`, `gates` have more capacity than `arcs`, which are all that lead to any of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    pub node: u32,
    pub gates: Vec<u32>,
    pub arcs: Vec<u32>,
}

impl From<Witness> for Error {
    fn from(Witness { node, gates, arcs }: Witness) -> Self {
        let plural = |count: usize, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let reason = format!(
            "reaches {} (arcs into an exit) through {} of less capacity, so the network is not fully connected",
            plural(gates.len(), "gate"),
            plural(arcs.len(), "arc"),
        );
        not_applicable(Place::Node(node), reason)
    }
}

/// Hands `keep` the lanes by node in `layers.order`, then by gate. Stops at the first witness.
pub fn pack(
    network: &Network,
    layers: &Layers,
    reach: &Reach,
    watch: &mut Watch,
    mut keep: Option<&mut Vec<Lane>>,
) -> Result<Option<Witness>, Error> {
    let need = gate_capacities(network, layers);
    let mut matcher = Matcher::new(need.len());
    let mut offers = Vec::new();
    for &node in &layers.order {
        let (arcs, gates) = (&layers.outward[node as usize], reach.gates_reached(node));
        offers.clear();
        offers.extend(arcs.iter().map(|&arc| Offer {
            capacity: network.capacity[arc as usize],
            gates: &reach.sets[reach.fitting[arc as usize] as usize],
        }));
        if !matcher.cover(gates, |gate| need[gate as usize], &offers, watch)? {
            let is_short = |gate: &u32| matcher.is_in_hall_set(*gate);
            let leading = arcs.iter().zip(&offers).filter(|(_, offer)| offer.gates.iter().any(is_short));
            let gates = gates.iter().copied().filter(is_short).collect();
            return Ok(Some(Witness { node, gates, arcs: leading.map(|(&arc, _)| arc).collect() }));
        }
        if let Some(lanes) = &mut keep {
            for &gate in gates {
                let lane = |&(offer, width): &(u32, Amount)| Lane { arc: arcs[offer as usize], gate, width };
                lanes.extend(matcher.lanes(gate).iter().map(lane));
            }
        }
    }
    Ok(None)
}

pub(super) fn gate_capacities(network: &Network, layers: &Layers) -> Vec<Amount> {
    layers.gates.iter().map(|&arc| network.capacity[arc as usize]).collect()
}

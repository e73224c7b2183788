//! Cuts a group into *rings*, at the border of each of its cores ([`crate::general::estimate::cores`]).
//!
//! Cost: that of the cores, and `BLURS` scans of the network.

use std::cmp::Reverse;

use crate::adjacency::Adjacency;
use crate::{Amount, Error, Network, Watch};

/// A ring has more than one in this many of the people within its outer border.
const THIN: Amount = 10;
/// Head counts vary from house to house, so each is averaged with its neighbours' this many times.
const BLURS: usize = 20;

/// The innermost ring comes first, and each lists its nodes from the most densely settled to the least.
pub fn rings(
    network: &Network,
    mut group: Vec<u32>,
    cores: &[Vec<bool>],
    upstream: &Adjacency<u32>,
    watch: &mut Watch,
) -> Result<Vec<Vec<u32>>, Error> {
    let density = density(network, upstream, watch)?;
    // Floats that are not negative have the same order as their bits.
    group.sort_by_key(|&node| Reverse(density[node as usize].to_bits()));
    let people = |nodes: &[u32]| nodes.iter().map(|&node| network.supply[node as usize]).sum::<Amount>();
    let mut rings = Vec::new();
    for core in cores {
        let (inner, ring): (Vec<u32>, Vec<u32>) = group.iter().partition(|&&node| core[node as usize]);
        if people(&ring) > people(&group) / THIN {
            rings.push(ring);
            group = inner;
        }
    }
    Ok(rings.into_iter().chain([group]).rev().collect())
}

/// By node, the mean number of people at the nodes near it.
fn density(network: &Network, upstream: &Adjacency<u32>, watch: &mut Watch) -> Result<Vec<f32>, Error> {
    let mut density: Vec<f32> = network.supply.iter().map(|&people| people as f32).collect();
    for _ in 0..BLURS {
        watch.tick(network.arc_count())?;
        let mean = |node: usize| {
            let near = upstream[node].iter().map(|&tail| density[tail as usize]);
            (density[node] + near.sum::<f32>()) / (1 + upstream[node].len()) as f32
        };
        density = (0..density.len()).map(mean).collect();
    }
    Ok(density)
}

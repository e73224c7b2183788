//! The order in which nodes give up their [`super::seats()`]: from the exits to the group behind a cut, and on to
//! the middle of its crowds.
//!
//! Any order is correct. The tighter the sets that it passes through, the fewer people are left with no seat. So
//! depth in the group counts the people on the way out as well as the steps, and empty land comes early.

use crate::general::distance;
use crate::{Error, MAX_STEP, Network, Step, Watch};

/// How many layers lie on each side of the group's border.
#[derive(Clone, Copy)]
pub struct Layers(usize);

impl Layers {
    /// More layers fill slow streets for people who have time to wait for fast ones, which adds to their travel.
    pub const FOR_SHORT_ROUTES: Self = Self(1);
    pub const FOR_SPEED: Self = Self(12);

    /// All nodes but the exits, outermost layer first.
    pub fn split(
        self,
        network: &Network,
        threshold: &[Step],
        watch: &mut Watch,
    ) -> Result<Vec<Vec<u32>>, Error> {
        let in_group = |node: u32| threshold[node as usize] == 0;
        let depth = distance::to_exits_by(network, &crowded_lengths(network, in_group), watch)?;
        let room = network.room();
        let mut nodes: Vec<u32> = (0..room.len() as u32).filter(|&node| room[node as usize] == 0).collect();
        nodes.sort_by_cached_key(|&node| (-threshold[node as usize], depth[node as usize]));
        let (outside, inside) = nodes.split_at(nodes.partition_point(|&node| !in_group(node)));
        let layers = [outside, inside].into_iter().flat_map(|nodes| nodes.chunks(nodes.len() / self.0 + 1));
        Ok(layers.map(Vec::from).collect())
    }
}

/// By arc of the group, its transit plus the people at its tail, each in sixteenths of their mean.
fn crowded_lengths(network: &Network, in_group: impl Fn(u32) -> bool) -> Vec<Step> {
    let weight = |values: &[i64]| {
        16.0 * values.len() as f64 / values.iter().map(|&value| value as f64).sum::<f64>().max(1.0)
    };
    let (per_step, per_person) = (weight(&network.transit), weight(&network.supply));
    let length = |(&tail, &transit): (&u32, &Step)| {
        let length = per_step * transit as f64 + per_person * network.supply[tail as usize] as f64;
        if in_group(tail) { (length as Step).min(MAX_STEP) } else { 0 }
    };
    network.tail.iter().zip(&network.transit).map(length).collect()
}

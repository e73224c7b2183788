//! The order in which nodes give up their [`super::seats()`]: from the exits to the group behind a cut, and on to
//! its *core*, the most crowded part of it.
//!
//! Any order is correct. The tighter the sets that it passes through, the fewer people are left with no seat.

use crate::general::distance;
use crate::{Error, Network, Step, Watch};

#[derive(Clone, Copy)]
pub struct Layers<'a> {
    /// How many lie on each side of the group's border.
    count: usize,
    core: Option<&'a [bool]>,
}

impl<'a> Layers<'a> {
    /// More layers fill slow streets for people who have time to wait for fast ones, which adds to their travel.
    pub const FOR_SHORT_ROUTES: Self = Self { count: 1, core: None };

    /// With no `core`, they close in on the middle of the group.
    pub fn for_speed(core: Option<&'a [bool]>) -> Self {
        Self { count: 12, core }
    }

    /// All nodes but the exits, outermost layer first.
    pub fn split(
        self,
        network: &Network,
        threshold: &[Step],
        watch: &mut Watch,
    ) -> Result<Vec<Vec<u32>>, Error> {
        let in_group = |node: usize| threshold[node] == 0;
        let in_core = |node: usize| in_group(node) && self.core.is_none_or(|core| core[node]);
        let depth = distance::out_of(network, in_group, watch)?;
        let (depth_in_core, from_core) =
            (distance::out_of(network, in_core, watch)?, distance::from(network, in_core, watch)?);
        let room = network.room();
        let mut nodes: Vec<u32> = (0..room.len() as u32).filter(|&node| room[node as usize] == 0).collect();
        nodes.sort_by_cached_key(|&node| {
            let node = node as usize;
            // In thousandths of the way from the core to the border.
            let outward = 1000 * i128::from(from_core[node])
                / (i128::from(from_core[node]) + i128::from(depth[node])).max(1);
            (-threshold[node], -outward, depth_in_core[node])
        });
        let (outside, inside) = nodes.split_at(nodes.partition_point(|&node| !in_group(node as usize)));
        let layers =
            [outside, inside].into_iter().flat_map(|nodes| nodes.chunks(nodes.len() / self.count + 1));
        Ok(layers.map(Vec::from).collect())
    }
}

//! The shortest transit time from each node to an exit, with no regard for queues or windows.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::adjacency::Adjacency;
use crate::{Error, MAX_STEP, NEVER, Network, Step, Watch};

/// `NEVER` where no exit with room can be reached, and at most `MAX_STEP + 1` elsewhere.
pub fn to_exits(network: &Network, watch: &mut Watch) -> Result<Vec<Step>, Error> {
    let usable = (0..network.arc_count()).filter(|&arc| network.is_usable(arc));
    let entering = Adjacency::new(network.node_count(), usable.map(|arc| (network.head[arc], arc as u32)));
    let mut distance = vec![NEVER; network.node_count()];
    let mut heap = BinaryHeap::new();
    for exit in network.exits.iter().filter(|exit| exit.room > 0) {
        distance[exit.node as usize] = 0;
        heap.push(Reverse((0, exit.node)));
    }
    while let Some(Reverse((here, node))) = heap.pop() {
        if here > distance[node as usize] {
            continue;
        }
        watch.tick(4)?;
        for &arc in &entering[node as usize] {
            let tail = network.tail[arc as usize];
            let there = (here + network.transit[arc as usize]).min(MAX_STEP + 1);
            if there < distance[tail as usize] {
                distance[tail as usize] = there;
                heap.push(Reverse((there, tail)));
            }
        }
    }
    Ok(distance)
}

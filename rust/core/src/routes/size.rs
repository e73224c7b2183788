//! The limit on the arcs that all routes list, and a bound that can show it passed before any is traced.

use crate::runs::Profile;
use crate::{Error, Network, Plan};

/// 2 GB.
const MAX_ROUTE_ARCS: usize = 1 << 29;

pub fn require_few(arcs: usize) -> Result<(), Error> {
    if arcs > MAX_ROUTE_ARCS { Err(Error::TooLarge("routes (over 2^29 arcs in all)")) } else { Ok(()) }
}

/// Each source from which someone leaves has a route, no shorter than the fewest used arcs to an exit.
/// `leaving` is by node. Cost: O(n + m).
pub fn fewest_arcs(network: &Network, plan: &Plan, leaving: &[Profile]) -> usize {
    let tails = plan.tails(network);
    let mut hops = vec![None; network.node_count()];
    let mut queue: Vec<(u32, usize)> = network.exits.iter().map(|exit| (exit.node, 0)).collect();
    let mut next = 0;
    while let Some(&(node, count)) = queue.get(next) {
        next += 1;
        if hops[node as usize].is_none() {
            hops[node as usize] = Some(count);
            queue.extend(tails[node as usize].iter().map(|&tail| (tail, count + 1)));
        }
    }
    hops.iter().zip(leaving).filter_map(|(hops, people)| hops.filter(|_| !people.is_empty())).sum()
}

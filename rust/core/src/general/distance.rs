//! Shortest transit times, with no regard for queues or windows.
//!
//! Each is `NEVER` where there is no path, and at most `MAX_STEP + 1` elsewhere.
//! Cost: O(m log m). Source: Dijkstra.

use super::rising_queue::RisingQueue;
use crate::adjacency::Adjacency;
use crate::{Error, MAX_STEP, NEVER, Network, Step, Watch};

/// From each node to the nearest exit with room.
pub fn to_exits(network: &Network, watch: &mut Watch) -> Result<Vec<Step>, Error> {
    to_exits_by(network, &network.transit, watch)
}

/// The same, along arcs of this `length`.
pub fn to_exits_by(network: &Network, length: &[Step], watch: &mut Watch) -> Result<Vec<Step>, Error> {
    let exits = network.exits.iter().filter(|exit| exit.room > 0).map(|exit| (exit.node, 0));
    search(network, (&network.head, &network.tail), length, exits, watch)
}

/// From each node to the nearest one that is not `inside` a set.
pub fn out_of(
    network: &Network,
    inside: impl Fn(usize) -> bool,
    watch: &mut Watch,
) -> Result<Vec<Step>, Error> {
    let outside = (0..network.node_count()).filter(|&node| !inside(node)).map(|node| (node as u32, 0));
    search(network, (&network.head, &network.tail), &network.transit, outside, watch)
}

/// The first step at which anyone can be at each node.
pub fn from_people(network: &Network, watch: &mut Watch) -> Result<Vec<Step>, Error> {
    let people = network.people().map(|people| (people.node, people.step));
    search(network, (&network.tail, &network.head), &network.transit, people, watch)
}

/// The lowest thresholds that cut the same arcs for the same steps. The cut of a group is 0 only where its people
/// are, and this one is 0 at the empty nodes among them too. `threshold` must not hold `NEVER`.
pub fn lowest_cut(network: &Network, threshold: &[Step], watch: &mut Watch) -> Result<Vec<Step>, Error> {
    let end = threshold.iter().copied().max().unwrap_or(0);
    let ends = |arc: usize| [network.tail[arc], network.head[arc]];
    let is_cut = |&arc: &usize| {
        let [tail, head] = ends(arc).map(|node| threshold[node as usize]);
        head - tail > network.transit[arc] && network.is_usable(arc)
    };
    let mut length = network.transit.clone();
    let mut fixed: Vec<u32> = network.exits.iter().map(|exit| exit.node).collect();
    for arc in (0..network.arc_count()).filter(is_cut) {
        length[arc] = end;
        fixed.extend(ends(arc));
    }
    let starts = fixed.into_iter().map(|node| (node, end - threshold[node as usize]));
    let distance = search(network, (&network.head, &network.tail), &length, starts, watch)?;
    Ok(distance.into_iter().map(|distance| (end - distance).max(0)).collect())
}

fn search(
    network: &Network,
    (near, far): (&[u32], &[u32]),
    length: &[Step],
    starts: impl Iterator<Item = (u32, Step)>,
    watch: &mut Watch,
) -> Result<Vec<Step>, Error> {
    let mut distance = vec![NEVER; network.node_count()];
    starts.for_each(|(node, step)| distance[node as usize] = distance[node as usize].min(step));
    let useful =
        (0..network.arc_count()).filter(|&arc| distance[far[arc] as usize] > 0 && network.is_usable(arc));
    let arcs = Adjacency::new(network.node_count(), useful.map(|arc| (near[arc], (far[arc], length[arc]))));
    let starts =
        (0..).zip(&distance).filter(|&(node, &step)| step != NEVER && !arcs[node as usize].is_empty());
    let mut queue = RisingQueue::new();
    starts.for_each(|(node, &step)| queue.push(step, node));
    while let Some((here, node)) = queue.pop_up_to(NEVER) {
        if here > distance[node as usize] {
            continue;
        }
        watch.tick(4)?;
        for &(next, length) in &arcs[node as usize] {
            let there = (here + length).min(MAX_STEP + 1);
            if there < distance[next as usize] {
                distance[next as usize] = there;
                queue.push(there, next);
            }
        }
    }
    Ok(distance)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::dispatch::tests::{general as random, seeded};

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn the_lowest_cut_cuts_the_same_and_can_fall_no_further(seed in any::<u64>()) {
            let up_to = &mut random::numbers(seed);
            let count = 1 + up_to(12);
            let network = random::network(up_to, count, 1);
            let threshold: Vec<Step> = (0..network.node_count()).map(|_| up_to(6)).collect();
            let cut_steps = |threshold: &[Step]| -> Vec<_> {
                let steps = |arc: usize| {
                    let start = threshold[network.tail[arc] as usize];
                    let stop = threshold[network.head[arc] as usize] - network.transit[arc];
                    (start < stop).then_some(start..stop)
                };
                let is_open = |&arc: &usize| network.is_usable(arc);
                (0..network.arc_count()).filter(is_open).map(steps).collect()
            };

            let lowest = lowest_cut(&network, &threshold, &mut Watch::none())?;
            prop_assert_eq!(cut_steps(&lowest), cut_steps(&threshold));
            let is_exit = |node: usize| network.exits.iter().any(|exit| exit.node as usize == node);
            for node in (0..lowest.len()).filter(|&node| lowest[node] > 0 && !is_exit(node)) {
                let mut lower = lowest.clone();
                lower[node] -= 1;
                prop_assert_ne!(cut_steps(&lower), cut_steps(&threshold));
            }
        }
    }
}

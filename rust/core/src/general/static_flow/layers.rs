//! The order in which nodes give up their [`super::seats()`]: from the exits to the group behind a cut, and on to
//! the people who would be the last to leave it.
//!
//! Any order is correct. The better each layer's seats match its people, the less is left for the rounds. Outside the
//! group, the cut gives the order. Inside, each node that sends seats is a *front*, which takes the people behind it
//! into the next layer at a pace that matches those seats. So empty land and crowds near an exit come early.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use crate::adjacency::Adjacency;
use crate::general::distance;
use crate::{Amount, Error, Network, Step, Watch};

/// Beside its people, each node counts for this share of their mean, so that fronts stay compact in empty land.
const BARE_WEIGHT: f64 = 1.0 / 16.0;

/// About how many layers lie on each side of the group's border.
#[derive(Clone, Copy)]
pub struct Counts {
    outside: usize,
    inside: usize,
}

impl Counts {
    /// More layers fill slow streets for people who have time to wait for fast ones, which adds to their travel.
    pub const FOR_SHORT_ROUTES: Self = Self { outside: 1, inside: 1 };
    pub const FOR_SPEED: Self = Self { outside: 12, inside: 24 };
}

pub struct Layers {
    /// The layers outside the group that are still to come, the next one last.
    outside: Vec<Vec<u32>>,
    /// By node, whether it is in the group and in no layer yet.
    is_left: Vec<bool>,
    upstream: Adjacency<u32>,
    weight: Vec<f64>,
    weight_per_layer: f64,
    /// By node, the pace of its front for each seat that it sends in a step.
    pace: Vec<f64>,
}

struct Front {
    pace: f64,
    taken: f64,
    ahead: VecDeque<u32>,
}

impl Layers {
    /// Every node but the exits will be in one layer.
    pub fn new(
        network: &Network,
        threshold: &[Step],
        horizon: Step,
        counts: Counts,
        watch: &mut Watch,
    ) -> Result<Self, Error> {
        let (room, count) = (network.room(), network.node_count());
        let (inside, mut outside): (Vec<u32>, Vec<u32>) = (0..count as u32)
            .filter(|&node| room[node as usize] == 0)
            .partition(|&node| threshold[node as usize] == 0);
        outside.sort_by_key(|&node| threshold[node as usize]);
        let bare = BARE_WEIGHT * network.total().max(1) as f64 / count as f64;
        let weight: Vec<f64> = network.supply.iter().map(|&people| people as f64 + bare).collect();
        // A far node has few steps in which to leave, and its crowd needs ways much longer than the shortest.
        // In trials on cities, any power from the third to the sixth did equally well.
        let pace = |distance: Step| {
            let steps = horizon.saturating_sub(distance).max(1) as f64;
            (steps * steps) * (steps * steps)
        };
        Ok(Self {
            outside: outside.chunks(outside.len() / counts.outside + 1).map(Vec::from).collect(),
            is_left: (0..count).map(|node| room[node] == 0 && threshold[node] == 0).collect(),
            upstream: Adjacency::new(count, network.head.iter().copied().zip(network.tail.iter().copied())),
            weight_per_layer: bare
                + inside.iter().map(|&node| weight[node as usize]).sum::<f64>() / counts.inside as f64,
            weight,
            pace: distance::to_exits(network, watch)?.into_iter().map(pace).collect(),
        })
    }

    /// The next layer, given the seats that each node now sends in a step.
    pub fn next(&mut self, sent: &[Amount]) -> Option<Vec<u32>> {
        let mut layer = self.outside.pop().unwrap_or_else(|| self.advance_fronts(sent));
        if layer.is_empty() {
            // No front is left, so the rest have no seats to give up.
            layer.extend(
                (0..)
                    .zip(&mut self.is_left)
                    .filter_map(|(node, is_left)| std::mem::take(is_left).then_some(node)),
            );
        }
        (!layer.is_empty()).then_some(layer)
    }

    fn advance_fronts(&mut self, sent: &[Amount]) -> Vec<u32> {
        let front = |node: usize| Front {
            pace: sent[node] as f64 * self.pace[node],
            taken: 0.0,
            ahead: [node as u32].into(),
        };
        let mut fronts: Vec<Front> =
            (0..sent.len()).filter(|&node| self.is_left[node] && sent[node] > 0).map(front).collect();
        let mut turns: BinaryHeap<_> = (0..fronts.len()).map(|index| Reverse((0, index))).collect();
        let (mut layer, mut taken) = (Vec::new(), 0.0);
        while taken < self.weight_per_layer
            && let Some(Reverse((_, index))) = turns.pop()
        {
            let front = &mut fronts[index];
            let Some(node) = front.ahead.pop_front() else { continue };
            if std::mem::take(&mut self.is_left[node as usize]) {
                layer.push(node);
                taken += self.weight[node as usize];
                front.taken += self.weight[node as usize];
                front
                    .ahead
                    .extend(self.upstream[node as usize].iter().filter(|&&tail| self.is_left[tail as usize]));
            }
            // Floats that are not negative have the same order as their bits.
            turns.push(Reverse(((front.taken / front.pace).to_bits(), index)));
        }
        layer
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_front_with_more_seats_takes_more_of_a_street_and_no_node_is_left_out() -> Result<(), Error> {
        let street = (1..8).flat_map(|home| [(home, home + 1, 9, 0), (home + 1, home, 9, 0)]);
        let arcs: Vec<_> = street.chain([(1, 0, 5, 1), (8, 0, 1, 1)]).collect();
        let network = Network::from_arcs(&arcs, &[0, 5, 5, 5, 5, 5, 5, 5, 5], &[0]);
        let mut layers = Layers::new(
            &network,
            &[9, 0, 0, 0, 0, 0, 0, 0, 0],
            8,
            Counts { outside: 1, inside: 2 },
            &mut Watch::none(),
        )?;

        assert_eq!(layers.next(&[0, 5, 0, 0, 0, 0, 0, 0, 1]), Some(vec![1, 8, 2, 3, 4]));
        assert_eq!(layers.next(&[0; 9]), Some(vec![5, 6, 7]));
        assert_eq!(layers.next(&[0; 9]), None);
        Ok(())
    }
}

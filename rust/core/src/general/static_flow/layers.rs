//! The order in which nodes give up their [`super::seats()`]: from the exits to the group behind a cut, and on to
//! the people who would be the last to leave it.
//!
//! Any order is correct. The better each layer's seats match its people, the less is left for the rounds. Outside the
//! group, the cut gives the order. Inside, each node that sends seats is a *front*, which takes the people behind it
//! into the next layer at a pace that matches those seats. So empty land and crowds near an exit come early.
//! A front could still eat into a far crowd that needs all its seats. So the group is cut into [`rings()`], and
//! each is used up before the next.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::rings::rings;
use crate::adjacency::Adjacency;
use crate::general::{distance, estimate};
use crate::{Amount, Error, Network, Step, Watch};

/// Beside its people, each node counts for this share of their mean, so that fronts stay compact in empty land.
const BARE_WEIGHT: f64 = 1.0 / 16.0;
/// This share of each layer is the most thinly settled land that is left, wherever it lies. Seats that start there
/// would stay empty, and the crowds in front of it can use them.
const SPARSE_SHARE: f64 = 0.3;

/// When seats are made, and in how much detail.
#[derive(Clone, Copy)]
pub struct Seating {
    /// Seats pay if the bottleneck has so many brief parts, and those pass one in so many of the people.
    pub brief_arcs: usize,
    pub brief_share: Amount,
    /// About how many layers lie on each side of the group's border.
    outside: usize,
    inside: usize,
    has_cores: bool,
}

impl Seating {
    /// Seats fill slow streets for people who have time to wait for fast ones, which adds to their travel. More layers
    /// add more.
    pub const FOR_SHORT_ROUTES: Self =
        Self { brief_arcs: 400, brief_share: 16, outside: 1, inside: 1, has_cores: false };
    pub const FOR_SPEED: Self =
        Self { brief_arcs: 200, brief_share: 40, outside: 12, inside: 24, has_cores: true };
}

/// The number of a layer, among those on its side of the group's border.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Outside(u8),
    Inside(u8),
}

pub struct Layers {
    /// By node, its layer, once that has come.
    pub places: Vec<Place>,
    /// The layers outside the group and the rings that are still to come, the next one last.
    outside: Vec<Vec<u32>>,
    rings: Vec<Vec<u32>>,
    /// The layers so far, outside and inside.
    made: [u8; 2],
    /// Of the present ring, the nodes that may be left, the most thinly settled last.
    ring: Vec<u32>,
    states: Vec<State>,
    upstream: Adjacency<u32>,
    weight: Vec<f64>,
    weight_per_layer: f64,
    /// By node, the pace of its front for each seat that it sends in a step.
    pace: Vec<f64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// In the present ring, and in no layer yet.
    Left,
    /// In a layer, but no front has crossed it yet.
    Open,
    /// Crossed by a front, or not in the present ring.
    Closed,
}

struct Front {
    pace: f64,
    crossed: f64,
    ahead: VecDeque<u32>,
}

impl Layers {
    /// Every node but the exits will be in one layer.
    pub fn new(
        network: &Network,
        threshold: &[Step],
        horizon: Step,
        seating: Seating,
        watch: &mut Watch,
    ) -> Result<Self, Error> {
        let (room, count) = (network.room(), network.node_count());
        // Fronts would not get across empty nodes that were left out of the group.
        let threshold = distance::lowest_cut(network, threshold, watch)?;
        let group: Vec<bool> = (0..count).map(|node| room[node] == 0 && threshold[node] == 0).collect();
        let (inside, mut outside): (Vec<u32>, Vec<u32>) = (0..count as u32)
            .filter(|&node| room[node as usize] == 0)
            .partition(|&node| group[node as usize]);
        let distance = distance::to_exits(network, watch)?;
        let cores = if seating.has_cores {
            estimate::cores(network, &distance, &group, horizon, watch)?
        } else {
            Vec::new()
        };
        outside.sort_by_key(|&node| threshold[node as usize]);
        let upstream = Adjacency::new(count, network.head.iter().copied().zip(network.tail.iter().copied()));
        let bare = BARE_WEIGHT * network.total().max(1) as f64 / count as f64;
        let weight: Vec<f64> = network.supply.iter().map(|&people| people as f64 + bare).collect();
        // A far node has few steps in which to leave, and its crowd needs ways much longer than the shortest.
        // In trials on cities, any power from the third to the sixth did equally well.
        let pace = |distance: Step| {
            let steps = horizon.saturating_sub(distance).max(1) as f64;
            (steps * steps) * (steps * steps)
        };
        Ok(Self {
            places: vec![Place::Outside(0); count],
            made: [0; 2],
            outside: outside.chunks(outside.len() / seating.outside + 1).map(Vec::from).collect(),
            ring: Vec::new(),
            states: vec![State::Closed; count],
            weight_per_layer: bare
                + inside.iter().map(|&node| weight[node as usize]).sum::<f64>() / seating.inside as f64,
            rings: rings(network, inside, &cores, &upstream, watch)?,
            upstream,
            weight,
            pace: distance.into_iter().map(pace).collect(),
        })
    }

    /// The next layer, given the seats that each node now sends in a step.
    pub fn next(&mut self, sent: &[Amount]) -> Option<Vec<u32>> {
        let is_inside = self.outside.is_empty();
        let layer = self.outside.pop().or_else(|| self.next_inside(sent))?;
        let count = &mut self.made[usize::from(is_inside)];
        let place = if is_inside { Place::Inside(*count) } else { Place::Outside(*count) };
        layer.iter().for_each(|&node| self.places[node as usize] = place);
        *count = count.saturating_add(1);
        Some(layer)
    }

    fn next_inside(&mut self, sent: &[Amount]) -> Option<Vec<u32>> {
        loop {
            let mut layer = self.take_sparsest(SPARSE_SHARE * self.weight_per_layer);
            self.advance_fronts(sent, &mut layer);
            if !layer.is_empty() {
                return Some(layer);
            }
            self.ring = self.rings.pop()?;
            self.states.fill(State::Closed);
            self.ring.iter().for_each(|&node| self.states[node as usize] = State::Left);
        }
    }

    /// Takes the most thinly settled nodes that are left in the ring, until they have this `weight`.
    fn take_sparsest(&mut self, mut weight: f64) -> Vec<u32> {
        let mut nodes = Vec::new();
        while weight > 0.0
            && let Some(node) = self.ring.pop()
        {
            if self.states[node as usize] == State::Left {
                self.states[node as usize] = State::Open;
                weight -= self.weight[node as usize];
                nodes.push(node);
            }
        }
        nodes
    }

    fn advance_fronts(&mut self, sent: &[Amount], layer: &mut Vec<u32>) {
        let front = |node: usize| Front {
            pace: sent[node] as f64 * self.pace[node],
            crossed: 0.0,
            ahead: [node as u32].into(),
        };
        let is_front = |&node: &usize| self.states[node] != State::Closed && sent[node] > 0;
        let mut fronts: Vec<Front> = (0..sent.len()).filter(is_front).map(front).collect();
        let mut turns: BinaryHeap<_> = (0..fronts.len()).map(|index| Reverse((0, index))).collect();
        let mut taken: f64 = layer.iter().map(|&node| self.weight[node as usize]).sum();
        while taken < self.weight_per_layer
            && let Some(Reverse((_, index))) = turns.pop()
        {
            let front = &mut fronts[index];
            let Some(node) = front.ahead.pop_front() else { continue };
            let state = std::mem::replace(&mut self.states[node as usize], State::Closed);
            if state == State::Left {
                layer.push(node);
                taken += self.weight[node as usize];
            }
            if state != State::Closed {
                front.crossed += self.weight[node as usize];
                let upstream = self.upstream[node as usize].iter();
                front.ahead.extend(upstream.filter(|&&tail| self.states[tail as usize] != State::Closed));
            }
            // Floats that are not negative have the same order as their bits.
            turns.push(Reverse(((front.crossed / front.pace).to_bits(), index)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Eight homes in a row, with a wide way out of the first and a narrow one out of the last.
    fn street(supply: [Amount; 9], transit: Step) -> Network {
        let street = (1..8).flat_map(|home| [(home, home + 1, 9, transit), (home + 1, home, 9, transit)]);
        Network::from_arcs(&street.chain([(1, 0, 5, 1), (8, 0, 1, 1)]).collect::<Vec<_>>(), &supply, &[0])
    }

    const ONE_RING: Seating = Seating { inside: 2, ..Seating::FOR_SHORT_ROUTES };

    #[test]
    fn a_layer_is_the_sparse_end_of_a_street_and_what_the_front_with_more_seats_takes() -> Result<(), Error> {
        let (network, threshold) = (street([0, 5, 5, 5, 5, 5, 5, 5, 4], 0), [9, 0, 0, 0, 0, 0, 0, 0, 0]);
        let mut layers = Layers::new(&network, &threshold, 8, ONE_RING, &mut Watch::none())?;

        assert_eq!(layers.next(&[0, 5, 0, 0, 0, 0, 0, 0, 1]), Some(vec![8, 7, 1, 2, 3]));
        let rest: Vec<u32> = std::iter::from_fn(|| layers.next(&[0; 9])).flatten().collect();
        assert_eq!(rest, [6, 5, 4]);
        assert_eq!([layers.places[3], layers.places[6]], [Place::Inside(0), Place::Inside(1)]);
        Ok(())
    }

    #[test]
    fn a_front_crosses_the_empty_nodes_amid_a_group() -> Result<(), Error> {
        let (network, threshold) = (street([0, 9, 0, 0, 0, 9, 9, 9, 9], 1), [9, 0, 1, 2, 1, 0, 0, 0, 0]);
        let seating = Seating { inside: 1, ..ONE_RING };
        let mut layers = Layers::new(&network, &threshold, 8, seating, &mut Watch::none())?;

        assert_eq!(layers.next(&[0, 5, 0, 0, 0, 0, 0, 0, 0]).map(|layer| layer.len()), Some(8));
        Ok(())
    }

    #[test]
    fn a_far_crowd_keeps_its_seats_until_the_rest_of_the_group_has_none() -> Result<(), Error> {
        let arcs = [(1, 0, 5, 1), (2, 1, 5, 1), (3, 0, 5, 50)];
        let network = Network::from_arcs(&arcs, &[0, 200, 210, 190], &[0]);
        let seating = Seating { has_cores: true, ..Seating::FOR_SHORT_ROUTES };
        let mut layers = Layers::new(&network, &[101, 0, 0, 0], 100, seating, &mut Watch::none())?;

        assert_eq!(layers.next(&[0, 5, 0, 5]), Some(vec![2, 1]));
        assert_eq!(layers.next(&[0, 0, 0, 5]), Some(vec![3]));
        Ok(())
    }
}

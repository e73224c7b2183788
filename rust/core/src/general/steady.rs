//! A first guess at the people who set the time, from a model with no time in it.
//!
//! Each arc gets one capacity: what it passes in all the steps from when anyone can reach it to when
//! it last leads to an exit. The horizon rises by Newton steps on the minimum cut until nearly all fit.
//! A good guess saves the rounds spent on horizons that are too short. A bad one costs nothing else.
//!
//! Source: first-in first-out push-relabel, kept between horizons as by Gallo, Grigoriadis and Tarjan.
//! Cost: at most `EFFORT` scans of the network.

use std::collections::VecDeque;
use std::convert::Infallible;

use super::distance;
use super::gallop::first_step;
use crate::adjacency::Adjacency;
use crate::{Amount, Error, Network, Step, Watch};

const EFFORT: usize = 100;
/// The model is no finer than one part in this many, and later cuts are mostly worse guesses.
const CLOSE: Step = 32;
const CUT_OFF: u32 = u32::MAX;

/// Which nodes lie behind the last cut, if `target` people do not fit within `horizon`.
pub fn crowded(
    network: &Network,
    distance: &[Step],
    mut horizon: Step,
    target: Amount,
    watch: &mut Watch,
) -> Result<Option<Vec<bool>>, Error> {
    let first = distance::from_people(network, watch)?;
    let passes = |arc: usize, horizon: Step| {
        let (window, tail, head) = (network.window(arc), network.tail[arc], network.head[arc]);
        let stop = (horizon + 1 - network.transit[arc]).saturating_sub(distance[head as usize]);
        let steps = stop.min(window.closes).saturating_sub(first[tail as usize].max(window.opens));
        network.capacity[arc].saturating_mul(steps.max(0)).min(target)
    };
    let mut flow = SteadyFlow::new(network);
    let mut crowded = None;
    loop {
        for (arc, residual) in flow.residual.chunks_mut(2).enumerate() {
            residual[0] = passes(arc, horizon) - residual[1];
        }
        if !flow.maximise(target, watch)? {
            return Ok(crowded);
        }
        let behind: Vec<bool> = flow.height.iter().map(|&height| height == CUT_OFF).collect();
        let crosses =
            |&arc: &usize| behind[network.tail[arc] as usize] && !behind[network.head[arc] as usize];
        let cut: Vec<usize> = (0..network.arc_count()).filter(crosses).collect();
        let through = |horizon| cut.iter().map(|&arc| i128::from(passes(arc, horizon))).sum::<i128>();
        let needed = through(horizon) + i128::from(target - flow.unstuck());
        let Ok(enough) = first_step(horizon, |horizon| Ok::<_, Infallible>(through(horizon) >= needed));
        if enough - horizon < horizon / CLOSE {
            return Ok(Some(behind));
        }
        horizon = enough;
        crowded = Some(behind);
    }
}

struct SteadyFlow {
    /// The other end, and twice the arc's index, plus one if it is taken backward.
    edges: Adjacency<(u32, u32)>,
    residual: Vec<Amount>,
    excess: Vec<Amount>,
    room: Vec<Amount>,
    total: Amount,
    height: Vec<u32>,
    active: VecDeque<u32>,
    /// The scans of an edge that are left.
    effort: usize,
}

impl SteadyFlow {
    fn new(network: &Network) -> Self {
        let ends = (0..).zip(network.tail.iter().zip(&network.head));
        let edges =
            ends.flat_map(|(arc, (&tail, &head))| [(tail, (head, 2 * arc)), (head, (tail, 2 * arc + 1))]);
        let mut excess = vec![0; network.node_count()];
        network.people().for_each(|people| excess[people.node as usize] += people.amount);
        Self {
            edges: Adjacency::new(network.node_count(), edges),
            residual: vec![0; 2 * network.arc_count()],
            excess,
            room: network.room(),
            total: network.total(),
            height: vec![0; network.node_count()],
            active: VecDeque::new(),
            effort: EFFORT * (network.node_count() + 2 * network.arc_count()),
        }
    }

    /// The people who are safe or have a way out.
    fn unstuck(&self) -> Amount {
        let stuck = self.excess.iter().zip(&self.height).filter(|&(_, &height)| height == CUT_OFF);
        self.total - stuck.map(|(excess, _)| excess).sum::<Amount>()
    }

    /// Returns whether it found a minimum cut that fewer than `target` can pass.
    fn maximise(&mut self, target: Amount, watch: &mut Watch) -> Result<bool, Error> {
        let size = self.height.len() + self.residual.len();
        while let Some(left) = self.effort.checked_sub(size) {
            self.effort = left;
            self.measure_heights();
            if self.active.is_empty() {
                return Ok(self.unstuck() < target);
            }
            let mut scans = 0;
            while scans < size
                && let Some(node) = self.active.pop_front()
            {
                let scanned = self.discharge(node as usize);
                watch.tick(scanned)?;
                scans += scanned;
            }
        }
        Ok(false)
    }

    /// Sets each height to the number of edges to an exit with room, and lists the excess highest first.
    fn measure_heights(&mut self) {
        self.height
            .iter_mut()
            .zip(&self.room)
            .for_each(|(height, &room)| *height = if room > 0 { 0 } else { CUT_OFF });
        let mut order: Vec<u32> =
            (0..self.height.len() as u32).filter(|&node| self.room[node as usize] > 0).collect();
        let mut scanned = 0;
        while let Some(&node) = order.get(scanned) {
            scanned += 1;
            for &(from, edge) in &self.edges[node as usize] {
                if self.height[from as usize] == CUT_OFF && self.residual[edge as usize ^ 1] > 0 {
                    self.height[from as usize] = self.height[node as usize] + 1;
                    order.push(from);
                }
            }
        }
        self.active.clear();
        self.active.extend(order.into_iter().rev().filter(|&node| self.excess[node as usize] > 0));
    }

    /// Pushes downhill, and lifts the node if excess is left. Returns the work done.
    fn discharge(&mut self, node: usize) -> usize {
        let sheltered = self.excess[node].min(self.room[node]);
        self.room[node] -= sheltered;
        let (mut excess, mut lowest) = (self.excess[node] - sheltered, CUT_OFF);
        for &(to, edge) in &self.edges[node] {
            let (height, amount) = (self.height[to as usize], excess.min(self.residual[edge as usize]));
            if amount > 0 && height < self.height[node] {
                self.residual[edge as usize] -= amount;
                self.residual[edge as usize ^ 1] += amount;
                self.active.extend((self.excess[to as usize] == 0).then_some(to));
                self.excess[to as usize] += amount;
                excess -= amount;
            } else if amount > 0 {
                lowest = lowest.min(height);
            }
        }
        self.excess[node] = excess;
        if excess > 0 {
            self.height[node] = lowest.saturating_add(1);
            self.active.extend((lowest < CUT_OFF - 1).then_some(node as u32));
        }
        1 + self.edges[node].len()
    }
}

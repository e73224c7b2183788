//! An ordinary flow, with no time in it, that changes only along shortest paths from its *roots*.
//!
//! A *phase* raises the potentials until the targets have such paths, and then fills them.
//!
//! Invariant: potentials only rise, and every open edge has `length + potential[from] >= potential[to]`. It is
//! *tight* if the two are equal. So the flow has the least total length for what its nodes send and receive.
//! Source: successive shortest paths, with one of Dinitz's blocking flows per phase.
//! Cost: one Dijkstra search per phase.

use crate::adjacency::Adjacency;
use crate::general::residual::Move;
use crate::general::rising_queue::RisingQueue;
use crate::{Amount, Error, NEVER, Step, Watch};

/// An arc's tail, head, capacity and length.
pub type Arc = (u32, u32, Amount, Step);

/// A move, listed under the node where it starts.
#[derive(Clone, Copy, Default)]
struct Edge {
    to: u32,
    by: Move,
    /// `NEVER` while nothing can take it.
    length: Step,
}

struct ArcState {
    /// What can take it forward, and backward.
    spare: [Amount; 2],
    length: Step,
    /// Where its two moves stand in `edges`.
    slots: [u32; 2],
}

#[derive(Clone, Copy)]
struct Node {
    potential: Step,
    /// The length of the shortest path that the search has found.
    reach: Step,
}

/// The ranks of a root, and of a node through which no path is known. Others count up in the order of the search.
const ROOT: u32 = 0;
const NO_PATH: u32 = u32::MAX;

pub struct Cheapest {
    /// The moves of the path that was last filled, from its target back to its root.
    pub path: Vec<Move>,
    edges: Adjacency<Edge>,
    arcs: Vec<ArcState>,
    nodes: Vec<Node>,
    rank: Vec<u32>,
    /// By node, the edges that this phase has ruled out.
    cursor: Vec<u32>,
    /// The nodes that are no roots, and the roots next to them.
    others: Vec<u32>,
    rim: Vec<u32>,
    queue: RisingQueue,
}

impl Cheapest {
    /// No flow yet, and every node is a root at its potential.
    pub fn new(arcs: &[Arc], potentials: impl Iterator<Item = Step>) -> Self {
        let nodes: Vec<Node> = potentials.map(|potential| Node { potential, reach: potential }).collect();
        let edges = arcs.iter().enumerate().flat_map(|(arc, &(tail, head, capacity, length))| {
            let length = if capacity > 0 { length } else { NEVER };
            [
                (tail, Edge { to: head, by: Move::new(arc, false), length }),
                (head, Edge { to: tail, by: Move::new(arc, true), length: NEVER }),
            ]
        });
        let edges = Adjacency::new(nodes.len(), edges);
        let state = |&(.., capacity, length): &Arc| ArcState { spare: [capacity, 0], length, slots: [0; 2] };
        let mut arcs: Vec<ArcState> = arcs.iter().map(state).collect();
        for (slot, edge) in (0..).zip(edges.items()) {
            arcs[edge.by.arc()].slots[usize::from(edge.by.is_backward())] = slot;
        }
        let (rank, cursor, queue) = (vec![ROOT; nodes.len()], vec![0; nodes.len()], RisingQueue::new());
        Self {
            path: Vec::new(),
            edges,
            arcs,
            nodes,
            rank,
            cursor,
            others: Vec::new(),
            rim: Vec::new(),
            queue,
        }
    }

    pub fn potential(&self, node: u32) -> Step {
        self.nodes[node as usize].potential
    }

    pub fn rate(&self, arc: usize) -> Amount {
        self.arcs[arc].spare[1]
    }

    /// These nodes cease to be roots.
    pub fn uproot(&mut self, nodes: impl Iterator<Item = u32>) {
        nodes.for_each(|node| self.rank[node as usize] = NO_PATH);
        let is_root = |node: u32| self.rank[node as usize] == ROOT;
        let all = 0..self.nodes.len() as u32;
        self.others = all.clone().filter(|&node| !is_root(node)).collect();
        let is_exposed = |node: u32| self.edges[node as usize].iter().any(|edge| !is_root(edge.to));
        self.rim = all.filter(|&node| is_root(node) && is_exposed(node)).collect();
    }

    /// Raises the potentials until each of `targets` has a tight path from a root. But none
    /// rises by more than `limit`, or past `ceiling`.
    pub fn raise(
        &mut self,
        targets: &[u32],
        mut limit: Step,
        ceiling: Step,
        watch: &mut Watch,
    ) -> Result<(), Error> {
        let (nodes, rank, queue) = (&mut self.nodes[..], &mut self.rank[..], &mut self.queue);
        for &node in &self.others {
            (nodes[node as usize].reach, rank[node as usize]) = (ceiling + 1, NO_PATH);
            self.cursor[node as usize] = 0;
        }
        // Until the search ends, a cursor of 1 marks a target.
        targets.iter().for_each(|&node| self.cursor[node as usize] = 1);
        queue.clear();
        self.rim.iter().for_each(|&root| queue.push(0, root));
        let (mut count, mut missing) = (ROOT, targets.len());
        while let Some((rise, node)) = queue.pop().filter(|&(rise, _)| rise <= limit) {
            let (node, Node { potential, reach }) = (node as usize, nodes[node as usize]);
            if reach - potential != rise {
                continue;
            }
            count += 1;
            rank[node] = rank[node].min(count);
            missing -= std::mem::take(&mut self.cursor[node]) as usize;
            limit = if missing == 0 { rise } else { limit };
            watch.tick(self.edges[node].len())?;
            for edges in self.edges[node].chunks(32) {
                // Which edges matter is unpredictable, so a bit for each is set with no branch.
                let mut shorter = edges.iter().rev().fold(0u32, |bits, edge| {
                    bits << 1 | u32::from(edge.length < nodes[edge.to as usize].reach.wrapping_sub(reach))
                });
                while shorter != 0 {
                    let edge = edges[shorter.trailing_zeros() as usize];
                    shorter &= shorter - 1;
                    let to = &mut nodes[edge.to as usize];
                    if reach + edge.length < to.reach {
                        to.reach = reach + edge.length;
                        queue.push(to.reach - to.potential, edge.to);
                    }
                }
            }
        }
        for &node in &self.others {
            let Node { potential, reach } = &mut nodes[node as usize];
            *potential = potential.saturating_add(limit).min(*reach).min(ceiling);
        }
        Ok(())
    }

    /// Sends up to `most` to `target` along one tight path, and returns its root and the rate. `None` if this phase
    /// has no more paths.
    pub fn fill(
        &mut self,
        target: u32,
        most: Amount,
        watch: &mut Watch,
    ) -> Result<Option<(u32, Amount)>, Error> {
        self.path.clear();
        // Backward, since far fewer nodes lie on tight paths to a target than from the roots.
        let mut node = target;
        while self.rank[node as usize] != ROOT {
            let (edges, cursor) = (&self.edges[node as usize], self.cursor[node as usize] as usize);
            let rank = if node == target { NO_PATH } else { self.rank[node as usize] };
            let skipped = edges[cursor..].iter().position(|edge| {
                self.rank[edge.to as usize] < rank
                    && edge.to != target
                    && self.edge(edge.by.reversed()).length == self.potential(node) - self.potential(edge.to)
            });
            watch.tick(1 + skipped.unwrap_or(0))?;
            if let Some(skipped) = skipped {
                self.cursor[node as usize] += skipped as u32;
                self.path.push(edges[cursor + skipped].by.reversed());
                node = edges[cursor + skipped].to;
                continue;
            }
            self.rank[node as usize] = NO_PATH;
            let Some(by) = self.path.pop() else { return Ok(None) };
            node = self.edge(by).to;
        }
        let spare = |by: &Move| self.arcs[by.arc()].spare[usize::from(by.is_backward())];
        let rate = self.path.iter().map(spare).fold(most, Amount::min);
        (0..self.path.len()).for_each(|index| self.send(self.path[index], rate));
        Ok(Some((node, rate)))
    }

    pub fn send(&mut self, by: Move, rate: Amount) {
        let ArcState { spare, length, slots } = &mut self.arcs[by.arc()];
        spare[usize::from(by.is_backward())] -= rate;
        spare[usize::from(!by.is_backward())] += rate;
        for ((&slot, &spare), length) in slots.iter().zip(&*spare).zip([*length, -*length]) {
            self.edges.items_mut()[slot as usize].length = if spare > 0 { length } else { NEVER };
        }
    }

    fn edge(&self, by: Move) -> Edge {
        self.edges.items()[self.arcs[by.arc()].slots[usize::from(by.is_backward())] as usize]
    }
}

//! An ordinary flow, with no time in it, that changes only along shortest paths from its *roots*.
//!
//! A *phase* raises the potentials until a target has such a path, and then fills the paths. Few paths change in a
//! phase, so the *tree* of the last search is kept, and only the *loose* nodes outside it are searched again.
//!
//! Invariant: potentials only rise, and every open edge has `length + potential[from] >= potential[to]`. It is
//! *tight* if the two are equal. So the flow has the least total length for what its nodes send and receive.
//! Source: successive shortest paths, with one of Dinitz's blocking flows per phase.
//! Cost: at most one Dijkstra search per phase, and on street networks about a tenth of one.

use super::edges::{Arc, Edge, Edges};
use crate::general::residual::Move;
use crate::general::rising_queue::RisingQueue;
use crate::{Amount, Error, Step, Watch};

#[derive(Clone, Copy)]
struct Node {
    potential: Step,
    /// The length of the shortest path that the search has found.
    reach: Step,
}

/// The ranks of a root, and of a node through which no path is known. Others count up in the order of the tree.
const ROOT: u32 = 0;
const NO_PATH: u32 = u32::MAX;

/// What is known of the tight paths through a node.
#[derive(Clone, Copy, Default)]
struct Mark {
    rank: u32,
    /// The node from which a tight edge leads here, or the node itself once that edge may be full.
    parent: u32,
    /// How many of its edges this phase has ruled out.
    cursor: u32,
    /// During a search, whether a tight path leads from here to a target.
    leads_to_target: bool,
}

pub struct Cheapest {
    pub edges: Edges,
    /// The moves of the path that was last filled, from its target back to its root.
    pub path: Vec<Move>,
    nodes: Vec<Node>,
    marks: Vec<Mark>,
    /// No potential rises past this.
    ceiling: Step,
    /// Each node but the roots is in one of the two.
    tree: Vec<u32>,
    loose: Vec<u32>,
    queue: RisingQueue,
}

impl Cheapest {
    /// No flow yet, and every node is a root at its potential.
    pub fn new(arcs: &[Arc], potentials: impl Iterator<Item = Step>, ceiling: Step) -> Self {
        let nodes: Vec<Node> = potentials.map(|potential| Node { potential, reach: potential }).collect();
        let (edges, marks) = (Edges::new(nodes.len(), arcs), vec![Mark::default(); nodes.len()]);
        let (path, tree, loose) = Default::default();
        Self { edges, path, nodes, marks, ceiling, tree, loose, queue: RisingQueue::new() }
    }

    pub fn potential(&self, node: u32) -> Step {
        self.nodes[node as usize].potential
    }

    /// The node ceases to be a root, or to have a path from one.
    pub fn loosen(&mut self, node: u32) {
        self.marks[node as usize].rank = NO_PATH;
        self.loose.push(node);
    }

    /// Raises the potentials until one of `targets` has a tight path from a root, but none by more than `limit`.
    /// Each target is new, or [`Self::fill`] has found no more paths to it.
    pub fn raise(&mut self, targets: &[u32], limit: Step, watch: &mut Watch) -> Result<(), Error> {
        watch.tick(self.tree.len() + self.loose.len())?;
        self.prune();
        self.queue_borders();
        let limit = limit.min(self.mark_ways_to(targets));
        let rise = self.grow(limit, watch)?;
        self.loose.retain(|&node| {
            let (Node { potential, reach }, mark) =
                (&mut self.nodes[node as usize], &mut self.marks[node as usize]);
            *potential = potential.saturating_add(rise).min(*reach).min(self.ceiling);
            (mark.cursor, mark.leads_to_target) = (0, false);
            mark.rank == NO_PATH
        });
        Ok(())
    }

    /// Loosens the nodes of the tree that have lost their tight paths.
    fn prune(&mut self) {
        let mut kept = 0;
        for index in 0..self.tree.len() {
            let node = self.tree[index];
            let Mark { rank, parent, .. } = self.marks[node as usize];
            let parent = if rank == NO_PATH {
                None
            } else if self.marks[parent as usize].rank < rank {
                Some(parent)
            } else {
                self.edges
                    .from(node)
                    .iter()
                    .find(|edge| self.leads_down(node, rank, edge))
                    .map(|edge| edge.to)
            };
            if let Some(parent) = parent {
                self.tree[kept] = node;
                kept += 1;
                self.marks[node as usize] = Mark { rank: kept as u32, parent, ..Mark::default() };
            } else {
                self.loosen(node);
            }
        }
        self.tree.truncate(kept);
    }

    /// Queues each loose node that an edge from the tree or from a root leads to.
    fn queue_borders(&mut self) {
        self.queue.clear();
        for &node in &self.loose {
            // A node that the last search did not reach has no such edge.
            if self.nodes[node as usize].reach > self.ceiling {
                continue;
            }
            let mut best = (self.ceiling + 1, node);
            for edge in self.edges.from(node) {
                if self.marks[edge.to as usize].rank != NO_PATH {
                    let length = self.edges.length(edge.by.reversed());
                    best = best.min((self.potential(edge.to).saturating_add(length), edge.to));
                }
            }
            (self.nodes[node as usize].reach, self.marks[node as usize].parent) = best;
            if best.0 <= self.ceiling {
                self.queue.push(best.0 - self.potential(node), node);
            }
        }
    }

    /// Marks the loose nodes from which a tight path leads to a target. Returns the least rise that is queued for one.
    fn mark_ways_to(&mut self, targets: &[u32]) -> Step {
        targets.iter().for_each(|&node| self.marks[node as usize].leads_to_target = true);
        let (mut unscanned, mut least) = (targets.to_vec(), Step::MAX);
        while let Some(node) = unscanned.pop() {
            let Node { potential, reach } = self.nodes[node as usize];
            least = if reach <= self.ceiling { least.min(reach - potential) } else { least };
            for edge in self.edges.from(node) {
                let Mark { rank, leads_to_target, .. } = self.marks[edge.to as usize];
                if rank == NO_PATH && !leads_to_target && self.is_tight_back(node, edge) {
                    self.marks[edge.to as usize].leads_to_target = true;
                    unscanned.push(edge.to);
                }
            }
        }
        least
    }

    /// Adds loose nodes to the tree by Dijkstra's search, up to a rise of `limit` or of the nearest target, and
    /// returns that rise. Whole districts tie at the last rise, so of those it adds only the ways to a target.
    fn grow(&mut self, mut limit: Step, watch: &mut Watch) -> Result<Step, Error> {
        let (nodes, marks) = (&mut self.nodes[..], &mut self.marks[..]);
        while let Some((rise, node)) = self.queue.pop().filter(|&(rise, _)| rise <= limit) {
            let (Node { potential, reach }, mark) = (nodes[node as usize], &mut marks[node as usize]);
            if reach - potential != rise || (rise == limit && !mark.leads_to_target) {
                continue;
            }
            self.tree.push(node);
            mark.rank = self.tree.len() as u32;
            watch.tick(self.edges.from(node).len())?;
            for edges in self.edges.from(node).chunks(32) {
                // Which edges matter is unpredictable, so a bit for each is set with no branch.
                let mut shorter = edges.iter().rev().fold(0u32, |bits, edge| {
                    bits << 1 | u32::from(edge.length < nodes[edge.to as usize].reach.wrapping_sub(reach))
                });
                while shorter != 0 {
                    let edge = edges[shorter.trailing_zeros() as usize];
                    shorter &= shorter - 1;
                    let (to, mark) = (&mut nodes[edge.to as usize], &mut marks[edge.to as usize]);
                    if reach + edge.length < to.reach {
                        (to.reach, mark.parent) = (reach + edge.length, node);
                        self.queue.push(to.reach - to.potential, edge.to);
                        limit = if mark.leads_to_target { limit.min(to.reach - to.potential) } else { limit };
                    }
                }
            }
        }
        Ok(limit)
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
        while self.marks[node as usize].rank != ROOT {
            let Mark { rank, cursor, .. } = self.marks[node as usize];
            let rank = if node == target { NO_PATH } else { rank };
            let edges = &self.edges.from(node)[cursor as usize..];
            let skipped =
                edges.iter().position(|edge| edge.to != target && self.leads_down(node, rank, edge));
            watch.tick(1 + skipped.unwrap_or(0))?;
            if let Some(skipped) = skipped {
                self.marks[node as usize].cursor += skipped as u32;
                self.path.push(edges[skipped].by.reversed());
                node = edges[skipped].to;
                continue;
            }
            self.marks[node as usize].rank = NO_PATH;
            let Some(by) = self.path.pop() else { return Ok(None) };
            node = self.edges.end(by);
        }
        let rate = self.path.iter().map(|&by| self.edges.spare(by)).fold(most, Amount::min);
        for &by in &self.path {
            self.edges.send(by, rate);
            if self.edges.spare(by) == 0 {
                let cut_off = self.edges.end(by);
                self.marks[cut_off as usize].parent = cut_off;
            }
        }
        Ok(Some((node, rate)))
    }

    /// Whether `edge` of `node` leads to a rank under `rank`, and is tight on the way back.
    #[inline]
    fn leads_down(&self, node: u32, rank: u32, edge: &Edge) -> bool {
        self.marks[edge.to as usize].rank < rank && self.is_tight_back(node, edge)
    }

    #[inline]
    fn is_tight_back(&self, node: u32, edge: &Edge) -> bool {
        self.edges.length(edge.by.reversed()) == self.potential(node) - self.potential(edge.to)
    }
}

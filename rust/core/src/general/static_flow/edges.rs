//! The residual network of an ordinary flow, with no time in it.

use crate::adjacency::Adjacency;
use crate::general::residual::Move;
use crate::{Amount, NEVER, Step};

/// An arc's tail, head, capacity and length.
pub type Arc = (u32, u32, Amount, Step);

/// A move, listed under the node where it starts.
#[derive(Clone, Copy, Default)]
pub struct Edge {
    pub to: u32,
    pub by: Move,
    /// A copy of [`Edges::length`], so that a search need not visit the arc.
    pub length: Step,
}

struct ArcState {
    /// What can take it forward, and backward.
    spare: [Amount; 2],
    length: Step,
    /// Where its two moves stand among the edges.
    slots: [u32; 2],
}

pub struct Edges {
    edges: Adjacency<Edge>,
    arcs: Vec<ArcState>,
}

impl Edges {
    /// With no flow yet.
    pub fn new(node_count: usize, arcs: &[Arc]) -> Self {
        let edges = arcs.iter().enumerate().flat_map(|(arc, &(tail, head, capacity, length))| {
            let length = if capacity > 0 { length } else { NEVER };
            [
                (tail, Edge { to: head, by: Move::new(arc, false), length }),
                (head, Edge { to: tail, by: Move::new(arc, true), length: NEVER }),
            ]
        });
        let edges = Adjacency::new(node_count, edges);
        let state = |&(.., capacity, length): &Arc| ArcState { spare: [capacity, 0], length, slots: [0; 2] };
        let mut arcs: Vec<ArcState> = arcs.iter().map(state).collect();
        for (slot, edge) in (0..).zip(edges.items()) {
            arcs[edge.by.arc()].slots[usize::from(edge.by.is_backward())] = slot;
        }
        Self { edges, arcs }
    }

    #[inline]
    pub fn from(&self, node: u32) -> &[Edge] {
        &self.edges[node as usize]
    }

    /// The node that the move leads to.
    pub fn end(&self, by: Move) -> u32 {
        self.edges.items()[self.arcs[by.arc()].slots[usize::from(by.is_backward())] as usize].to
    }

    /// `NEVER` while nothing can take the move.
    #[inline]
    pub fn length(&self, by: Move) -> Step {
        let length = self.arcs[by.arc()].length;
        match (self.spare(by), by.is_backward()) {
            (0, _) => NEVER,
            (_, true) => -length,
            (_, false) => length,
        }
    }

    #[inline]
    pub fn spare(&self, by: Move) -> Amount {
        self.arcs[by.arc()].spare[usize::from(by.is_backward())]
    }

    pub fn rate(&self, arc: usize) -> Amount {
        self.spare(Move::new(arc, true))
    }

    pub fn send(&mut self, by: Move, rate: Amount) {
        for (by, change) in [(by, -rate), (by.reversed(), rate)] {
            let (arc, side) = (&mut self.arcs[by.arc()], usize::from(by.is_backward()));
            arc.spare[side] += change;
            let slot = arc.slots[side] as usize;
            self.edges.items_mut()[slot].length = self.length(by);
        }
    }
}

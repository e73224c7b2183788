//! Recognises a forest: each node has one way to an exit.
//!
//! An arc back to a child is allowed, since its only way on is to return. So two-way trees with one
//! exit each count. Cost: O(n + m), and the search stops at the first node at fault.

use crate::inward::{Inward, length_through, not_applicable, require_way_out};
use crate::{Amount, Error, NEVER, Network, Place, Step, UNLIMITED, Watch};

/// A node with its arc toward the exit.
#[derive(Clone, Copy)]
pub struct Branch {
    pub node: u32,
    pub arc: u32,
    /// The position of the arc's head in the list of branches. An exit is its own parent.
    pub parent: u32,
    pub distance: Step,
    /// The least capacity on the way to the exit. People who wait only at home never exceed it.
    pub width: Amount,
}

/// The exits, then the other nodes that reach one, each after its parent.
pub fn branches(network: &Network, inward: &Inward, watch: &mut Watch) -> Result<Vec<Branch>, Error> {
    let mut distance = inward.exit_distances();
    let root = |(parent, node)| Branch { node, arc: u32::MAX, parent, distance: 0, width: UNLIMITED };
    let mut branches: Vec<Branch> = (0..).zip(network.exits.iter().map(|exit| exit.node)).map(root).collect();
    let mut next = 0;
    while let Some(&head) = branches.get(next) {
        for entry in &inward.arcs[head.node as usize] {
            watch.tick(4)?;
            if distance[entry.tail as usize] == NEVER {
                let length = length_through(network, entry.arc, head.distance)?;
                distance[entry.tail as usize] = length;
                let width = head.width.min(network.capacity[entry.arc as usize]);
                let (node, arc, parent) = (entry.tail, entry.arc, next as u32);
                branches.push(Branch { node, arc, parent, distance: length, width });
            } else if entry.tail != branches[head.parent as usize].node {
                let first = branches.iter().find(|branch| branch.node == entry.tail).map_or(0, |b| b.arc);
                let (one, other) = (first.min(entry.arc), first.max(entry.arc));
                let reason = format!("has more than one way to an exit, by arcs {one} and {other}");
                return Err(not_applicable(Place::Node(entry.tail), reason));
            }
        }
        next += 1;
    }
    require_way_out(network, &distance)?;
    Ok(branches)
}

//! Hopcroft-Karp between the gates that a node reaches and its arcs.
//!
//! A gate needs as much as its capacity, and an arc offers as much as its own. That is the matching
//! on copies of one unit each, held as counts. A *lane* is the part of an arc that serves one gate.
//!
//! Each phase labels the arcs by their distance from a spare one along alternating paths, then
//! augments along shortest paths until all are blocked. When no needy gate gets a label, the gates
//! without one need more than the arcs that fit them offer: Hall's condition fails there.
//!
//! Cost: O(E sqrt V) with equal capacities. Otherwise it is Dinic's bound, whatever the amounts.
//! Source: Hopcroft and Karp, SIAM Journal on Computing 2(4), 1973.

use crate::{Amount, Error, UNLIMITED, Watch};

const UNLABELLED: u32 = u32::MAX;

/// An arc's capacity and the gates that it fits.
#[derive(Clone, Copy)]
pub struct Offer<'a> {
    pub capacity: Amount,
    pub gates: &'a [u32],
}

#[derive(Clone, Default)]
struct Gate {
    need: Amount,
    /// Pairs of an offer and a width. An offer may repeat, and a width may be 0.
    lanes: Vec<(u32, Amount)>,
    level: u32,
    next_lane: usize,
}

#[derive(Clone, Copy)]
struct Arc {
    spare: Amount,
    level: u32,
    next_gate: usize,
}

/// Keeps its buffers from one matching to the next.
pub struct Matcher {
    gates: Vec<Gate>,
    arcs: Vec<Arc>,
    queue: Vec<u32>,
    /// The arcs of the path being searched. Their `next_gate`, and its `next_lane`, give the rest.
    path: Vec<u32>,
}

impl Matcher {
    pub fn new(gate_count: usize) -> Self {
        Self { gates: vec![Gate::default(); gate_count], arcs: vec![], queue: vec![], path: vec![] }
    }

    /// Finds a largest matching and says whether it meets every need. The offers fit only `gates`.
    pub fn cover(
        &mut self,
        gates: &[u32],
        need: impl Fn(u32) -> Amount,
        offers: &[Offer],
        watch: &mut Watch,
    ) -> Result<bool, Error> {
        for &gate in gates {
            let state = &mut self.gates[gate as usize];
            state.need = need(gate);
            state.lanes.clear();
        }
        self.arcs.clear();
        self.arcs.extend(offers.iter().map(|offer| Arc { spare: offer.capacity, level: 0, next_gate: 0 }));
        self.start_greedily(offers, watch)?;
        while gates.iter().any(|&gate| self.gates[gate as usize].need > 0) {
            if !self.label(gates, offers, watch)? {
                return Ok(false);
            }
            for root in 0..offers.len() {
                self.augment_from(root, offers, watch)?;
            }
        }
        Ok(true)
    }

    /// The offers that serve `gate`, in order, each with its width.
    pub fn lanes(&mut self, gate: u32) -> &[(u32, Amount)] {
        let lanes = &mut self.gates[gate as usize].lanes;
        lanes.retain(|&(_, width)| width > 0);
        lanes.sort_unstable();
        lanes.dedup_by(|repeat, kept| {
            let same = repeat.0 == kept.0;
            kept.1 += if same { repeat.1 } else { 0 };
            same
        });
        lanes
    }

    /// After a matching that fell short: whether `gate` is in the set that violates Hall's condition.
    pub fn is_in_hall_set(&self, gate: u32) -> bool {
        self.gates[gate as usize].level == UNLABELLED
    }

    /// Unlimited arcs go first and take whole gates, so that no lane is a part of no limit.
    fn start_greedily(&mut self, offers: &[Offer], watch: &mut Watch) -> Result<(), Error> {
        for unlimited in [true, false] {
            for (arc, offer) in offers.iter().enumerate() {
                if (offer.capacity == UNLIMITED) != unlimited || offer.gates.is_empty() {
                    continue;
                }
                // Arcs that fit the same gates start at different ones.
                let (before, after) = offer.gates.split_at(arc % offer.gates.len());
                for &gate in after.iter().chain(before) {
                    watch.tick(1)?;
                    let (gate, spare) = (&mut self.gates[gate as usize], &mut self.arcs[arc].spare);
                    let width = gate.need.min(*spare);
                    if width > 0 {
                        gate.need -= width;
                        gate.lanes.push((arc as u32, width));
                        *spare -= if unlimited { 0 } else { width };
                    }
                    if *spare == 0 {
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    /// Searches breadth first from the spare arcs, and says whether it met a needy gate.
    fn label(&mut self, gates: &[u32], offers: &[Offer], watch: &mut Watch) -> Result<bool, Error> {
        for &gate in gates {
            let gate = &mut self.gates[gate as usize];
            (gate.level, gate.next_lane) = (UNLABELLED, 0);
            gate.lanes.retain(|&(_, width)| width > 0);
        }
        self.queue.clear();
        for (number, arc) in (0..).zip(&mut self.arcs) {
            (arc.level, arc.next_gate) = (if arc.spare > 0 { 0 } else { UNLABELLED }, 0);
            self.queue.extend((arc.spare > 0).then_some(number));
        }
        let (mut next, mut found) = (0, false);
        while let Some(&arc) = self.queue.get(next) {
            next += 1;
            let level = self.arcs[arc as usize].level;
            watch.tick(offers[arc as usize].gates.len())?;
            for &gate in offers[arc as usize].gates {
                let gate = &mut self.gates[gate as usize];
                if gate.level != UNLABELLED {
                    continue;
                }
                gate.level = level;
                found |= gate.need > 0;
                for &(holder, _) in &gate.lanes {
                    if self.arcs[holder as usize].level == UNLABELLED {
                        self.arcs[holder as usize].level = level + 1;
                        self.queue.push(holder);
                    }
                }
            }
        }
        Ok(found)
    }

    /// Searches depth first along rising labels, until `root` is full or blocked.
    fn augment_from(&mut self, root: usize, offers: &[Offer], watch: &mut Watch) -> Result<(), Error> {
        self.path.clear();
        self.path.extend((self.arcs[root].spare > 0).then_some(root as u32));
        while let Some(&last) = self.path.last() {
            watch.tick(1)?;
            let Arc { level, next_gate, .. } = self.arcs[last as usize];
            let Some(&gate) = offers[last as usize].gates.get(next_gate) else {
                self.arcs[last as usize].level = UNLABELLED;
                self.path.pop();
                continue;
            };
            let gate = &mut self.gates[gate as usize];
            if gate.level == level && gate.need > 0 {
                watch.tick(self.path.len())?;
                self.augment(offers);
                self.path.truncate(usize::from(self.arcs[root].spare > 0));
                continue;
            }
            match gate.lanes.get(gate.next_lane).filter(|_| gate.level == level) {
                None => self.arcs[last as usize].next_gate += 1,
                Some(&(holder, width)) if width > 0 && self.arcs[holder as usize].level == level + 1 => {
                    self.path.push(holder);
                }
                Some(_) => gate.next_lane += 1,
            }
        }
        Ok(())
    }

    fn augment(&mut self, offers: &[Offer]) {
        let gate_after = |arc: u32| offers[arc as usize].gates[self.arcs[arc as usize].next_gate] as usize;
        let (root, last) = (self.path[0] as usize, self.path.len() - 1);
        fn released(gate: &mut Gate, is_last: bool) -> &mut Amount {
            if is_last { &mut gate.need } else { &mut gate.lanes[gate.next_lane].1 }
        }
        let mut width = self.arcs[root].spare;
        for (position, &arc) in self.path.iter().enumerate() {
            width = width.min(*released(&mut self.gates[gate_after(arc)], position == last));
        }
        for (position, &arc) in self.path.iter().enumerate() {
            let gate = &mut self.gates[gate_after(arc)];
            *released(gate, position == last) -= width;
            gate.lanes.push((arc, width));
        }
        self.arcs[root].spare -= width;
    }
}

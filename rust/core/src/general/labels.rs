//! The *label* of a node is the last step from which an exit or a vacancy can still be reached in the residual
//! network.
//!
//! Waiting is free, so those steps are a prefix `0..=last`. The search runs backward from those ends,
//! cheapest move first ([`super::costs`]), and logs every improvement of a label as an *entry*.
//! A search may put off *narrow* ways ([`Goal::width`]).
//!
//! Invariant: an entry's move leads to an earlier entry, so pushing in reverse order never circles.
//! Cost: a scan of the node's links per entry, and a few entries per node on street networks.

use super::costs::{self, MAX_COST, OF_NARROW_WAY};
use super::residual::{Move, Residual};
use super::stock::Stock;
use crate::{Amount, Error, Step, Watch};

/// One improvement of a label: the steps `old + 1..=new` of `node` lead out by the move `by`.
#[derive(Clone, Copy)]
pub struct Entry {
    pub node: u32,
    /// The entry that the move leads to, or `AT_EXIT` at an exit or a vacancy.
    pub parent: u32,
    pub by: Move,
    /// The sum of the costs from here to the exit.
    pub cost: i32,
    pub old: Step,
    pub new: Step,
}

pub const AT_EXIT: u32 = u32::MAX;

/// An exit or a vacancy, the last step at which to reach it, and the cost of taking it.
#[derive(Clone, Copy)]
pub struct End {
    pub node: u32,
    pub step: Step,
    pub cost: i32,
}

/// What a search is for, and the most entries that it may take.
#[derive(Clone, Copy)]
pub struct Goal {
    pub horizon: Step,
    pub people: Amount,
    pub entries: usize,
    /// A move or a wait is *narrow* at the steps at which fewer people than this can take it together.
    pub width: Amount,
}

/// A later step for a node, which waits in the queue and becomes an entry if it is still an improvement.
#[derive(Clone, Copy, Default)]
struct Offer {
    node: u32,
    parent: u32,
    by: Move,
    /// The next offer in its bucket. The queue sets it.
    next: u32,
    step: Step,
    /// Whether it has already paid for a narrow wait at the node.
    has_waited: bool,
}

const NONE: u32 = u32::MAX;
const BUCKETS: usize = (4 * MAX_COST as usize).next_power_of_two();

/// Offers by cost, first in first out among equals. Costs wrap around, which can only disturb the order.
#[derive(Clone)]
struct Queue {
    offers: Vec<Offer>,
    /// The first and the last offer of each cost.
    buckets: Box<[(u32, u32); BUCKETS]>,
    cost: i32,
    waiting: usize,
    /// The first of a list of used offers. Writing over them keeps the queue in the cache.
    free: u32,
}

impl Queue {
    fn clear(&mut self) {
        self.offers.clear();
        self.buckets.fill((NONE, NONE));
        (self.cost, self.waiting, self.free) = (0, 0, NONE);
    }

    #[inline]
    fn push(&mut self, cost: i32, offer: Offer) {
        let offer = Offer { next: NONE, ..offer };
        if self.free == NONE {
            self.free = self.offers.len() as u32;
            self.offers.push(offer);
        }
        let index = self.free;
        self.free = std::mem::replace(&mut self.offers[index as usize], offer).next;
        self.waiting += 1;
        let bucket = &mut self.buckets[cost as usize % BUCKETS];
        if bucket.0 == NONE {
            bucket.0 = index;
        } else {
            self.offers[bucket.1 as usize].next = index;
        }
        bucket.1 = index;
        self.cost = self.cost.min(cost);
    }

    #[inline]
    fn pop(&mut self) -> Option<Offer> {
        if self.waiting == 0 {
            return None;
        }
        while self.buckets[self.cost as usize % BUCKETS].0 == NONE {
            self.cost = self.cost.wrapping_add(1);
        }
        let bucket = &mut self.buckets[self.cost as usize % BUCKETS];
        let offer = self.offers[bucket.0 as usize];
        self.offers[bucket.0 as usize].next = self.free;
        self.free = std::mem::replace(&mut bucket.0, offer.next);
        self.waiting -= 1;
        Some(offer)
    }
}

#[derive(Clone)]
pub struct Labels {
    pub last: Vec<Step>,
    pub log: Vec<Entry>,
    /// By node, the step and the cost of its latest-reaching offer.
    offered: Vec<(Step, i32)>,
    queue: Queue,
}

impl Labels {
    pub fn new(node_count: usize) -> Self {
        let queue = Queue {
            offers: Vec::new(),
            buckets: Box::new([(NONE, NONE); BUCKETS]),
            cost: 0,
            waiting: 0,
            free: NONE,
        };
        Self { last: vec![-1; node_count], log: Vec::new(), offered: vec![(-1, 0); node_count], queue }
    }

    /// Labels until `goal.people` of the excess have a label or no label can improve, and returns how many
    /// have one. `None` if it ran out of entries.
    ///
    /// `WIDE` is whether it heeds `goal.width`.
    pub fn search<const WIDE: bool>(
        &mut self,
        residual: &Residual,
        stock: &Stock,
        ends: &[End],
        goal: Goal,
        watch: &mut Watch,
    ) -> Result<Option<Amount>, Error> {
        let horizon = goal.horizon;
        let (last, offered, log, queue) =
            (&mut self.last[..], &mut self.offered[..], &mut self.log, &mut self.queue);
        last.fill(-1);
        offered.fill((-1, 0));
        log.clear();
        queue.clear();
        for &End { node, step, cost } in ends {
            queue.push(cost, Offer { node, parent: AT_EXIT, step, ..Offer::default() });
        }
        let mut labelled = 0;
        while labelled < goal.people
            && let Some(offer) = queue.pop()
        {
            let node = offer.node as usize;
            let old = last[node];
            if offer.step <= old && !(WIDE && offer.has_waited) {
                continue;
            }
            let (links, here, parent) = (&residual.links[node], queue.cost, log.len() as u32);
            let mut new = stock.end_of_wait(node, offer.step).min(horizon);
            if WIDE && !offer.has_waited && new > offer.step {
                let wide = stock.end_of_wide_wait(node, offer.step, goal.width / 2);
                if wide < new {
                    queue.push(here.wrapping_add(OF_NARROW_WAY), Offer { has_waited: true, ..offer });
                }
                new = new.min(wide);
            }
            if WIDE && new <= old {
                continue;
            }
            last[node] = new;
            log.push(Entry { node: offer.node, parent: offer.parent, by: offer.by, cost: here, old, new });
            labelled += stock.amount(node, old, new);
            watch.tick(links.len())?;
            if log.len() > goal.entries {
                return Ok(None);
            }

            for links in links.chunks(32) {
                // Which links matter is unpredictable, so a bit for each is set with no branch.
                let mut promising = links.iter().rev().fold(0u32, |bits, link| {
                    bits << 1 | u32::from(link.limit(new) > last[link.from as usize])
                });
                while promising != 0 {
                    let link = &links[promising.trailing_zeros() as usize];
                    promising &= promising - 1;
                    let (from, limit) = (link.from as usize, link.limit(new));
                    let (best, cost) = (&mut offered[from], here.wrapping_add(link.cost.into()));
                    if (limit <= best.0) & (cost >= best.1) {
                        continue;
                    }
                    let mut offer = |step: Step, cost: i32| {
                        if step > last[from] {
                            let cost = cost.wrapping_add(costs::of_small_gain(step - last[from], horizon));
                            *best = if step >= best.0 { (step, cost) } else { *best };
                            let (node, by) = (link.from, link.by);
                            queue.push(cost, Offer { node, parent, by, step, ..Offer::default() });
                        }
                    };
                    let mut step = residual.latest_start(link, limit);
                    if WIDE && step > last[from] {
                        let wide = residual.latest_wide_start(link, last[from], step, goal.width);
                        if wide < step {
                            offer(step, cost.wrapping_add(OF_NARROW_WAY));
                        }
                        step = wide;
                    }
                    offer(step, cost);
                }
            }
        }
        Ok(Some(labelled))
    }
}

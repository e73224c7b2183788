//! For each node, the last step from which an exit can still be reached in the residual network.

use super::residual::{Move, Residual};
use super::stock::Stock;
use crate::{Error, Step, Watch};

/// One improvement of a label: the steps `old + 1..=new` of `node` lead out by the move `by`.
#[derive(Clone, Copy)]
pub struct Entry {
    pub node: u32,
    /// The entry that the move leads to, or `AT_EXIT`.
    pub parent: u32,
    pub by: Move,
    pub old: Step,
    pub new: Step,
}

pub const AT_EXIT: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Offer {
    node: u32,
    parent: u32,
    by: Move,
    next: u32,
    step: Step,
}

const BUCKETS: usize = 1 << 12;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct Label {
    pub last: Step,
    offered: Step,
    offered_key: i64,
}

#[derive(Clone)]
pub struct Labels {
    pub nodes: Vec<Label>,
    pub log: Vec<Entry>,
    pub costs: Vec<i16>,
    offers: Vec<Offer>,
    buckets: Vec<(u32, u32)>,
}

impl Labels {
    pub fn new(node_count: usize, costs: Vec<i16>) -> Self {
        Self {
            nodes: vec![Label { last: -1, offered: -1, offered_key: 0 }; node_count],
            log: Vec::new(),
            costs,
            offers: Vec::new(),
            buckets: vec![(NONE, NONE); BUCKETS],
        }
    }

    #[inline]
    fn offer(&mut self, key: i64, offer: Offer) {
        let index = self.offers.len() as u32;
        self.offers.push(offer);
        let bucket = &mut self.buckets[key as usize % BUCKETS];
        if bucket.0 == NONE {
            bucket.0 = index;
        } else {
            self.offers[bucket.1 as usize].next = index;
        }
        bucket.1 = index;
    }

    pub fn search(
        &mut self,
        residual: &Residual,
        stock: &Stock,
        exits: impl Iterator<Item = u32>,
        horizon: Step,
        budget: usize,
        watch: &mut Watch,
    ) -> Result<bool, Error> {
        self.nodes.fill(Label { last: -1, offered: -1, offered_key: 0 });
        self.log.clear();
        self.offers.clear();
        self.buckets.fill((NONE, NONE));
        for node in exits {
            self.offer(0, Offer { node, parent: AT_EXIT, by: Move::default(), next: NONE, step: horizon });
        }
        let mut unlabelled = stock.active.len();
        let (mut key, mut taken) = (0i64, 0);
        while taken < self.offers.len() && unlabelled > 0 {
            let bucket = &mut self.buckets[key as usize % BUCKETS];
            if bucket.0 == NONE {
                key += 1;
                continue;
            }
            let offer = self.offers[bucket.0 as usize];
            bucket.0 = offer.next;
            taken += 1;
            let node = offer.node as usize;
            let old = self.nodes[node].last;
            if offer.step <= old {
                continue;
            }
            let new = stock.end_of_wait(node, offer.step).min(horizon);
            self.nodes[node].last = new;
            let parent = self.log.len() as u32;
            self.log.push(Entry { node: offer.node, parent: offer.parent, by: offer.by, old, new });
            unlabelled -= usize::from((old + 1..=new).contains(&stock.last_excess[node]));
            watch.tick(4)?;
            if self.log.len() > budget {
                return Ok(false);
            }

            let here = key;
            for slot in residual.links.range(node) {
                let link = &residual.links.items()[slot];
                let label = &mut self.nodes[link.from as usize];
                let limit = (new - link.shift).min(link.latest);
                if limit <= label.last {
                    continue;
                }
                let there = here + i64::from(self.costs[slot]);
                if limit <= label.offered && there >= label.offered_key {
                    continue;
                }
                let step = residual.latest_start(link, limit);
                if step <= label.last {
                    continue;
                }
                if step >= label.offered {
                    (label.offered, label.offered_key) = (step, there);
                }
                key = key.min(there);
                self.offer(there, Offer { node: link.from, parent, by: link.by, next: NONE, step });
            }
        }
        Ok(true)
    }
}

//! A queue for Dijkstra's search, in which no key is less than the last one taken. Equal keys keep their order.
//!
//! Source: the radix heap of Ahuja, Mehlhorn, Orlin and Tarjan.
//! Cost: an item moves at most once per bit of the difference between its key and the least.

use crate::Step;

pub struct RisingQueue {
    /// By the highest bit in which a key differs from `key`. The first holds those that equal it.
    buckets: [Vec<(Step, u32)>; Step::BITS as usize],
    key: Step,
    /// How many of the first bucket are taken.
    taken: usize,
}

impl RisingQueue {
    pub fn new() -> Self {
        Self { buckets: std::array::from_fn(|_| Vec::new()), key: 0, taken: 0 }
    }

    /// Starts again from the key 0.
    pub fn clear(&mut self) {
        self.buckets.iter_mut().for_each(Vec::clear);
        (self.key, self.taken) = (0, 0);
    }

    #[inline]
    pub fn push(&mut self, key: Step, node: u32) {
        debug_assert!(key >= self.key);
        self.buckets[(Step::BITS - (key ^ self.key).leading_zeros()) as usize].push((key, node));
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(Step, u32)> {
        if self.taken == self.buckets[0].len() {
            self.refill()?;
        }
        self.taken += 1;
        Some(self.buckets[0][self.taken - 1])
    }

    fn refill(&mut self) -> Option<()> {
        self.buckets[0].clear();
        self.taken = 0;
        let index = self.buckets.iter().position(|bucket| !bucket.is_empty())?;
        let mut bucket = std::mem::take(&mut self.buckets[index]);
        self.key = bucket.iter().map(|&(key, _)| key).min()?;
        bucket.drain(..).for_each(|(key, node)| self.push(key, node));
        self.buckets[index] = bucket;
        Some(())
    }
}

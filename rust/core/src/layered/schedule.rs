//! The steps at which people pass one gate.
//!
//! The gate never idles while someone could arrive, so the number who pass at each step does not
//! depend on whose turn it is. Cost: O(p log p) for p parties, whatever the horizon.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use crate::runs::Run;
use crate::{Amount, Error, NEVER, Step, Watch};

/// People who can reach the exit from step `distance` on. The lowest `turn` goes first.
#[derive(Clone, Copy, Default)]
pub struct Party {
    pub distance: Step,
    pub turn: u32,
    pub people: Amount,
}

/// Calls `pass` with a party's turn and a run of its arrivals. `parties` are in order of distance.
pub fn serve(
    capacity: Amount,
    parties: impl Iterator<Item = Party>,
    watch: &mut Watch,
    mut pass: impl FnMut(u32, Run),
) -> Result<(), Error> {
    let mut parties = parties.peekable();
    let mut ready = BinaryHeap::new();
    let (mut step, mut used) = (0, 0);
    loop {
        watch.tick(4)?;
        while let Some(party) = parties.next_if(|party| party.distance <= step) {
            ready.push((Reverse(party.turn), party.people));
        }
        let next_ready = parties.peek().map_or(NEVER, |party| party.distance);
        let Some(mut first) = ready.peek_mut() else {
            if next_ready == NEVER {
                return Ok(());
            }
            (step, used) = (next_ready, 0);
            continue;
        };
        let (Reverse(turn), people) = *first;
        let rate = people.min(capacity - used);
        let steps = if rate == capacity { (people / rate).min(next_ready - step) } else { 1 };
        pass(turn, Run { start: step, stop: step + steps, rate });
        used += rate;
        if used == capacity {
            (step, used) = (step + steps, 0);
        }
        first.1 -= rate * steps;
        if first.1 == 0 {
            PeekMut::pop(first);
        }
    }
}

//! How fast the rounds at one bound save people, and what is worth trying at that pace.

use crate::general::lower_bound::LowerBound;
use crate::general::return_excess::Stalls;
use crate::{Amount, Step};

/// A horizon is doubted once this many more rounds would not finish it.
const HOPELESS_ROUNDS: Amount = 40;
/// No cut stands out until all but one in this many people are saved.
const FEW_LEFT: Amount = 10;
/// The rounds from one doubt to the next. Each costs several rounds, so every doubt adds two more.
const ROUNDS_BETWEEN_DOUBTS: u32 = 8;
/// Rounds prefer wide ways once this many more would not finish.
const SLUGGISH_ROUNDS: Amount = 14;
/// Wide ways have run out when a round saves fewer than the narrowest arc takes in this many steps.
const LOADS_WHILE_WIDE: Amount = 100;

#[derive(Default)]
pub struct Pace {
    pub stalls: Stalls,
    bound: Option<Step>,
    /// People saved per round, with recent rounds counting most.
    gain: Amount,
    /// Rounds since the bound rose, and how many must pass before the next doubt.
    rounds: u32,
    doubt_due: u32,
    doubts: u32,
}

impl Pace {
    /// Starts afresh if the bound has risen, and returns whether it has.
    pub fn restarts(&mut self, lower: &LowerBound) -> bool {
        let has_risen = self.bound.replace(lower.cut.time) != Some(lower.cut.time);
        if has_risen {
            (self.stalls, self.rounds, self.doubt_due) = (Stalls::for_size(lower.is_large), 0, 2);
        }
        has_risen
    }

    pub fn record(&mut self, gain: Amount) {
        // The first round saves far more than the others, and would hide a stall.
        self.gain = if self.rounds < 2 { gain } else { self.gain / 2 + gain / 2 };
        self.rounds += 1;
    }

    pub fn calls_for_doubt(&mut self, missing: Amount, target: Amount) -> bool {
        let is_hopeless = self.rounds >= self.doubt_due
            && self.gain < missing / HOPELESS_ROUNDS
            && missing < target / FEW_LEFT;
        if is_hopeless {
            self.doubt_due = self.rounds + ROUNDS_BETWEEN_DOUBTS + 2 * self.doubts;
            self.doubts += 1;
        }
        is_hopeless
    }

    /// Their detours use up capacity, so this is only for a search with a gap.
    pub fn calls_for_wide_ways(&self, missing: Amount, narrowest: Amount) -> bool {
        (LOADS_WHILE_WIDE..missing / narrowest / SLUGGISH_ROUNDS).contains(&(self.gain / narrowest))
    }
}

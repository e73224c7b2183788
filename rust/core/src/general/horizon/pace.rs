//! How fast the rounds at one bound save people, and what is worth trying at that pace.

use crate::general::lower_bound::LowerBound;
use crate::general::return_excess::Stalls;
use crate::{Amount, Step};

/// A horizon is doubted once this many more rounds would not finish it.
const HOPELESS_ROUNDS: Amount = 40;
/// On a large network the rounds are dear, and a doubt runs beside them.
const HOPELESS_ROUNDS_IF_LARGE: Amount = 16;
/// No cut stands out until all but one in this many people are saved.
const FEW_LEFT: Amount = 10;
/// A doubt costs about as much as label searches with this many entries per node, so the first waits for that much
/// work. The wait grows by a quarter of this with each doubt.
const ENTRIES_PER_DOUBT: usize = 60;
/// A network that is not large mostly settles its horizon sooner than a doubt would.
const ENTRIES_PER_DOUBT_IF_SMALL: usize = 240;

#[derive(Default)]
pub struct Pace {
    pub stalls: Stalls,
    bound: Option<Step>,
    /// People saved per round, with recent rounds counting most.
    gain: Amount,
    /// Rounds since the bound rose.
    rounds: u32,
    /// The entries of the label searches since the last doubt.
    entries: usize,
    doubts: usize,
}

impl Pace {
    /// Starts afresh if the bound has risen, and returns whether it has.
    pub fn restarts(&mut self, lower: &LowerBound) -> bool {
        let has_risen = self.bound.replace(lower.cut.time) != Some(lower.cut.time);
        if has_risen {
            (self.stalls, self.rounds) = (Stalls::for_size(lower.is_large), 0);
        }
        has_risen
    }

    pub fn record(&mut self, gain: Amount, entries: usize) {
        // The first round saves far more than the others, and would hide a stall.
        self.gain = if self.rounds < 2 { gain } else { self.gain / 2 + gain / 2 };
        self.rounds += 1;
        self.entries += entries;
    }

    /// Whether the rounds at this bound have stalled near the end.
    pub fn is_hopeless(&self, lower: &LowerBound, missing: Amount, target: Amount) -> bool {
        let is_known = self.bound == Some(lower.cut.time) && self.rounds >= 2;
        let rounds = if lower.is_large { HOPELESS_ROUNDS_IF_LARGE } else { HOPELESS_ROUNDS };
        is_known && self.gain < missing / rounds && missing < target / FEW_LEFT
    }

    /// Whether the rounds have done enough work to pay for a doubt. If so, it counts one.
    pub fn affords_doubt(&mut self, node_count: usize, is_large: bool) -> bool {
        let wait = if is_large { ENTRIES_PER_DOUBT } else { ENTRIES_PER_DOUBT_IF_SMALL };
        let is_due = self.entries / node_count >= wait * (4 + self.doubts) / 4;
        if is_due {
            (self.entries, self.doubts) = (0, self.doubts + 1);
        }
        is_due
    }
}

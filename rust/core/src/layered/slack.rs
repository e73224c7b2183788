//! The spare room on the bridges of the allocation network, in O(log n) per query or change.
//!
//! The *slack* of a slot is its room less the people in it and in the later slots of its gate.

use std::ops::Range;

use crate::Amount;

/// A range of slots: its people, and its least slack if no later slot held any.
#[derive(Clone, Copy)]
struct Summary {
    people: Amount,
    slack: Amount,
}

const EMPTY: Summary = Summary { people: 0, slack: Amount::MAX };

fn then(earlier: Summary, later: Summary) -> Summary {
    Summary { people: earlier.people + later.people, slack: later.slack.min(earlier.slack - later.people) }
}

/// A segment tree whose leaves are the second half of the array.
pub struct Slack(Vec<Summary>);

impl Slack {
    pub fn new(room: &[Amount], people: &[Amount]) -> Self {
        let mut tree = vec![EMPTY; room.len()];
        tree.extend(room.iter().zip(people).map(|(&room, &people)| Summary { people, slack: room - people }));
        for node in (1..room.len()).rev() {
            tree[node] = then(tree[2 * node], tree[2 * node + 1]);
        }
        Self(tree)
    }

    pub fn add(&mut self, slot: usize, people: Amount) {
        let mut node = self.0.len() / 2 + slot;
        self.0[node].people += people;
        self.0[node].slack -= people;
        while node > 1 {
            node /= 2;
            self.0[node] = then(self.0[2 * node], self.0[2 * node + 1]);
        }
    }

    /// The least slack among `slots`, of a gate whose slots stop at `gate_stop`.
    pub fn least(&self, slots: Range<usize>, gate_stop: usize) -> Amount {
        self.summary(slots.clone()).slack - self.summary(slots.end..gate_stop).people
    }

    fn summary(&self, slots: Range<usize>) -> Summary {
        let (mut low, mut high) = (self.0.len() / 2 + slots.start, self.0.len() / 2 + slots.end);
        let (mut earlier, mut later) = (EMPTY, EMPTY);
        while low < high {
            if low % 2 == 1 {
                earlier = then(earlier, self.0[low]);
            }
            if high % 2 == 1 {
                later = then(self.0[high - 1], later);
            }
            (low, high) = (low.div_ceil(2), high / 2);
        }
        then(earlier, later)
    }
}

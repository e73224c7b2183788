//! Flow over time as runs of constant rate, and its arithmetic.

use crate::{Amount, Step};

/// `rate` people at each step of `start..stop`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Run {
    pub start: Step,
    pub stop: Step,
    pub rate: Amount,
}

/// Runs in order of time: none is empty, has rate 0, overlaps the next or could merge with it.
pub type Profile = Vec<Run>;

/// Appends a run that starts no earlier than `profile` ends.
#[inline]
pub fn append(profile: &mut Profile, start: Step, stop: Step, rate: Amount) {
    if start >= stop || rate == 0 {
        return;
    }
    match profile.last_mut() {
        Some(last) if last.stop == start && last.rate == rate => last.stop = stop,
        _ => profile.push(Run { start, stop, rate }),
    }
}

//! A search over steps whose cost is logarithmic in how far the answer lies.

use crate::{MAX_STEP, Step};

/// A step from `start` on that passes the test, or `MAX_STEP`, which is never tested. Unless it is
/// `start`, the step before it was the last to fail. If passing is monotone, it is the first such step.
pub fn first_step<E>(start: Step, mut passes: impl FnMut(Step) -> Result<bool, E>) -> Result<Step, E> {
    let (mut low, mut high) = (start, MAX_STEP);
    while low < high {
        let probe = low + (low - start).min((high - low) / 2);
        if passes(probe)? { high = probe } else { low = probe + 1 }
    }
    Ok(low)
}

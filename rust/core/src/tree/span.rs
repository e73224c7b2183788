//! A piece of an outflow, in a form that survives being queued through a narrower arc.
//!
//! A span flows at `base` throughout, and `surplus` more people pass at its start, at `height` in
//! all. A narrower arc lowers the height and lengthens the peak. Nothing else changes until the
//! peak outgrows the span, which is why many spans can be lowered at once.
//!
//! Spans also remember enough to rebuild the certificate. If an arc has a queue at some step, it
//! has been full since the queue began, and the cut jumps back to that step as it crosses the arc.

use crate::{Amount, Step};

/// The first jump that the cut makes on its way out along the chain of largest children.
pub type Cause = u32;
pub const NO_JUMP: Cause = u32::MAX;

/// At `station` the cut goes back to `step`. `then` is the cause at that step, farther out.
#[derive(Clone, Copy)]
pub struct Jump {
    pub station: u32,
    pub step: Step,
    pub then: Cause,
}

/// No arc has a queue left at `start` or at `stop`, other than those that the causes name.
#[derive(Clone, Copy)]
pub struct Span {
    pub start: Step,
    pub stop: Step,
    pub base: Amount,
    /// Equal to `base` if there is no surplus, and above it otherwise.
    pub height: Amount,
    pub surplus: Amount,
    /// The station whose arc set the height.
    pub station: u32,
    pub cause_at_start: Cause,
    /// The cause after the peak's last full step, up to and including `stop`.
    pub cause: Cause,
}

impl Span {
    pub fn flat(start: Step, stop: Step, rate: Amount, cause_at_start: Cause, cause: Cause) -> Self {
        Self { start, stop, base: rate, height: rate, surplus: 0, station: 0, cause_at_start, cause }
    }

    /// The least height at which the peak stays within the span.
    pub fn least_height(&self) -> Amount {
        if self.surplus == 0 {
            self.base
        } else {
            self.base + (self.surplus - 1) / (self.stop - self.start) + 1
        }
    }

    /// The same flow as flat spans: the peak, its last step if that is not full, and the rest.
    pub fn flatten(self, jumps: &mut Vec<Jump>) -> impl Iterator<Item = Self> + use<> {
        let Self { start, stop, base, height, surplus, station, cause_at_start, cause } = self;
        let (steps, rest) =
            if surplus == 0 { (0, 0) } else { (surplus / (height - base), surplus % (height - base)) };
        let (peak_stop, mut peak_cause) = (start + steps, cause_at_start);
        if steps > 0 {
            peak_cause = jumps.len() as Cause;
            jumps.push(Jump { station, step: start, then: cause_at_start });
        }
        let base_start = peak_stop + Step::from(rest > 0);
        let pieces = [
            Self::flat(start, peak_stop, height, cause_at_start, peak_cause),
            Self::flat(peak_stop, base_start, base + rest, peak_cause, cause),
            Self::flat(base_start, stop, base, if rest > 0 { cause } else { peak_cause }, cause),
        ];
        pieces.into_iter().filter(|piece| piece.start < piece.stop)
    }
}

//! Cuts over time, which bound how many people can be safe before a step.

use crate::Step;

/// An evacuation time with the cut that shows that no plan is faster.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quickest {
    pub time: Step,
    /// One step in `0..=time` per node, and `time` at exits with unlimited room.
    pub threshold: Vec<Step>,
}

//! The order in which the label search tries moves. It decides speed and travel, never the answer.
//!
//! Costs count in mean transit times, so that the choice of a step does not change them.

use super::residual::Move;
use crate::{NEVER, Network, Step};

/// No move costs more than this, or less than its negative.
pub const MAX_COST: i16 = 1000;

/// What a move costs beyond 1: per unit of transit, and per unit of detour from the shortest way out.
#[derive(Clone, Copy)]
pub struct Weights {
    transit: f64,
    detour: f64,
    /// For cancelling a detour. A reward shortens the routes and slows the search.
    undone_detour: f64,
}

impl Weights {
    /// For the time alone.
    pub const FAST: Self = Self { transit: 2.0, detour: 32.0, undone_detour: -8.0 };
    /// For a plan that people follow.
    pub const SHORT: Self = Self { transit: 0.0, detour: 32.0, undone_detour: -24.0 };

    /// `distance` is to the nearest exit.
    pub fn on<'a>(self, network: &'a Network, distance: &'a [Step]) -> impl Fn(Move) -> i16 + Copy + 'a {
        let mean =
            network.transit.iter().map(|&transit| transit as f64).sum::<f64>() / network.arc_count() as f64;
        let per_step = if mean > 0.0 { 1.0 / mean } else { 0.0 };
        move |by| {
            let arc = by.arc();
            let (from, to) = (distance[network.tail[arc] as usize], distance[network.head[arc] as usize]);
            let transit = network.transit[arc];
            let detour = if to == NEVER { 0.0 } else { (transit + (to - from)) as f64 };
            let steps = if by.is_backward() {
                self.undone_detour * detour
            } else {
                self.transit * transit as f64 + self.detour * detour
            };
            ((1.0 + steps * per_step).round() as i16).clamp(-MAX_COST, MAX_COST)
        }
    }
}

/// A move that gains few steps helps few people, and each such gain spreads through the network on its
/// own. So it waits, the longer the smaller it is beside the horizon.
#[inline]
pub fn of_small_gain(gain: Step, horizon: Step) -> i32 {
    let halvings = gain.leading_zeros().saturating_sub(horizon.leading_zeros()) as i32;
    (halvings * halvings / 2).min(MAX_COST.into())
}

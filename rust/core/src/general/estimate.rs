//! Guesses at the group of people who set the time, from a model with no time in it.
//!
//! Each arc gets one capacity: what it passes in all the steps from when anyone can reach it to when
//! it last leads to an exit. The horizon rises by Newton steps on the minimum cut until nearly all fit.
//! A crowd must spread over ways much longer than the shortest, so arcs far from the exits get fewer steps.
//! A good guess saves the rounds spent on horizons that are too short. A bad one costs nothing else.
//!
//! Source: the flow is kept between horizons, as in the parametric flows of Gallo, Grigoriadis and Tarjan.
//! Cost: at most `effort` scans of the network.

use std::convert::Infallible;

use super::distance;
use super::gallop::first_step;
use super::min_cut::MinCut;
use crate::{Amount, Error, Network, Step, Watch};

#[derive(Clone, Copy)]
pub struct Model {
    /// If the shortest way from an arc leads out during a share `s` of the horizon, only that share times
    /// `s` to the power of this many quarters counts.
    quarters: u32,
    /// It ends when the horizon rises by less than one part in this many.
    precision: Step,
    effort: usize,
}

/// For a network on which rounds are cheap.
pub const ROUGH: Model = Model { quarters: 3, precision: 32, effort: 100 };
/// It names more and smaller groups than [`ROUGH`], for descents to start from.
pub const CAREFUL: Model = Model { quarters: 6, precision: 100, effort: 100 };

impl Model {
    /// How many steps count for an arc that is of use in the first `steps`.
    fn counted(self, steps: Step, horizon: Step) -> Step {
        // Roots and products round alike on every machine, which `powf` does not.
        let root = (steps.max(0) as f64 / (horizon + 1) as f64).sqrt().sqrt();
        ((0..self.quarters).fold(steps as f64, |steps, _| steps * root).ceil() as Step).min(steps)
    }
}

/// Ever smaller sets of nodes whose people do not fit, from `horizon` on. `distance` is from each node to the
/// nearest exit.
pub fn crowded(
    network: &Network,
    distance: &[Step],
    mut horizon: Step,
    target: Amount,
    model: Model,
    watch: &mut Watch,
) -> Result<Vec<Vec<bool>>, Error> {
    let first = distance::from_people(network, watch)?;
    let passes = |arc: usize, horizon: Step| {
        let (window, tail, head) = (network.window(arc), network.tail[arc], network.head[arc]);
        let stop = (horizon + 1 - network.transit[arc]).saturating_sub(distance[head as usize]);
        let stop = model.counted(stop, horizon).min(window.closes);
        let steps = stop.saturating_sub(first[tail as usize].max(window.opens));
        network.capacity[arc].saturating_mul(steps.max(0)).min(target)
    };
    let mut flow = MinCut::new(network, model.effort);
    flow.room = network.room();
    network.people().for_each(|people| flow.excess[people.node as usize] += people.amount);
    let (may_stay, mut groups) = (network.total() - target, Vec::new());
    loop {
        for (arc, residual) in flow.residual.iter_mut().enumerate() {
            residual[0] = passes(arc, horizon) - residual[1];
        }
        let Some(behind) = flow.solve(watch)? else { return Ok(groups) };
        let missing = flow.excess.iter().sum::<Amount>() - may_stay;
        if missing <= 0 {
            return Ok(groups);
        }
        let crosses =
            |&arc: &usize| behind[network.tail[arc] as usize] && !behind[network.head[arc] as usize];
        let cut: Vec<usize> = (0..network.arc_count()).filter(crosses).collect();
        let through = |horizon| cut.iter().map(|&arc| i128::from(passes(arc, horizon))).sum::<i128>();
        let needed = through(horizon) + i128::from(missing);
        let Ok(enough) = first_step(horizon, |horizon| Ok::<_, Infallible>(through(horizon) >= needed));
        groups.push(behind);
        if enough - horizon < horizon / model.precision {
            return Ok(groups);
        }
        horizon = enough;
    }
}

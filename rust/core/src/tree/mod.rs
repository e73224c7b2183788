//! Forests with any capacities and transit times.

mod outflow;
mod shape;
mod span;
mod sweep;

use std::mem::take;

use crate::assembly::{assemble, overlay};
use crate::inward::Inward;
use crate::runs::{Profile, Run, append};
use crate::{Amount, Error, Network, Plan, Quickest, Step, Watch};

/// The evacuation time and its certificate.
pub fn solve(network: &Network, watch: &mut Watch) -> Result<Quickest, Error> {
    solve_from(network, &Inward::new(network)?, watch)
}

pub(crate) fn solve_from(network: &Network, inward: &Inward, watch: &mut Watch) -> Result<Quickest, Error> {
    sweep::quickest(network, &shape::branches(network, inward, watch)?, watch)
}

/// The plan in which everyone moves on as soon as the way to the exit allows, or `Infeasible` if it
/// takes longer than `time`. It costs as much as it has runs, which is up to n^2 on a path.
pub fn plan(network: &Network, time: Step, watch: &mut Watch) -> Result<Plan, Error> {
    let branches = shape::branches(network, &Inward::new(network)?, watch)?;
    assemble(network.arc_count(), |assembly| {
        let mut inflows: Vec<Vec<Run>> = vec![Vec::new(); branches.len()];
        for (position, branch) in branches.iter().enumerate().skip(network.exits.len()).rev() {
            let mut inflow = take(&mut inflows[position]);
            watch.tick(4 + inflow.len())?;
            let (start, rate) = (branch.distance, network.supply[branch.node as usize]);
            if rate > 0 {
                inflow.insert(0, Run { start, stop: start + 1, rate });
            }
            let outflow = queue(&overlay(&inflow), branch.width, time).ok_or(Error::Infeasible)?;
            assembly.put(branch.arc, &outflow, branch.distance)?;
            inflows[branch.parent as usize].extend(outflow);
        }
        Ok(())
    })
}

/// What leaves a queue that passes `capacity` per step, if it is empty after step `last`.
fn queue(inflow: &[Run], capacity: Amount, last: Step) -> Option<Profile> {
    let mut outflow = Profile::with_capacity(inflow.len() + 2);
    let (mut since, mut queued) = (0, 0);
    let mut pass = |stop: Step, rate: Amount| {
        let (start, spare) = (std::mem::replace(&mut since, stop), capacity - rate);
        if queued == 0 && spare >= 0 {
            return append(&mut outflow, start, stop, rate);
        }
        let full = if spare > 0 { (queued / spare).min(stop - start) } else { stop - start };
        append(&mut outflow, start, start + full, capacity);
        queued -= spare * full;
        if start + full < stop {
            append(&mut outflow, start + full, start + full + 1, rate + take(&mut queued));
            append(&mut outflow, start + full + 1, stop, rate);
        }
    };
    if inflow.last().is_some_and(|run| run.stop > last + 1) {
        return None;
    }
    for run in inflow {
        pass(run.start, 0);
        pass(run.stop, run.rate);
    }
    pass(last + 1, 0);
    (queued == 0).then_some(outflow)
}

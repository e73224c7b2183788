//! Who waits where in any plan: at home, or in a queue on the way.
//!
//! A plan does not name people, so this reads it with the least queueing. At a node, *visitors* from
//! elsewhere go on before its own people set off. At an exit it is the other way round: a visitor who stays
//! is safe and not waiting, so only those who are needed later wait, and they are the latest to come.
//!
//! Cost: a few passes over the runs of the plan.

use crate::assembly::overlay;
use crate::runs::{self, Profile, Run};
use crate::{Amount, Error, Network, Plan, Step, Watch};

/// The people who wait at a node that is not their home.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Queue {
    pub node: u32,
    /// The most who stay from one step to the next, and the first step at which so many do.
    pub peak: Amount,
    pub step: Step,
    /// Person-steps in all.
    pub waited: i128,
}

/// Shows `visit` each node, when its own people set off, and by how many its queue grows at each step.
fn read(
    network: &Network,
    plan: &Plan,
    watch: &mut Watch,
    mut visit: impl FnMut(u32, Profile, &[Run]),
) -> Result<(), Error> {
    let mut released = vec![Vec::new(); network.node_count()];
    network
        .people()
        .for_each(|people| released[people.node as usize].push(Run::at(people.step, people.amount)));
    let less = |one: &[Run], other: &[Run]| {
        let mut difference = Profile::new();
        runs::combine(one.iter().copied(), other.iter().copied(), &mut difference, |one, other| one - other);
        difference
    };
    for ((node, net), room) in (0..).zip(plan.net_inflows(network)).zip(network.room()) {
        watch.tick(4 + 4 * net.len())?;
        let part = |sign| {
            net.iter().map(move |&run| Run { rate: run.rate * sign, ..run }).filter(|run| run.rate > 0)
        };
        let (mut coming, going): (Profile, Profile) = (part(1).collect(), part(-1).collect());
        let mut visitors = Profile::new();
        if room == 0 {
            runs::queue(part(1), part(-1), &mut visitors);
        } else {
            let (mut own, mut latest) = (Profile::new(), Profile::new());
            runs::queue(overlay(&released[node as usize]).into_iter(), part(-1), &mut own);
            visitors = less(&going, &own);
            let mirrored = |run: &Run| run.mirrored();
            runs::queue(visitors.iter().rev().map(mirrored), coming.iter().rev().map(mirrored), &mut latest);
            coming = latest.iter().rev().map(mirrored).collect();
        }
        visit(node, less(&going, &visitors), &less(&coming, &visitors));
    }
    Ok(())
}

/// By node, its own people who set off at each step.
pub fn departures(network: &Network, plan: &Plan, watch: &mut Watch) -> Result<Vec<Profile>, Error> {
    let mut departures = Vec::new();
    read(network, plan, watch, |_, own, _| departures.push(own))?;
    Ok(departures)
}

/// The nodes at which someone waits on the way, with the most waiting first.
pub fn queues(network: &Network, plan: &Plan, watch: &mut Watch) -> Result<Vec<Queue>, Error> {
    let mut queues = Vec::new();
    read(network, plan, watch, |node, _, growth| {
        let (mut queue, mut waiting, mut now) = (Queue { node, peak: 0, step: 0, waited: 0 }, 0, 0);
        for run in growth {
            let (steps, rate) = (i128::from(run.stop - run.start), i128::from(run.rate));
            queue.waited += i128::from(waiting) * i128::from(run.stop - now) + rate * steps * (steps + 1) / 2;
            (waiting, now) = (waiting + run.amount(), run.stop);
            if waiting > queue.peak {
                (queue.peak, queue.step) = (waiting, now - 1);
            }
        }
        queues.extend((queue.peak > 0).then_some(queue));
    })?;
    queues.sort_by_key(|queue| std::cmp::Reverse((queue.peak, queue.waited)));
    Ok(queues)
}

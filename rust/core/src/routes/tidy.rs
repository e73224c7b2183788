//! Replaces loops by waiting, and keeps those who would be stranded on the way at home.
//!
//! Passes repeat until a trace meets neither, so the routes of the result add up to its flows.
//! Each pass that changes the plan lowers its total flow.
//!
//! Around a long wait, one order of tracing can find a few more people on a loop in every pass. So after
//! many passes the order changes, and a plan is tidy if any order meets no loop.
//!
//! Cost: a pass traces the sources that lead to a cycle or to someone stranded. The same few sources tend to
//! meet a loop again and again, so in the first order a pass may end right after them.

use std::cell::Cell;
use std::collections::BTreeSet;

use super::order::Order;
use super::outcome::{outcome, released};
use super::trace::{End, Tracer};
use crate::runs::{self, Profile, Run};
use crate::{Amount, Error, Network, Plan, Step, Watch};

const PASSES_IN_FIRST_ORDER: usize = 64;
const PASSES_PER_ORDER: usize = 4;
const MAX_PASSES: usize = 1 << 14;

/// Nobody becomes safe later, and no arc carries more at any step.
pub fn tidy(network: &Network, mut plan: Plan, time: Step, watch: &mut Watch) -> Result<Plan, Error> {
    let mut last_change = usize::MAX;
    for done in 0..MAX_PASSES {
        let order = Order::new(done.saturating_sub(PASSES_IN_FIRST_ORDER) / PASSES_PER_ORDER);
        match pass(network, &mut plan, time, order, last_change, watch)? {
            Some(turn) => last_change = if done < PASSES_IN_FIRST_ORDER { turn } else { usize::MAX },
            None => return Ok(plan),
        }
    }
    Err(Error::TooLarge("routes with no loops"))
}

/// Traces the sources in `order`, and returns how many it had begun when it last changed the plan.
/// Once it has traced `enough` sources and changed something, it ends early.
fn pass(
    network: &Network,
    plan: &mut Plan,
    time: Step,
    order: Order,
    enough: usize,
    watch: &mut Watch,
) -> Result<Option<usize>, Error> {
    let mut tracer = Tracer::new(network, plan, outcome(network, plan, time, watch)?, order);
    let mut sources = released(network, time);
    for (node, people) in sources.iter_mut().enumerate() {
        tracer.keep_at_home(node, people);
    }
    let suspect =
        leads_to_trouble(network, plan, &tracer.untaken[network.arc_count() + network.node_count()..]);

    let (turn, last_change, mut scratch) = (Cell::new(0), Cell::new(None), Profile::new());
    let mut loops = BTreeSet::new();
    let mut remove = |arc: usize, people: &[Run]| {
        if !people.is_empty() {
            last_change.set(Some(turn.get()));
        }
        runs::add(&mut plan.flows[arc], people, 0, -1, &mut scratch);
    };
    let mut untraced = order.sources(sources.len()).peekable();
    while let Some(source) = untraced.next_if(|_| turn.get() < enough || last_change.get().is_none()) {
        turn.set(turn.get() + 1);
        let people = std::mem::take(&mut sources[source]);
        if !suspect[source] || people.is_empty() {
            continue;
        }
        let finish = |tracer: &mut Tracer, end, arrival: &[Run]| {
            match end {
                End::Safe => {}
                End::Stranded => tracer.claim(arrival, 0, &mut remove),
                End::Loop { first_hop } => {
                    tracer.claim(arrival, first_hop, &mut remove);
                    // A small group could otherwise go round once for every person on the loop.
                    let arcs: Vec<usize> = tracer.path[first_hop..].iter().map(|hop| hop.arc).collect();
                    cancel_circling(network, &arcs, &mut tracer.untaken, &mut remove);
                    loops.insert(arcs);
                }
            }
            Ok(())
        };
        tracer.trace(source, people, |node| suspect[node], finish, watch)?;
    }
    // What no source reached circles on arcs of transit 0.
    if untraced.peek().is_none() {
        for arc in (0..network.arc_count()).filter(|&arc| suspect[network.tail[arc] as usize]) {
            remove(arc, &tracer.untaken[arc]);
        }
    }
    // And a loop that traces only graze could otherwise lose one person per pass.
    for arcs in loops {
        watch.tick(16 * arcs.len())?;
        cancel_circling(network, &arcs, &mut plan.flows, &mut |_, _| {});
    }
    Ok(last_change.get())
}

/// Takes all who go round `cycle` with no wait out of `flows`, and shows them to `visit` arc by arc.
fn cancel_circling(
    network: &Network,
    cycle: &[usize],
    flows: &mut [Profile],
    visit: &mut impl FnMut(usize, &[Run]),
) {
    let mut people = flows[cycle[0]].clone();
    for &arc in cycle {
        let mut passing = Profile::new();
        runs::combine(people.into_iter(), flows[arc].iter().copied(), &mut passing, Amount::min);
        people = passing.into_iter().map(|run| run.shifted(network.transit[arc])).collect();
    }
    for &arc in cycle.iter().rev() {
        people.iter_mut().for_each(|run| *run = run.shifted(-network.transit[arc]));
        runs::add(&mut flows[arc], &people, 0, -1, &mut Profile::new());
        visit(arc, &people);
    }
}

/// The nodes from which used arcs lead to a cycle, or to a node where someone from elsewhere is stranded.
fn leads_to_trouble(network: &Network, plan: &Plan, stranded: &[Profile]) -> Vec<bool> {
    let tails = plan.tails(network);
    let mut ways: Vec<usize> = stranded.iter().map(|people| usize::from(!people.is_empty())).collect();
    tails.items().iter().for_each(|&tail| ways[tail as usize] += 1);
    let mut harmless: Vec<usize> = (0..ways.len()).filter(|&node| ways[node] == 0).collect();
    while let Some(node) = harmless.pop() {
        for &tail in &tails[node] {
            ways[tail as usize] -= 1;
            harmless.extend((ways[tail as usize] == 0).then_some(tail as usize));
        }
    }
    ways.into_iter().map(|ways| ways > 0).collect()
}

//! A plan that has the most people out by every step, with a cut for every step that proves it.
//!
//! Source: Gale's universal maximum flow. Raising the horizon step by step and draining fully each
//! time never takes back an earlier arrival. No way ever opens across the cut of a horizon, so later searches
//! stop at it.
//!
//! While the same people are the bottleneck, the cut only *slides*: some thresholds rise by one per step,
//! and the rest stay. The arrival rate is then constant.
//! Such a *stretch* of steps is taken together: all exits feed one arc, which is held to that rate, and
//! filling it over the whole stretch meets the bound at every step. A try that goes too far ends in a cut, which shows
//! about where the stretch ends. So the cost is a few tries per change of the bottleneck.

mod sliding_cut;

pub use sliding_cut::CutChange;

use super::contraction::Contraction;
use super::costs;
use super::preflow::Preflow;
use crate::{Amount, Error, Exit, NEVER, Network, Plan, Step, UNLIMITED, Watch, Window};
use sliding_cut::SlidingCut;

/// Single steps that must meet the sliding cut before a longer try is worth a copy of the flow.
const STEADY_STEPS: Step = 8;
/// A failed try is trusted to show where the stretch ends if it rules out one in this many of its steps.
const TELLING: Step = 16;
/// Pricing the arcs by a cut costs a search, and the next few cuts are much like the last.
const CUTS_PER_PRICING: usize = 8;

/// `target` people can be safe by `time`, and no more by then.
pub fn plan(
    contraction: &Contraction,
    time: Step,
    target: Amount,
    watch: &mut Watch,
) -> Result<(Plan, Vec<CutChange>), Error> {
    let (network, funnelled) = (contraction.full, with_one_last_arc(&contraction.network));
    let (last_arc, funnel) = (funnelled.arc_count() - 1, contraction.network.node_count());
    let mut preflow = Preflow::new(&funnelled);
    preflow.residual.set_costs(costs::fast(&funnelled, &[&contraction.distance[..], &[0, 0]].concat()));
    let (mut cut, mut stretch, mut cuts) = (SlidingCut::new(network), Stretch::between(0, time), 0);
    while preflow.saved < target {
        watch.tick(network.arc_count())?;
        let (now, saved) = (cut.horizon, preflow.saved);
        let rate = cut.value_after(1).min(target) - saved;
        let wanted = if rate == 0 { time - now } else { stretch.next_try(now).min((target - saved) / rate) };
        let steps = cut.linear_steps(wanted, saved, rate);
        preflow.set_floor(contraction.small_cut(&cut.threshold).into_iter().chain([now + 1; 2]));
        if rate == 0 {
            cut.slide(steps);
        } else if steps > 1 {
            let mut attempt = preflow.clone();
            attempt.residual.limit(last_arc, rate, Window { opens: now + 1, closes: NEVER });
            if attempt.drain(now + steps, saved + steps * rate, watch)? {
                attempt.residual.limit(last_arc, UNLIMITED, Window::ALWAYS);
                preflow = attempt;
                cut.slide(steps);
            } else {
                let failed = attempt.threshold();
                stretch.too_far =
                    cut.early_shortfall(&contraction.full_cut(&failed), failed[funnel], saved, rate);
                stretch.bisects = now + steps - stretch.too_far <= steps / TELLING;
            }
        } else if preflow.saturate(now + 1, saved + rate, watch)? {
            cut.slide(1);
        } else {
            let threshold = preflow.threshold();
            cut.replace(&contraction.full_cut(&threshold))?;
            cuts += 1;
            if cuts % CUTS_PER_PRICING == 0 {
                preflow.residual.set_costs(costs::priced(&funnelled, &threshold, false, watch)?);
            }
            stretch = Stretch::between(cut.horizon, time);
        }
    }
    Ok((contraction.full_plan(preflow.into_flow(watch)?.plan), cut.changes))
}

/// Steps in which the arrivals equal the bound of the sliding cut. It began at `since`, and ends before `too_far`.
struct Stretch {
    since: Step,
    too_far: Step,
    /// Whether the last failed try said so little that it is better to bisect.
    bisects: bool,
}

impl Stretch {
    fn between(since: Step, last: Step) -> Self {
        Self { since, too_far: last + 1, bisects: false }
    }

    /// How many steps after `now` to take together. A long try that fails is dear, so they grow with those that held.
    fn next_try(&self, now: Step) -> Step {
        let (held, left) = (now - self.since, self.too_far - 1 - now);
        let most = if self.bisects { left / 2 } else { left };
        if held < STEADY_STEPS { 1 } else { held.saturating_mul(held).min(most) }
    }
}

/// The network with an arc from each exit to a new node, and a last arc from there to the only exit.
fn with_one_last_arc(network: &Network) -> Network {
    let mut funnelled = network.clone();
    let funnel = network.node_count() as u32;
    for (tail, head) in network.exits.iter().map(|exit| (exit.node, funnel)).chain([(funnel, funnel + 1)]) {
        funnelled.tail.push(tail);
        funnelled.head.push(head);
        funnelled.capacity.push(UNLIMITED);
        funnelled.transit.push(0);
        funnelled.windows.extend((!network.windows.is_empty()).then_some(Window::ALWAYS));
    }
    funnelled.supply.extend([0, 0]);
    // As an exit with no room, the new node is never taken for a side street that needs no search.
    funnelled.exits = vec![Exit { node: funnel, room: 0 }, Exit { node: funnel + 1, room: UNLIMITED }];
    funnelled
}

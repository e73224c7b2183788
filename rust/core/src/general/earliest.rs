//! A plan that has the most people out by every step, with a cut for every step that proves it.
//!
//! Source: Gale's universal maximum flow. Raising the horizon step by step and draining fully each
//! time never takes back an earlier arrival.
//!
//! While the same people are the bottleneck, the cut only *slides*: some thresholds rise by one per step,
//! and the rest stay. The arrival rate is then constant.
//! Such steps are taken together: all exits feed one arc, which is held to that rate, and
//! filling it over the whole stretch meets the bound at every step. The cost is a few rounds per
//! change of the bottleneck, times a logarithm for finding where it changes.

use super::contraction::Contraction;
use super::costs;
use super::preflow::Preflow;
use crate::certificate::cut_value;
use crate::{Amount, Error, Exit, MAX_RUNS, NEVER, Network, Plan, Step, UNLIMITED, Watch, Window};

/// From the horizon `step` on, the node's threshold is `threshold`, plus one per step if it `rises`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CutChange {
    pub step: Step,
    pub node: u32,
    pub threshold: Step,
    pub rises: bool,
}

/// Single steps that must meet the sliding cut before a longer stretch is worth a copy of the flow.
const STEADY_STEPS: Step = 8;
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
    let last_arc = funnelled.arc_count() - 1;
    let mut preflow = Preflow::new(&funnelled);
    preflow.residual.set_costs(costs::fast(&funnelled, &[&contraction.distance[..], &[0, 0]].concat()));
    let mut cut = SlidingCut::new(network);
    // Arrivals equal the cut's bound at the steps `steady_since..=cut.horizon`, but not up to `too_far`.
    let (mut steady_since, mut too_far) = (0, time + 1);
    let mut cuts = 0;
    while preflow.saved < target {
        watch.tick(network.arc_count())?;
        let (now, saved) = (cut.horizon, preflow.saved);
        let rate = cut.value_after(1).min(target) - saved;
        let steady = now - steady_since;
        let wanted =
            if rate == 0 { time - now } else { steady.min((too_far - now) / 2).min((target - saved) / rate) };
        let steps =
            if rate == 0 || steady >= STEADY_STEPS { cut.linear_steps(wanted, saved, rate) } else { 1 };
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
                too_far = now + steps;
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
            (steady_since, too_far) = (cut.horizon, time + 1);
        }
    }
    Ok((contraction.full_plan(preflow.into_flow(watch)?.plan), cut.changes))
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

/// A tight cut for `horizon`, and a guess at the later ones: nodes that just rose keep rising.
struct SlidingCut<'a> {
    network: &'a Network,
    horizon: Step,
    threshold: Vec<Step>,
    rises: Vec<bool>,
    changes: Vec<CutChange>,
}

impl<'a> SlidingCut<'a> {
    /// Starts before step 0, with every node rising, which bounds the arrivals by the releases.
    fn new(network: &'a Network) -> Self {
        let count = network.node_count();
        Self {
            network,
            horizon: -1,
            threshold: vec![0; count],
            rises: vec![true; count],
            changes: Vec::new(),
        }
    }

    fn after(&self, steps: Step) -> Vec<Step> {
        self.threshold
            .iter()
            .zip(&self.rises)
            .map(|(&threshold, &rises)| threshold + steps * Step::from(rises))
            .collect()
    }

    fn value_after(&self, steps: Step) -> Amount {
        cut_value(self.network, &self.after(steps), self.horizon + steps + 1)
    }

    fn slide(&mut self, steps: Step) {
        self.threshold = self.after(steps);
        self.horizon += steps;
    }

    /// Moves on by one step, to the cut `threshold`.
    fn replace(&mut self, threshold: &[Step]) -> Result<(), Error> {
        self.horizon += 1;
        for (node, ((old, rose), &threshold)) in
            (0..).zip(self.threshold.iter_mut().zip(&mut self.rises).zip(threshold))
        {
            let rises = threshold > *old;
            if threshold != *old + Step::from(*rose) {
                self.changes.push(CutChange { step: self.horizon, node, threshold, rises });
                *rose = rises;
            }
            *old = threshold;
        }
        if self.changes.len() > MAX_RUNS { Err(Error::TooLarge("proof of earliest arrival")) } else { Ok(()) }
    }

    /// For how many steps, up to `wanted` and at least 1, the value is `value` plus `rate` per step.
    fn linear_steps(&self, wanted: Step, value: Amount, rate: Amount) -> Step {
        let network = self.network;
        // Until a rising threshold passes a release or an end of a window, the value is convex.
        let ends = (0..network.windows.len()).flat_map(|arc| {
            let Window { opens, closes } = network.windows[arc];
            [(network.tail[arc], opens), (network.head[arc], closes.saturating_add(network.transit[arc]))]
        });
        let kinks = network.people().map(|people| (people.node, people.step)).chain(ends);
        let ahead = kinks
            .filter(|&(node, _)| self.rises[node as usize])
            .map(|(node, step)| step - self.threshold[node as usize]);
        let mut steps = ahead.filter(|&steps| steps >= 0).fold(wanted, Step::min);
        while steps > 1 && self.value_after(steps) != value + steps * rate {
            steps /= 2;
        }
        steps.max(1)
    }
}

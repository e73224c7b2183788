//! Parts of a plan that can be traced on their own: from where people enter one to where they leave it.
//!
//! A *knot* is a set of nodes that all reach each other by used arcs. Every loop lies within a knot, and nobody
//! who leaves a knot comes back. Knots are usually small, so tracing them costs far less than tracing everyone.
//!
//! Cost: O(n + m) to find them. Source: Kosaraju's strong components.

use super::order::Order;
use super::outcome::outcome_at;
use super::trace::Tracer;
use crate::runs::{self, Profile};
use crate::{Error, Network, Plan, Step, Watch};

/// By node, the number of its region.
pub struct Regions(Vec<Option<u32>>);

impl Regions {
    pub fn knots(network: &Network, plan: &Plan) -> Self {
        let (heads, tails) = (plan.heads(network), plan.tails(network));
        let (mut seen, mut finished, mut path) = (vec![false; network.node_count()], Vec::new(), Vec::new());
        for root in 0..network.node_count() {
            path.extend((!std::mem::replace(&mut seen[root], true)).then(|| (root, heads[root].iter())));
            while let Some((node, onward)) = path.last_mut() {
                match onward.find(|&&head| !std::mem::replace(&mut seen[head as usize], true)) {
                    Some(&head) => path.push((head as usize, heads[head as usize].iter())),
                    None => {
                        finished.push(*node as u32);
                        path.pop();
                    }
                }
            }
        }
        // A root joins its own knot only if the search comes back to it.
        let (mut knot, mut is_done, mut unscanned) =
            (vec![None; seen.len()], vec![false; seen.len()], Vec::new());
        for &root in finished.iter().rev() {
            unscanned.extend((!is_done[root as usize]).then_some(root));
            while let Some(node) = unscanned.pop() {
                for &tail in &tails[node as usize] {
                    if !std::mem::replace(&mut is_done[tail as usize], true) {
                        knot[tail as usize] = Some(root);
                        unscanned.push(tail);
                    }
                }
            }
            is_done[root as usize] = true;
        }
        Self(knot)
    }

    /// One region, of all nodes from which used arcs lead to any of `nodes`.
    pub fn leading_to(network: &Network, plan: &Plan, mut nodes: Vec<u32>) -> Self {
        let (tails, mut region) = (plan.tails(network), vec![None; network.node_count()]);
        while let Some(node) = nodes.pop() {
            if region[node as usize].replace(0).is_none() {
                nodes.extend(&tails[node as usize]);
            }
        }
        Self(region)
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(Option::is_none)
    }

    pub fn cover(&self, node: u32) -> bool {
        self.0[node as usize].is_some()
    }

    /// Nodes in no region count as being in the same one.
    pub fn are_same(&self, one: usize, other: usize) -> bool {
        self.0[one] == self.0[other]
    }

    /// A tracer for the regions alone, and by node those who enter a region there or set out in it. `people` are
    /// those who are at home in the regions.
    pub fn tracer<'a>(
        &self,
        network: &'a Network,
        plan: &Plan,
        time: Step,
        mut people: Vec<Profile>,
        order: Order,
        watch: &mut Watch,
    ) -> Result<(Tracer<'a>, Vec<Profile>), Error> {
        let flows = plan.flows.iter().zip(&network.tail);
        let flows = flows.map(|(flow, &tail)| if self.cover(tail) { flow.clone() } else { Profile::new() });
        let outcome = outcome_at(network, plan, time, |node| self.cover(node), watch)?;
        let mut tracer = Tracer::new(network, flows.collect(), outcome, order);
        let mut scratch = Profile::new();
        for (node, people) in people.iter_mut().enumerate().filter(|(_, people)| !people.is_empty()) {
            tracer.keep_at_home(node, people);
        }
        for (arc, (&tail, &head)) in network.tail.iter().zip(&network.head).enumerate() {
            if self.cover(head) && !self.are_same(tail as usize, head as usize) {
                runs::add(
                    &mut people[head as usize],
                    &plan.flows[arc],
                    network.transit[arc],
                    1,
                    &mut scratch,
                );
            }
        }
        Ok((tracer, people))
    }
}

//! Replaces the knots of a plan by the paths that people take through them, so that no trace can meet a loop.
//!
//! The paths are those that [`super::tidy`] found to be free of loops. Each gets its own copy of its arcs and
//! of the nodes between them. People still enter a knot at the nodes of the network.

use super::UNTIDY;
use super::order::Order;
use super::outcome::Outcome;
use super::regions::Regions;
use super::trace::{End, Tracer};
use crate::runs::{self, Profile, Run};
use crate::{Error, Exit, MAX_RUNS, Network, Plan, Step, Watch};

/// A plan with all that a trace needs. Of the arcs that are copies, only the ends and transit times are set.
#[derive(Clone)]
pub struct Traceable {
    pub network: Network,
    pub plan: Plan,
    pub outcome: Outcome,
    /// By node, when its own people are ready to leave.
    pub people: Vec<Profile>,
    /// By arc, the one that it is a copy of, or itself.
    pub original: Vec<u32>,
}

impl Traceable {
    pub fn new(network: &Network, plan: &Plan, outcome: Outcome, people: Vec<Profile>) -> Self {
        let original = (0..network.arc_count() as u32).collect();
        Self { network: network.clone(), plan: plan.clone(), outcome, people, original }
    }

    /// Fails with [`UNTIDY`] if a trace of the knots in this `order` meets a loop.
    pub fn untied(&self, time: Step, order: Order, watch: &mut Watch) -> Result<Self, Error> {
        let (network, plan, mut untied) = (&self.network, &self.plan, self.clone());
        let knots = Regions::knots(network, plan);
        let at_home =
            |(node, people): (u32, &Profile)| if knots.cover(node) { people.clone() } else { Profile::new() };
        let people = (0..).zip(&self.people).map(at_home).collect();
        let (mut tracer, mut entering) = knots.tracer(network, plan, time, people, order, watch)?;
        (0..network.arc_count())
            .filter(|&arc| knots.cover(network.tail[arc]))
            .for_each(|arc| untied.plan.flows[arc].clear());
        let mut run_count = 0;
        for entry in order.sources(entering.len()) {
            let finish = |tracer: &mut Tracer, end, arrival: &[Run]| {
                let Some(last) = tracer.path.last() else { return Ok(()) };
                let mut head = network.head[last.arc];
                match end {
                    End::Left => {}
                    End::Safe => head = untied.shelter_apart(head, arrival),
                    End::Stranded | End::Loop { .. } => return Err(UNTIDY),
                }
                tracer.claim(arrival, 0, |arc, people| {
                    let tail =
                        if network.tail[arc] as usize == entry { entry as u32 } else { untied.add_node() };
                    untied.add_arc(tail, std::mem::replace(&mut head, tail), arc, people);
                    run_count += people.len();
                });
                if run_count > MAX_RUNS { Err(Error::TooLarge("routes")) } else { Ok(()) }
            };
            let people = std::mem::take(&mut entering[entry]);
            tracer.trace(entry, people, |node| knots.are_same(entry, node), finish, watch)?;
        }
        // What nobody took circles on arcs of transit 0.
        if tracer.untaken[..network.arc_count()].iter().all(Vec::is_empty) { Ok(untied) } else { Err(UNTIDY) }
    }

    /// A copy of the exit `node` that takes `people`, so that they cannot be traced any further.
    fn shelter_apart(&mut self, node: u32, people: &[Run]) -> u32 {
        runs::add(&mut self.outcome.safe[node as usize], people, 0, -1, &mut Profile::new());
        let copy = self.add_node();
        self.outcome.safe[copy as usize] = people.to_vec();
        self.network.exits.push(Exit { node: copy, room: runs::total(people) });
        copy
    }

    fn add_node(&mut self) -> u32 {
        self.outcome.safe.push(Profile::new());
        self.outcome.stranded.push(Profile::new());
        self.people.push(Profile::new());
        self.network.supply.push(0);
        self.network.node_count() as u32 - 1
    }

    fn add_arc(&mut self, tail: u32, head: u32, original: usize, flow: &[Run]) {
        self.network.tail.push(tail);
        self.network.head.push(head);
        self.network.transit.push(self.network.transit[original]);
        self.plan.flows.push(flow.to_vec());
        self.original.push(original as u32);
    }
}

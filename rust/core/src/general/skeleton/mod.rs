//! A smaller network with the same answers, and the way back for its cuts and plans.
//!
//! [`rules`] takes out what needs no decision, and [`nearby`] numbers the rest.
//!
//! Invariant: every cut of the skeleton extends to a cut of the network of no greater value.
//! Cost: linear, and one shortest-path search.

mod nearby;
mod rules;

use super::distance;
use crate::adjacency::Adjacency;
use crate::runs::Profile;
use crate::{Error, Exit, Network, Plan, Release, Step, Watch};
use rules::{Change, History, NONE, Street};

pub struct Skeleton<'a> {
    pub full: &'a Network,
    pub network: Network,
    /// From each of its nodes to the nearest exit.
    pub distance: Vec<Step>,
    /// The full network's node for each of its nodes, and first arc for each of its arcs.
    nodes: Vec<u32>,
    arcs: Vec<u32>,
    history: History,
}

impl<'a> Skeleton<'a> {
    pub fn new(full: &'a Network, watch: &mut Watch) -> Result<Self, Error> {
        let (streets, bypassed, history) = rules::apply(full, watch)?;
        let ends = streets
            .iter()
            .flatten()
            .flat_map(|street| [(street.tail, street.head), (street.head, street.tail)]);
        let left = (0..full.node_count() as u32).filter(|&node| !bypassed[node as usize]);
        let nodes = nearby::order(&Adjacency::new(full.node_count(), ends), full.node_count(), left);
        let mut number = vec![NONE; full.node_count()];
        (0..).zip(&nodes).for_each(|(index, &node)| number[node as usize] = index);
        let kept = (0..)
            .zip(&streets)
            .filter_map(|(arc, street)| Some((number[street.as_ref()?.tail as usize], arc)));
        let arcs = Adjacency::new(nodes.len(), kept).items().to_vec();

        let kept = || arcs.iter().filter_map(|&arc| streets[arc as usize]);
        let releases = full.releases.iter().filter(|people| people.amount > 0);
        let network = Network {
            tail: kept().map(|street| number[street.tail as usize]).collect(),
            head: kept().map(|street| number[street.head as usize]).collect(),
            capacity: kept().map(|street| street.capacity).collect(),
            transit: kept().map(|street| street.transit).collect(),
            windows: arcs.iter().filter_map(|&arc| full.windows.get(arc as usize).copied()).collect(),
            supply: nodes.iter().map(|&node| full.supply[node as usize]).collect(),
            releases: releases
                .map(|&people| Release { node: number[people.node as usize], ..people })
                .collect(),
            exits: full.exits.iter().map(|&exit| Exit { node: number[exit.node as usize], ..exit }).collect(),
        };
        let distance = distance::to_exits(&network, watch)?;
        Ok(Self { full, network, distance, nodes, arcs, history })
    }

    /// Extends finite thresholds to the full network.
    pub fn full_cut(&self, threshold: &[Step]) -> Vec<Step> {
        let mut full = vec![0; self.full.node_count()];
        self.nodes.iter().zip(threshold).for_each(|(&node, &threshold)| full[node as usize] = threshold);
        for change in self.history.changes.iter().rev() {
            match *change {
                Change::NoWayIn { node, from } => {
                    full[node as usize] = full[node as usize].min(full[from as usize])
                }
                Change::Bypassed { node, ref streets } => {
                    full[node as usize] =
                        cheapest_threshold(node, &self.history.streets[streets.clone()], &full);
                }
            }
        }
        full
    }

    /// Nobody waits at a bypassed node.
    pub fn full_plan(&self, plan: Plan) -> Plan {
        let mut flows = vec![Profile::new(); self.full.arc_count()];
        for (&first, flow) in self.arcs.iter().zip(plan.flows) {
            let mut arc = first as usize;
            flows[arc] = flow;
            while let Some(next) = Some(self.history.next_arc[arc]).filter(|&next| next != NONE) {
                flows[next as usize] =
                    flows[arc].iter().map(|run| run.shifted(self.full.transit[arc])).collect();
                arc = next as usize;
            }
        }
        Plan { flows }
    }
}

/// A cut passes an empty node either just before it or just after it.
fn cheapest_threshold(node: u32, streets: &[Street], threshold: &[Step]) -> Step {
    let leaving = streets.iter().filter(|street| street.tail == node);
    let leaving = leaving.map(|street| (threshold[street.head as usize] - street.transit, street.capacity));
    let entering = streets.iter().filter(|street| street.head == node);
    let entering = entering.map(|street| (threshold[street.tail as usize] + street.transit, street.capacity));
    let (latest, capacity_out) = leaving.max().unwrap_or((0, 0));
    match entering.min() {
        Some((earliest, capacity_in)) if earliest < latest && capacity_out < capacity_in => earliest,
        _ => latest.max(0),
    }
}

//! A *preflow* is a flow over time that may leave some people, the *excess*, short of an exit.
//!
//! A round labels the nodes, which logs an *entry* each time a node gains steps from which it can get out.
//! It then moves the excess along that log ([`push`]). If that saves few, scouts look for more ways
//! ([`scouting`]).
//!
//! Invariant: the flow keeps to every capacity and window, and stays valid when the horizon rises.
//! Excess that a full search leaves with no label is stuck for this horizon, and the labels are a cut.
//! Cost: every round gets someone out. Street networks take tens of rounds, whatever the horizon.
//! Source: Goldberg and Tarjan's push-relabel, with a global relabelling in every round.

mod push;
mod resume;
mod scouting;
mod seated;
mod sweep;

pub use seated::Seating;

use super::labels::{End, Goal, Labels};
use super::residual::{ArcFlow, Move, Residual};
use super::return_excess::{Stalls, return_excess};
use super::side_streets;
use super::stock::Stock;
use super::upper_bound::Flow;
use super::{batching, costs, cycles};
use crate::runs::{self, Profile, Run};
use crate::{Amount, Error, MAX_RUNS, MAX_STEP, Network, Plan, Step, UNLIMITED, Watch};

/// Not all who have a label get through in one round, so a search labels this many times what is missing.
const SURPLUS: Amount = 8;
/// A search that takes more entries than this per node is taken to be going round a cycle.
const ENTRIES_PER_NODE: usize = 32;
/// A long road is batched thousands of times, and a mesh of streets hardly ever.
const MANY_BATCHES: usize = 100;

#[derive(Clone)]
pub struct Preflow<'a> {
    network: &'a Network,
    pub residual: Residual,
    pub saved: Amount,
    /// Merging small groups saves memory but delays people, so it starts only at this many runs.
    pub runs_before_batching: usize,
    /// Whether scouts follow a slow round. They pay in the search for the time, and not in making a plan.
    pub scouts: bool,
    /// How fine the periods of batching are, and how often it has happened.
    shared_bits: u32,
    batches: usize,
    /// If it started from seats, the depth of each node's layer.
    depth: Option<Vec<u8>>,
    stock: Stock,
    labels: Labels,
    /// The arcs that no search visits, upstream ones first.
    side_streets: Vec<usize>,
    /// The room left at each node.
    room: Vec<Amount>,
    total: Amount,
    /// The least capacity of an arc.
    narrowest: Amount,
    horizon: Step,
    /// The people who want to take the move in hand, and those who do, by step.
    ready: Profile,
    sent: Profile,
}

impl<'a> Preflow<'a> {
    /// `network` has no useless arc. Set the costs of `residual` before the first round.
    pub fn new(network: &'a Network) -> Self {
        let side_streets = side_streets::find(network);
        let mut preflow = Self {
            network,
            residual: Residual::new(network, &side_streets),
            saved: 0,
            depth: None,
            runs_before_batching: 0,
            scouts: false,
            shared_bits: batching::COARSE,
            batches: 0,
            stock: Stock::new(network),
            labels: Labels::new(network.node_count()),
            side_streets: Vec::new(),
            room: network.room(),
            total: network.total(),
            narrowest: network.capacity.iter().copied().min().unwrap_or(1).max(1),
            horizon: 0,
            ready: Profile::new(),
            sent: Profile::new(),
        };
        for &arc in &side_streets {
            if preflow.gather(network.tail[arc] as usize, -1, MAX_STEP) {
                preflow.schedule(Move::new(arc, false), MAX_STEP);
                preflow.send(network.tail[arc] as usize, network.head[arc] as usize, Move::new(arc, false));
            }
        }
        Self { side_streets, ..preflow }
    }

    /// The same with no flow yet and finer batching, if this one has batched much and coarsely. Rounds undo the delays
    /// of batching a few people at a time, so once they stall it is quicker to start again.
    pub fn finer(&self) -> Option<Self> {
        if self.shared_bits != batching::COARSE || self.batches <= MANY_BATCHES || self.is_seated() {
            return None;
        }
        let Self { scouts, runs_before_batching, .. } = *self;
        let mut finer =
            Self { shared_bits: batching::FINE, scouts, runs_before_batching, ..Self::new(self.network) };
        finer.residual.set_costs(|by| self.residual.link(by).cost);
        Some(finer)
    }

    /// Returns whether `target` people can be safe by `horizon`, and stops as soon as that is known.
    pub fn drain(&mut self, horizon: Step, target: Amount, watch: &mut Watch) -> Result<bool, Error> {
        let mut stalls = Stalls::default();
        while self.saved < target {
            if !self.round(horizon, target, &mut stalls, watch)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Saves some more people, or returns false if the labels show that `target` is out of reach.
    pub fn round(
        &mut self,
        horizon: Step,
        target: Amount,
        stalls: &mut Stalls,
        watch: &mut Watch,
    ) -> Result<bool, Error> {
        if !self.may_reach(horizon, target, watch)? {
            return Ok(false);
        }
        let before = self.saved;
        self.push(watch)?;
        if self.scouts {
            self.scout_if_slow(self.saved - before, target, watch)?;
        }
        if stalls.call_for_return(self.saved - before, target - self.saved) {
            return_excess(&mut self.residual, &mut self.stock, watch)?;
        }
        Ok(true)
    }

    /// Like `drain`, but if `target` is out of reach it still saves as many as can be.
    pub fn saturate(&mut self, horizon: Step, target: Amount, watch: &mut Watch) -> Result<bool, Error> {
        while self.saved < target {
            if self.label(horizon, target, watch)? == 0 {
                return Ok(false);
            }
            self.push(watch)?;
        }
        Ok(true)
    }

    /// Whether one search leaves open that `target` people can be safe by `horizon`. It moves nobody
    /// on, so a lower horizon may follow.
    pub fn may_reach(&mut self, horizon: Step, target: Amount, watch: &mut Watch) -> Result<bool, Error> {
        Ok(self.label(horizon, target, watch)? >= target - self.saved)
    }

    /// Keeps later searches behind a cut whose value is the number saved. No way leads across it, at any later horizon.
    pub fn set_floor(&mut self, threshold: impl Iterator<Item = Step>) {
        self.labels.floor.iter_mut().zip(threshold).for_each(|(floor, step)| *floor = step - 1);
    }

    /// The size of the last label search.
    pub fn entries(&self) -> usize {
        self.labels.log.len()
    }

    /// After a failure, the cut that shows the failure.
    pub fn threshold(&self) -> Vec<Step> {
        self.cut_after(self.labels.last.clone())
    }

    /// The cut that starts one step after these labels, which it extends to the side streets.
    fn cut_after(&self, mut last: Vec<Step>) -> Vec<Step> {
        for &arc in self.side_streets.iter().rev() {
            let link = self.residual.link(Move::new(arc, false));
            let limit = link.limit(last[self.network.head[arc] as usize]);
            last[link.from as usize] = self.residual.latest_start(link, limit).max(-1);
        }
        last.into_iter().map(|last| last + 1).collect()
    }

    /// The flow that arrives by the horizon. Only side streets, which were filled once, hold any later flow.
    pub fn into_flow(mut self, watch: &mut Watch) -> Result<Flow, Error> {
        self = self.without_vacancies(watch)?;
        let arrivals =
            self.residual.arcs.iter().filter_map(|arc| Some(arc.flow.last()?.stop - 1 + arc.transit));
        let time = arrivals.chain(self.network.releases.iter().map(|people| people.step)).fold(0, Step::max);
        let mut flows: Vec<Profile> = self.residual.arcs.into_iter().map(|arc| arc.flow).collect();
        for arc in self.side_streets {
            flows[arc] = runs::within(&flows[arc], 0, self.horizon + 1 - self.network.transit[arc]).collect();
        }
        Ok(Flow { time: time.min(self.horizon), plan: Plan { flows } })
    }

    /// Labels the nodes, and returns how much excess has a label: all that can, or more than `target` needs.
    fn label(&mut self, horizon: Step, target: Amount, watch: &mut Watch) -> Result<Amount, Error> {
        self.set_horizon(horizon);
        let people = (target - self.saved).saturating_mul(SURPLUS).min(self.total - self.saved);
        let entries = ENTRIES_PER_NODE * (self.network.node_count() + 8);
        let mut goal = Goal { horizon, people, entries };
        loop {
            let ends = self.ends();
            if let Some(labelled) = self.labels.search(&self.residual, &self.stock, &ends, goal, watch)? {
                // Cancelling a cycle can fill vacancies, which count as saved only after the next push.
                return Ok(labelled + self.stock.filled);
            }
            if goal.entries > MAX_RUNS {
                return Err(Error::TooLarge("search for routes"));
            }
            let cancelled =
                cycles::cancel(&self.labels.log, &mut self.residual, &mut self.stock, horizon, watch)?;
            goal.entries += if cancelled { goal.entries / 16 } else { goal.entries };
        }
    }

    fn ends(&self) -> Vec<End> {
        let exits = self.network.exits.iter().filter(|exit| self.room[exit.node as usize] > 0);
        let exits = exits.map(|exit| End { node: exit.node, step: self.horizon, cost: 0 });
        let vacancies = self.stock.vacancies().map(|(node, step)| {
            let cost = self.depth.as_ref().map_or(0, |depth| costs::of_vacancy(depth[node as usize]));
            End { node, step, cost }
        });
        exits.chain(vacancies).collect()
    }

    /// People in a shelter count as safe only at the horizon, so a later arrival can still take their place.
    fn set_horizon(&mut self, horizon: Step) {
        for exit in &self.network.exits {
            let (node, sheltered) = (exit.node as usize, exit.room - self.room[exit.node as usize]);
            if sheltered > 0 && horizon != self.horizon {
                self.stock.change(node, &[Run::at(horizon, sheltered)], 0, -1);
                self.stock.change(node, &[Run::at(self.horizon, sheltered)], 0, 1);
            }
        }
        self.horizon = horizon;
        self.stock.settle_all();
    }

    fn settle(&mut self, watch: &mut Watch) {
        self.stock.settle_all();
        self.saved += std::mem::take(&mut self.stock.filled);
        watch.progress.evacuated = self.saved;
        if cfg!(debug_assertions) {
            self.assert_invariants();
        }
    }

    fn check_size(&self) -> Result<(), Error> {
        if self.residual.runs > MAX_RUNS { Err(Error::TooLarge("flow")) } else { Ok(()) }
    }

    fn assert_invariants(&mut self) {
        for (arc, ArcFlow { flow, .. }) in self.residual.arcs.iter().enumerate() {
            let (capacity, window) = (self.network.capacity[arc], self.network.window(arc));
            assert!(flow.is_sorted_by(|one, next| one.stop <= next.start), "runs overlap");
            for run in flow {
                assert!(0 < run.rate && run.rate <= capacity, "a flow is negative or over capacity");
                assert!(window.opens <= run.start && run.stop <= window.closes, "an arc is used while shut");
            }
        }
        let mut excess = 0;
        for node in 0..self.network.node_count() {
            let shortage = self.stock.shortage(node);
            assert!(self.is_seated() || shortage.is_empty(), "people leave a node before they arrive");
            assert!(self.room[node] >= 0, "a shelter is overfull");
            excess += runs::total(self.stock.excess(node));
        }
        assert_eq!(self.saved + excess, self.total, "people were lost or made up");
    }

    /// Makes the node's excess in `old + 1..=new` ready, and returns whether there is any.
    #[inline]
    fn gather(&mut self, node: usize, old: Step, new: Step) -> bool {
        if self.stock.last_excess[node] <= old {
            return false;
        }
        self.ready.clear();
        self.ready.extend(runs::within(self.stock.excess(node), old + 1, new + 1));
        !self.ready.is_empty()
    }

    /// Finds the earliest departures of those who are ready and can arrive by the step `last`.
    /// Returns the first step that is too late to start.
    #[inline]
    fn schedule(&mut self, by: Move, last: Step) -> Step {
        let stop = (last + 1).saturating_sub(self.residual.shift(by));
        self.sent.clear();
        self.residual.departures(by, &self.ready, stop, &mut self.sent);
        stop
    }

    #[inline]
    fn send(&mut self, from: usize, to: usize, by: Move) {
        if !self.sent.is_empty() {
            self.residual.send(by, &self.sent, 0);
            self.stock.transfer(from, to, &self.sent, self.residual.shift(by));
        }
    }

    /// Saves the excess in `old + 1..=new` at the end of a way: in a vacancy, or at an exit.
    fn arrive(&mut self, exit: usize, old: Step, new: Step) {
        let is_ready = self.gather(exit, old, new);
        self.saved += std::mem::take(&mut self.stock.filled);
        if !is_ready || self.room[exit] == 0 {
            return;
        }
        let amount = runs::total(&self.ready).min(self.room[exit]);
        self.saved += amount;
        if self.room[exit] == UNLIMITED {
            self.stock.change(exit, &self.ready, 0, -1);
        } else {
            self.room[exit] -= amount;
            self.stock.change(exit, &[Run::at(self.horizon, amount)], 0, -1);
        }
    }
}

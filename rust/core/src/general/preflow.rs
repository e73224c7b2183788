//! People on their way: a flow over time that may leave some of them, the *excess*, short of an exit.
//!
//! A round labels the nodes and then walks the log of labels backward. Each entry moves the node's
//! excess in its steps one move on, as early as there is room. One push covers a whole stretch of time.
//!
//! Invariant: the flow keeps to every capacity and window, and stays valid when the horizon rises.
//! Excess that a full search leaves with no label is stuck for this horizon, and the labels are a cut.
//! Cost: every round gets someone out. Street networks take tens of rounds, whatever the horizon.
//! Source: Goldberg and Tarjan's push-relabel, with a global relabelling in every round.

use super::bunching::Bunching;
use super::feeders;
use super::labels::{AT_EXIT, Goal, Labels};
use super::recall::{Stalls, recall};
use super::residual::{Move, Residual};
use super::spirals;
use super::stock::Stock;
use crate::runs::{self, Profile, Run};
use crate::{Amount, Error, MAX_RUNS, MAX_STEP, Network, Plan, Step, UNLIMITED, Watch};

/// Not all who have a label get through in one round, so a search labels this many times what is missing.
const SURPLUS: Amount = 8;
/// A search that takes more entries than this per node is taken to be circling.
const ENTRIES_PER_NODE: usize = 32;

#[derive(Clone)]
pub struct Preflow<'a> {
    network: &'a Network,
    pub residual: Residual,
    pub saved: Amount,
    /// Nobody is held back in blocks until the flow has this many runs.
    pub runs_before_bunching: usize,
    stock: Stock,
    labels: Labels,
    feeders: Vec<usize>,
    /// The room left at each node.
    room: Vec<Amount>,
    total: Amount,
    horizon: Step,
    ready: Profile,
    sent: Profile,
}

impl<'a> Preflow<'a> {
    /// `network` has no useless arc. Set the costs of `residual` before the first round.
    pub fn new(network: &'a Network) -> Self {
        let feeders = feeders::find(network);
        let mut preflow = Self {
            network,
            residual: Residual::new(network, &feeders),
            saved: 0,
            runs_before_bunching: 0,
            stock: Stock::new(network),
            labels: Labels::new(network.node_count()),
            feeders: Vec::new(),
            room: network.room(),
            total: network.total(),
            horizon: 0,
            ready: Profile::new(),
            sent: Profile::new(),
        };
        for &arc in &feeders {
            if preflow.gather(network.tail[arc] as usize, -1, MAX_STEP) {
                preflow.schedule(Move::new(arc, false), MAX_STEP);
                preflow.send(network.tail[arc] as usize, network.head[arc] as usize, Move::new(arc, false));
            }
        }
        Self { feeders, ..preflow }
    }

    /// Returns whether `target` people can be safe by `horizon`, and stops as soon as that is known.
    pub fn drain(&mut self, horizon: Step, target: Amount, watch: &mut Watch) -> Result<bool, Error> {
        let mut stalls = Stalls::default();
        while self.saved < target {
            if !self.may_reach(horizon, target, watch)? {
                return Ok(false);
            }
            let before = self.saved;
            self.push(watch)?;
            if stalls.calls_for_recall(self.saved - before, target - self.saved) {
                recall(&mut self.residual, &mut self.stock, watch)?;
            }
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

    /// After a failure, the cut that shows the failure.
    pub fn threshold(&self) -> Vec<Step> {
        let mut last = self.labels.last.clone();
        for &arc in self.feeders.iter().rev() {
            let link = self.residual.link(Move::new(arc, false));
            let limit = link.limit(last[self.network.head[arc] as usize]);
            last[link.from as usize] = self.residual.latest_start(link, limit).max(-1);
        }
        last.into_iter().map(|last| last + 1).collect()
    }

    /// The flow that arrives by the horizon. Only feeders hold any other.
    pub fn into_plan(self) -> Plan {
        let mut flows: Vec<Profile> = self.residual.arcs.into_iter().map(|arc| arc.flow).collect();
        for arc in self.feeders {
            flows[arc] = runs::within(&flows[arc], 0, self.horizon + 1 - self.network.transit[arc]).collect();
        }
        Plan { flows }
    }

    /// Labels the nodes, and returns how much excess has a label: all that can, or more than `target` needs.
    fn label(&mut self, horizon: Step, target: Amount, watch: &mut Watch) -> Result<Amount, Error> {
        self.set_horizon(horizon);
        let people = (target - self.saved).saturating_mul(SURPLUS).min(self.total - self.saved);
        let entries = ENTRIES_PER_NODE * (self.network.node_count() + 8);
        let mut goal = Goal { horizon, people, entries };
        loop {
            let exits =
                self.network.exits.iter().map(|exit| exit.node).filter(|&node| self.room[node as usize] > 0);
            if let Some(labelled) = self.labels.search(&self.residual, &self.stock, exits, goal, watch)? {
                return Ok(labelled);
            }
            if goal.entries > MAX_RUNS {
                return Err(Error::TooLarge("search for routes"));
            }
            let cancelled =
                spirals::cancel(&self.labels.log, &mut self.residual, &mut self.stock, horizon, watch)?;
            goal.entries += if cancelled { goal.entries / 16 } else { goal.entries };
        }
    }

    /// Those in a shelter leave its stock at the horizon, so that any later arrival can take their place.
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

    fn push(&mut self, watch: &mut Watch) -> Result<(), Error> {
        let mut bunching = Bunching::default();
        for index in (0..self.labels.log.len()).rev() {
            let entry = self.labels.log[index];
            let node = entry.node as usize;
            self.labels.last[node] = entry.old;
            if !self.gather(node, entry.old, entry.new) {
                continue;
            }
            watch.tick(16 + self.ready.len())?;
            if entry.parent == AT_EXIT {
                self.shelter(node);
                continue;
            }
            let to = self.labels.log[entry.parent as usize].node as usize;
            let stop = self.schedule(entry.by, self.labels.last[to]);
            if self.residual.runs >= self.runs_before_bunching {
                bunching.apply(&self.labels.log, index, &self.residual, &mut self.sent, stop);
            }
            self.send(node, to, entry.by);
            if self.residual.runs > MAX_RUNS {
                return Err(Error::TooLarge("flow"));
            }
        }
        self.stock.settle_all();
        watch.progress.evacuated = self.saved;
        Ok(())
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

    fn shelter(&mut self, exit: usize) {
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

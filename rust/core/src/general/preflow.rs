//! preflow

use super::labels::{AT_EXIT, Labels};
use super::residual::{Move, Residual};
use super::spirals;
use super::stock::Stock;
use crate::runs::{self, Profile, Run};
use crate::{Amount, Error, MAX_RUNS, NEVER, Network, Plan, Step, UNLIMITED, Watch};

thread_local! { pub static STATS: std::cell::RefCell<[f64; 12]> = const { std::cell::RefCell::new([0.; 12]) }; }
pub fn stat(i: usize, v: f64) {
    STATS.with_borrow_mut(|s| s[i] += v)
}
pub fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).map_or(default, |v| v.parse().unwrap())
}

#[derive(Clone)]
pub struct Preflow<'a> {
    pub network: &'a Network,
    pub residual: Residual,
    pub stock: Stock,
    pub labels: Labels,
    /// The room left at each node.
    pub room: Vec<Amount>,
    pub saved: Amount,
    ready: Profile,
    sent: Profile,
    total: Amount,
    horizon: Step,
    multi: f64,
    trace: bool,
}

impl<'a> Preflow<'a> {
    pub fn new(network: &'a Network, distance: &[Step]) -> Self {
        let room = network.room();
        let residual = Residual::new(network, &room);
        let mean = network.transit.iter().map(|&t| t as f64).sum::<f64>() / network.arc_count() as f64;
        let (ft, fr, fh, bt, br, bh) =
            (knob("FT", 2.), knob("FR", 8.), knob("FH", 1.), knob("BT", 0.), knob("BR", 0.), knob("BH", 1.));
        let costs = residual
            .links
            .items()
            .iter()
            .map(|link| {
                let arc = link.by.arc();
                let t = network.transit[arc] as f64 / mean;
                let r = (network.transit[arc] as f64 + distance[network.head[arc] as usize] as f64
                    - distance[network.tail[arc] as usize] as f64)
                    / mean;
                let c = if link.by.is_backward() { bt * t + br * r + bh } else { ft * t + fr * r + fh };
                c.round().clamp(-2000., 2000.) as i16
            })
            .collect();
        Self {
            network,
            stock: Stock::new(network),
            labels: Labels::new(network.node_count(), costs),
            residual,
            room,
            saved: 0,
            ready: Profile::new(),
            sent: Profile::new(),
            total: network.total(),
            horizon: 0,
            multi: knob("MULTI", 0.),
            trace: knob("TRACE", 0.) > 0.,
        }
    }

    /// Returns whether `target` people can be safe by `horizon`, and stops as soon as that is known.
    pub fn drain(&mut self, horizon: Step, target: Amount, watch: &mut Watch) -> Result<bool, Error> {
        while self.saved < target {
            if self.label(horizon, watch)? < target {
                return Ok(false);
            }
            self.push(watch)?;
        }
        Ok(true)
    }

    /// Like `drain`, but if `target` is out of reach it still saves as many as can be.
    pub fn saturate(&mut self, horizon: Step, target: Amount, watch: &mut Watch) -> Result<bool, Error> {
        while self.saved < target {
            if self.label(horizon, watch)? == self.saved {
                return Ok(false);
            }
            self.push(watch)?;
        }
        Ok(true)
    }

    /// After a failed `drain` or `saturate`, the cut that shows the failure.
    pub fn threshold(&self) -> Vec<Step> {
        self.labels.nodes.iter().map(|label| label.last + 1).collect()
    }

    pub fn into_plan(self) -> Plan {
        Plan { flows: self.residual.arcs.into_iter().map(|arc| arc.flow).collect() }
    }

    /// Labels the nodes, and returns how many people are safe or have a label.
    fn label(&mut self, horizon: Step, watch: &mut Watch) -> Result<Amount, Error> {
        let t0 = std::time::Instant::now();
        self.set_horizon(horizon);
        let mut budget = knob("BUDGET", 32.) as usize * self.network.node_count() + 256;
        loop {
            let exits =
                self.network.exits.iter().map(|exit| exit.node).filter(|&node| self.room[node as usize] > 0);
            if self.labels.search(&self.residual, &self.stock, exits, horizon, budget, watch)? {
                break;
            }
            if budget > MAX_RUNS {
                return Err(Error::TooLarge("search for routes"));
            }
            let cancelled =
                spirals::cancel(&self.labels.log, &mut self.residual, &mut self.stock, horizon, watch)?;
            budget += if cancelled { budget / 16 } else { budget };
        }
        let stuck = self.stuck();
        stat(0, 1.);
        stat(1, self.labels.log.len() as f64);
        stat(2, t0.elapsed().as_secs_f64());
        if self.trace {
            eprintln!(
                "T {horizon} left {} active {} log {} stuck {stuck} runs {}",
                self.total - self.saved,
                self.stock.active.len(),
                self.labels.log.len(),
                self.residual.runs
            );
        }
        Ok(self.total - stuck)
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

    fn stuck(&mut self) -> Amount {
        let mut stuck = 0;
        for index in 0..self.stock.active.len() {
            let node = self.stock.active[index] as usize;
            let last = self.labels.nodes[node].last;
            if self.stock.last_excess[node] > last {
                stuck +=
                    runs::within(self.stock.excess(node), last + 1, NEVER).map(Run::amount).sum::<Amount>();
            }
        }
        stuck
    }

    fn push(&mut self, watch: &mut Watch) -> Result<(), Error> {
        let t0 = std::time::Instant::now();
        for index in (0..self.labels.log.len()).rev() {
            let entry = self.labels.log[index];
            let node = entry.node as usize;
            self.labels.nodes[node].last = entry.old;
            if !self.gather(node, entry.old, entry.new) {
                continue;
            }
            watch.tick(16 + self.ready.len())?;
            if entry.parent == AT_EXIT {
                self.shelter(node);
                continue;
            }
            let to = self.labels.log[entry.parent as usize].node as usize;
            let shift = self.residual.link(entry.by).shift;
            if self.advance(node, to, entry.by, shift) || self.multi == 0. {
                continue;
            }
            self.gather(node, entry.old, entry.new);
            for slot in self.residual.links.range(node) {
                let link = self.residual.links.items()[slot];
                let by = link.by.reversed();
                if self.multi == 2. && by.is_backward() {
                    continue;
                }
                if self.multi == 3. && !by.is_backward() {
                    continue;
                }
                if by != entry.by
                    && self.labels.nodes[link.from as usize].last + link.shift >= self.ready[0].start
                {
                    if self.advance(node, link.from as usize, by, -link.shift) {
                        break;
                    }
                    if !self.sent.is_empty() && !self.gather(node, entry.old, entry.new) {
                        break;
                    }
                }
            }
        }
        self.stock.settle_all();
        watch.progress.evacuated = self.saved;
        stat(3, t0.elapsed().as_secs_f64());
        Ok(())
    }

    #[inline]
    fn gather(&mut self, node: usize, old: Step, new: Step) -> bool {
        if self.stock.last_excess[node] <= old {
            return false;
        }
        self.ready.clear();
        self.ready.extend(runs::within(self.stock.excess(node), old + 1, new + 1));
        !self.ready.is_empty()
    }

    /// Returns whether all who are ready have left.
    fn advance(&mut self, from: usize, to: usize, by: Move, shift: Step) -> bool {
        self.sent.clear();
        let stop = (self.labels.nodes[to].last + 1).saturating_sub(shift);
        self.residual.departures(by, &self.ready, stop, &mut self.sent);
        if self.sent.is_empty() {
            return false;
        }
        stat(4, 1.);
        self.residual.send(by, &self.sent, 0);
        self.stock.change(from, &self.sent, 0, -1);
        self.stock.change(to, &self.sent, shift, 1);
        runs::total(&self.sent) == runs::total(&self.ready)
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

//! The evacuation time of a forest and its certificate.
//!
//! Steps are counted at the exit, so flows need no shifting. Only an arc that is narrower than all
//! arcs after it can hold anyone up for good. Its tail is a *station*, as is each exit, and all
//! other nodes hand their people to the next station. A station's outflow is the sum of what it is
//! handed, queued through its arc. The smaller outflows are added into the largest.
//!
//! The cut starts at the exits at the evacuation time, and moves outward. At a station that has a
//! queue at the cut's step, it goes back to the step at which the queue began. The arcs are full
//! over these jumps, and the people behind the cut are those who pass them and those still inside.
//!
//! Cost: O(n log^2 n). Source: Mamada, Uno, Makino and Fujishige, "An O(n log^2 n) algorithm for the
//! optimal sink location problem in dynamic tree networks", as cited by Kamiyama, Katoh and Takizawa.

use std::mem::take;
use std::ops::Range;

use super::outflow::Outflow;
use super::shape::Branch;
use super::span::{Cause, Jump, NO_JUMP};
use crate::assembly::overlay;
use crate::runs::Run;
use crate::{Amount, Error, Network, Quickest, Step, UNLIMITED, Watch};

/// The station that stands for all exits.
const EXITS: usize = 0;

#[derive(Default)]
struct Station {
    parent: u32,
    capacity: Amount,
    /// The people of the nodes that it gathers, and the outflows of its children but the largest.
    handed: Vec<Run>,
    largest: Option<Box<(usize, Outflow)>>,
    /// Its part of `Sweep::causes`. It is empty for a largest child, which goes on with its parent's.
    causes: Range<usize>,
}

#[derive(Default)]
struct Sweep {
    /// Each after its parent.
    stations: Vec<Station>,
    jumps: Vec<Jump>,
    /// Each cause holds from the step after the previous entry's up to and including its own.
    causes: Vec<(Step, Cause)>,
}

pub fn quickest(network: &Network, branches: &[Branch], watch: &mut Watch) -> Result<Quickest, Error> {
    let mut sweep = Sweep::default();
    sweep.stations.push(Station { capacity: UNLIMITED, ..Station::default() });
    let mut station_of = vec![EXITS as u32; branches.len()];
    for (position, branch) in branches.iter().enumerate().skip(network.exits.len()) {
        watch.tick(4)?;
        let parent = station_of[branch.parent as usize];
        station_of[position] = parent;
        if branch.width < branches[branch.parent as usize].width {
            station_of[position] = sweep.stations.len() as u32;
            sweep.stations.push(Station { parent, capacity: branch.width, ..Station::default() });
        }
        let supply = network.supply[branch.node as usize];
        if supply > 0 {
            sweep.stations[station_of[position] as usize].handed.push(Run::at(branch.distance, supply));
            watch.progress.lower_bound = watch.progress.lower_bound.max(branch.distance);
        }
    }

    for station in (1..sweep.stations.len()).rev() {
        sweep.drain(station, watch)?;
    }
    if let Some(largest) = sweep.stations[EXITS].largest.take() {
        sweep.hand_over(largest.0, largest.1);
    }
    let time = sweep.stations[EXITS].handed.iter().map(|run| run.stop - 1).max().unwrap_or(0);

    let cut = sweep.cut(time);
    let mut threshold = vec![0; network.node_count()];
    for (branch, &station) in branches.iter().zip(&station_of) {
        threshold[branch.node as usize] = (cut[station as usize].0 - branch.distance).max(0);
    }
    Ok(Quickest { time, threshold })
}

impl Sweep {
    /// Queues all that `station` was handed through its arc, and offers the outflow to its parent.
    fn drain(&mut self, station: usize, watch: &mut Watch) -> Result<(), Error> {
        let Station { parent, capacity, ref mut handed, ref mut largest, .. } = self.stations[station];
        if handed.is_empty() && largest.is_none() {
            return Ok(());
        }
        watch.tick(64 + 16 * handed.len())?;
        let outflow = largest.take().map_or_else(Outflow::nobody, |largest| largest.1);
        let outflow = outflow.add(&overlay(&take(handed)), &mut self.jumps);
        let outflow = outflow.cap(capacity, station as u32, &mut self.jumps)?;
        if self.jumps.len() >= NO_JUMP as usize {
            return Err(Error::TooLarge("certificate"));
        }

        let mut smaller = (station, outflow);
        match &mut self.stations[parent as usize].largest {
            vacant @ None => *vacant = Some(Box::new(smaller)),
            Some(largest) => {
                if largest.1.span_count() < smaller.1.span_count() {
                    std::mem::swap(&mut **largest, &mut smaller);
                }
                self.hand_over(smaller.0, smaller.1);
            }
        }
        Ok(())
    }

    /// Gives the parent an outflow as plain runs, and keeps its causes.
    fn hand_over(&mut self, station: usize, outflow: Outflow) {
        let (parent, first) = (self.stations[station].parent as usize, self.causes.len());
        outflow.flatten(&mut self.jumps, &mut |span| {
            if span.base > 0 {
                self.stations[parent].handed.push(Run {
                    start: span.start,
                    stop: span.stop,
                    rate: span.base,
                });
            }
            match self.causes[first..].last_mut() {
                Some(last) if last.1 == span.cause => last.0 = span.stop,
                _ => self.causes.push((span.stop, span.cause)),
            }
        });
        self.stations[station].causes = first..self.causes.len();
    }

    /// The step of the cut at each station, with the next jump beyond it.
    fn cut(&self, time: Step) -> Vec<(Step, Cause)> {
        let mut cut = vec![(time, NO_JUMP); self.stations.len()];
        for (number, station) in self.stations.iter().enumerate().skip(1) {
            let (step, mut cause) = cut[station.parent as usize];
            let causes = &self.causes[station.causes.clone()];
            if !causes.is_empty() {
                // Nobody is held up before step 0.
                let holding = causes[causes.partition_point(|&(last, _)| last < step)].1;
                cause = if step == 0 { NO_JUMP } else { holding };
            }
            cut[number] = match self.jumps.get(cause as usize) {
                Some(jump) if jump.station as usize == number => (jump.step, jump.then),
                _ => (step, cause),
            };
        }
        cut
    }
}

//! Times that no plan can beat, each with the cut that proves it.
//!
//! Any group of people gives one: the time that the group needs with the network to itself, which
//! [`static_flow`] finds. So a guess at the group may be as rough as it likes, and the bound is still exact.

use super::beside::beside;
use super::static_flow::{self, Repeated};
use super::{descent, estimate};
use crate::certificate::people_behind;
use crate::{Amount, Error, MAX_STEP, NEVER, Network, Quickest, Step, Watch};

/// A network is large if so many nodes have three or more ways on. Rounds at a horizon that is too short
/// then cost more than careful guessing does.
const LARGE: usize = 10_000;
/// A descent starts only from a group whose time is short of the bound by less than one part in this many.
const WORTH_DESCENDING: Step = 16;
/// Nor from a group with fewer than one in this many of the people, which rounds find quickly enough.
const FEW: Amount = 100;

/// The best bound so far on the time by which `target` people can be safe.
#[derive(Clone)]
pub struct LowerBound<'a> {
    pub cut: Quickest,
    pub is_large: bool,
    network: &'a Network,
    /// From each node to the nearest exit.
    distance: &'a [Step],
    target: Amount,
}

impl<'a> LowerBound<'a> {
    /// The time that the walk alone takes, if the farthest people are the ones left behind.
    pub fn by_distance(network: &'a Network, distance: &'a [Step], target: Amount) -> Result<Self, Error> {
        let time = longest_walk(network, distance, target);
        if time > MAX_STEP {
            return Err(Error::HorizonTooLong);
        }
        let mut threshold: Vec<Step> = distance.iter().map(|&distance| (time - distance).max(0)).collect();
        network
            .exits
            .iter()
            .filter(|exit| exit.room > 0)
            .for_each(|exit| threshold[exit.node as usize] = time);
        let mut ways = vec![0; network.node_count()];
        network.tail.iter().for_each(|&tail| ways[tail as usize] += 1);
        let is_large = ways.into_iter().filter(|&ways: &u32| ways >= 3).count() >= LARGE;
        Ok(Self { cut: Quickest { time, threshold }, is_large, network, distance, target })
    }

    /// The same bound for a network with the same nodes and distances.
    pub fn on(&self, network: &'a Network) -> Self {
        Self { network, ..self.clone() }
    }

    /// Tries the groups that [`estimate`] names.
    pub fn guess(&mut self, threads: Option<usize>, watch: &mut Watch) -> Result<(), Error> {
        let (time, model) = (self.cut.time, if self.is_large { estimate::CAREFUL } else { estimate::ROUGH });
        let mut groups = estimate::crowded(self.network, self.distance, time, self.target, model, watch)?;
        groups.reverse();
        if self.is_large {
            // Of two groups that are alike, the first is for a horizon nearer the truth.
            groups.dedup_by(|next, kept| are_alike(next, kept));
            self.try_all_near(&groups, threads, watch)?;
        } else {
            for group in &groups {
                self.try_group(group, watch)?;
                if self.cut.time > time {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Descents from different groups end at different cuts, and no quick test says which will be best.
    fn try_all_near(
        &mut self,
        groups: &[Vec<bool>],
        threads: Option<usize>,
        watch: &mut Watch,
    ) -> Result<(), Error> {
        let try_every_other = |lower: &mut Self, first: usize, watch: &mut Watch| {
            for group in groups.iter().skip(first).step_by(2) {
                let cut = lower.best_near(&behind(group), NEVER, watch)?;
                lower.keep(cut, watch);
            }
            Ok(())
        };
        let start = self.clone();
        let second = |watch: &mut Watch| {
            let mut lower = start.clone();
            try_every_other(&mut lower, 1, watch).map(|()| lower.cut)
        };
        let cut = beside(threads, watch, |watch| try_every_other(self, 0, watch).map(|()| true), second)?;
        self.keep(cut, watch);
        Ok(())
    }

    pub fn try_group(&mut self, group: &[bool], watch: &mut Watch) -> Result<(), Error> {
        let cut = self.least_time(&behind(group), NEVER, self.cut.time + 1, watch)?;
        self.keep(cut, watch);
        Ok(())
    }

    /// Tries the group behind a cut of another network with the same nodes.
    pub fn try_cut(&mut self, cut: &Quickest, watch: &mut Watch) -> Result<(), Error> {
        let cut = self.least_time(&cut.threshold, cut.time, self.cut.time + 1, watch)?;
        self.keep(cut, watch);
        Ok(())
    }

    /// Raises the bound to the time that the group behind its own cut needs.
    pub fn tighten(&mut self, watch: &mut Watch) -> Result<(), Error> {
        if let Some(cut) = self.least_time(&self.cut.threshold, self.cut.time, self.cut.time, watch)? {
            watch.progress.lower_bound = cut.time;
            self.cut = cut;
        }
        Ok(())
    }

    /// The best cut near a rough one for the step `end`, if it beats the bound.
    pub fn best_near(
        &self,
        threshold: &[Step],
        end: Step,
        watch: &mut Watch,
    ) -> Result<Option<Quickest>, Error> {
        let close = self.cut.time - self.cut.time / WORTH_DESCENDING;
        let Some(Repeated { cut, rates }) = self.repeated_flow(threshold, end, close, watch)? else {
            return Ok(None);
        };
        if people_behind(self.network, &cut.threshold) < self.network.total() / FEW {
            return Ok((cut.time > self.cut.time).then_some(cut));
        }
        let improved = descent::improve(self.network, &cut, &rates, watch)?;
        self.least_time(&improved, cut.time, self.cut.time + 1, watch)
    }

    /// On a tie the earlier cut stays, since the distance explains a time better than a queue does.
    pub fn keep(&mut self, cut: Option<Quickest>, watch: &mut Watch) {
        if let Some(cut) = cut.filter(|cut| cut.time > self.cut.time) {
            // A copy of this bound may have reported a higher one.
            watch.progress.lower_bound = watch.progress.lower_bound.max(cut.time);
            self.cut = cut;
        }
    }

    /// The time needed by the people behind a cut for the step `end`, if that is `at_least` steps. All others
    /// count as saved, and the exits behind the cut as full.
    fn least_time(
        &self,
        threshold: &[Step],
        end: Step,
        at_least: Step,
        watch: &mut Watch,
    ) -> Result<Option<Quickest>, Error> {
        Ok(self.repeated_flow(threshold, end, at_least, watch)?.map(|flow| flow.cut))
    }

    /// The same with their flow.
    fn repeated_flow(
        &self,
        threshold: &[Step],
        end: Step,
        at_least: Step,
        watch: &mut Watch,
    ) -> Result<Option<Repeated>, Error> {
        let (network, mut needed) = (self.network, self.target);
        let mut released = vec![NEVER; network.node_count()];
        for people in network.people() {
            let node = people.node as usize;
            if threshold[node] > people.step {
                needed -= people.amount;
            } else {
                released[node] = released[node].min(people.step);
            }
        }
        let mut is_sink = vec![false; network.node_count()];
        for exit in &network.exits {
            if threshold[exit.node as usize] == end {
                is_sink[exit.node as usize] = true;
            } else {
                needed = needed.saturating_sub(exit.room);
            }
        }
        if needed <= 0 {
            return Ok(None);
        }
        static_flow::least_time(network, &released, &is_sink, needed, at_least, None, watch)
    }
}

/// The cut for all time that has just `group` behind it.
fn behind(group: &[bool]) -> Vec<Step> {
    group.iter().map(|&is_behind| if is_behind { 0 } else { NEVER }).collect()
}

/// Whether all but a tenth of the nodes in either set are in both.
fn are_alike(one: &[bool], other: &[bool]) -> bool {
    let count = |test: fn(bool, bool) -> bool| one.iter().zip(other).filter(|&(&a, &b)| test(a, b)).count();
    10 * count(|a, b| a != b) <= count(|a, b| a | b)
}

fn longest_walk(network: &Network, distance: &[Step], target: Amount) -> Step {
    let arrival = |node: u32, step: Step| distance[node as usize].saturating_add(step);
    let mut arrivals: Vec<_> =
        network.people().map(|people| (arrival(people.node, people.step), people.amount)).collect();
    if target < network.total() {
        arrivals.sort_unstable();
    }
    let (mut time, mut missing) = (0, target);
    for (arrival, amount) in arrivals {
        if missing > 0 {
            (time, missing) = (time.max(arrival), missing - amount);
        }
    }
    time
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_with_a_worse_group_does_not_lower_the_reported_bound() -> Result<(), Error> {
        let doors = Network::from_arcs(&[(1, 0, 1, 1), (2, 0, 1, 1)], &[0, 9, 5], &[0]);
        let (mut lower, watch) = (LowerBound::by_distance(&doors, &[0, 1, 1], 14)?, &mut Watch::none());
        let mut copy = lower.clone();
        lower.try_group(&[false, true, false], watch)?;
        copy.try_group(&[false, false, true], watch)?;
        assert_eq!((copy.cut.time, watch.progress.lower_bound), (5, 9));
        Ok(())
    }
}

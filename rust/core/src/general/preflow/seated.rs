//! A preflow that starts from [`seats`], so that people need only reach a *vacancy*: a seat with nobody in it.
//!
//! Searches treat a vacancy as an exit that is open until the seat departs. Those that are left at the end are
//! taken out of the plan.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Preflow;
use crate::general::residual::Move;
use crate::general::static_flow::{Seats, seats};
use crate::general::{costs, distance, side_streets};
use crate::runs;
use crate::{Amount, Error, Network, Quickest, Step, Watch};

/// An arc is a *brief* part of a bottleneck if it crosses the cut for less than one step in this many. Where a few
/// long queues set the time, rounds find the ways to them sooner than the ways to all the seats.
const BRIEF: Step = 16;
/// A vacancy may circle in a short loop until the horizon, and taking it out costs the square of its turns.
const LONGEST_HORIZON: Step = 100_000;
/// Vacancies are taken to be circling if they visit more nodes than this per node and run of the flow.
const VISITS_PER_RUN: usize = 32;

/// When seats are made, and for whom.
#[derive(Clone, Copy)]
pub struct Seating {
    /// Seats pay if the bottleneck has `brief_arcs` brief parts, and either those pass one in `brief_share` of the people
    /// or the network has at least `nodes` nodes.
    brief_arcs: usize,
    brief_share: Amount,
    nodes: usize,
    /// If false, they are only for the people behind the bottleneck.
    is_for_everyone: bool,
}

impl Seating {
    /// The people in front of the bottleneck get no seats. Those would put them on slow streets, though they can leave
    /// early on the fast ones.
    pub const FOR_SHORT_ROUTES: Self =
        Self { brief_arcs: 400, brief_share: 16, nodes: usize::MAX, is_for_everyone: false };
    pub const FOR_SPEED: Self =
        Self { brief_arcs: 200, brief_share: 40, nodes: 50_000, is_for_everyone: true };
}

impl<'a> Preflow<'a> {
    /// The best start for a `horizon` that `cut` nearly rules out: seats, or no flow at all.
    pub fn for_cut(
        network: &'a Network,
        cut: &Quickest,
        horizon: Step,
        seating: Seating,
        watch: &mut Watch,
    ) -> Result<Self, Error> {
        let at = |node: u32| cut.threshold[node as usize];
        let brief = (0..network.arc_count()).filter_map(|arc| {
            let steps = at(network.head[arc]) - at(network.tail[arc]) - network.transit[arc];
            (1..cut.time / BRIEF).contains(&steps).then(|| steps.saturating_mul(network.capacity[arc]))
        });
        let passed = || brief.clone().fold(0, Amount::saturating_add);
        let seats_pay = !network.is_constrained()
            && horizon <= LONGEST_HORIZON
            && brief.clone().count() >= seating.brief_arcs
            && (passed() >= network.total() / seating.brief_share || network.node_count() >= seating.nodes);
        let seated =
            if seats_pay { Self::seated(network, &cut.threshold, horizon, seating, watch)? } else { None };
        Ok(seated.unwrap_or_else(|| Self::new(network)))
    }

    /// The network has no constraint. `None` if the seats are too many to count.
    fn seated(
        network: &'a Network,
        threshold: &[Step],
        horizon: Step,
        seating: Seating,
        watch: &mut Watch,
    ) -> Result<Option<Self>, Error> {
        let mut preflow = Self { horizon, scouts: true, ..Self::new(network) };
        let is_sent = side_streets::by_arc(network, &preflow.side_streets);
        let mut people: Vec<Amount> =
            (0..network.node_count()).map(|node| runs::total(preflow.stock.excess(node))).collect();
        network.exits.iter().for_each(|exit| people[exit.node as usize] = 0);
        if !seating.is_for_everyone {
            people
                .iter_mut()
                .zip(threshold)
                .filter(|(_, step)| **step > 0)
                .for_each(|(people, _)| *people = 0);
        }
        let Some(Seats { plan, depth }) = seats(network, |arc| !is_sent[arc], people, horizon, watch)? else {
            return Ok(None);
        };
        preflow.depth = Some(depth);
        preflow.residual.set_costs(costs::to_seats(network));
        for (arc, flow) in plan.flows.into_iter().enumerate() {
            watch.tick(16 * flow.len())?;
            preflow.sent = flow;
            preflow.send(network.tail[arc] as usize, network.head[arc] as usize, Move::new(arc, false));
        }
        network.exits.iter().for_each(|exit| preflow.arrive(exit.node as usize, -1, horizon));
        preflow.settle(watch);
        Ok(Some(preflow))
    }

    pub fn is_seated(&self) -> bool {
        self.depth.is_some()
    }

    /// A preflow that saves as many people by the same horizon, and has no vacancy.
    pub(super) fn without_vacancies(mut self, watch: &mut Watch) -> Result<Self, Error> {
        let (network, horizon, saved) = (self.network, self.horizon, self.saved);
        let most = VISITS_PER_RUN * (network.node_count() + self.residual.runs);
        if !self.is_seated() || self.cancel_vacancies(most, watch)? {
            return Ok(self);
        }
        // In a loop that takes no time, one vacancy could turn once for each of a billion seats.
        self = Self::new(network);
        self.residual.set_costs(costs::fast(network, &distance::to_exits(network, watch)?));
        let is_done = self.drain(horizon, saved, watch)?;
        is_done.then_some(self).ok_or(Error::Internal("people who had seats found no way out"))
    }

    /// Cancels each vacant departure, which passes the vacancy on until someone fills it or it reaches an exit.
    /// Returns false if that takes more than `most` visits to nodes.
    pub(super) fn cancel_vacancies(&mut self, most: usize, watch: &mut Watch) -> Result<bool, Error> {
        self.stock.settle_all();
        // A node that stops sending sooner is mostly upstream. Taking those first lets vacancies merge on their way.
        let mut stop = vec![0; self.room.len()];
        for (&tail, arc) in self.network.tail.iter().zip(&self.residual.arcs) {
            stop[tail as usize] = stop[tail as usize].max(arc.flow.last().map_or(0, |run| run.stop));
        }
        let turn = |node: usize, visit: usize| Reverse((stop[node], visit, node));
        let mut unchecked: BinaryHeap<_> =
            self.stock.vacancies().map(|(node, _)| turn(node as usize, 0)).collect();
        let mut is_listed = vec![false; self.room.len()];
        for visit in 0..most {
            let Some(Reverse((_, _, node))) = unchecked.pop() else { return Ok(true) };
            is_listed[node] = false;
            let mut shortage = self.stock.shortage(node);
            for slot in self.residual.links.range(node) {
                let link = self.residual.links.items()[slot];
                let (arc, head) = (link.by.arc(), link.from as usize);
                if shortage.is_empty() || !link.by.is_backward() {
                    continue;
                }
                watch.tick(16 + shortage.len())?;
                let flow = self.residual.arcs[arc].flow.iter().copied();
                self.sent.clear();
                runs::combine(shortage.iter().copied(), flow, &mut self.sent, Amount::min);
                if !self.sent.is_empty() {
                    runs::add(&mut shortage, &self.sent, 0, -1, &mut self.ready);
                    self.sent.iter_mut().for_each(|run| *run = run.shifted(self.network.transit[arc]));
                    self.send(head, node, link.by);
                    unchecked
                        .extend((!std::mem::replace(&mut is_listed[head], true)).then(|| turn(head, visit)));
                }
            }
        }
        Ok(false)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::MAX_STEP;
    use crate::certificate::cut_value;
    use crate::dispatch::tests::{general as random, proof::safe_under, seeded};
    use crate::general::{self, Found, Question, contraction::Contraction};
    use crate::runs::Run;

    proptest! {
        #![proptest_config(seeded())]

        /// These networks never earn seats, so here they get them for any cut, and the horizon may rise after that.
        #[test]
        fn seats_save_as_many_as_an_empty_start(seed in any::<u64>()) {
            let (up_to, watch) = (&mut random::numbers(seed), &mut Watch::none());
            let size = [1, 8, LONGEST_HORIZON / 40][up_to(2) as usize];
            let (network, first) = (random::unconstrained(up_to, size), up_to(40 * size));
            let horizon = first + up_to(1) * up_to(5 * size);
            let contraction = Contraction::new(&network, watch)?;
            let (small, most) = (&contraction.network, general::most_saved(&network, Some(horizon), watch)?.amount);
            let threshold: Vec<Step> = (0..small.node_count()).map(|_| up_to(1) * up_to(first)).collect();
            let seating = [Seating::FOR_SHORT_ROUTES, Seating::FOR_SPEED];
            let mut preflow = Preflow::seated(small, &threshold, first, seating[up_to(1) as usize], watch)?.unwrap();

            let target = if up_to(1) == 0 { most } else { up_to(most) };
            prop_assert!(preflow.drain(horizon, target, watch)?);
            let flow = preflow.clone().into_flow(watch)?;
            let safe = safe_under(&network, &contraction.full_plan(flow.plan), horizon);
            prop_assert!(safe >= target.into());
            if most < network.total() {
                prop_assert!(!preflow.drain(horizon, most + 1, watch)?);
                prop_assert!(cut_value(small, &preflow.threshold(), horizon + 1) <= most);
            }
        }
    }

    /// A street of homes, each with many long and narrow ways to the exit.
    fn many_brief_ways() -> Network {
        let (up_to, homes) = (&mut random::numbers(0), 1..=30);
        let ways = homes.clone().flat_map(|home| [home; 30]).map(|home| (home, 0, 1, 1000 + up_to(50)));
        let street = homes.skip(1).flat_map(|home| [(home, home - 1, 30, 1), (home - 1, home, 30, 1)]);
        let arcs: Vec<_> = ways.chain(street).collect();
        let supply: Vec<Amount> = (0..=30).map(|node| if node == 0 { 0 } else { 700 + up_to(100) }).collect();
        Network::from_arcs(&arcs, &supply, &[0])
    }

    #[test]
    fn many_brief_ways_get_seats_and_plans_with_no_empty_seat() -> Result<(), Error> {
        let (network, watch) = (many_brief_ways(), &mut Watch::none());
        let question = Question { keeps_flow: true, ..Question::default() };
        let Found { lower, flow, saved, .. } = general::search(&network, question, &mut None, watch)?;
        assert!(Preflow::for_cut(&network, &lower, lower.time, Seating::FOR_SPEED, watch)?.is_seated());

        assert!(cut_value(&network, &lower.threshold, lower.time) < saved);
        let short = general::plan(&network, lower.time, saved, Some(&lower.threshold), watch)?;
        for plan in [flow.unwrap().plan, short] {
            assert_eq!(safe_under(&network, &plan, lower.time), network.total().into());
        }
        Ok(())
    }

    #[test]
    fn the_vacancies_along_a_road_are_taken_out_in_one_pass() -> Result<(), Error> {
        let (homes, watch) = (200, &mut Watch::none());
        let road = (1..=homes).flat_map(|home| [(home, home - 1, 1, 1), (home, home - 1, 1, 2)]);
        let network = Network::from_arcs(&road.collect::<Vec<_>>(), &[1; 201], &[0]);
        let mut preflow = Preflow::new(&network);
        // Each home sends one more than it has, so its vacancy goes all the way to the exit.
        for home in 1..=homes as usize {
            let stop = 2 * (200 - home as Step) + 2;
            preflow.sent = vec![Run { start: 0, stop, rate: 1 }];
            preflow.send(home, home - 1, Move::new(2 * (home - 1), false));
        }
        assert!(preflow.cancel_vacancies(3 * 200, watch)?);
        preflow.stock.settle_all();
        assert_eq!(preflow.stock.vacancies().count(), 0);
        Ok(())
    }

    #[test]
    fn a_vacancy_in_a_full_loop_that_takes_no_time_is_taken_out() -> Result<(), Error> {
        let (many, watch) = (1 << 40, &mut Watch::none());
        let arcs = [(1, 2, many, 0), (2, 1, many, 0), (1, 0, 1, 1), (2, 0, 1, 1)];
        let network = Network::from_arcs(&arcs, &[0, 0, 3], &[0]);
        let mut preflow =
            Preflow::seated(&network, &[6, 0, 0], 5, Seating::FOR_SHORT_ROUTES, watch)?.unwrap();
        for (from, to, arc) in [(1, 2, 0), (2, 1, 1)] {
            preflow.sent = vec![Run { start: 0, stop: 5, rate: many / 2 }];
            preflow.send(from, to, Move::new(arc, false));
        }
        assert!(preflow.drain(5, 3, watch)?);
        assert_eq!(safe_under(&network, &preflow.into_flow(watch)?.plan, 5), 3);
        Ok(())
    }

    #[test]
    fn seats_that_would_overflow_are_not_made() {
        let door = Network::from_arcs(&[(0, 1, 3, 2), (0, 1, 3, 4)], &[10, 0], &[1]);
        assert!(
            Preflow::seated(&door, &[0, 9], MAX_STEP, Seating::FOR_SHORT_ROUTES, &mut Watch::none())
                .unwrap()
                .is_none()
        );
    }
}

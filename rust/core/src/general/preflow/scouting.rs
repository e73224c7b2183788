//! Sends [`Scout`]s after a push that saved few people, and moves the excess along the ways they find.

use std::collections::VecDeque;

use super::Preflow;
use crate::general::guide::Guide;
use crate::general::scout::{Leg, Scout};
use crate::{Amount, Error, Step, Watch, runs};

/// Scouts go out if the label search took more entries than this per *load* saved: what the narrowest arc
/// takes in a step. Sooner, their detours would use up capacity that later rounds must win back.
const ENTRIES_PER_LOAD: usize = 500;
/// Seats have taken the good ways already, so detours do less harm.
const ENTRIES_PER_LOAD_IF_SEATED: usize = 15;
/// More runs than this per arc are the mark of a long road. Scouts do not batch, and would break up its flow.
const RUNS_PER_ARC: usize = 16;
/// The work that scouts may do, in twentieths of the entries of the search. They earn one more twentieth
/// each time that they save as many as the push did.
const FIRST_SHARE: usize = 4;
const MOST_EARNED: Amount = 40;

impl Preflow<'_> {
    /// `gain` is the number that the push saved, which is at least 1.
    pub(super) fn scout_if_slow(
        &mut self,
        gain: Amount,
        target: Amount,
        watch: &mut Watch,
    ) -> Result<(), Error> {
        let entries = self.labels.log.len();
        let per_load = if self.is_seated() { ENTRIES_PER_LOAD_IF_SEATED } else { ENTRIES_PER_LOAD };
        let is_slow = self.saved < target && gain / self.narrowest < (entries / per_load) as Amount;
        if !is_slow || self.residual.runs > RUNS_PER_ARC * self.network.arc_count() {
            return Ok(());
        }
        let earned = |saved: Amount| (saved / gain).min(MOST_EARNED) as usize;
        self.scout(target, |saved| entries / 20 * (FIRST_SHARE + earned(saved)), watch)
    }

    /// Scouts from each node with excess in turn. `allowance` is the most work, by the people saved so far.
    fn scout(
        &mut self,
        target: Amount,
        allowance: impl Fn(Amount) -> usize,
        watch: &mut Watch,
    ) -> Result<(), Error> {
        let mut scout = Scout::new(
            Guide::new(&self.labels.log, self.room.len(), self.horizon),
            self.room.len(),
            self.horizon,
        );
        let mut holders: VecDeque<u32> = self.stock.holders().collect();
        let (before, mut work) = (self.saved, 0);
        while self.saved < target
            && work < allowance(self.saved - before)
            && let Some(node) = holders.pop_front()
        {
            let first = self.stock.excess(node as usize).first().map(|run| run.start);
            let Some(step) = first.filter(|&step| step <= self.horizon) else { continue };
            let (end, mut done) = scout.search(&self.residual, &mut self.stock, &self.room, node, step);
            if let Some(end) = end {
                done += self.follow(&scout.legs, end, &mut holders)?;
                holders.push_back(node);
            }
            work += done;
            watch.tick(8 * done)?;
        }
        self.settle(watch);
        Ok(())
    }

    /// Moves the excess at each node of `legs` along the rest of them to the `end`, and lists the nodes where some stays
    /// behind. Returns the work done.
    fn follow(
        &mut self,
        legs: &[Leg],
        end: (usize, Step),
        holders: &mut VecDeque<u32>,
    ) -> Result<usize, Error> {
        let mut work = 0;
        for (index, leg) in legs.iter().enumerate() {
            let (to, last) = legs.get(index + 1).map_or(end, |next| (next.from, next.last));
            if self.gather(leg.from, -1, leg.last) {
                work += 1 + self.ready.len() / 8;
                self.schedule(leg.by, last);
                self.send(leg.from, to, leg.by);
                self.check_size()?;
                holders
                    .extend((runs::total(&self.sent) < runs::total(&self.ready)).then_some(leg.from as u32));
            }
        }
        self.arrive(end.0, -1, end.1);
        holders.extend((self.room[end.0] == 0).then_some(end.0 as u32));
        Ok(work)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::dispatch::tests::{general as random, proof::safe_under, seeded};
    use crate::general::{contraction::Contraction, costs};

    proptest! {
        #![proptest_config(seeded())]

        /// Small networks are never slow enough for scouts, so here they do all the work.
        #[test]
        fn scouts_alone_save_as_many_as_rounds(seed in any::<u64>()) {
            let (up_to, watch) = (&mut random::numbers(seed), &mut Watch::none());
            let size = [1, 8, 1_000_000_000][up_to(2) as usize];
            let (count, horizon) = (1 + up_to(20), up_to(40 * size));
            let network = random::network(up_to, count, size);
            let contraction = Contraction::new(&network, watch)?;
            let (small, total) = (&contraction.network, network.total());
            let mut scouted = Preflow::new(small);
            scouted.residual.set_costs(costs::fast(small, &contraction.distance));
            let mut pushed = scouted.clone();
            pushed.saturate(horizon, total, watch)?;

            while scouted.saved < total && scouted.label(horizon, total, watch)? > 0 {
                let before = scouted.saved;
                scouted.scout(total, |_| 100_000, watch)?;
                prop_assert!(scouted.saved > before);
            }
            prop_assert_eq!(scouted.saved, pushed.saved);
            let plan = contraction.full_plan(scouted.into_flow(watch)?.plan);
            prop_assert_eq!(safe_under(&network, &plan, horizon), pushed.saved.into());
        }
    }
}

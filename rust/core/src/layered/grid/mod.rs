//! Theorem 2.5: a grid whose arcs all point toward one sink, solved without building them.
//!
//! A grid is always fully connected: in a quadrant, the vertical arcs serve one neighbouring gate
//! and the horizontal arcs the other. So its answer is the allocation of at most eight groups per
//! layer among at most four gates, and the cells matter only through their sums by group.
//!
//! The gates and groups are numbered as the layered method numbers those of the grid's arcs. So
//! that method's plan has the arrivals that are given here.
//!
//! Cost: one pass over the cells, then an allocation on O(rows + columns) groups.
//! Source: Kamiyama, Katoh and Takizawa, section 2.

mod cells;
mod geometry;
mod pass;
mod threads;

pub use cells::{Cells, Kind, Rule};
pub use geometry::Geometry;
pub use pass::{Tally, tally};

use super::reach::in_order;
use super::{Allocation, Group};
use crate::assembly::overlay;
use crate::runs::{Profile, Run};
use crate::{Amount, Error, MAX_PEOPLE, MAX_STEP, Step, Watch};
use geometry::SINK_REGION;
use threads::share_rows;

/// A solved grid.
pub struct Grid {
    geometry: Geometry,
    transit: Step,
    at_sink: Amount,
    allocation: Allocation,
    set_of_region: Vec<u32>,
    /// By set.
    threshold_at_exit: [Step; 9],
}

impl Grid {
    /// `sums` are those of [`tally`].
    pub fn solve(
        geometry: Geometry,
        mut sums: &[Amount],
        capacity: Amount,
        transit: Step,
        watch: &mut Watch,
    ) -> Result<Self, Error> {
        let total = sums.iter().map(|&people| u128::from(people as u64)).sum::<u128>();
        let count: usize = (0..9).map(|region| geometry.layers(region).len()).sum();
        if sums.len() != count
            || total > MAX_PEOPLE as u128
            || capacity <= 0
            || !(0..=MAX_STEP).contains(&transit)
        {
            return Err(Error::Invalid("sums, a capacity or a transit time that no grid has"));
        }

        let (sets, set_of_region) = in_order(&std::array::from_fn::<_, 9, _>(|r| geometry.gates_reached(r)));
        let (mut groups, mut at_sink) = (Vec::with_capacity(count), 0);
        for (region, &set) in set_of_region.iter().enumerate() {
            let own;
            (own, sums) = sums.split_at(geometry.layers(region).len());
            if region == SINK_REGION {
                at_sink = own[0];
                continue;
            }
            for (layer, &supply) in geometry.layers(region).zip(own).filter(|&(_, &supply)| supply > 0) {
                let distance = transit.checked_mul(layer as Step).filter(|&distance| distance <= MAX_STEP);
                groups.push(Group { distance: distance.ok_or(Error::HorizonTooLong)?, set, supply });
            }
        }
        let allocation = Allocation::new(vec![capacity; geometry.gates().count()], &sets, groups, watch)?;
        let threshold_at_exit = std::array::from_fn(|set| allocation.threshold_at_exit(&sets[set]));
        Ok(Self { geometry, transit, at_sink, allocation, set_of_region, threshold_at_exit })
    }

    pub fn time(&self) -> Step {
        self.allocation.time
    }

    /// The people behind the cut, and the steps for which it has a gate full, by the side of the sink
    /// that the gate is on: above, left, right and below.
    pub fn cut(&self) -> (Amount, [Step; 4]) {
        let Allocation { time, groups, full_from, .. } = &self.allocation;
        let is_behind = |group: &&Group| group.distance >= self.threshold_at_exit[group.set as usize];
        let mut steps = [0; 4];
        self.geometry.gates().zip(full_from).for_each(|(axis, from)| steps[axis / 2] = time - from);
        (groups.iter().filter(is_behind).map(|group| group.supply).sum(), steps)
    }

    /// Writes the certificate, one threshold per cell in row-major order, on up to `threads` threads.
    pub fn fill_thresholds(
        &self,
        thresholds: &mut [Step],
        threads: Option<usize>,
        watch: &mut Watch,
    ) -> Result<(), Error> {
        let Geometry { shape: [_, columns], sink } = self.geometry;
        let rows = thresholds.chunks_mut(columns).enumerate();
        let fill = |_: &mut (), (row, thresholds): (usize, &mut [Step])| {
            let sets = &self.set_of_region[3 * self.geometry.side(0, row)..];
            for (column, threshold) in thresholds.iter_mut().enumerate() {
                let layer = row.abs_diff(sink[0]) + column.abs_diff(sink[1]);
                let at_exit = self.threshold_at_exit[sets[self.geometry.side(1, column)] as usize];
                *threshold = (at_exit - self.transit.saturating_mul(layer as Step)).max(0);
            }
            Some(())
        };
        share_rows(self.geometry, rows, threads, watch, || (), fill).map(drop)
    }

    /// The people who become safe at each step, counting those who start on the sink.
    pub fn arrivals(&self, watch: &mut Watch) -> Result<Profile, Error> {
        let mut runs = self.allocation.arrivals(watch)?;
        runs.push(Run::at(0, self.at_sink));
        Ok(overlay(&runs))
    }
}

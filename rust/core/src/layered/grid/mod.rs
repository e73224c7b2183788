//! Theorem 2.5: a grid whose arcs all point toward one sink, solved without building them.
//!
//! A grid is always fully connected: in a quadrant, the vertical arcs serve one neighbouring gate
//! and the horizontal arcs the other. So its answer is the allocation of at most eight classes per
//! layer among at most four gates, and the cells matter only through their sums by class.
//!
//! The gates and classes are numbered as the layered method numbers those of the grid's arcs. So
//! that method's plan has the arrivals that are given here.
//!
//! Cost: one pass over the cells, then an allocation on O(rows + columns) classes.
//! Source: Kamiyama, Katoh and Takizawa, section 2.

mod cells;
mod geometry;
mod pass;

pub use cells::{Cells, Kind, Rule};
pub use geometry::Geometry;
pub use pass::{Tally, tally};

use super::reach::in_order;
use super::{Allocation, Class};
use crate::assembly::overlay;
use crate::runs::{Profile, Run};
use crate::{Amount, Error, MAX_PEOPLE, MAX_STEP, Step, Watch};
use geometry::SINK_REGION;

/// A solved grid.
pub struct Grid {
    geometry: Geometry,
    transit: Step,
    at_sink: Amount,
    allocation: Allocation,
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
        let (mut classes, mut at_sink) = (Vec::with_capacity(count), 0);
        for (region, set) in set_of_region.into_iter().enumerate() {
            let own;
            (own, sums) = sums.split_at(geometry.layers(region).len());
            if region == SINK_REGION {
                at_sink = own[0];
                continue;
            }
            for (layer, &supply) in geometry.layers(region).zip(own).filter(|&(_, &supply)| supply > 0) {
                let distance = transit.checked_mul(layer as Step).filter(|&distance| distance <= MAX_STEP);
                classes.push(Class { distance: distance.ok_or(Error::HorizonTooLong)?, set, supply });
            }
        }
        let allocation = Allocation::new(vec![capacity; geometry.gates().count()], &sets, classes, watch)?;
        Ok(Self { geometry, transit, at_sink, allocation })
    }

    pub fn time(&self) -> Step {
        self.allocation.time
    }

    /// Writes the certificate, one threshold per cell in row-major order.
    pub fn fill_thresholds(&self, thresholds: &mut [Step], watch: &mut Watch) -> Result<(), Error> {
        let Geometry { shape: [_, columns], sink } = self.geometry;
        let at_exit: [Step; 9] = std::array::from_fn(|region| {
            self.allocation.threshold_at_exit(&self.geometry.gates_reached(region))
        });
        for (row, thresholds) in thresholds.chunks_mut(columns).enumerate() {
            watch.tick(columns)?;
            let at_exit = &at_exit[3 * self.geometry.side(0, row)..];
            for (column, threshold) in thresholds.iter_mut().enumerate() {
                let layer = row.abs_diff(sink[0]) + column.abs_diff(sink[1]);
                let distance = self.transit.saturating_mul(layer as Step);
                *threshold = (at_exit[self.geometry.side(1, column)] - distance).max(0);
            }
        }
        Ok(())
    }

    /// The people who become safe at each step, counting those who start on the sink.
    pub fn arrivals(&self, watch: &mut Watch) -> Result<Profile, Error> {
        let mut runs = self.allocation.arrivals(watch)?;
        runs.push(Run { start: 0, stop: 1, rate: self.at_sink });
        Ok(overlay(&runs))
    }
}

//! The shape of a grid: its regions, gates and arcs.
//!
//! The sink's row and column cut the grid into nine *regions*, numbered row by row: four quadrants,
//! four half-axes and the sink. All cells of a region reach the same gates. Cells are nodes in
//! row-major order. Each has its vertical arc toward the sink's row, then its horizontal one.

use std::cmp::Ordering;
use std::ops::Range;

use crate::{Error, MAX_COUNT};

/// The most that the rows and columns of a grid may add up to.
pub const MAX_ROWS_AND_COLUMNS: usize = 1 << 24;

pub(super) const SINK_REGION: usize = 4;
/// The half-axes, in the order of their arcs into the sink.
const HALF_AXES: [usize; 4] = [1, 3, 5, 7];

/// Pairs are row, then column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Geometry {
    pub(super) shape: [usize; 2],
    pub(super) sink: [usize; 2],
}

impl Geometry {
    pub fn new(shape: [usize; 2], sink: [usize; 2]) -> Result<Self, Error> {
        if sink[0] >= shape[0] || sink[1] >= shape[1] {
            return Err(Error::Invalid("a sink outside the grid"));
        }
        if shape[0].saturating_add(shape[1]) > MAX_ROWS_AND_COLUMNS {
            return Err(Error::Invalid("more than 2^24 rows and columns"));
        }
        Ok(Self { shape, sink })
    }

    pub(super) fn transposed(self) -> Self {
        Self { shape: [self.shape[1], self.shape[0]], sink: [self.sink[1], self.sink[0]] }
    }

    /// The rows or columns before the sink, at it, and after it.
    pub(super) fn sides(&self, axis: usize) -> [Range<usize>; 3] {
        let sink = self.sink[axis];
        [0..sink, sink..sink + 1, sink + 1..self.shape[axis]]
    }

    /// Which of the three sides a row or column is on.
    pub(super) fn side(&self, axis: usize, index: usize) -> usize {
        (index.cmp(&self.sink[axis]) as isize + 1) as usize
    }

    /// The layers in which a region has cells.
    pub(super) fn layers(&self, region: usize) -> Range<usize> {
        let (rows, columns) = (self.sides(0)[region / 3].len(), self.sides(1)[region % 3].len());
        let nearest = usize::from(region / 3 != 1) + usize::from(region % 3 != 1);
        nearest..nearest + if rows == 0 || columns == 0 { 0 } else { rows + columns - 1 }
    }

    /// The half-axis of each gate.
    pub(super) fn gates(&self) -> impl Iterator<Item = usize> {
        HALF_AXES.into_iter().filter(|&region| !self.layers(region).is_empty())
    }

    pub(super) fn gates_reached(&self, region: usize) -> Vec<u32> {
        let beside = [region / 3 * 3 + 1, 3 + region % 3];
        (0..).zip(self.gates()).filter(|(_, axis)| beside.contains(axis)).map(|(gate, _)| gate).collect()
    }

    /// The tail and the head of every arc.
    pub fn arcs(&self) -> Result<[Vec<u32>; 2], Error> {
        let [rows, columns] = self.shape;
        let count = 2 * rows as u64 * columns as u64 - (rows + columns) as u64;
        if count > MAX_COUNT as u64 {
            return Err(Error::TooLarge("list of arcs"));
        }
        let [mut tail, mut head] = [(); 2].map(|()| Vec::with_capacity(count as usize));
        for cell in 0..rows * columns {
            for (index, sink, stride) in
                [(cell / columns, self.sink[0], columns), (cell % columns, self.sink[1], 1)]
            {
                head.push(match index.cmp(&sink) {
                    Ordering::Less => cell + stride,
                    Ordering::Equal => continue,
                    Ordering::Greater => cell - stride,
                } as u32);
                tail.push(cell as u32);
            }
        }
        Ok([tail, head])
    }
}

//! The caller's array as bytes, and how one cell becomes a whole number of units.

use crate::{Error, MAX_PEOPLE};

/// The type of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Signed,
    Unsigned,
    /// One person if the byte is not 0. Masks from images hold 255.
    Boolean,
    Float(Rule),
}

/// How a float that is not whole becomes units, of which the given number make one person.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// It must be a whole number of units, up to the rounding of its type.
    Exact(u64),
    /// It is rounded down, though not to 0.
    Down(u64),
}

/// A 2-D array of any layout and alignment.
#[derive(Clone, Copy)]
pub struct Cells<'a> {
    pub bytes: &'a [u8],
    /// The offset of row 0, column 0.
    pub origin: usize,
    /// Bytes from one row to the next, and from one column to the next.
    pub strides: [isize; 2],
    pub kind: Kind,
    /// Bytes per cell.
    pub size: usize,
    /// Whether the byte order is not the machine's.
    pub swapped: bool,
}

impl Cells<'_> {
    pub(super) fn validate(&self, shape: [usize; 2]) -> Result<(), Error> {
        let reach = [0, 1].map(|axis| self.strides[axis] as i128 * (shape[axis] as i128 - 1));
        let lowest = self.origin as i128 + reach[0].min(0) + reach[1].min(0);
        let highest = self.origin as i128 + reach[0].max(0) + reach[1].max(0);
        if lowest < 0 || highest + self.size as i128 > self.bytes.len() as i128 {
            return Err(Error::Invalid("cells outside their buffer"));
        }
        Ok(())
    }

    /// The `count` cells of a row in the machine's byte order: in place if they lie so, else in `buffer`.
    pub(super) fn read<'s, const SIZE: usize>(
        &'s self,
        row: usize,
        count: usize,
        buffer: &'s mut Vec<u8>,
    ) -> &'s [[u8; SIZE]] {
        let first = self.origin as isize + row as isize * self.strides[0];
        if self.strides[1] == SIZE as isize && !self.swapped {
            return &self.bytes[first as usize..].as_chunks().0[..count];
        }
        buffer.resize(count * SIZE, 0);
        let (cells, _) = buffer.as_chunks_mut();
        for (index, cell) in cells.iter_mut().enumerate() {
            let offset = first.wrapping_add((index as isize).wrapping_mul(self.strides[1])) as usize;
            *cell = self.bytes[offset..].as_chunks().0[0];
            if self.swapped {
                cell.reverse();
            }
        }
        cells
    }
}

/// Units below this can be added unchecked: a layer has at most 2^24 cells.
pub(super) const SMALL: u64 = 1 << 38;

/// Turns the bytes of a cell into units.
pub(super) trait Decode<const SIZE: usize>: Copy + Sync {
    /// The units if they are below [`SMALL`], and otherwise any larger number. It has no branches,
    /// so that it vectorises.
    fn quick(self, cell: [u8; SIZE]) -> u64;

    /// `None` if the cell is negative, no number, too large, or does not fit the rule.
    fn careful(self, cell: [u8; SIZE]) -> Option<u64> {
        Some(self.quick(cell)).filter(|&units| units <= MAX_PEOPLE as u64)
    }
}

/// An integer type, given by the function that widens it.
#[derive(Clone, Copy)]
pub(super) struct Integer<F>(pub F);

impl<const SIZE: usize, F: Fn([u8; SIZE]) -> u64 + Copy + Sync> Decode<SIZE> for Integer<F> {
    #[inline(always)]
    fn quick(self, cell: [u8; SIZE]) -> u64 {
        self.0(cell)
    }
}

/// Floats of 4 or 8 bytes, under [`Rule::Down`] if `DOWN`, and else under [`Rule::Exact`].
#[derive(Clone, Copy)]
pub(super) struct Float<const DOWN: bool> {
    scale: u64,
    factor: f64,
}

/// Four roundings of a 64-bit float, as in the Python package's rules for numbers.
const NOISE: f64 = 1.0 / (1u64 << 50) as f64;
/// Adding it to a whole float below it leaves that number in the low bits.
const TWO_TO_52: f64 = (1u64 << 52) as f64;

impl<const DOWN: bool> Float<DOWN> {
    pub fn new(scale: u64) -> Self {
        Self { scale, factor: scale as f64 }
    }

    /// The units as a whole float, and whether the rule allows the cell.
    #[inline(always)]
    fn units<const SIZE: usize>(self, people: f64) -> (f64, bool) {
        let (scaled, is_whole) = (people * self.factor, people == people.trunc());
        if DOWN {
            let lowered = (scaled * (1.0 - NOISE)).trunc();
            return (
                if is_whole {
                    scaled
                } else if lowered < 1.0 {
                    1.0
                } else {
                    lowered
                },
                people >= 0.0,
            );
        }
        // Past `most` units, the noise would let almost any value pass.
        let (noise, most) = if SIZE == 4 { (f32::EPSILON.into(), 1u64 << 20) } else { (NOISE, 1 << 44) };
        let nearest = scaled.round_ties_even();
        let is_near = ((scaled - nearest).abs() <= scaled * noise) & (nearest <= most as f64);
        (nearest, (people >= 0.0) & (is_whole | is_near))
    }
}

#[inline(always)]
fn widen<const SIZE: usize>(cell: [u8; SIZE]) -> f64 {
    match cell.first_chunk() {
        Some(&wide) => f64::from_ne_bytes(wide),
        None => cell.first_chunk().map_or(f64::NAN, |&narrow| f32::from_ne_bytes(narrow).into()),
    }
}

impl<const SIZE: usize, const DOWN: bool> Decode<SIZE> for Float<DOWN> {
    #[inline(always)]
    fn quick(self, cell: [u8; SIZE]) -> u64 {
        let (units, is_allowed) = self.units::<SIZE>(widen(cell));
        if is_allowed { (units + TWO_TO_52).to_bits() ^ TWO_TO_52.to_bits() } else { u64::MAX }
    }

    #[inline(always)]
    fn careful(self, cell: [u8; SIZE]) -> Option<u64> {
        let people = widen(cell);
        let (units, is_allowed) = self.units::<SIZE>(people);
        let units =
            if people == people.trunc() { (people as u64).checked_mul(self.scale)? } else { units as u64 };
        (is_allowed && units <= MAX_PEOPLE as u64).then_some(units)
    }
}

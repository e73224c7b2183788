//! The one pass over a grid's cells: it checks them and adds them up by region and layer.
//!
//! Within a row, each side of the sink's column adds a contiguous slice to a slice of layers. The
//! same loop ORs the values, and one test of the result shows that all were small and valid. If not,
//! the slice is done again with care. Threads take blocks of rows into sums of their own. The sums
//! are whole numbers, so they do not depend on who took which block.

use multiversion::multiversion;

use super::Geometry;
use super::cells::{Cells, Decode, Float, Integer, Kind, Rule, SMALL};
use super::threads::share_rows;
use crate::{Amount, Error, MAX_PEOPLE, Watch};

/// Rows shorter than this cost more in overhead than a strided read of the columns does.
const SHORT_ROW: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tally {
    /// The people in each layer of each region, region by region.
    Sums(Vec<Amount>),
    /// The first cell in row-major order that is negative, no number, too large or against the rule.
    Misfit([usize; 2]),
    /// The total is past [`MAX_PEOPLE`].
    TooMany,
}

type Sums = [Vec<u64>; 9];

/// Uses up to `threads` threads, by default one per core.
pub fn tally(
    cells: Cells,
    geometry: Geometry,
    threads: Option<usize>,
    watch: &mut Watch,
) -> Result<Tally, Error> {
    cells.validate(geometry.shape)?;
    let pass = Pass { cells, geometry };
    macro_rules! integer {
        ($type:ty) => {
            pass.run(Integer(|cell| <$type>::from_ne_bytes(cell) as u64), threads, watch)
        };
    }
    match (cells.kind, cells.size) {
        (Kind::Signed, 1) => integer!(i8),
        (Kind::Signed, 2) => integer!(i16),
        (Kind::Signed, 4) => integer!(i32),
        (Kind::Signed | Kind::Unsigned, 8) => integer!(i64),
        (Kind::Unsigned, 1) => integer!(u8),
        (Kind::Unsigned, 2) => integer!(u16),
        (Kind::Unsigned, 4) => integer!(u32),
        (Kind::Float(Rule::Exact(scale)), 4) => pass.run::<4>(Float::<false>::new(scale), threads, watch),
        (Kind::Float(Rule::Exact(scale)), 8) => pass.run::<8>(Float::<false>::new(scale), threads, watch),
        (Kind::Float(Rule::Down(scale)), 4) => pass.run::<4>(Float::<true>::new(scale), threads, watch),
        (Kind::Float(Rule::Down(scale)), 8) => pass.run::<8>(Float::<true>::new(scale), threads, watch),
        _ => Err(Error::Invalid("cells of an unknown size")),
    }
}

#[derive(Clone, Copy)]
struct Pass<'a> {
    cells: Cells<'a>,
    geometry: Geometry,
}

impl Pass<'_> {
    fn run<const SIZE: usize>(
        self,
        decode: impl Decode<SIZE>,
        threads: Option<usize>,
        watch: &mut Watch,
    ) -> Result<Tally, Error> {
        let ([rows, columns], [down, across]) = (self.geometry.shape, self.cells.strides);
        let by_columns = if rows.min(columns) < SHORT_ROW {
            rows > columns
        } else {
            down.unsigned_abs() < across.unsigned_abs()
        };
        let transposed = Self {
            cells: Cells { strides: [across, down], ..self.cells },
            geometry: self.geometry.transposed(),
        };
        let Some(sums) = if by_columns { transposed } else { self }.sums(decode, threads, watch)? else {
            return self.first_misfit(decode, watch);
        };
        if sums.iter().flatten().map(|&people| u128::from(people)).sum::<u128>() > MAX_PEOPLE as u128 {
            return Ok(Tally::TooMany);
        }
        let region = |region: usize| &sums[if by_columns { region % 3 * 3 + region / 3 } else { region }];
        Ok(Tally::Sums((0..9).flat_map(region).map(|&people| people as Amount).collect()))
    }

    /// `None` if a cell or the total is at fault.
    fn sums<const SIZE: usize>(
        &self,
        decode: impl Decode<SIZE>,
        threads: Option<usize>,
        watch: &mut Watch,
    ) -> Result<Option<Sums>, Error> {
        let Geometry { shape: [rows, columns], sink } = self.geometry;
        let start =
            || (std::array::from_fn(|region| vec![0; self.geometry.layers(region).len()]), Vec::new(), 0);
        let add_row = |(sums, buffer, large): &mut (Sums, Vec<[u8; SIZE]>, u64), row: usize| {
            let (side, offset) = (self.geometry.side(0, row), row.abs_diff(sink[0]).saturating_sub(1));
            let cells = self.cells.read([row, 0], columns, buffer);
            for (column_side, part) in self.geometry.sides(1).into_iter().enumerate() {
                let (sums, cells) = (&mut sums[3 * side + column_side], &cells[part]);
                if !cells.is_empty() {
                    // Left of the sink, layers are held farthest first, so that both slices run forward.
                    let first = if column_side == 0 { sums.len() - offset - cells.len() } else { offset };
                    add(&mut sums[first..][..cells.len()], cells, decode, large)?;
                }
            }
            Some(())
        };
        let parts = share_rows(self.geometry, 0..rows, threads, watch, start, add_row)?;
        let Some(mut sums) = parts.into_iter().flatten().map(|(sums, ..)| sums).reduce(|mut sums, theirs| {
            let pairs = sums.iter_mut().flatten().zip(theirs.iter().flatten());
            pairs.for_each(|(sum, &people)| *sum = sum.saturating_add(people));
            sums
        }) else {
            return Ok(None);
        };
        sums.iter_mut().step_by(3).for_each(|left| left.reverse());
        Ok(Some(sums))
    }

    fn first_misfit<const SIZE: usize>(
        &self,
        decode: impl Decode<SIZE>,
        watch: &mut Watch,
    ) -> Result<Tally, Error> {
        let ([rows, columns], mut buffer) = (self.geometry.shape, Vec::new());
        for row in 0..rows {
            watch.tick(columns)?;
            if let Some(column) = find_misfit(self.cells.read([row, 0], columns, &mut buffer), decode) {
                return Ok(Tally::Misfit([row, column]));
            }
        }
        Ok(Tally::TooMany)
    }
}

/// Adds `cells` to `sums`. `large` totals the slices that have a large cell, which bounds every sum.
#[multiversion(targets("x86_64+avx2", "x86_64+sse4.1"))]
fn add<const SIZE: usize, D: Decode<SIZE>>(
    sums: &mut [u64],
    cells: &[[u8; SIZE]],
    decode: D,
    large: &mut u64,
) -> Option<()> {
    let mut bits = 0;
    for (sum, &cell) in sums.iter_mut().zip(cells) {
        let units = decode.quick(cell);
        *sum = sum.wrapping_add(units);
        bits |= units;
    }
    if bits >= SMALL {
        for (sum, &cell) in sums.iter_mut().zip(cells) {
            let units = decode.careful(cell)?;
            *large = Some(*large + units).filter(|&large| large <= MAX_PEOPLE as u64)?;
            *sum = sum.wrapping_sub(decode.quick(cell)).wrapping_add(units);
        }
    }
    Some(())
}

#[multiversion(targets("x86_64+avx2", "x86_64+sse4.1"))]
fn find_misfit<const SIZE: usize, D: Decode<SIZE>>(cells: &[[u8; SIZE]], decode: D) -> Option<usize> {
    if cells.iter().fold(0, |bits, &cell| bits | decode.quick(cell)) < SMALL {
        return None;
    }
    cells.iter().position(|&cell| decode.careful(cell).is_none())
}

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
    macro_rules! integer {
        ($type:ty) => {
            &Rows(Integer(|cell| <$type>::from_ne_bytes(cell) as u64))
        };
    }
    let reader: &dyn Reader = match (cells.kind, cells.size) {
        (Kind::Boolean, 1) => &Rows(Integer(|[byte]: [u8; 1]| u64::from(byte != 0))),
        (Kind::Signed, 1) => integer!(i8),
        (Kind::Signed, 2) => integer!(i16),
        (Kind::Signed, 4) => integer!(i32),
        (Kind::Signed | Kind::Unsigned, 8) => integer!(i64),
        (Kind::Unsigned, 1) => integer!(u8),
        (Kind::Unsigned, 2) => integer!(u16),
        (Kind::Unsigned, 4) => integer!(u32),
        (Kind::Float(Rule::Exact(scale)), 4) => &Rows::<4, _>(Float::<false>::new(scale)),
        (Kind::Float(Rule::Exact(scale)), 8) => &Rows::<8, _>(Float::<false>::new(scale)),
        (Kind::Float(Rule::Down(scale)), 4) => &Rows::<4, _>(Float::<true>::new(scale)),
        (Kind::Float(Rule::Down(scale)), 8) => &Rows::<8, _>(Float::<true>::new(scale)),
        _ => return Err(Error::Invalid("cells of an unknown size")),
    };
    Pass { cells, geometry, reader }.run(threads, watch)
}

#[derive(Clone, Copy)]
struct Pass<'a> {
    cells: Cells<'a>,
    geometry: Geometry,
    reader: &'a dyn Reader,
}

/// What one thread has read.
struct Part {
    sums: Sums,
    buffer: Vec<u8>,
    large: u64,
}

impl Pass<'_> {
    fn run(self, threads: Option<usize>, watch: &mut Watch) -> Result<Tally, Error> {
        let ([rows, columns], [down, across]) = (self.geometry.shape, self.cells.strides);
        let by_columns = if rows.min(columns) < SHORT_ROW {
            rows > columns
        } else {
            down.unsigned_abs() < across.unsigned_abs()
        };
        let transposed = Self {
            cells: Cells { strides: [across, down], ..self.cells },
            geometry: self.geometry.transposed(),
            ..self
        };
        let Some(sums) = if by_columns { transposed } else { self }.sums(threads, watch)? else {
            return self.first_misfit(watch);
        };
        if sums.iter().flatten().map(|&people| u128::from(people)).sum::<u128>() > MAX_PEOPLE as u128 {
            return Ok(Tally::TooMany);
        }
        let region = |region: usize| &sums[if by_columns { region % 3 * 3 + region / 3 } else { region }];
        Ok(Tally::Sums((0..9).flat_map(region).map(|&people| people as Amount).collect()))
    }

    /// `None` if a cell or the total is at fault.
    fn sums(&self, threads: Option<usize>, watch: &mut Watch) -> Result<Option<Sums>, Error> {
        let zeros = |region| vec![0; self.geometry.layers(region).len()];
        let start = || Part { sums: std::array::from_fn(zeros), buffer: Vec::new(), large: 0 };
        let add_row = |part: &mut Part, row| self.reader.add_row(self, row, part);
        let parts = share_rows(self.geometry, 0..self.geometry.shape[0], threads, watch, start, add_row)?;
        let Some(mut sums) = parts.into_iter().flatten().map(|part| part.sums).reduce(|mut sums, theirs| {
            let pairs = sums.iter_mut().flatten().zip(theirs.iter().flatten());
            pairs.for_each(|(sum, &people)| *sum = sum.saturating_add(people));
            sums
        }) else {
            return Ok(None);
        };
        sums.iter_mut().step_by(3).for_each(|left| left.reverse());
        Ok(Some(sums))
    }

    fn first_misfit(&self, watch: &mut Watch) -> Result<Tally, Error> {
        let ([rows, columns], mut buffer) = (self.geometry.shape, Vec::new());
        for row in 0..rows {
            watch.tick(columns)?;
            if let Some(column) = self.reader.misfit_in_row(self, row, &mut buffer) {
                return Ok(Tally::Misfit([row, column]));
            }
        }
        Ok(Tally::TooMany)
    }
}

/// All that depends on the type of the cells, so that the rest is compiled once.
trait Reader: Sync {
    fn add_row(&self, pass: &Pass, row: usize, part: &mut Part) -> Option<()>;
    fn misfit_in_row(&self, pass: &Pass, row: usize, buffer: &mut Vec<u8>) -> Option<usize>;
}

struct Rows<const SIZE: usize, D: Decode<SIZE>>(D);

impl<const SIZE: usize, D: Decode<SIZE>> Reader for Rows<SIZE, D> {
    fn add_row(&self, Pass { cells, geometry, .. }: &Pass, row: usize, part: &mut Part) -> Option<()> {
        let (side, offset) = (geometry.side(0, row), row.abs_diff(geometry.sink[0]).saturating_sub(1));
        let cells = cells.read(row, geometry.shape[1], &mut part.buffer);
        for (column_side, columns) in geometry.sides(1).into_iter().enumerate() {
            let (sums, cells) = (&mut part.sums[3 * side + column_side], &cells[columns]);
            if !cells.is_empty() {
                // Left of the sink, layers are held farthest first, so that both slices run forward.
                let first = if column_side == 0 { sums.len() - offset - cells.len() } else { offset };
                add(&mut sums[first..][..cells.len()], cells, self.0, &mut part.large)?;
            }
        }
        Some(())
    }

    fn misfit_in_row(&self, pass: &Pass, row: usize, buffer: &mut Vec<u8>) -> Option<usize> {
        find_misfit(pass.cells.read(row, pass.geometry.shape[1], buffer), self.0)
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

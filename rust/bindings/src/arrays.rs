//! NumPy arrays in and out. A table has one array row per column.

use evacrs_core::runs::Profile;
use numpy::ndarray::Array2;
use numpy::{Element, IntoPyArray, PyArray1, PyArray2, PyReadonlyArray1};
use pyo3::prelude::*;

pub type Whole<'py> = PyReadonlyArray1<'py, i64>;
pub type Positions<'py> = PyReadonlyArray1<'py, u32>;
pub type Column<'py> = Bound<'py, PyArray1<i64>>;
pub type Table<'py> = Bound<'py, PyArray2<i64>>;

pub fn copied<T: Element + Copy>(column: &PyReadonlyArray1<'_, T>) -> Vec<T> {
    column.as_array().to_vec()
}

pub fn table<const N: usize>(py: Python<'_>, rows: impl Iterator<Item = [i64; N]> + Clone) -> Table<'_> {
    let mut columns = Array2::zeros((N, rows.clone().count()));
    for (index, row) in rows.enumerate() {
        (0..N).for_each(|column| columns[[column, index]] = row[column]);
    }
    columns.into_pyarray(py)
}

/// The columns are the profile's index, start, stop and rate.
pub fn runs_table<'py>(py: Python<'py>, profiles: &[Profile]) -> Table<'py> {
    let rows = (0..)
        .zip(profiles)
        .flat_map(|(index, runs)| runs.iter().map(move |run| [index, run.start, run.stop, run.rate]));
    table(py, rows)
}

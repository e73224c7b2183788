//! Times and certificates.

use evacrs_core::{Amount, Step, general};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::network::Network;
use crate::run::{Callback, detached};

pub type Column<'py> = Bound<'py, PyArray1<i64>>;

/// The method used, the time and its cut.
#[pyfunction]
pub fn solve<'py>(
    py: Python<'py>,
    network: &Network,
    method: &str,
    callback: Callback,
) -> PyResult<(&'static str, Step, Column<'py>)> {
    let _ = method;
    let quickest = detached(py, callback, |watch| general::solve(&network.0, watch))?;
    Ok(("general", quickest.time, quickest.threshold.into_pyarray(py)))
}

/// The people saved and the cut that bounds them, then the time and its cut.
#[pyfunction]
pub fn solve_partial<'py>(
    py: Python<'py>,
    network: &Network,
    deadline: Option<Step>,
    callback: Callback,
) -> PyResult<(Amount, Column<'py>, Step, Column<'py>)> {
    let (savable, quickest) =
        detached(py, callback, |watch| general::solve_partial(&network.0, deadline, watch))?;
    Ok((
        savable.amount,
        savable.threshold.into_pyarray(py),
        quickest.time,
        quickest.threshold.into_pyarray(py),
    ))
}

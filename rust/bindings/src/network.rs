//! A core network, copied from NumPy columns.

use evacrs_core::{Exit, Release, Window};
use pyo3::prelude::*;

use crate::arrays::{Positions, Whole, copied};
use crate::run::failure;

#[pyclass(frozen, module = "evacrs._core")]
pub struct Network(pub evacrs_core::Network);

#[pymethods]
impl Network {
    #[new]
    fn new(
        arcs: (Positions, Positions, Whole, Whole),
        windows: Option<(Whole, Whole)>,
        supply: Whole,
        releases: (Positions, Whole, Whole),
        exits: (Positions, Whole),
    ) -> PyResult<Self> {
        let windows = windows.map_or(Vec::new(), |(opens, closes)| {
            copied(&opens)
                .into_iter()
                .zip(copied(&closes))
                .map(|(opens, closes)| Window { opens, closes })
                .collect()
        });
        let releases = copied(&releases.0).into_iter().zip(copied(&releases.1)).zip(copied(&releases.2));
        let network = evacrs_core::Network {
            tail: copied(&arcs.0),
            head: copied(&arcs.1),
            capacity: copied(&arcs.2),
            transit: copied(&arcs.3),
            windows,
            supply: copied(&supply),
            releases: releases.map(|((node, step), amount)| Release { node, step, amount }).collect(),
            exits: copied(&exits.0)
                .into_iter()
                .zip(copied(&exits.1))
                .map(|(node, room)| Exit { node, room })
                .collect(),
        };
        network.validate().map_err(failure)?;
        Ok(Self(network))
    }
}

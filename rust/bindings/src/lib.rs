//! The extension `evacrs._core`: converts arrays, releases the GIL and maps errors.

mod arrays;
mod grid;
mod layered;
mod network;
mod plan;
mod run;
mod solve;

use pyo3::prelude::*;

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("Failure", module.py().get_type::<run::Failure>())?;
    module.add_class::<network::Network>()?;
    module.add_class::<grid::SolvedGrid>()?;
    module.add_function(wrap_pyfunction!(grid::tally_grid, module)?)?;
    module.add_function(wrap_pyfunction!(grid::grid_arcs, module)?)?;
    module.add_function(wrap_pyfunction!(layered::layers, module)?)?;
    module.add_function(wrap_pyfunction!(layered::packing, module)?)?;
    module.add_function(wrap_pyfunction!(layered::matching, module)?)?;
    module.add_function(wrap_pyfunction!(layered::allocation, module)?)?;
    module.add_function(wrap_pyfunction!(solve::solve, module)?)?;
    module.add_function(wrap_pyfunction!(solve::solve_partial, module)?)?;
    module.add_function(wrap_pyfunction!(plan::plan, module)?)?;
    module.add_function(wrap_pyfunction!(plan::earliest_plan, module)?)?;
    module.add_function(wrap_pyfunction!(plan::arrivals, module)?)?;
    module.add_function(wrap_pyfunction!(plan::routes, module)?)
}

//! The plan for a time that is known: the same rounds as in the search, in an order that keeps routes short.

use super::contraction::Contraction;
use super::preflow::{Preflow, Seating};
use super::return_excess::Stalls;
use super::{batching, costs, single_source};
use crate::{Amount, Error, Network, Plan, Quickest, Step, Watch, routes};

/// A plan with short routes and no loops that has `saved` people safe by `time`, which must be possible.
/// The thresholds of a `cut` that is tight or nearly so make it quicker to find.
pub fn plan(
    network: &Network,
    time: Step,
    saved: Amount,
    cut: Option<&[Step]>,
    watch: &mut Watch,
) -> Result<Plan, Error> {
    let plan = match single_source::find(network).filter(|_| saved == network.total()) {
        Some(source) => single_source::plan(network, source, watch)?,
        None => {
            let contraction = Contraction::new(network, watch)?;
            let small = &contraction.network;
            let cut = cut.filter(|cut| cut.len() == network.node_count());
            let threshold = cut.map_or_else(|| vec![0; small.node_count()], |cut| contraction.small_cut(cut));
            contraction.full_plan(by_rounds(small, &Quickest { time, threshold }, saved, watch)?)
        }
    };
    routes::tidy(network, plan, time, watch)
}

fn by_rounds(network: &Network, cut: &Quickest, saved: Amount, watch: &mut Watch) -> Result<Plan, Error> {
    let mut preflow = Preflow::for_cut(network, cut, cut.time, Seating::FOR_SHORT_ROUTES, watch)?;
    if !preflow.is_seated() {
        preflow.residual.set_costs(costs::short(network, &cut.threshold, watch)?);
    }
    preflow.runs_before_batching = batching::runs_before(network, cut.time);
    let mut stalls = Stalls::default();
    while preflow.saved < saved {
        if !preflow.round(cut.time, saved, &mut stalls, watch)? {
            return Err(Error::Internal("no plan was found for a time that is possible"));
        }
        // The excess is returned after a round that stalled.
        if stalls.has_just_returned()
            && let Some(finer) = preflow.finer()
        {
            (preflow, stalls) = (finer, Stalls::default());
        }
    }
    Ok(preflow.into_flow(watch)?.plan)
}

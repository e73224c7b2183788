//! The first bound and the first preflow of a search, from nothing or from the answer for a similar network.
//!
//! Nothing about the earlier answer is trusted. Its cut only names a group of people, and of its flow only
//! the part is kept that fits the new capacities, windows and horizon.
//!
//! Cost: one static flow, and a few scans of the flow.

use super::Found;
use super::contraction::Contraction;
use super::horizon::Search;
use super::preflow::{Preflow, Seating};
use crate::{Error, Step, Watch};

/// Two times are nearly the same if they differ by less than one part in this many.
const NEARLY: Step = 8;

pub fn begin<'a>(
    contraction: &'a Contraction,
    search: &mut Search,
    start: Option<&Found>,
    watch: &mut Watch,
) -> Result<Preflow<'a>, Error> {
    let (network, full) = (&contraction.network, contraction.full);
    let start = start.filter(|start| start.lower.threshold.len() == full.node_count());
    if search.target == 0 {
        return Ok(Preflow::new(network));
    }
    if let Some(start) = start {
        let behind = contraction.small_cut(&start.lower.threshold).into_iter().map(|step| step == 0);
        search.lower.try_group(&behind.collect::<Vec<_>>(), watch)?;
    }
    // If the earlier group needs nearly as long as it did, the critical one is that or close to it.
    let is_near =
        start.is_some_and(|start| search.lower.cut.time >= start.lower.time - start.lower.time / NEARLY);
    if !is_near {
        search.lower.guess(search.threads, watch)?;
    }
    if let Some(flow) = start.and_then(|start| start.flow.as_ref())
        && let Some(resumed) =
            Preflow::resume(network, contraction.small_flows(&flow.plan), search.lower.cut.time, watch)?
    {
        return Ok(resumed);
    }
    Preflow::for_cut(network, &search.lower.cut, search.horizon(), Seating::FOR_SPEED, watch)
}

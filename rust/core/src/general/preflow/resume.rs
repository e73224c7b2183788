//! A preflow that starts from the flow of a similar network.

use super::Preflow;
use crate::general::residual::Move;
use crate::general::side_streets;
use crate::runs::{self, Run};
use crate::{Error, Network, Step, Watch};

/// An earlier flow is given up if making it fit takes more visits than this per node.
const REPAIRS_PER_NODE: usize = 16;

impl<'a> Preflow<'a> {
    /// Starts from as much of `flows`, one per arc, as fits the network and ends by `horizon`. `None` if too
    /// little of it fits.
    pub fn resume<'f>(
        network: &'a Network,
        flows: impl Iterator<Item = &'f [Run]>,
        horizon: Step,
        watch: &mut Watch,
    ) -> Result<Option<Self>, Error> {
        let mut preflow = Self::new(network);
        let is_sent = side_streets::by_arc(network, &preflow.side_streets);
        for (arc, flow) in flows.enumerate().filter(|&(arc, flow)| !is_sent[arc] && !flow.is_empty()) {
            let window = network.window(arc);
            preflow.sent.clear();
            for run in runs::within(flow, window.opens, window.closes.min(horizon + 1 - network.transit[arc]))
            {
                runs::append(&mut preflow.sent, run.start, run.stop, run.rate.min(network.capacity[arc]));
            }
            preflow.send(network.tail[arc] as usize, network.head[arc] as usize, Move::new(arc, false));
        }
        // Where fewer now arrive than leave, the departures are vacant.
        let fits = preflow.cancel_vacancies(REPAIRS_PER_NODE * network.node_count(), watch)?;
        Ok(fits.then_some(preflow))
    }
}

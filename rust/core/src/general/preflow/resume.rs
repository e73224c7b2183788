//! A preflow that starts from the flow of a similar network.

use std::collections::VecDeque;

use super::Preflow;
use crate::general::residual::Move;
use crate::runs::{self, Run};
use crate::{Amount, Network, Step};

/// An earlier flow is given up if making it fit takes more visits than this per node.
const REPAIRS_PER_NODE: usize = 16;

impl<'a> Preflow<'a> {
    /// Starts from as much of `flows`, one per arc, as fits the network and ends by `horizon`. `None` if too
    /// little of it fits.
    pub fn resume<'f>(
        network: &'a Network,
        flows: impl Iterator<Item = &'f [Run]>,
        horizon: Step,
    ) -> Option<Self> {
        let mut preflow = Self::new(network);
        let mut is_sent = vec![false; network.arc_count()];
        preflow.side_streets.iter().for_each(|&arc| is_sent[arc] = true);
        for (arc, flow) in flows.enumerate().filter(|&(arc, flow)| !is_sent[arc] && !flow.is_empty()) {
            let window = network.window(arc);
            preflow.sent.clear();
            for run in runs::within(flow, window.opens, window.closes.min(horizon + 1 - network.transit[arc]))
            {
                runs::append(&mut preflow.sent, run.start, run.stop, run.rate.min(network.capacity[arc]));
            }
            preflow.send(network.tail[arc] as usize, network.head[arc] as usize, Move::new(arc, false));
        }
        // Where fewer now arrive than leave, departures are cancelled, which passes the shortage on.
        let mut unchecked: VecDeque<usize> = (0..network.node_count()).collect();
        for _ in 0..REPAIRS_PER_NODE * network.node_count() {
            let Some(node) = unchecked.pop_front() else { return Some(preflow) };
            let mut shortage = preflow.stock.shortage(node);
            for slot in preflow.residual.links.range(node) {
                let link = preflow.residual.links.items()[slot];
                let (arc, head) = (link.by.arc(), link.from as usize);
                if shortage.is_empty() || !link.by.is_backward() {
                    continue;
                }
                let flow = preflow.residual.arcs[arc].flow.iter().copied();
                preflow.sent.clear();
                runs::combine(shortage.iter().copied(), flow, &mut preflow.sent, Amount::min);
                if !preflow.sent.is_empty() {
                    runs::add(&mut shortage, &preflow.sent, 0, -1, &mut preflow.ready);
                    preflow.sent.iter_mut().for_each(|run| *run = run.shifted(network.transit[arc]));
                    preflow.send(head, node, link.by);
                    unchecked.push_back(head);
                }
            }
        }
        None
    }
}

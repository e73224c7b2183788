//! The order in which nodes get their seats: from the crowds that are hardest to get out, down to the exits.
//!
//! People are taken as a current that flows from the [`Districts`] to the exits, through one wire for each border. A
//! wire's resistance rises steeply with its *load*, the share of its capacity that is in use. So the current spreads
//! as a crowd must, and the voltage, or *pressure*, drops most across the bottlenecks. Those who are behind one thus
//! come before those who could take its capacity from them.
//!
//! Any order is correct, so floats decide only the speed. Roots and products round alike on every machine, which
//! `powf` does not.
//!
//! Source: iteratively reweighted least squares, for the flow with the least 14-norm of the loads.
//! Cost: a few scans of the network, and `UPDATES` times that of a [`Circuit`].

use std::collections::BTreeMap;

use super::circuit::Circuit;
use super::districts::Districts;
use super::nearby::Nearby;
use crate::{Error, Network, Step, Watch};

pub const LAYERS: usize = 64;
/// There are about this many districts, times the square root of the nodes.
const DISTRICTS: usize = 4;
/// If they do not lie in a plane, they are made larger until the circuit takes at most this work per node.
const WORK_PER_NODE: usize = 100;
const UPDATES: usize = 24;
/// Up to this load, a wire's resistance does not rise.
const LIGHT_LOAD: f64 = 0.25;

/// By node, the depth of its layer, from 0 for the least pressure. `distance` is to the nearest exit.
pub fn layers(
    network: &Network,
    distance: &[Step],
    horizon: Step,
    nearby: &mut Nearby,
    watch: &mut Watch,
) -> Result<Vec<u8>, Error> {
    let model = Model::new(network, distance, horizon, nearby, watch)?;
    let districts = &model.districts;
    // A layer's size counts people and nodes alike, so that it is neither a huge crowd nor a huge area.
    let (mut people, mut sizes) = (vec![0.0; districts.count + 1], vec![0.0; districts.count + 1]);
    let (total, count) = (network.total().max(1) as f64, network.node_count() as f64);
    for (&district, &supply) in districts.of.iter().zip(&network.supply) {
        people[district] += supply as f64;
        sizes[district] += (supply as f64 / total + 1.0 / count) / 2.0;
    }
    let pressure = model.pressure(&people, watch)?;
    let mut order: Vec<usize> = (0..=districts.count).collect();
    order.sort_by(|&one, &other| pressure[one].total_cmp(&pressure[other]));
    let (mut layers, mut below) = (vec![0; order.len()], 0.0);
    for district in order {
        layers[district] = ((below * LAYERS as f64) as usize).min(LAYERS - 1) as u8;
        below += sizes[district];
    }
    Ok(districts.of.iter().map(|&district| layers[district]).collect())
}

struct Model {
    districts: Districts,
    circuit: Circuit,
    /// By wire.
    capacity: Vec<f64>,
}

impl Model {
    fn new(
        network: &Network,
        distance: &[Step],
        horizon: Step,
        nearby: &mut Nearby,
        watch: &mut Watch,
    ) -> Result<Self, Error> {
        let mut size = 1 + network.node_count().isqrt() / DISTRICTS;
        loop {
            watch.tick(8 * network.arc_count())?;
            let districts = Districts::new(network, nearby, size);
            let (wires, capacity) = borders(network, &districts, distance, horizon).into_iter().unzip();
            let circuit = Circuit::new(districts.count, wires);
            if circuit.work() <= WORK_PER_NODE * network.node_count() {
                return Ok(Self { districts, circuit, capacity });
            }
            size *= 2;
        }
    }

    /// By district, and last for the exits.
    fn pressure(&self, people: &[f64], watch: &mut Watch) -> Result<Vec<f64>, Error> {
        // A wire's *ease* is its conductance per unit of capacity. Each update takes it an eighth of the way, in its
        // logarithm, to its `overload` to the power of -12.
        let (mut ease, mut pressure) = (vec![1.0; self.capacity.len()], Vec::new());
        for _ in 0..UPDATES {
            watch.tick(self.circuit.work())?;
            let conductance = ease.iter().zip(&self.capacity).map(|(ease, capacity)| ease * capacity);
            pressure = self.circuit.voltages(conductance, people);
            for (ease, &[one, other]) in ease.iter_mut().zip(&self.circuit.wires) {
                let overload = ((pressure[one] - pressure[other]).abs() * *ease / LIGHT_LOAD).max(1.0);
                *ease /= ease.sqrt().sqrt().sqrt() * overload * overload.sqrt();
            }
        }
        Ok(pressure)
    }
}

/// By pair of districts, about how many people can cross between them by the horizon, as the mean of both directions.
/// None is 0, since a load is a share of it.
fn borders(
    network: &Network,
    districts: &Districts,
    distance: &[Step],
    horizon: Step,
) -> BTreeMap<[usize; 2], f64> {
    let (mut borders, total, end) = (BTreeMap::new(), network.total(), horizon + 1);
    for (arc, (&tail, &head)) in network.tail.iter().zip(&network.head).enumerate() {
        let (from, to) = (districts.of[tail as usize], districts.of[head as usize]);
        if from != to && from != districts.count {
            // A wire has no direction, so each way along a street counts for half.
            let share = if to == districts.count { 1.0 } else { 0.5 };
            let steps = end.saturating_sub(distance[head as usize]).max(1) as f64;
            let capacity = network.capacity[arc].min(total).max(1) as f64;
            *borders.entry([from.min(to), from.max(to)]).or_default() += share * capacity * steps;
        }
    }
    borders
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dispatch::tests::general as random;
    use crate::general::distance;

    fn layers_of(network: &Network, horizon: Step) -> Result<Vec<u8>, Error> {
        let (nearby, watch) = (&mut Nearby::new(network), &mut Watch::none());
        layers(network, &distance::to_exits(network, watch)?, horizon, nearby, watch)
    }

    #[test]
    fn a_near_crowd_at_a_narrow_door_lies_deeper_than_a_far_one_with_room() -> Result<(), Error> {
        let arcs = [(1, 0, 1, 1), (2, 0, 9, 20), (3, 2, 9, 20)];
        let layers = layers_of(&Network::from_arcs(&arcs, &[0, 100, 100, 100], &[0]), 100)?;

        assert!(layers[1] > layers[3] && layers[3] > layers[2] && layers[2] > layers[0], "{layers:?}");
        Ok(())
    }

    /// With districts of the usual size, the circuit of this network would be nearly full.
    #[test]
    fn a_network_that_lies_in_no_plane_gets_larger_districts() -> Result<(), Error> {
        let (up_to, count) = (&mut random::numbers(0), 2500);
        let arcs: Vec<_> = (1..count)
            .flat_map(|tail| [tail; 3])
            .map(|tail| (tail, up_to((tail - 1).into()) as u32, 1, 1))
            .collect();
        let network = Network::from_arcs(&arcs, &vec![1; count as usize], &[0]);
        let (nearby, watch) = (&mut Nearby::new(&network), &mut Watch::none());
        let model = Model::new(&network, &distance::to_exits(&network, watch)?, 100, nearby, watch)?;

        assert!(model.districts.count > 20 && model.circuit.work() <= WORK_PER_NODE * 2500);
        Ok(())
    }
}

//! Each special method proves its answers on networks too large for a solver by time expansion.

use proptest::collection::vec;
use proptest::prelude::*;

use super::proof::assert_proved;
use crate::dispatch::{Method, solve};
use crate::layered::grid::{Cells, Geometry, Grid, Kind, Tally, tally};
use crate::{Amount, Error, MAX_PEOPLE, MAX_STEP, Network, Quickest, Step, UNLIMITED, Watch, layered, tree};

fn assert_tree_proved(network: &Network) -> Step {
    let quickest = tree::solve(network, &mut Watch::none()).unwrap();
    assert_proved(
        network,
        &quickest,
        &tree::plan(network, quickest.time, &mut Watch::none()).unwrap(),
        network.total(),
    );
    quickest.time
}

fn assert_layered_proved(network: &Network) -> Quickest {
    let quickest = layered::solve(network, &mut Watch::none()).unwrap();
    assert_proved(
        network,
        &quickest,
        &layered::plan(network, quickest.time, &mut Watch::none()).unwrap(),
        network.total(),
    );
    quickest
}

proptest! {
    #![proptest_config(super::seeded())]

    /// Capacities mostly fall away from the exit, so that stations are nested deeply.
    #[test]
    fn trees(
        nodes in vec((0..1000usize, 0..4i64, 0..1000i64, 0..1000i64), 1..150),
        (spread, longest, most, widest) in (1..12usize, 1..60i64, 1..1000i64, 1..120i64),
    ) {
        let (mut arcs, mut supply, mut width) = (vec![], vec![0], vec![widest]);
        for (node, &(back, narrowing, transit, people)) in (1..).zip(&nodes) {
            let parent = (node as usize - 1).saturating_sub(back % spread);
            let capacity = if back > 850 { 1 + back as Amount % 3 } else { (width[parent] + 1 - narrowing).max(1) };
            width.push(capacity);
            arcs.push((node, parent as u32, capacity, transit % longest));
            supply.push(people % most);
        }
        assert_tree_proved(&Network::from_arcs(&arcs, &supply, &[0]));
    }

    /// Each source has arcs of its own into some gates, so the allocation is as tangled as can be.
    #[test]
    fn sources_with_any_gates(
        capacity in vec(1..5i64, 1..8),
        sources in vec((vec(0..8usize, 1..4), 0..300i64, 0..1000i64), 1..120),
        most in 1..60i64,
    ) {
        let gate = |(gate, &capacity)| (gate, 0, capacity, 0);
        let (mut arcs, mut supply): (Vec<_>, _) = ((1..).zip(&capacity).map(gate).collect(), vec![0; 1 + capacity.len()]);
        for (gates, distance, people) in sources {
            let gates = gates.iter().map(|gate| gate % capacity.len());
            arcs.extend(gates.map(|gate| (supply.len() as u32, gate as u32 + 1, capacity[gate], distance)));
            supply.push(people % most);
        }
        assert_layered_proved(&Network::from_arcs(&arcs, &supply, &[0]));
    }

    #[test]
    fn grids(
        (rows, columns, row, column) in (1..25usize, 1..25usize, 0..600usize, 0..600usize),
        (capacity, transit, most) in (1..20i64, 0..9i64, 1..12u8),
        people in vec(any::<u8>(), 600),
    ) {
        let (sink, watch) = ([row % rows, column % columns], &mut Watch::none());
        let geometry = Geometry::new([rows, columns], sink).unwrap();
        let bytes: Vec<u8> = people[..rows * columns].iter().map(|people| people % most).collect();
        let strides = [columns as isize, 1];
        let cells = Cells { bytes: &bytes, origin: 0, strides, kind: Kind::Unsigned, size: 1, swapped: false };
        let Ok(Tally::Sums(sums)) = tally(cells, geometry, None, watch) else { panic!("valid cells were refused") };
        let grid = Grid::solve(geometry, &sums, capacity, transit, watch).unwrap();
        let mut threshold = vec![0; bytes.len()];
        grid.fill_thresholds(&mut threshold, None, watch).unwrap();

        let [tail, head] = geometry.arcs().unwrap();
        let arcs: Vec<_> = tail.into_iter().zip(head).map(|(tail, head)| (tail, head, capacity, transit)).collect();
        let supply: Vec<Amount> = bytes.iter().map(|&people| people.into()).collect();
        let network = Network::from_arcs(&arcs, &supply, &[(sink[0] * columns + sink[1]) as u32]);
        prop_assert_eq!(assert_layered_proved(&network), Quickest { time: grid.time(), threshold });
    }
}

#[test]
fn the_limits_of_people_and_steps() {
    for (capacity, transit, time) in [
        (1, 0, Some(MAX_STEP)),
        (1, 1, None),
        (UNLIMITED, MAX_STEP, Some(MAX_STEP)),
        (MAX_PEOPLE - 1, MAX_STEP, None),
    ] {
        let network = Network::from_arcs(&[(1, 0, capacity, transit)], &[0, MAX_PEOPLE], &[0]);
        if let Some(time) = time {
            assert_eq!((assert_tree_proved(&network), assert_layered_proved(&network).time), (time, time));
        } else {
            assert_eq!(tree::solve(&network, &mut Watch::none()), Err(Error::HorizonTooLong));
            assert_eq!(layered::solve(&network, &mut Watch::none()), Err(Error::HorizonTooLong));
        }
    }
}

#[test]
fn the_first_method_that_applies_is_taken() {
    let method = |arcs: &[_]| {
        let answer = solve(&Network::from_arcs(arcs, &[0, 9], &[0]), None, &mut Watch::none()).unwrap();
        (answer.0, answer.1.time)
    };
    assert_eq!(method(&[(1, 0, 1, 2)]), (Method::Tree, 10));
    assert_eq!(method(&[(1, 0, 1, 2), (1, 0, 2, 2)]), (Method::Layered, 4));
    assert_eq!(method(&[(1, 0, 1, 2), (1, 0, 2, 3)]), (Method::General, 5));
}

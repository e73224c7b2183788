//! Lowers the value of a cut over time by local search, with no flow over time.
//!
//! In one move, every node may keep its threshold or shift it by a given number of steps. The value of a cut is
//! submodular in the thresholds, so the best such choice is one minimum cut in an ordinary network. Moves
//! mostly shift the border of the group behind the cut, which is what a guess gets wrong.
//!
//! A long upward shift takes a wide band along the border out of the group. Inside the group it is reduced by
//! each node's travel time to the border, since a sudden drop in the thresholds would cut every arc there.
//!
//! Source: the jump moves of Kolmogorov and Shioura, with the graph of Kolmogorov and Zabih.
//! Cost: a few scans of the network per move. It ends at a local minimum, so it proves nothing itself.

use std::iter::{once, successors};

use super::distance;
use super::min_cut::MinCut;
use crate::certificate::{cut_value, people_behind};
use crate::{Amount, Error, MAX_PEOPLE, Network, Quickest, Step, Watch};

/// Each pair of shifts is this many times shorter than the last.
const SHRINK: Step = 3;
/// An upward shift is long from this many quarters of the mean transit time on.
const LONG_SHIFT: Step = 8;
/// A pass is repeated if it gains more than one in this many of the people behind the cut.
const WORTH_REPEATING: Amount = 50;
const EFFORT_PER_MOVE: usize = 40;

/// Thresholds for the same time that let no more people out. Those of exits stay, and windows are ignored.
/// `rates` is the static flow that gave the cut, by arc. It only changes the speed.
pub fn improve(
    network: &Network,
    cut: &Quickest,
    rates: &[Amount],
    watch: &mut Watch,
) -> Result<Vec<Step>, Error> {
    let (mut cut, mut flow) = (cut.clone(), MinCut::new(network, 0));
    loop {
        let before = cut_value(network, &cut.threshold, cut.time);
        cut.threshold = pass(network, &cut, rates, &mut flow, watch)?;
        let gain = before - cut_value(network, &cut.threshold, cut.time);
        if gain <= people_behind(network, &cut.threshold) / WORTH_REPEATING {
            return Ok(cut.threshold);
        }
    }
}

/// One move for each shift.
fn pass(
    network: &Network,
    cut: &Quickest,
    rates: &[Amount],
    flow: &mut MinCut,
    watch: &mut Watch,
) -> Result<Vec<Step>, Error> {
    let transit: i128 = network.transit.iter().map(|&transit| i128::from(transit)).sum();
    let unit = (transit / (4 * network.arc_count().max(1) as i128)).max(1) as Step;
    let mut threshold = cut.threshold.clone();
    let lengths =
        successors(Some(cut.time / 4), |length| Some(length / SHRINK)).take_while(|&length| length >= unit);
    // The first move lets any node join the group.
    for shift in once(-cut.time).chain(lengths.flat_map(|length| [length, -length])) {
        let depth = if shift / unit >= LONG_SHIFT {
            distance::out_of(network, |node| threshold[node] == 0, watch)?
        } else {
            vec![0; threshold.len()]
        };
        let shifted = |(step, depth): (&Step, Step)| step.saturating_add(shift - depth).clamp(0, cut.time);
        let mut shifted: Vec<Step> = threshold.iter().zip(depth).map(shifted).collect();
        network.exits.iter().for_each(|exit| shifted[exit.node as usize] = threshold[exit.node as usize]);
        let (low, high) = if shift < 0 { (&shifted, &threshold) } else { (&threshold, &shifted) };
        if pose(network, low, high, rates, flow).is_some()
            && let Some(behind) = flow.solve(watch)?
        {
            let chosen = behind.iter().zip(low.iter().zip(high));
            threshold = chosen.map(|(&behind, (&low, &high))| if behind { low } else { high }).collect();
        }
    }
    Ok(threshold)
}

/// Sets up `flow` so that the nodes behind its minimum cut should take `low`, and the others `high`.
/// No node has `low` above `high`. `None` if the amounts are too large.
fn pose(network: &Network, low: &[Step], high: &[Step], rates: &[Amount], flow: &mut MinCut) -> Option<()> {
    // By node, how much the value of the cut falls if it takes `low`.
    let gain = &mut flow.excess;
    gain.fill(0);
    let mut total = network.total();
    for people in network.people() {
        let node = people.node as usize;
        gain[node] += if (low[node]..high[node]).contains(&people.step) { people.amount } else { 0 };
    }
    let everyone = total;
    for (arc, residual) in flow.residual.iter_mut().enumerate() {
        let (tail, head) = (network.tail[arc] as usize, network.head[arc] as usize);
        let open = |from: &[Step], to: &[Step]| (to[head] - from[tail] - network.transit[arc]).max(0);
        let (least, most, capacity) = (open(high, low), open(low, high), network.capacity[arc].min(everyone));
        total = total.checked_add(capacity.checked_mul(most - least)?).filter(|&sum| sum < MAX_PEOPLE / 2)?;
        let (both_low, both_high) = (open(low, low) - least, open(high, high) - least);
        let room = capacity * (most - least - both_low - both_high);
        // The static flow over the steps in question balances at most nodes, and leaves little to push.
        let sent = (rates[arc].saturating_mul(high[tail] - low[tail]) - capacity * both_low).clamp(0, room);
        gain[tail] -= capacity * both_low + sent;
        gain[head] += capacity * both_high + sent;
        *residual = [room - sent, sent];
    }
    for (gain, room) in gain.iter_mut().zip(&mut flow.room) {
        (*gain, *room) = ((*gain).max(0), (-*gain).max(0));
    }
    flow.effort = EFFORT_PER_MOVE;
    Some(())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::dispatch::tests::{general as random, seeded};

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_move_makes_the_best_choice_from_any_rates(seed in any::<u64>()) {
            let (up_to, watch) = (&mut random::numbers(seed), &mut Watch::none());
            let count = 1 + up_to(5);
            let network = Network { windows: Vec::new(), exits: Vec::new(), ..random::network(up_to, count, 1) };
            let capacity = network.capacity.iter().map(|&capacity| capacity.min(network.total())).collect();
            let network = Network { capacity, ..network };
            let low: Vec<Step> = (0..network.node_count()).map(|_| up_to(1) * up_to(9)).collect();
            let high: Vec<Step> = low.iter().map(|low| low + up_to(9)).collect();
            let rates: Vec<Amount> = (0..network.arc_count()).map(|_| up_to(5)).collect();
            let value = |is_low: &dyn Fn(usize) -> bool| {
                let chosen = (0..low.len()).map(|node| if is_low(node) { low[node] } else { high[node] });
                cut_value(&network, &chosen.collect::<Vec<_>>(), 18)
            };

            let mut flow = MinCut::new(&network, 0);
            pose(&network, &low, &high, &rates, &mut flow).unwrap();
            let behind = flow.solve(watch)?.unwrap();
            let least = (0..1 << low.len()).map(|set: u32| value(&|node| set >> node & 1 == 1)).min();
            prop_assert_eq!(Some(value(&|node| behind[node])), least);
        }
    }
}

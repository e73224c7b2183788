//! Each operation against the same thing done one step at a time.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const STEPS: usize = 24;

fn rates(range: std::ops::Range<Amount>) -> impl Strategy<Value = Vec<Amount>> {
    prop::collection::vec((range, 1..6usize), STEPS)
        .prop_map(|runs| runs.into_iter().flat_map(|(rate, length)| vec![rate; length]).take(STEPS).collect())
}

fn profile(rates: impl IntoIterator<Item = Amount>) -> Profile {
    let mut out = Profile::new();
    (0..).zip(rates).for_each(|(step, rate)| append(&mut out, step, step + 1, rate));
    out
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, ..Default::default() })]

    #[test]
    fn add_sums_each_step(ours in rates(-2..3), theirs in rates(-2..3), shift in 0..30usize, length in 0..STEPS) {
        let mut sum = profile(ours.clone());
        add(&mut sum, &profile(theirs[..length].to_vec()), shift as Step, -1, &mut Vec::new());
        let mut expected = ours;
        expected.resize(2 * STEPS + shift, 0);
        (0..length).for_each(|step| expected[step + shift] -= theirs[step]);
        prop_assert_eq!(sum, profile(expected));
    }

    #[test]
    fn spare_and_within_cover_a_range(flow in rates(0..4), start in 0..24i64, stop in 0..24i64) {
        let inside = |rule: fn(Amount) -> Amount| {
            profile((0..).zip(&flow).map(|(step, &rate)| if (start..stop).contains(&step) { rule(rate) } else { 0 }))
        };
        let runs = profile(flow.clone());
        prop_assert_eq!(spare(&runs, 3, start, stop).collect::<Profile>(), inside(|rate| 3 - rate));
        prop_assert_eq!(within(&runs, start, stop).collect::<Profile>(), inside(|rate| rate));
    }

    #[test]
    fn queue_lets_people_go_as_early_as_possible(arrivals in rates(0..7), slots in rates(0..8)) {
        let mut sent = Profile::new();
        queue(profile(arrivals.clone()).into_iter(), profile(slots.clone()).into_iter(), &mut sent);
        let mut waiting = 0;
        let expected = arrivals.iter().zip(&slots).map(|(&arriving, &slot)| {
            let leaving = slot.min(waiting + arriving);
            waiting += arriving - leaving;
            leaving
        });
        prop_assert_eq!(sent, profile(expected));
    }

    #[test]
    fn split_stock_leaves_the_earliest_arrivals(wanted in rates(-4..5)) {
        let mut stock = vec![0];
        wanted.iter().for_each(|&rate| stock.push((stock[stock.len() - 1] + rate).max(0)));
        let (mut excess, mut waits) = (Vec::new(), Vec::new());
        split_stock(&profile(stock.windows(2).map(|pair| pair[1] - pair[0])), &mut excess, &mut waits);

        let idle: Vec<Amount> = (0..=STEPS).map(|step| *stock[step..].iter().min().unwrap()).collect();
        prop_assert_eq!(excess, profile(idle.windows(2).map(|pair| pair[1] - pair[0])));
        for step in 0..STEPS {
            let waits_here = waits.iter().any(|wait| (wait.first..wait.last).contains(&(step as Step)));
            prop_assert_eq!(waits_here, stock[step + 1] > idle[step + 1]);
        }
    }
}

#[test]
fn queue_takes_no_longer_for_many_people() {
    let mut sent = Profile::new();
    queue([Run::at(0, 1 << 62)].into_iter(), spare(&[], 3, 0, 1 << 62), &mut sent);
    let steps = (1 << 62) / 3;
    assert_eq!(sent, [Run { start: 0, stop: steps, rate: 3 }, Run::at(steps, 1)]);
}

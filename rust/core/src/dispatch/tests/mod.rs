//! Every method proves its answers on random networks. `PROPTEST_CASES` sets how many each test
//! tries, and `FUZZ_SEED` which ones.

pub mod general;
pub mod proof;
mod special;

use proptest::test_runner::{Config, RngSeed};

pub fn seeded() -> Config {
    let seed = std::env::var("FUZZ_SEED").map_or(3, |seed| seed.parse().expect("a whole number"));
    Config { rng_seed: RngSeed::Fixed(seed), failure_persistence: None, ..Config::default() }
}

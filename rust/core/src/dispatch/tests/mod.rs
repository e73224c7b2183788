//! Every method proves its answers on random networks. `PROPTEST_CASES` sets how many each test tries.

mod general;
mod proof;
mod special;

use proptest::test_runner::{Config, RngSeed};

fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() }
}

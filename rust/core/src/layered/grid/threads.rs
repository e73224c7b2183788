//! Shares a grid's rows among threads that end with the call, so that a later `fork` is safe.

use std::sync::{Mutex, PoisonError};
use std::thread;

use super::Geometry;
use crate::{Error, Watch};

const CELLS_PER_BLOCK: usize = 1 << 17;
const LEAST_CELLS_PER_THREAD: usize = 1 << 19;

/// Each thread makes a state with `start` and calls `work` on the rows that it takes. Gives all the
/// states, or `None` as soon as `work` does. `threads` is the most to use, by default one per core.
pub(super) fn share_rows<Row, State: Send>(
    Geometry { shape: [row_count, columns], .. }: Geometry,
    rows: impl Iterator<Item = Row> + Send,
    threads: Option<usize>,
    watch: &mut Watch,
    start: impl Fn() -> State + Sync,
    work: impl Fn(&mut State, Row) -> Option<()> + Sync,
) -> Result<Option<Vec<State>>, Error> {
    // A state may be as large as the grid's sides, and a thread must have far more cells than that.
    let useful = row_count.saturating_mul(columns) / LEAST_CELLS_PER_THREAD.max(64 * (row_count + columns));
    let cores = || thread::available_parallelism().map_or(1, usize::from);
    let threads = if useful > 1 { useful.min(threads.unwrap_or_else(cores)) } else { 1 };

    let rows = Mutex::new(Some(rows));
    let rows = || rows.lock().unwrap_or_else(PoisonError::into_inner);
    let take_blocks = |watch: &mut Watch| {
        let (mut state, mut block) = (start(), Vec::new());
        loop {
            block.extend(rows().iter_mut().flatten().take(CELLS_PER_BLOCK.div_ceil(columns)));
            if block.is_empty() {
                return Ok(Some(state));
            }
            watch.tick(block.len() * columns)?;
            if block.drain(..).try_for_each(|row| work(&mut state, row)).is_none() {
                return Ok(None);
            }
        }
    };
    // Whoever finishes, for any reason, leaves the others no more rows.
    let run = |watch: &mut Watch| {
        let state = take_blocks(watch);
        *rows() = None;
        state
    };
    thread::scope(|scope| {
        // If the system refuses a thread, the others do its share.
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, || run(&mut Watch::none())).ok();
        let others: Vec<_> = (1..threads).map_while(spawn).collect();
        let join = |other: thread::ScopedJoinHandle<_>| {
            other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        };
        std::iter::once(run(watch)).chain(others.into_iter().map(join)).collect()
    })
}

//! Runs a second job beside the main one, on a thread that ends with the call, so that a later `fork` is safe.
//!
//! Invariant: the jobs share nothing that changes, so the result is the same with one thread or two.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::{Error, Watch};

/// While the caller's thread waits for the second job, it looks at its watch this often.
const PATIENCE: Duration = Duration::from_millis(10);

/// `main` returns whether the result of `second` is still wanted. `threads` is the most to use, by default one
/// per core.
pub fn beside<T: Send>(
    threads: Option<usize>,
    watch: &mut Watch,
    main: impl FnOnce(&mut Watch) -> Result<bool, Error>,
    second: impl Fn(&mut Watch) -> Result<T, Error> + Sync,
) -> Result<Option<T>, Error> {
    let threads = threads.unwrap_or_else(|| thread::available_parallelism().map_or(1, usize::from));
    let (is_over, second) = (&AtomicBool::new(false), &second);
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        let job = move || drop(sender.send(second(&mut Watch::until(is_over))));
        // With no thread, for whatever reason, the job is dropped and the channel closes.
        let _ = (threads > 1).then_some(job).map(|job| thread::Builder::new().spawn_scoped(scope, job));
        let wait = |watch: &mut Watch| loop {
            match receiver.recv_timeout(PATIENCE) {
                Ok(result) => return result,
                Err(RecvTimeoutError::Timeout) => watch.report()?,
                Err(RecvTimeoutError::Disconnected) => return second(watch),
            }
        };
        let result = main(watch).and_then(|is_wanted| is_wanted.then(|| wait(watch)).transpose());
        is_over.store(true, Ordering::Relaxed);
        result
    })
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use super::*;

    fn endless(watch: &mut Watch) -> Result<(), Error> {
        loop {
            watch.tick(1)?;
        }
    }

    #[test]
    fn a_second_job_that_is_not_wanted_ends_at_once() {
        for threads in [1, 2] {
            assert_eq!(beside(Some(threads), &mut Watch::none(), |_| Ok(false), endless), Ok(None));
        }
    }

    #[test]
    fn the_caller_can_stop_a_wait_for_the_second_job() {
        for threads in [1, 2] {
            let stop = &mut |_| ControlFlow::Break(());
            let ended = beside(Some(threads), &mut Watch::new(stop), |_| Ok(true), endless);
            assert_eq!(ended, Err(Error::Stopped { lower_bound: 0 }));
        }
    }
}

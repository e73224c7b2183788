//! Progress reports and cancellation.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::{Amount, Error, Step};

/// How far a method has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    /// No plan is faster than this.
    pub lower_bound: Step,
    /// The time of the best complete plan so far.
    pub upper_bound: Option<Step>,
    /// People who have a way out so far.
    pub evacuated: Amount,
}

/// Calls back about every 50 ms of work, and turns a `Break` into [`Error::Stopped`].
pub struct Watch<'a> {
    pub progress: Progress,
    callback: Option<&'a mut dyn FnMut(Progress) -> ControlFlow<()>>,
    is_over: Option<&'a AtomicBool>,
    work: usize,
    started: Instant,
    due: Instant,
}

const INTERVAL: Duration = Duration::from_millis(50);
const WORK_PER_CLOCK_READ: usize = 1 << 14;

impl<'a> Watch<'a> {
    pub fn new(callback: &'a mut dyn FnMut(Progress) -> ControlFlow<()>) -> Self {
        Self { callback: Some(callback), ..Self::none() }
    }

    /// A watch that reports to nobody and never stops the work.
    pub fn none() -> Self {
        let started = Instant::now();
        Self { progress: Progress::default(), callback: None, is_over: None, work: 0, started, due: started }
    }

    /// A watch for another thread, which stops the work once `is_over` is set.
    pub(crate) fn until(is_over: &'a AtomicBool) -> Self {
        Self { is_over: Some(is_over), ..Self::none() }
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Records `work` small operations. Cheap enough for inner loops.
    #[inline]
    pub fn tick(&mut self, work: usize) -> Result<(), Error> {
        self.work += work;
        if self.work < WORK_PER_CLOCK_READ { Ok(()) } else { self.report() }
    }

    /// Calls back if that is due.
    #[cold]
    pub(crate) fn report(&mut self) -> Result<(), Error> {
        self.work = 0;
        if self.is_over.is_some_and(|is_over| is_over.load(Ordering::Relaxed)) {
            return Err(Error::Stopped { lower_bound: self.progress.lower_bound });
        }
        let Some(callback) = self.callback.as_mut().filter(|_| Instant::now() >= self.due) else {
            return Ok(());
        };
        let verdict = callback(self.progress);
        self.due = Instant::now() + INTERVAL;
        match verdict {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Error::Stopped { lower_bound: self.progress.lower_bound }),
        }
    }
}

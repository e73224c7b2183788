//! The flow that leaves a subtree, by step of arrival at the exit: spans in a balanced tree.
//!
//! The spans cover every step. Each node of the tree knows its greatest height, and the `floor`
//! above which a cap would only lower the spans of that height, none of them past its stop. Such a
//! cap, like a constant added to a whole node, is noted on the node and passed down when needed.
//! Any other cap descends, and either unites two heights or merges spans, which pays for it.
//!
//! Cost, amortised: O(m log(n / m) log n) to add m runs to n spans, and O(log n) to cap.
//! The balance is AVL by joins. The lazy cap is the technique known as segment tree beats.

use super::span::{Cause, Jump, NO_JUMP, Span};
use crate::runs::Run;
use crate::{Amount, Error, MAX_STEP, Step};

const LEAF_SPANS: usize = if cfg!(test) { 2 } else { 16 };

pub struct Outflow {
    start: Step,
    stop: Step,
    span_count: usize,
    depth: u32,
    top: Amount,
    floor: Amount,
    /// Not yet passed down: a rate to add, and then the station that lowered the highest to `top`.
    added: Amount,
    lowered_at: u32,
    parts: Parts,
}

enum Parts {
    Leaf(Vec<Span>),
    Pair(Box<[Outflow; 2]>),
}

/// One pass through an arc, in order of time.
struct Cap<'a> {
    capacity: Amount,
    station: u32,
    jumps: &'a mut Vec<Jump>,
    /// The step at which the present queue began, the cause there, and the people in the queue.
    queue: Option<(Step, Cause, Amount)>,
}

impl Outflow {
    pub fn nobody() -> Self {
        Self::leaf(vec![Span::flat(0, MAX_STEP + 1, 0, NO_JUMP, NO_JUMP)])
    }

    pub fn span_count(&self) -> usize {
        self.span_count
    }

    /// Adds a profile.
    pub fn add(mut self, runs: &[Run], jumps: &mut Vec<Jump>) -> Self {
        let runs = &runs[runs.partition_point(|run| run.stop <= self.start)..];
        let runs = &runs[..runs.partition_point(|run| run.start < self.stop)];
        match runs {
            [] => self,
            [run] if run.start <= self.start && self.stop <= run.stop => {
                self.raise(run.rate);
                self
            }
            _ => match self.open() {
                Parts::Pair(pair) => {
                    let [earlier, later] = *pair;
                    Self::join(earlier.add(runs, jumps), later.add(runs, jumps))
                }
                Parts::Leaf(spans) => Self::build(&add_to_spans(&spans, runs, jumps)),
            },
        }
    }

    /// Queues the flow through the arc of `station`.
    pub fn cap(self, capacity: Amount, station: u32, jumps: &mut Vec<Jump>) -> Result<Self, Error> {
        let mut cap = Cap { capacity, station, jumps, queue: None };
        let capped = cap.tree(self);
        capped.filter(|_| cap.queue.is_none()).ok_or(Error::HorizonTooLong)
    }

    /// Visits the flow as flat spans, in order.
    pub fn flatten(self, jumps: &mut Vec<Jump>, visit: &mut impl FnMut(Span)) {
        match self.open() {
            Parts::Leaf(spans) => spans.iter().flat_map(|span| span.flatten(jumps)).for_each(visit),
            Parts::Pair(pair) => pair.into_iter().for_each(|half| half.flatten(jumps, visit)),
        }
    }

    fn raise(&mut self, rate: Amount) {
        (self.top, self.floor, self.added) = (self.top + rate, self.floor + rate, self.added + rate);
    }

    /// The parts, brought up to date.
    fn open(mut self) -> Parts {
        match &mut self.parts {
            Parts::Leaf(spans) => {
                for span in spans {
                    (span.base, span.height) = (span.base + self.added, span.height + self.added);
                    if span.height > self.top {
                        (span.height, span.station) = (self.top, self.lowered_at);
                    }
                }
            }
            Parts::Pair(pair) => {
                for half in pair.iter_mut() {
                    half.raise(self.added);
                    if half.top > self.top {
                        (half.top, half.lowered_at) = (self.top, self.lowered_at);
                    }
                }
            }
        }
        self.parts
    }

    fn leaf(spans: Vec<Span>) -> Self {
        let top = spans.iter().fold(0, |top, span| top.max(span.height));
        let floor = |span: &Span| if span.height < top { span.height } else { span.least_height() - 1 };
        let floor = spans.iter().map(floor).fold(-1, Amount::max);
        let (start, stop, span_count) = (spans[0].start, spans[spans.len() - 1].stop, spans.len());
        Self {
            start,
            stop,
            span_count,
            depth: 0,
            top,
            floor,
            added: 0,
            lowered_at: 0,
            parts: Parts::Leaf(spans),
        }
    }

    fn pair(earlier: Self, later: Self) -> Self {
        let top = earlier.top.max(later.top);
        let floor = |half: &Self| if half.top < top { half.top } else { half.floor };
        Self {
            start: earlier.start,
            stop: later.stop,
            span_count: earlier.span_count + later.span_count,
            depth: 1 + earlier.depth.max(later.depth),
            top,
            floor: floor(&earlier).max(floor(&later)),
            added: 0,
            lowered_at: 0,
            parts: Parts::Pair(Box::new([earlier, later])),
        }
    }

    fn build(spans: &[Span]) -> Self {
        if spans.len() <= LEAF_SPANS {
            return Self::leaf(spans.to_vec());
        }
        let (earlier, later) = spans.split_at(spans.len() / 2);
        Self::pair(Self::build(earlier), Self::build(later))
    }

    fn halves(self) -> [Self; 2] {
        match self.open() {
            Parts::Pair(pair) => *pair,
            Parts::Leaf(_) => unreachable!("a tree that is deeper than another is a pair"),
        }
    }

    /// Joins trees of any depths, in time proportional to the difference.
    fn join(earlier: Self, later: Self) -> Self {
        if earlier.depth > later.depth + 1 {
            let [first, middle] = earlier.halves();
            Self::balance(first, Self::join(middle, later))
        } else if later.depth > earlier.depth + 1 {
            let [middle, last] = later.halves();
            Self::balance(Self::join(earlier, middle), last)
        } else {
            Self::pair(earlier, later)
        }
    }

    /// Pairs trees whose depths differ by at most 2.
    fn balance(earlier: Self, later: Self) -> Self {
        if earlier.depth > later.depth + 1 {
            let [first, middle] = earlier.halves();
            if first.depth >= middle.depth {
                return Self::pair(first, Self::pair(middle, later));
            }
            let [second, third] = middle.halves();
            Self::pair(Self::pair(first, second), Self::pair(third, later))
        } else if later.depth > earlier.depth + 1 {
            let [middle, last] = later.halves();
            if last.depth >= middle.depth {
                return Self::pair(Self::pair(earlier, middle), last);
            }
            let [second, third] = middle.halves();
            Self::pair(Self::pair(earlier, second), Self::pair(third, last))
        } else {
            Self::pair(earlier, later)
        }
    }
}

impl Cap<'_> {
    /// `None` if all of `tree` went into a queue that is not yet empty.
    fn tree(&mut self, mut tree: Outflow) -> Option<Outflow> {
        if self.queue.is_none() && self.capacity > tree.floor {
            if tree.top > self.capacity {
                (tree.top, tree.lowered_at) = (self.capacity, self.station);
            }
            return Some(tree);
        }
        match tree.open() {
            Parts::Pair(pair) => match pair.map(|half| self.tree(half)) {
                [Some(earlier), Some(later)] => Some(Outflow::join(earlier, later)),
                [earlier, later] => earlier.or(later),
            },
            Parts::Leaf(spans) => {
                let mut capped = Vec::with_capacity(spans.len() + 2);
                spans.into_iter().for_each(|span| self.span(span, &mut capped));
                (!capped.is_empty()).then(|| Outflow::build(&capped))
            }
        }
    }

    fn span(&mut self, span: Span, capped: &mut Vec<Span>) {
        let Self { capacity, station, .. } = *self;
        if self.queue.is_none() && span.least_height() <= capacity {
            capped.push(if span.height > capacity {
                Span { height: capacity, station, ..span }
            } else {
                span
            });
            return;
        }
        for piece in span.flatten(self.jumps) {
            if self.queue.is_none() && piece.base <= capacity {
                capped.push(piece);
                continue;
            }
            let (start, cause_at_start, queued) =
                self.queue.take().unwrap_or((piece.start, piece.cause_at_start, 0));
            let spare = capacity - piece.base;
            // Negative spare counts people, so only a positive product can saturate, and it ends the queue.
            let left = queued - spare.saturating_mul(piece.stop - piece.start);
            if left > 0 {
                self.queue = Some((start, cause_at_start, left));
            } else {
                let surplus = queued + spare * (piece.start - start);
                capped.push(Span { start, height: capacity, surplus, station, cause_at_start, ..piece });
            }
        }
    }
}

/// Splits the spans in which a run starts or stops, and raises all by the rate over them.
fn add_to_spans(spans: &[Span], mut runs: &[Run], jumps: &mut Vec<Jump>) -> Vec<Span> {
    let mut sum = Vec::with_capacity(spans.len() + 2 * runs.len());
    // The rate at `step`, and the step at which it next changes.
    let mut rate_at = |step: Step| {
        while runs.first().is_some_and(|run| run.stop <= step) {
            runs = &runs[1..];
        }
        runs.first().map_or((0, Step::MAX), |run| {
            if run.start <= step { (run.rate, run.stop) } else { (0, run.start) }
        })
    };
    for &span in spans {
        let (rate, until) = rate_at(span.start);
        if until >= span.stop {
            sum.push(Span { base: span.base + rate, height: span.height + rate, ..span });
            continue;
        }
        for mut piece in span.flatten(jumps) {
            while piece.start < piece.stop {
                let (rate, until) = rate_at(piece.start);
                let stop = until.min(piece.stop);
                sum.push(Span::flat(piece.start, stop, piece.base + rate, piece.cause_at_start, piece.cause));
                (piece.start, piece.cause_at_start) = (stop, piece.cause);
            }
        }
    }
    sum
}

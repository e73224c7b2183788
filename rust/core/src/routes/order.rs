//! The orders in which a trace may take sources and arcs. Each splits one plan into other routes.

#[derive(Clone, Copy)]
pub struct Order(usize);

impl Order {
    pub const COUNT: usize = 16;

    pub fn new(number: usize) -> Self {
        Self(number % Self::COUNT)
    }

    /// Each of `0..count` once.
    pub fn sources(self, count: usize) -> impl Iterator<Item = usize> {
        let first = count * (self.0 / 4) / 4;
        (0..count).map(move |index| (first + if self.0 & 1 == 0 { index } else { count - 1 - index }) % count)
    }

    /// Each of `0..count` once.
    pub fn arcs(self, count: usize) -> impl Iterator<Item = usize> + Clone {
        (0..count).map(move |index| if self.0 & 2 == 0 { index } else { count - 1 - index })
    }
}

//! Rows or columns that wait to be looked at.

/// A set of indices, in the order in which they were added.
#[derive(Clone)]
pub(crate) struct Worklist {
    waiting: Vec<usize>,
    is_waiting: Vec<bool>,
}

impl Worklist {
    /// All indices below `count`.
    pub(crate) fn full(count: usize) -> Self {
        Self { waiting: (0..count).collect(), is_waiting: vec![true; count] }
    }

    pub(crate) fn push(&mut self, index: usize) {
        if !std::mem::replace(&mut self.is_waiting[index], true) {
            self.waiting.push(index);
        }
    }

    pub(crate) fn take(&mut self) -> Vec<usize> {
        self.waiting.iter().for_each(|index| self.is_waiting[*index] = false);
        std::mem::take(&mut self.waiting)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }
}

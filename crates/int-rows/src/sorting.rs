//! Stable sorts that all share one compiled copy of the standard library's.
//!
//! That one is compiled afresh, into some 10 kB, for each closure that it is called with, and we have a hundred,
//! which slows the build. These sort indices through a pointer to the closure instead. They give the same order, but take
//! longer, so an inner loop should still call the standard one.

use std::cmp::Ordering;

/// Each method does what the slice's method with `sort` in place of `order` does.
#[doc(hidden)]
#[allow(missing_docs, reason = "the standard library describes each")]
pub trait Sorting<T> {
    fn order_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    fn order_by_cached_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);

    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }

    fn order(&mut self)
    where
        T: Ord,
    {
        self.order_by(T::cmp);
    }
}

impl<T> Sorting<T> for [T] {
    fn order_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        let sources = sorted_indices(self.len(), &mut |a, b| compare(&self[a], &self[b]));
        permute(self, sources);
    }

    fn order_by_cached_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K) {
        let keys: Vec<K> = self.iter().map(key).collect();
        permute(self, sorted_indices(keys.len(), &mut |a, b| keys[a].cmp(&keys[b])));
    }
}

#[inline(never)]
fn sorted_indices(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..count).collect();
    indices.sort_by(|&a, &b| compare(a, b));
    indices
}

/// Moves the item at `sources[place]` to each place, one cycle after another.
fn permute<T>(items: &mut [T], mut sources: Vec<usize>) {
    for start in 0..items.len() {
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut sources[place], place);
            if source == start {
                break;
            }
            items.swap(place, source);
            place = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_gives_the_order_of_the_standard_sort_also_among_ties() {
        for length in 0..60 {
            let pairs: Vec<(usize, usize)> = (0..length).map(|at| ((at * at + 3 * length) % 11, at)).collect();
            let (mut expected, mut plain, mut cached) = (pairs.clone(), pairs.clone(), pairs);
            expected.sort_by_key(|pair| pair.0);
            plain.order_by_key(|pair| pair.0);
            cached.order_by_cached_key(|pair| pair.0);
            assert_eq!([&plain, &cached], [&expected; 2]);
        }
    }
}

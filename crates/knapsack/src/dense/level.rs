//! The instruction set that the search runs with, and a way for tests to try each.

use fearless_simd::Level;

#[cfg(test)]
thread_local! {
    static FORCED: std::cell::Cell<Option<Level>> = const { std::cell::Cell::new(None) };
}

/// The best of this processor, unless a test has chosen another.
#[inline]
pub(super) fn current() -> Level {
    #[cfg(test)]
    if let Some(level) = FORCED.get() {
        return level;
    }
    Level::new()
}

/// Runs `test` with each copy of the search that this processor can run, from the plainest.
///
/// It runs in a pool of three threads, which all use that copy.
#[cfg(test)]
pub(super) fn at_each_level(mut test: impl FnMut() + Send) {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let levels = [best.as_sse2().map(Level::Sse2), best.as_avx2().map(Level::Avx2)];
    #[cfg(not(target_arch = "x86_64"))]
    let levels = [Some(best)];
    for level in levels.into_iter().flatten() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(3).start_handler(move |_| FORCED.set(Some(level)));
        pool.build().unwrap().install(&mut test);
    }
}

//! Loops that the compiler vectorises for each instruction set, of which one is picked at run time.

use fearless_simd::Level;

#[cfg(test)]
thread_local! {
    static FORCED_LEVEL: std::cell::Cell<Option<Level>> = const { std::cell::Cell::new(None) };
}

/// The best instruction set of this processor, unless a test has chosen another.
#[inline]
pub(crate) fn level() -> Level {
    #[cfg(test)]
    if let Some(level) = FORCED_LEVEL.get() {
        return level;
    }
    Level::new()
}

/// Runs `test` with each instruction set of this processor, from the plainest, in a pool of three threads that all use it.
#[cfg(test)]
pub(crate) fn at_each_level(mut test: impl FnMut() + Send) {
    let (best, mut levels) = (Level::new(), Vec::new());
    #[cfg(target_arch = "x86_64")]
    levels.extend(
        [best.as_sse2().map(Level::Sse2), best.as_sse4_2().map(Level::Sse4_2), best.as_avx2().map(Level::Avx2)]
            .iter()
            .flatten(),
    );
    levels.push(best);
    levels.dedup_by_key(|level| std::mem::discriminant(level));
    for level in levels {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(3).start_handler(move |_| FORCED_LEVEL.set(Some(level)));
        pool.build().unwrap().install(&mut test);
    }
}

/// Wraps a function that is not generic. What it calls must be inlined to gain.
macro_rules! vectorised {
    ($(#[$doc:meta])* $vis:vis fn $name:ident($($argument:ident: $kind:ty),* $(,)?) $(-> $result:ty)? $body:block) => {
        $(#[$doc])*
        $vis fn $name($($argument: $kind),*) $(-> $result)? {
            #[inline(always)]
            fn plain($($argument: $kind),*) $(-> $result)? $body
            fearless_simd::dispatch!($crate::simd::level(), _ => plain($($argument),*))
        }
    };
}
pub(crate) use vectorised;

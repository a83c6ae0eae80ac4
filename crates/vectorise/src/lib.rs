//! Compiles a function for several instruction sets, and picks one at run time. Internal to ilp2knap: it promises nothing.
//!
//! ```
//! vectorise::vectorised! {
//!     fn total(_simd, numbers: &[u32]) -> u32 {
//!         numbers.iter().sum()
//!     }
//! }
//! assert_eq!(total(&[1, 2, 3]), 6);
//! ```

use std::cell::Cell;

pub use fearless_simd::{self, Level};

thread_local! {
    static FORCED: Cell<Option<Level>> = const { Cell::new(None) };
}

/// The best instruction set of this processor, unless a test has [forced](force) another.
#[inline(always)]
pub fn level() -> Level {
    FORCED.get().unwrap_or_else(Level::new)
}

/// For tests: makes this thread use one of [`levels`], or the best again.
pub fn force(level: Option<Level>) {
    FORCED.set(level);
}

/// The instruction sets that code is compiled for and that this processor can run, from the plainest.
pub fn levels() -> Vec<Level> {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let levels =
        [best.as_sse2().map(Level::Sse2), best.as_avx2().map(Level::Avx2), best.as_avx512().map(Level::Avx512)];
    #[cfg(not(target_arch = "x86_64"))]
    let levels = [Some(best)];
    levels.into_iter().flatten().collect()
}

/// Evaluates `body` with `simd` as the token of the best instruction set. What it calls must be inlined to gain.
///
/// On x86 there is a copy for SSE2 and for each of the `Level` methods named, best first, such as `[as_avx2]`.
#[macro_export]
macro_rules! with_simd {
    ([$($wider:ident),*] $simd:ident => $body:expr) => {{
        let level = $crate::level();
        #[cfg(target_arch = "x86_64")]
        let result = $(if let Some($simd) = level.$wider() {
            $crate::fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body)
        } else)* {
            let $simd = level.as_sse2().expect("every x86-64 processor has SSE2");
            $body
        };
        #[cfg(not(target_arch = "x86_64"))]
        let result = $crate::fearless_simd::dispatch!(level, $simd => $body);
        result
    }};
}

/// Wraps a function that is not generic in [`with_simd`], for AVX-512, AVX2 and the baseline.
///
/// The first parameter names the instruction set's token, of type `S`; callers leave it out.
#[macro_export]
macro_rules! vectorised {
    ($(#[$doc:meta])* $vis:vis fn $name:ident($simd:tt $(, $argument:ident: $kind:ty)* $(,)?) $(-> $result:ty)? $body:block) => {
        $(#[$doc])*
        $vis fn $name($($argument: $kind),*) $(-> $result)? {
            #[inline(always)]
            fn generic<S: $crate::fearless_simd::Simd>($simd: S, $($argument: $kind),*) $(-> $result)? $body
            $crate::with_simd!([as_avx512, as_avx2] token => generic(token, $($argument),*))
        }
    };
}

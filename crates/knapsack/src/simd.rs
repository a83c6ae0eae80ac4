//! Loops that the compiler vectorises for each instruction set, of which one is picked at run time.

/// Wraps a function that is not generic. What it calls must be inlined to gain.
macro_rules! vectorised {
    ($(#[$doc:meta])* $vis:vis fn $name:ident($($argument:ident: $kind:ty),* $(,)?) $(-> $result:ty)? $body:block) => {
        $(#[$doc])*
        $vis fn $name($($argument: $kind),*) $(-> $result)? {
            #[inline(always)]
            fn plain($($argument: $kind),*) $(-> $result)? $body
            fearless_simd::dispatch!(fearless_simd::Level::new(), _ => plain($($argument),*))
        }
    };
}
pub(crate) use vectorised;

//! How an engine states its tuning.

/// Declares a struct of settings with the constant that has their values, so that each is written once, beside its reason.
///
/// ```
/// run_limits::tuning! {
///     /// What steers the search. No value here can change an answer.
///     struct Tuning as TUNING {
///         /// More rounds rarely pay.
///         rounds: usize = 8,
///     }
/// }
/// assert_eq!(TUNING.rounds, 8);
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! tuning {
    ($(#[$doc:meta])* struct $name:ident as $constant:ident {
        $($(#[$field_doc:meta])* $field:ident: $type:ty = $value:expr,)*
    }) => {
        $(#[$doc])*
        pub(crate) struct $name {
            $($(#[$field_doc])* pub(crate) $field: $type,)*
        }

        pub(crate) const $constant: $name = $name { $($field: $value,)* };
    };
}

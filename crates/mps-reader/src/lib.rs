//! Reads MPS, CPLEX-LP, OPB and solution files exactly.
//!
//! Numbers keep every digit, but for the noise in a decimal that was printed from a double. Where solvers read a file
//! differently, the reader follows CPLEX, warns once, and offers the other reading in [`Options`].
//!
//! ```
//! use mps_reader::{Options, Source};
//! use run_limits::Limits;
//!
//! let text = "Maximize\n 3 x + 2 y\nSubject To\n cap: 0.1 x + 0.2 y <= 1.5\nGeneral\n x y\nEnd\n";
//! let limits = Limits::none();
//! let reading = Source::read("plan.lp", text.as_bytes(), &limits)?.model(&Options::default(), &limits)?;
//! assert_eq!(reading.model.rows[0].terms[0].1.to_string(), "1/10");
//! assert!(reading.warnings.is_empty());
//! # Ok::<(), mps_reader::Error>(())
//! ```

mod context;
mod decimal;
mod decode;
mod decompress;
mod detect;
mod diagnostic;
mod double;
mod draft;
mod lp;
mod mps;
mod number;
mod opb;
mod options;
mod solution;
mod source;
mod text;

pub use decimal::{Role, Rounding};
pub use decode::read_text;
pub use diagnostic::{Diagnostic, Error};
pub use draft::Reading;
pub use number::parse_number;
pub use options::{MarkedIntegers, Options};
pub use solution::{Claim, SolutionFile};
pub use source::Source;

/// The extensions of model files.
pub const MODEL_EXTENSIONS: &[&str] = &["mps", "lp", "opb"];
/// The extensions that may follow those, on a compressed file.
pub const COMPRESSED_EXTENSIONS: &[&str] = &["gz", "bz2", "xz", "zst"];

/// In each warning about a decimal that looks rounded and is taken literally. Stored results hold warnings only as text.
#[doc(hidden)]
pub const AS_WRITTEN: &str = "is read as written";

/// The most bytes in a file, after decompression.
pub const MAX_BYTES: usize = 1 << 30;
/// The most bytes in a line.
pub const MAX_LINE: usize = 64 << 20;
/// The most digits in a number.
pub const MAX_DIGITS: usize = 100_000;
/// The largest exponent of a number, of either sign.
pub const MAX_EXPONENT: u32 = 1_000;

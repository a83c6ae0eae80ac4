//! What the targets for both model formats check.

use ilp_model::Format;
use mps_reader::{Error, Options, Reading, Source};
use run_limits::Limits;

fn read(name: &str, bytes: &[u8], options: &Options) -> Result<Reading, Error> {
    let limits = Limits::none().with_memory(256 << 20);
    Source::read(name, bytes, &limits)?.model(options, &limits)
}

/// Any bytes give a message or a model, and that model survives being written and read again.
pub fn read_and_write(name: &str, bytes: &[u8]) {
    let mut options = Options::default();
    if bytes.len().is_multiple_of(4) {
        (options.decimals_as_fractions, options.merge_sets) = (Some(true), Some(true));
    }
    let mut model = match read(name, bytes, &options) {
        Ok(reading) => reading.model,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    model.rows.retain(|row| row.lower.is_some() || row.upper.is_some());
    model.rows.iter_mut().for_each(|row| row.terms.sort());
    let has_range = model.rows.iter().any(|row| row.lower.is_some() && row.upper.is_some() && row.lower != row.upper);
    for format in [Format::Mps, Format::Lp] {
        let mut file = Vec::new();
        if model.write(format, &mut file).is_ok() {
            let again = read("written", &file, &Options::default()).expect("a written model can be read").model;
            assert!(again == model || (format == Format::Lp && has_range), "{model:?}\n{again:?}");
        }
    }
}

#![no_main]

use mps_reader::Source;
use run_limits::Limits;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (columns, limits) = (["x1", "x2", "a_rather_long_name", "x4"], Limits::none().with_memory(256 << 20));
    match Source::read("k.sol", bytes, &limits).and_then(|source| source.solution(&columns, &limits)) {
        Ok(file) => assert_eq!(file.values.len(), columns.len()),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});

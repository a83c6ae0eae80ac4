//! Any bytes give a message or a text within the memory limit. The seeds decide which compressor is tried.

#![no_main]

use mps_reader::Source;
use run_limits::Limits;

const MEMORY: u64 = 4 << 20;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match Source::read("model", bytes, &Limits::none().with_memory(MEMORY)) {
        Ok(source) => assert!(source.text().len() as u64 <= MEMORY),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});

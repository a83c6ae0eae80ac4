#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ilp2knap_fuzz::read_and_write("model.opb", bytes));

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| adjudica::fuzz_file(bytes));

//! Printing against reading, with notations that the bytes choose.
#![no_main]

#[path = "../../soas/tests/suite/random_notation/law.rs"]
mod law;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(failure) = law::law().run_on_bytes(bytes) {
        panic!("{failure}");
    }
});

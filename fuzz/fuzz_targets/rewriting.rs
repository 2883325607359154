//! The fast rewriter against the kernel, on rules and terms that the bytes choose.
#![no_main]

#[path = "../../soas/tests/suite/random_rules/law.rs"]
mod law;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(failure) = law::law().run_on_bytes(bytes) {
        panic!("{failure}");
    }
});

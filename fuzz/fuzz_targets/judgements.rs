//! The search for derivations against the plain solver, on rules that the bytes choose.
#![no_main]

#[path = "../../soas/tests/suite/random_judgements/law.rs"]
mod law;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(failure) = law::law().run_on_bytes(bytes) {
        panic!("{failure}");
    }
});

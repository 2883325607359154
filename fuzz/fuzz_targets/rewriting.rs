//! The fast rewriter against the kernel, on rules and terms that the bytes choose.
#![no_main]

#[path = "../../soas/tests/suite/random_rules/law.rs"]
mod law;
#[path = "../../soas/tests/suite/steps.rs"]
mod steps;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((which, bytes)) = bytes.split_first() else { return };
    if let Err(failure) = law::laws()[usize::from(which % 4)].run_on_bytes(bytes) {
        panic!("{failure}");
    }
});

//! The verdicts on confluence and termination, against the reductions of rules that the bytes choose.
#![no_main]

#[path = "../../soas/tests/suite/random_verdicts/law.rs"]
mod law;
#[path = "../../soas/tests/suite/steps.rs"]
mod steps;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((which, bytes)) = bytes.split_first() else { return };
    if let Err(failure) = law::laws()[usize::from(which % 4)].run_on_bytes(bytes) {
        panic!("{failure}");
    }
});

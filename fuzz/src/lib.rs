//! What the fuzz targets share.

pub mod named;

use soas_families::testing::Suite;
use soas_laws::{Law, Trial};
use soas_signatures::Signature;

/// The first bytes choose a signature, and the rest one case of one law.
const SIGNATURE_BYTES: usize = 64;

/// Runs the laws that `state` adds, on the signature and case that `bytes` choose.
pub fn run(bytes: &[u8], state: impl FnOnce(&mut Suite)) {
    let Some((first, rest)) = bytes.split_at_checked(SIGNATURE_BYTES) else { return };
    let signature = Signature::arbitrary(&mut Trial::from_bytes(first));
    let mut suite = Suite::new(signature.clone());
    state(&mut suite);
    run_one(&suite.into_laws(), rest, &signature);
}

/// Runs one case of one of `laws`, and panics if it fails.
pub fn run_one(laws: &[Law], bytes: &[u8], signature: &Signature) {
    let Some((&which, case)) = bytes.split_first() else { return };
    let law = &laws[usize::from(which) % laws.len()];
    if let Err(failure) = law.run_on_bytes(case) {
        panic!("{} fails on {} in {signature:#?}\n{failure}", law.id, failure.instance);
    }
}

/// Discards a case whose result is too large to write out, which the named implementation would do.
pub fn affordable(term: &soas_initial::Term) -> soas_laws::Verdict {
    if term.size() > 20_000 { Err(soas_laws::Stop::Discard("too large")) } else { Ok(()) }
}

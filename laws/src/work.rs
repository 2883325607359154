//! A bound on the work of one case.
//!
//! A small case can take exponential time in code that is written to be read: the paper's operations
//! walk a shared term once for each copy. Such code calls [`spend`], and a case that has spent too much is
//! discarded. The count does not depend on the machine, so a seed still fixes every result.

use std::cell::Cell;

use crate::panics::abandon;

/// The calls of [`spend`] that one case may make.
const CASE_WORK: u64 = 1_000_000;

pub(crate) const TOO_MUCH_WORK: &str = "the cases take too much work";

thread_local! {
    /// Outside a case, more than could ever be spent.
    static LEFT: Cell<u64> = const { Cell::new(u64::MAX) };
}

/// Counts one unit of work towards the case that this thread is checking, if there is one.
#[inline]
pub fn spend() {
    match LEFT.get() {
        0 => abandon(TOO_MUCH_WORK),
        left => LEFT.set(left - 1),
    }
}

/// Runs `case`, which must not unwind, with the work that one case may take.
pub(crate) fn bounded<T>(case: impl FnOnce() -> T) -> T {
    let outer = LEFT.replace(CASE_WORK);
    let result = case();
    LEFT.set(outer);
    result
}

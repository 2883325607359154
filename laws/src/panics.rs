//! A panic in the code under test is a failing case like any other.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::trial::{Stop, Verdict};

thread_local! {
    static CATCHING: Cell<bool> = const { Cell::new(false) };
}

/// Gives up on the current case from code that cannot return a [`Stop`]. The case is discarded.
pub fn abandon(reason: &'static str) -> ! {
    leave(Stop::Discard(reason))
}

/// Ends the current case with `stop`, from code that cannot return it.
pub fn leave(stop: Stop) -> ! {
    panic::resume_unwind(Box::new(stop))
}

/// Runs `body`, and returns the message of its panic if it has one.
///
/// Shrinking repeats a panic many times, so the hook is silenced: on this thread, for this call.
pub fn catch(body: impl FnOnce() -> Verdict) -> Result<Verdict, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            // Where a panic aborts, as under a fuzzer, the hook is the only witness.
            if !CATCHING.get() || cfg!(panic = "abort") {
                usual(info);
            }
        }));
    });
    let outer = CATCHING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(body));
    CATCHING.set(outer);
    result.or_else(|payload| {
        match (payload.downcast_ref::<Stop>(), payload.downcast_ref::<String>()) {
            (Some(&stop), _) => Ok(Err(stop)),
            (_, Some(message)) => Err(message.clone()),
            _ => Err(payload.downcast_ref::<&str>().copied().unwrap_or("no message").to_owned()),
        }
    })
}

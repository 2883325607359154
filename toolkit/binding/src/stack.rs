//! Recursion that cannot overflow the stack. `soas-families` has the same for its terms; sharing it would
//! make this crate depend on that one.

use std::cell::Cell;

/// What one step may use before the next looks again.
const RED_ZONE: usize = 256 << 10;

/// A range of addresses on a stack.
#[derive(Clone, Copy)]
struct Addresses {
    start: usize,
    length: usize,
}

thread_local! {
    /// The addresses at which the stack is known to have room.
    static ROOMY: Cell<Addresses> = const { Cell::new(Addresses { start: 0, length: 0 }) };
}

/// Runs one step of a recursion, moving to a new stack on the heap when this one is nearly full.
///
/// Every recursion over a tree goes through here, so memory is the only limit on depth.
#[inline(always)]
pub fn deep<T>(step: impl FnOnce() -> T) -> T {
    if has_room() { step() } else { measured(step) }
}

/// Whether a step is known to fit on this stack. Asking how much is left costs as much as a small
/// step, so the answer that [`deep`] gets serves all the steps inside.
#[inline(always)]
pub fn has_room() -> bool {
    let Addresses { start, length } = ROOMY.get();
    here().wrapping_sub(start) < length
}

/// An address near the top of the stack.
#[inline(always)]
fn here() -> usize {
    let local = std::mem::MaybeUninit::<u8>::uninit();
    local.as_ptr().addr()
}

#[cold]
fn measured<T>(step: impl FnOnce() -> T) -> T {
    /// The stack may be freed after the step, so what is known of it is forgotten then, even by a panic.
    struct Restore(Addresses);

    impl Drop for Restore {
        fn drop(&mut self) {
            ROOMY.set(self.0);
        }
    }

    stacker::maybe_grow(RED_ZONE, 8 << 20, || {
        let room = stacker::remaining_stack().unwrap_or(0).saturating_sub(RED_ZONE);
        let roomy = Addresses { start: here().wrapping_sub(room), length: room };
        let _restore = Restore(ROOMY.replace(roomy));
        step()
    })
}

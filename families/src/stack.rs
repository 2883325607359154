//! Recursion that cannot overflow the stack.

use std::cell::Cell;

/// Runs one step of a recursion, moving to a new stack on the heap when this one is nearly full.
///
/// Every recursion over a term or a sort goes through here, so memory is the only limit on depth.
#[inline]
pub fn deep<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 8 << 20, step)
}

/// [`deep`], for steps so small that looking at the stack would cost as much. It looks at every fourth level.
#[inline]
pub(crate) fn deep_and_small<T>(step: impl FnOnce() -> T) -> T {
    thread_local!(static LEVEL: Cell<u32> = const { Cell::new(0) });
    // A panic leaves the count off, which only changes which levels look.
    let level = LEVEL.get();
    LEVEL.set(level.wrapping_add(1));
    let result = if level % 4 == 3 { deep(step) } else { step() };
    LEVEL.set(level);
    result
}

/// Runs `work` with at least `bytes` of stack, for a recursion in another crate that cannot call [`deep`].
pub fn with_stack<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(bytes, bytes, work)
}

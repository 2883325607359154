//! Recursion that cannot overflow the stack.

/// Runs one step of a recursion, moving to a new stack on the heap when this one is nearly full.
///
/// Every recursion over a term or a sort goes through here, so memory is the only limit on depth.
#[inline]
pub fn deep<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 8 << 20, step)
}

/// [`deep`], compiled once for all its callers.
pub(crate) fn with_room(step: &mut dyn FnMut()) {
    deep(step)
}

/// Runs `work` with at least `bytes` of stack, for a recursion in another crate that cannot call [`deep`].
pub fn with_stack<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(bytes, bytes, work)
}

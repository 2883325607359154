//! Variables whose sort and context are Rust types (§2.1), for generated code.
//!
//! A context is `()`, or `(S, G)` with its innermost sort first.

use std::marker::PhantomData;

/// A variable of sort `S` in the context `G`.
pub struct Var<S, G>(usize, PhantomData<fn() -> (S, G)>);

/// The innermost variable.
pub fn new<S, G>() -> Var<S, (S, G)> {
    Var(0, PhantomData)
}

/// The same variable, under one more.
pub fn old<S, T, G>(variable: Var<S, G>) -> Var<S, (T, G)> {
    Var(variable.0 + 1, PhantomData)
}

impl<S, G> Var<S, G> {
    /// Its de Bruijn index.
    pub fn index(&self) -> usize {
        self.0
    }
}

impl<S, G> Clone for Var<S, G> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S, G> Copy for Var<S, G> {}

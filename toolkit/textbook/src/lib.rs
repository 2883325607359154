//! Substitution as a textbook has it, for running the laws on implementations that may be wrong.
//!
//! Such an implementation may return nonsense, which a `Term` cannot hold. So the laws run on the trees of
//! [`unchecked`], with the operations of a [`textbook`]; [`family`] makes those an instance of the paper's traits.

pub mod family;
pub mod textbook;
pub mod unchecked;

//! The laws on implementations that may be wrong: a user's own operations ([`Adapter`]), and
//! the [`seeded`] faults that show what the laws catch.
//!
//! Such an implementation may return nonsense, which a `Term` cannot hold. So the laws run on the
//! trees of `unchecked`, with the operations of a `textbook`; `family` makes those an instance of the paper's traits.

mod family;
mod hand_written;
pub mod seeded;
mod textbook;
mod unchecked;

pub use hand_written::{Adapter, HandWritten};

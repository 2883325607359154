//! How far an engine may go, and how it finds out that it must stop.
//!
//! An engine never looks at the system's clock, and never starts a thread, except through this crate.
//!
//! | file | holds |
//! |---|---|
//! | `host` | the clock, the threads and the signal to stop, which a front end may give |
//! | `deadline` | a time by that clock |
//! | `meter` | steps, memory and time, for one run |
//! | `budget`, `race` | the same for a search that counts work; two searches side by side |

mod budget;
mod deadline;
mod host;
mod meter;
mod race;

pub use budget::{Budget, Effort, Spent};
pub use deadline::Deadline;
pub use host::Host;
pub use meter::{Limit, Limits, Meter};

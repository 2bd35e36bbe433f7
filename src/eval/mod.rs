//! The semantics as a slow evaluator of the core.
//!
//! The rules are those of Mandel and Pouzet's "ReactiveML, a Reactive Extension to ML", with source
//! order, abortion, tickets and time added. A running program is a [`term`], which is rewritten;
//! states are persistent, and comparable through a [`fingerprint`]. Nothing here shares code with
//! the scheduler, so each can judge the other. Call it on a large stack.

mod borrow;
pub(crate) mod code;
pub(crate) mod fingerprint;
pub(crate) mod footprint;
mod functional;
pub(crate) mod instant;
mod native;
pub(crate) mod port;
mod primitive;
pub(crate) mod reactive;
pub(crate) mod run;
pub(crate) mod signal;
pub(crate) mod state;
pub(crate) mod term;
pub(crate) mod ticket;
mod timer;
pub(crate) mod value;

pub use borrow::with_heap;
pub use code::EvalCode;
pub use primitive::gcd;
pub use run::{Ending, Horizon, run};
pub use state::{Script, Stuck};

//! The semantics as a slow evaluator of the core, and searches over its states.
//!
//! The rules are those of Mandel and Pouzet's "ReactiveML, a Reactive Extension to ML", with source
//! order, abortion, tickets and time added. A running program is a [`term`], which is rewritten;
//! states are persistent, and comparable through a [`fingerprint`]. Nothing here shares code with
//! the scheduler, so each can judge the other. Call it on a large stack.

mod borrow;
mod code;
mod eval;
mod fingerprint;
pub mod generate;
mod instant;
mod native;
mod primitive;
mod reactive;
mod run;
pub mod search;
mod signal;
mod state;
mod term;
mod ticket;
mod value;

pub use code::EvalCode;
pub use run::{Ending, Horizon, Run, run};
pub use state::{Script, Stuck};

//! Static scheduling: turns a `||` of known processes into one branch, a *machine*.
//!
//! It goes from the core to the core. The processes that the `||` runs are copied in, and the code
//! of each operand, a *thread*, is cut into *segments* that take no time. Each place where a thread
//! can wait is a *site*, and has one bit in two sets: `waiting`, and `ready` to go on. So a scope or
//! a thread is a range of bits: preempting it clears them, and it has ended when none is set. A
//! signal that is declared within and used only there is *local*: a bit in a third set, and a field
//! if its value is read. All others are *outside* signals.
//!
//! In each instant the machine does what the scheduler would:
//!
//! 1. It scans the sites from left to right, and runs those that can go on. It starts again further
//!    left when a thread has woken one there, and gives way to a branch to its left that was woken.
//! 2. If outside signals or guards may still change what comes next, it *settles*: it waits for one
//!    of those signals, to scan again, or else for the end of the instant.
//! 3. It decides the waits, preemptions and toggles, outermost first.
//! 4. It pauses if a thread can run in the next instant. Otherwise it *rests*, at no cost, until an
//!    outside signal comes that matters.
//!
//! | file | job |
//! |---|---|
//! | `search` | finds what to compile, within a budget that keeps the code linear in the source |
//! | `expand`, `waits`, `calls`, `copy`, `signals` | make a [`plan::MachinePlan`] of it |
//! | `scan`, `decide` | write steps 1, and 2 to 4 |
//! | `assemble`, `spill`, `forget` | order the segments, and keep in one block what they share |
//! | `report` | tells the user what became of each `||` |

mod assemble;
mod calls;
mod copy;
mod decide;
mod expand;
mod forget;
mod plan;
mod report;
mod scan;
mod search;
mod signals;
mod spill;
mod state;
mod waits;

pub use report::ParReport;
pub(super) use search::compile_machines;

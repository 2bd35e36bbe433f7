//! The middle of the compiler: from the core to flow graphs, which any back end can take.
//!
//! A *flow graph* is one function as a list of *blocks*. A block has parameters, a straight line of
//! instructions, and an *exit* that jumps, branches, returns, calls or raises. Each instruction
//! defines one *value*, which is never assigned again. Where paths meet, what differs between them
//! arrives as the parameters of a block. [`graph`] has the types, and `rml dump optimised` prints
//! the graphs of a program.
//!
//! A process is a function with one more parameter, the *frame* that it returns to. Where it must
//! wait, its graph has a *cut*: an exit that hands a frame to the scheduler now, and goes on later.
//! A back end sees none of this, only ordinary functions. Those that the scheduler resumes are
//! called *steps*.
//!
//! # The passes
//!
//! [`Optimiser`] first runs `machine` on the core, and then `prepare`, to drop unused definitions and
//! to make a process of each branch. It takes each function that the program can reach through the rest.
//! [`Passes`] says which of the optional ones run; none of them changes what a program does.
//!
//! | pass | optional | what it does |
//! |---|---|---|
//! | `machine` | yes | makes one state machine of a `\|\|` of known processes |
//! | `translate` | | makes a graph from the core |
//! | `inline` | yes | within `translate`: inlines, folds, and makes loops of tail calls |
//! | `prune` | | drops dead code, orders the blocks, and finds what closures capture |
//! | `close` | | builds closures, and reads captured values from them |
//! | `unpack` | yes | passes the fields of a tuple along jumps, so that it is never built |
//! | `cut` | | splits a process into steps, which keep their values in a frame |
//! | `splice` | yes | copies a small step into those that jump to it |
//! | `dissolve` | yes | keeps in registers a mutable block that is only read and written |
//! | `reuse` | yes | drops a read or a check that was just made |
//! | `choose` | yes | makes a conditional move of a branch whose sides do next to nothing |
//! | `hoist` | yes | moves before a loop the reads, checks and divisions that never change in it |
//! | `pair` | yes | runs two turns of a loop at once, to share a division |
//! | `follow` | yes | makes one loop of the neighbouring branches that resume at the same step |
//!
//! # What always holds
//!
//! With [`Settings::verify`], and in any build with debug assertions, these are checked after each
//! pass. A failure is a [`BrokenGraph`], which names the pass and the rule.
//!
//! - A value is defined once in a function, and on every path to each of its uses. So what a pass
//!   learns about a value is true wherever the value appears. A handler cannot use what its block
//!   computes, as the exception may come first. A store or a check gives no value.
//! - From `prune` on, every block is reached from an earlier one. So one sweep meets each
//!   definition before its uses.
//! - An edge that goes backwards is a jump to the one head of its loop, and no edge leads to the
//!   entry. So a back end that looks for an interruption at such jumps and at calls can stop any
//!   program.
//! - The target of a branch, a switch or a cut has no other way in, and only that of a cut has a
//!   parameter. So only a jump ever has to move values into place.
//! - A handler is entered only by raising, with the exception as its one parameter. A block that
//!   has a handler makes no tail call and no cut, since the handler would be gone with the stack
//!   frame. The scheduler keeps the handler of a `try` that takes time.
//! - Between a cut and the end of its step there is no other cut. A process has one frame, and has
//!   just given it away.
//! - Each operation has the operands that it takes, and a result in the representation that it
//!   gives ([`graph::Repr`]). The collector sees only `Any`, so a wrong one hides a pointer from it
//!   or shows it a number. Jumps and known calls match their targets likewise, and nothing checks
//!   that at run time.
//! - Whatever a graph names exists, and a static object holds only constants and earlier static
//!   objects. So a back end can lay them out before any code runs.
//! - Until `close`, a nested function may use the values of its creators. From then on none does,
//!   and no `Closure`, `Partial` or unknown call remains. From `cut` on, no cut remains. So a back
//!   end compiles each function by itself, and knows nothing of currying or of time.

mod dump;
pub mod graph;
pub mod loops;
mod machine;
mod optimiser;
pub mod order;
mod passes;
mod print;
mod settings;
mod translate;
mod verify;

pub use dump::GraphDump;
pub use machine::ParReport;
pub use optimiser::{Batch, Load, Optimiser};
pub use settings::{Pass, Passes, Settings, Tampering};
pub use verify::BrokenGraph;

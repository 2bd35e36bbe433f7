//! Behaviours: what each process does with time, inferred as effects.
//!
//! This follows Mandel and Pasteur, "Reactivity of Cooperative Systems". A second inference runs
//! over the typed tree and gives each value a *shape*: its type, less all that cannot hold a
//! process, with a *row* on every process and function. A row is the set of behaviours that may
//! flow there, and a behaviour is a term such as "pause, then run that row". Terms and rows form
//! one [`Graph`], in which a recursion is a cycle. Unifying two rows takes their union, so the
//! inference never fails. A `let` generalises the rows that a caller can fill, and each use copies
//! just the terms that depend on those, so `loop run p end` is judged anew for each `p`.
//!
//! A row that nothing flows into stands for a process that takes time: a combinator is innocent
//! until it is given an argument.

mod bounds;
mod descent;
mod graph;
mod infer;
mod library;
mod refusal;
mod relevance;
mod scheme;
mod shape;
mod solve;

pub use graph::{Awaited, BehaviourGraph, BehaviourId, BehaviourKind, BehaviourNode, Blocking};
pub use infer::Inference;
pub use refusal::Raised;
pub use relevance::Depth;
pub use shape::ShapeId;
pub use solve::{Solution, cycles, path};

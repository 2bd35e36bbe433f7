//! Questions that the evaluator answers: searches over its states, and whether a back end agrees
//! with it on generated programs.

pub mod differential;
pub mod generate;
pub mod search;

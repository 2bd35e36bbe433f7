//! Inference for expressions and patterns.
//!
//! This is Hindley–Milner inference run from the outside in: each expression is checked against
//! the type that its context expects, often a fresh variable. What is known early thus chooses
//! among constructors and fields of one name, turns a string into a format, and puts an error at
//! the smallest expression that is wrong. An [`Expected`] also says why, for the message.

mod advice;
mod annotation;
mod apply;
mod binding;
mod cases;
mod constructor;
mod expansive;
mod expr;
mod format;
mod function;
mod let_operator;
mod mismatch;
mod own_list;
mod pattern;
mod reactive;
mod record;
mod recursion;
mod signal;
mod timing;

pub(super) use mismatch::{Expected, Why};
pub(super) use timing::TimeContext;

use super::TypeId;
use super::typed::TypedExprKind;

/// What a rule makes of an expression, before its type is compared with the expected one.
type Inferred = (TypedExprKind, TypeId);

const FAILED: Inferred = (TypedExprKind::Error, TypeId::ERROR);

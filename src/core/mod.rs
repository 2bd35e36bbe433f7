//! The untyped core: what is left of a program without modules, patterns and labels.
//!
//! What always holds:
//! - A [`Var`] is bound once in a whole program, and a [`CatchLabel`] is caught once.
//! - The operands of `Apply`, `Prim`, `Exit` and `Primitive` are evaluated right to left, the
//!   function of an `Apply` last. Signals in a [`CoreConfig`] are evaluated before any waiting.
//! - A [`Reactive`] stands only in the body of a `Process` or of a phrase, and never inside an
//!   operand, a condition, a scrutinee or a function.
//! - An `Exit` is in tail position of its `Catch` body. So it never leaves a function, a
//!   process, a loop, the body of a `Try`, or a body or operand of a `Reactive`.
//!
//! `()`, `false`, `[]` and `None` are the integer 0. An exception is a block of tag 0 holding
//! its constructor's identity (an integer), its constructor's name, then its arguments. A block has
//! [`FLOATS_TAG`] if it is a record declared with floats alone, or an array with a float in it.

pub(crate) mod build;
pub mod lower;
pub mod print;
mod visit;

use std::sync::Arc;

use rustc_hash::FxHashSet;

pub use crate::abi::Kind;
pub use crate::abi::prim::{
    Compared, Comparison, Element, Mutability, Predefined, Prim, ProcessPrim,
};
use crate::source::Span;
pub use crate::types::FLOATS_TAG;

/// A top-level definition. The phrases of all modules run one after the other, as one branch.
#[derive(Clone, Debug)]
pub enum CorePhrase {
    Let(Var, CoreExpr),
    Rec(Vec<(Var, Arc<CoreFunction>)>),
}

#[derive(Clone, Debug)]
pub enum CoreExpr {
    Var(Var),
    Const(Constant),
    /// Bindings in order, each in the scope of those before it. Sequences use this too.
    Let(Vec<CoreBinding>, Box<CoreExpr>),
    /// A function or a process.
    Function(Arc<CoreFunction>),
    /// Curried application to at least one argument.
    Apply(Box<CoreExpr>, Vec<CoreExpr>, Span),
    /// A primitive with exactly its operands.
    Prim(Prim, Vec<CoreExpr>, Span),
    If(Box<CoreExpr>, Box<CoreExpr>, Box<CoreExpr>),
    Switch(Box<Switch>),
    Catch(Box<Catch>),
    Exit(CatchLabel, Vec<CoreExpr>),
    Try(Box<Try>),
    While(Box<CoreExpr>, Box<CoreExpr>, Span),
    For(Box<For>),
    Reactive(Box<Reactive>, Span),
}

#[derive(Clone, Debug)]
pub enum CoreBinding {
    Value(Var, CoreExpr),
    /// Evaluated for its effect.
    Effect(CoreExpr),
    Rec(Vec<(Var, Arc<CoreFunction>)>),
}

/// `fun params -> body`, or `fun params -> process body`. Only a process may have no parameter.
#[derive(Clone, Debug)]
pub struct CoreFunction {
    /// The source name, or that of the enclosing definition, for dumps and profiles.
    pub name: Arc<str>,
    pub params: Vec<Var>,
    pub is_process: bool,
    pub body: CoreExpr,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    Int(i64),
    Float(f64),
    String(Arc<[u8]>),
    Int32(i32),
    /// Also a `nativeint`.
    Int64(i64),
}

/// A jump on an integer; `Prim::Tag` and `Prim::IsInt` turn variants into one.
#[derive(Clone, Debug)]
pub struct Switch {
    pub on: CoreExpr,
    /// Distinct keys, in increasing order.
    pub cases: Vec<(i64, CoreExpr)>,
    /// `None` when the cases are exhaustive.
    pub default: Option<CoreExpr>,
}

/// Local jump targets. A handler may exit to an enclosing `Catch` or to a later handler.
#[derive(Clone, Debug)]
pub struct Catch {
    pub body: CoreExpr,
    pub handlers: Vec<(CatchLabel, Vec<Var>, CoreExpr)>,
}

/// `match body with value -> … | exception raised -> …`. The body may take time.
#[derive(Clone, Debug)]
pub struct Try {
    pub body: CoreExpr,
    pub on_value: (Var, CoreExpr),
    pub on_raise: (Var, CoreExpr),
    pub span: Span,
}

/// A counted loop; `first` is evaluated before `last`.
#[derive(Clone, Debug)]
pub struct For {
    pub index: Var,
    pub first: CoreExpr,
    pub last: CoreExpr,
    pub upward: bool,
    pub body: CoreExpr,
    pub span: Span,
}

/// The constructs that may take time.
#[derive(Clone, Debug)]
pub enum Reactive {
    Run(CoreExpr),
    Pause,
    Halt,
    Loop(CoreExpr),
    /// Two operands or more; the result is `()`. A parallel `let` stores into a mutable block.
    Par(Vec<CoreExpr>),
    Dopar(For),
    /// `true` as soon as the configuration holds, else `false` in the next instant.
    Present(CoreConfig),
    /// `await c`: ends in the instant after the one where the configuration holds.
    Await(CoreConfig),
    AwaitImmediate(CoreConfig),
    /// `await s(x) in x`.
    AwaitValue(Var),
    /// Waits until the selector accepts, and gives what it chose in the next instant.
    AwaitSelect(CoreConfig, Selector),
    /// `let s<x> in x`.
    Sample(Var),
    /// Preempts `body` when the configuration holds and the selector, if any, accepts. The
    /// handler's variable is what the selector chose, or `()`.
    Until {
        body: CoreExpr,
        config: CoreConfig,
        select: Option<Selector>,
        handler: (Var, CoreExpr),
    },
    When(CoreExpr, CoreConfig),
    Control(CoreExpr, CoreConfig, Option<Selector>),
    /// What the process-valued externals of the library do when run.
    Primitive(ProcessPrim, Vec<CoreExpr>),
}

/// A function of `()`, called at the end of each instant in which its configuration holds. It
/// tries patterns and guards with `Prim::IsPresent` and `Prim::SignalValue`, and returns an option.
pub type Selector = Arc<CoreFunction>;

/// A condition on the presence of signals.
#[derive(Clone, Debug)]
pub enum CoreConfig {
    Signal(Var),
    And(Box<CoreConfig>, Box<CoreConfig>),
    Or(Box<CoreConfig>, Box<CoreConfig>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CatchLabel(pub u32);

/// The names and kinds of a program's variables.
#[derive(Clone, Debug, Default)]
pub struct Vars {
    entries: Vec<(Arc<str>, Kind)>,
    /// The recursive functions that may call themselves at other types than their own.
    pub polymorphic: FxHashSet<Var>,
}

impl Vars {
    pub fn fresh(&mut self, name: impl Into<Arc<str>>, kind: Kind) -> Var {
        self.entries.push((name.into(), kind));
        Var(self.entries.len() as u32 - 1)
    }

    pub fn name(&self, var: Var) -> &Arc<str> {
        &self.entries[var.0 as usize].0
    }

    pub fn kind(&self, var: Var) -> Kind {
        self.entries[var.0 as usize].1
    }
}

impl CoreExpr {
    pub const UNIT: CoreExpr = CoreExpr::Const(Constant::Int(0));

    /// Visits the expressions directly below this one, bodies of functions included.
    pub fn for_each_child<'a>(&'a self, visit: &mut impl FnMut(&'a CoreExpr)) {
        match self {
            CoreExpr::Var(_) | CoreExpr::Const(_) => {}
            CoreExpr::Let(bindings, body) => {
                for binding in bindings {
                    match binding {
                        CoreBinding::Value(_, value) | CoreBinding::Effect(value) => visit(value),
                        CoreBinding::Rec(group) => group.iter().for_each(|(_, f)| visit(&f.body)),
                    }
                }
                visit(body);
            }
            CoreExpr::Function(function) => visit(&function.body),
            CoreExpr::Apply(callee, args, _) => {
                visit(callee);
                args.iter().for_each(visit);
            }
            CoreExpr::Prim(_, args, _) | CoreExpr::Exit(_, args) => args.iter().for_each(visit),
            CoreExpr::If(test, yes, no) => [test, yes, no].into_iter().for_each(|e| visit(e)),
            CoreExpr::Switch(switch) => {
                visit(&switch.on);
                switch.cases.iter().for_each(|(_, case)| visit(case));
                switch.default.iter().for_each(visit);
            }
            CoreExpr::Catch(catch) => {
                visit(&catch.body);
                catch.handlers.iter().for_each(|(_, _, code)| visit(code));
            }
            CoreExpr::Try(t) => [&t.body, &t.on_value.1, &t.on_raise.1]
                .into_iter()
                .for_each(visit),
            CoreExpr::While(test, body, _) => [test, body].into_iter().for_each(|e| visit(e)),
            CoreExpr::For(l) => [&l.first, &l.last, &l.body].into_iter().for_each(visit),
            CoreExpr::Reactive(reactive, _) => reactive.for_each_child(visit),
        }
    }
}

impl Reactive {
    /// Visits the expressions directly below this construct, bodies of selectors included.
    pub fn for_each_child<'a>(&'a self, visit: &mut impl FnMut(&'a CoreExpr)) {
        match self {
            Reactive::Pause
            | Reactive::Halt
            | Reactive::Present(_)
            | Reactive::Await(_)
            | Reactive::AwaitImmediate(_)
            | Reactive::AwaitValue(_)
            | Reactive::Sample(_) => {}
            Reactive::Run(body) | Reactive::Loop(body) | Reactive::When(body, _) => visit(body),
            Reactive::Par(operands) | Reactive::Primitive(_, operands) => {
                operands.iter().for_each(visit);
            }
            Reactive::Dopar(l) => [&l.first, &l.last, &l.body].into_iter().for_each(visit),
            Reactive::AwaitSelect(_, select) => visit(&select.body),
            Reactive::Until {
                body,
                select,
                handler,
                ..
            } => {
                visit(body);
                select.iter().for_each(|select| visit(&select.body));
                visit(&handler.1);
            }
            Reactive::Control(body, _, select) => {
                visit(body);
                select.iter().for_each(|select| visit(&select.body));
            }
        }
    }

    /// Visits the variables that name the signals this construct watches.
    pub fn for_each_signal(&self, visit: &mut impl FnMut(Var)) {
        match self {
            Reactive::AwaitValue(signal) | Reactive::Sample(signal) => visit(*signal),
            Reactive::Present(config)
            | Reactive::Await(config)
            | Reactive::AwaitImmediate(config)
            | Reactive::AwaitSelect(config, _)
            | Reactive::Until { config, .. }
            | Reactive::When(_, config)
            | Reactive::Control(_, config, _) => config.for_each_signal(visit),
            _ => {}
        }
    }
}

impl CoreConfig {
    pub fn for_each_signal(&self, visit: &mut impl FnMut(Var)) {
        match self {
            CoreConfig::Signal(signal) => visit(*signal),
            CoreConfig::And(left, right) | CoreConfig::Or(left, right) => {
                left.for_each_signal(visit);
                right.for_each_signal(visit);
            }
        }
    }
}

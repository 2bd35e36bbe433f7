//! Expressions, bindings and event configurations.

use super::{
    ArgLabel, Attribute, ConstructorDecl, Doc, Field, Literal, ModuleBinding, ModuleExpr, Name,
    Path, Pattern, TypeExpr,
};
use crate::source::Span;

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Literal(Literal),
    Var(Path),
    /// `C` or `C e`. In `C (a, b)` the argument is a tuple.
    Construct(Path, Option<Box<Expr>>),
    Tuple(Vec<Expr>),
    /// `[a; b]` and `[]`
    List(Vec<Expr>),
    /// `head :: tail`
    Cons(Box<Expr>, Box<Expr>),
    Array(Vec<Expr>),
    /// `{ [base with] a = e; b }`
    Record {
        base: Option<Box<Expr>>,
        fields: Vec<Field<Expr>>,
    },
    /// `e.label`
    Field(Box<Expr>, Path),
    /// `e.label <- v`
    SetField(Box<Expr>, Path, Box<Expr>),
    /// `e.(i)` or `e.[i]`
    Index(IndexKind, Box<Expr>, Box<Expr>),
    /// `e.(i) <- v` or `e.[i] <- v`
    SetIndex(IndexKind, Box<Expr>, Box<Expr>, Box<Expr>),
    /// `f a ~l:b`: one argument or more.
    Apply(Box<Expr>, Vec<Argument>),
    /// `left op right`: the value named `op`, applied. This covers `:=`, `|>`, `&&`, `&`, `or` and
    /// the boolean `||` of a `.ml` file.
    Infix(Box<Expr>, Name, Box<Expr>),
    /// `!e`, `-e`, `-.e`: the value named `op`, applied. The name is `~-` for `-e`, `~-.` for
    /// `-.e`, and likewise for `+`. A sign before a literal is part of the literal.
    Prefix(Name, Box<Expr>),
    /// `fun p q [: result] -> body`
    Fun {
        params: Vec<Param>,
        result: Option<Box<TypeExpr>>,
        body: Box<Expr>,
    },
    /// `function cases`, and `fun p when g -> e`.
    Function(Vec<Case>),
    Let {
        recursive: bool,
        bindings: Vec<Binding>,
        body: Box<Expr>,
    },
    /// `let* p = e and* q = f in body`
    LetOperator {
        bindings: Vec<OperatorBinding>,
        body: Box<Expr>,
    },
    /// `let module M = … in body`
    LetModule(Box<ModuleBinding>, Box<Expr>),
    /// `let exception E in body`
    LetException(Box<ConstructorDecl>, Box<Expr>),
    /// `let open M in body`, `M.(body)`, `M.[…]`, `M.{…}`
    Open(Box<ModuleExpr>, Box<Expr>),
    Match(Box<Expr>, Vec<Case>),
    Try(Box<Expr>, Vec<Case>),
    If(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    /// `a; b; c`: two or more.
    Seq(Vec<Expr>),
    While(Box<Expr>, Box<Expr>),
    For(Box<ForLoop>),
    /// `(e : t)`
    Constraint(Box<Expr>, Box<TypeExpr>),
    /// `(e [: from] :> to)`
    Coerce {
        expr: Box<Expr>,
        from: Option<Box<TypeExpr>>,
        to: Box<TypeExpr>,
    },
    Assert(Box<Expr>),
    Lazy(Box<Expr>),
    /// The `.` of the case `p -> .`
    Unreachable,

    /// `process e`
    Process(Box<Expr>),
    /// `proc p q -> body`, which means `fun p q -> process body`.
    Proc {
        params: Vec<Param>,
        body: Box<Expr>,
    },
    /// `run e`. In `run f x` the operand is the application `f x`.
    Run(Box<Expr>),
    Pause,
    Halt,
    Nothing,
    /// `loop e end`
    Loop(Box<Expr>),
    /// `a || b || c`: two or more.
    Par(Vec<Expr>),
    /// `signal a, b [default e gather f] in body`
    Signal(Box<SignalDecl>, Box<Expr>),
    /// `emit s [v]`
    Emit(Box<Expr>, Option<Box<Expr>>),
    /// `pre s`, `pre ?s`, `last ?s` or `default ?s`
    Query(SignalQuery, Box<Expr>),
    /// `let s<pattern> in body`
    Get {
        signal: Box<Expr>,
        pattern: Box<Pattern>,
        body: Box<Expr>,
    },
    /// `present c [then a] [else b]`
    Present {
        config: Box<Config>,
        then: Option<Box<Expr>>,
        otherwise: Option<Box<Expr>>,
    },
    /// `await [immediate] c`
    Await {
        immediate: bool,
        config: Box<Config>,
    },
    /// `await [immediate] [one] c [when guard] in body`. `immediate` comes only with `one`.
    AwaitIn {
        immediate: bool,
        one: bool,
        config: Box<Config>,
        guard: Option<Box<Expr>>,
        body: Box<Expr>,
    },
    /// `do body until h | h done`: one handler or more.
    Until(Box<Expr>, Vec<Handler>),
    /// `do body when c done`
    When(Box<Expr>, Box<Config>),
    /// `control body with c [when guard] done`
    Control {
        body: Box<Expr>,
        config: Box<Config>,
        guard: Option<Box<Expr>>,
    },
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndexKind {
    /// `.( )`
    Array,
    /// `.[ ]`
    String,
}

/// An argument. A pun is filled in: in `~x` the value is the variable `x`.
#[derive(Clone, Debug, PartialEq)]
pub struct Argument {
    pub label: ArgLabel,
    pub value: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Param {
    pub kind: ParamKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ParamKind {
    /// `p`, `~l:p`, `?(l = default)`. A pun is filled in: in `~x` the pattern is the variable `x`.
    Value {
        label: ArgLabel,
        pattern: Pattern,
        default: Option<Box<Expr>>,
    },
    /// `(type a b)`
    Types(Vec<Name>),
}

/// `[process] pattern params [: annotation] = body`
///
/// With parameters or `process`, the pattern is a variable. The annotation is the type of what
/// remains once the parameters are given: in `let process p x : int process = 1` it is the type of
/// `process 1`. It can be `Poly` or `LocallyAbstract` only when there are no parameters.
#[derive(Clone, Debug, PartialEq)]
pub struct Binding {
    pub process: bool,
    pub pattern: Pattern,
    pub params: Vec<Param>,
    pub annotation: Option<TypeExpr>,
    pub body: Expr,
    /// From the `let` or `and` to the end of the body and its attributes.
    pub span: Span,
    pub doc: Doc,
    pub attributes: Vec<Attribute>,
}

/// `let* binding` or `and* binding`. In the pun `let* x in` the body is the variable `x`.
#[derive(Clone, Debug, PartialEq)]
pub struct OperatorBinding {
    pub operator: Name,
    pub binding: Binding,
}

/// `pattern [when guard] -> body`
#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Expr,
}

/// `for var = from to|downto to do|dopar body done`. The variable may be `_`.
#[derive(Clone, Debug, PartialEq)]
pub struct ForLoop {
    pub var: Name,
    pub from: Expr,
    pub direction: Direction,
    pub to: Expr,
    pub parallel: bool,
    pub body: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
}

/// `a [: t], b [: t] [default|memory initial gather function]`
#[derive(Clone, Debug, PartialEq)]
pub struct SignalDecl {
    /// An annotation is the signal's whole type: `(int, int list) event`.
    pub signals: Vec<(Name, Option<TypeExpr>)>,
    pub gather: Option<Box<Gather>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Gather {
    /// `memory` rather than `default`.
    pub memory: bool,
    pub initial: Expr,
    pub function: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SignalQuery {
    /// `pre s`
    PreStatus,
    /// `pre ?s`
    PreValue,
    /// `last ?s`
    Last,
    /// `default ?s`
    Default,
}

/// An event configuration. The parser accepts patterns in every one; the checker knows where they
/// are allowed.
#[derive(Clone, Debug, PartialEq)]
pub struct Config {
    pub kind: ConfigKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ConfigKind {
    /// `s` or `s(pattern)`
    Signal(Box<Expr>, Option<Box<Pattern>>),
    /// `a /\ b`
    And(Box<Config>, Box<Config>),
    /// `a \/ b`
    Or(Box<Config>, Box<Config>),
}

/// `config [when guard] [-> body]` in a `do … until`.
#[derive(Clone, Debug, PartialEq)]
pub struct Handler {
    pub config: Config,
    pub guard: Option<Expr>,
    pub body: Option<Expr>,
}

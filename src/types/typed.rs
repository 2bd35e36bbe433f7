//! The typed tree: what the checker gives to the later stages.
//!
//! Every name is resolved, and every binder has an [`Id`] of its own. `open`, `include` and
//! signature constraints leave no trace but in [`ResolvedPath`]s and in a structure's [`Export`]s, so a
//! module is a static table of names. Annotations, `let*`, `proc` and operators are gone. `Error`
//! nodes occur only in a unit for which an error was reported.

use std::sync::Arc;

use super::{ArrowLabel, ConstructorInfo, FieldInfo, Namespace, PREDEFINED_EXCEPTIONS, TypeId};
use crate::source::Span;
pub use crate::syntax::ast::{Attribute, Direction, IndexKind, Literal, SignalQuery, Symbol};

/// A variable, an exception, a module or a compilation unit. Unique within one checker.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(pub u32);

impl Id {
    /// The name of the predefined exception that this is. No item declares those.
    pub fn predefined_exception(self) -> Option<&'static str> {
        PREDEFINED_EXCEPTIONS.get(self.0 as usize).copied()
    }
}

/// The place where a name is introduced. All sides of an or-pattern share their ids. A name that
/// the checker made up starts with `_`.
#[derive(Clone, Debug)]
pub struct Binder {
    pub id: Id,
    pub name: Symbol,
    pub span: Span,
}

/// A binder, or a member of the module that `root` names. All fields but the last are modules.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ResolvedPath {
    pub root: Id,
    pub fields: Vec<Symbol>,
}

impl ResolvedPath {
    pub fn local(root: Id) -> ResolvedPath {
        ResolvedPath {
            root,
            fields: Vec::new(),
        }
    }

    #[must_use]
    pub fn field(&self, name: &Symbol) -> ResolvedPath {
        let fields = self.fields.iter().chain([name]).cloned().collect();
        ResolvedPath {
            root: self.root,
            fields,
        }
    }
}

// Modules

#[derive(Clone, Debug, Default)]
pub struct TypedStructure {
    pub items: Vec<TypedItem>,
    /// The values, exceptions and modules that paths can reach, one for each name.
    pub exports: Vec<Export>,
}

/// `name` stands for `path`, read at the end of the structure.
#[derive(Clone, Debug)]
pub struct Export {
    /// `Value`, `Constructor` or `Module`.
    pub namespace: Namespace,
    pub name: Symbol,
    pub path: ResolvedPath,
}

#[derive(Clone, Debug)]
pub struct TypedItem {
    pub kind: TypedItemKind,
    pub span: Span,
    pub attributes: Vec<Attribute>,
}

/// Items can take time, except inside a functor or a `let module`.
#[derive(Clone, Debug)]
pub enum TypedItemKind {
    /// The bindings run one after the other.
    Let {
        recursive: bool,
        bindings: Vec<TypedBinding>,
    },
    Expr(TypedExpr),
    Signal(Vec<TypedSignal>),
    External {
        binder: Binder,
        ty: TypeId,
        primitive: Symbol,
        arity: usize,
    },
    /// An exception, or a constructor of an extensible type.
    Exception(ExceptionDecl),
    /// Also stands for the operand of an `open` or an `include` that is not a path.
    Module(Binder, TypedModule),
    /// `[@@@name payload]`
    Attribute(Attribute),
}

#[derive(Clone, Debug)]
pub struct ExceptionDecl {
    pub binder: Binder,
    pub info: Arc<ConstructorInfo>,
    /// The other name in `exception E = F`.
    pub alias: Option<ResolvedPath>,
}

#[derive(Clone, Debug)]
pub enum TypedModule {
    Path(ResolvedPath),
    Struct(TypedStructure),
    /// The parameter is absent in `functor () -> …`.
    Functor(Option<Binder>, Box<TypedModule>),
    Apply(Box<TypedModule>, Option<Box<TypedModule>>),
    Error,
}

// Expressions

/// `let f x = e` binds the pattern `f` to a `Function`, and `let process p = e` to a `Process`.
/// In a recursive group every pattern is a variable.
#[derive(Clone, Debug)]
pub struct TypedBinding {
    pub pattern: TypedPattern,
    pub value: TypedExpr,
    /// Whether computing the value makes nothing mutable that it keeps, so that all the variables
    /// of its type are generalised.
    pub is_pure: bool,
    /// Whether it has an annotation such as `'a. …`, with which it may use itself at other types.
    pub is_quantified: bool,
    pub span: Span,
    pub attributes: Vec<Attribute>,
}

#[derive(Clone, Debug)]
pub struct TypedExpr {
    pub kind: TypedExprKind,
    pub ty: TypeId,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypedExprKind {
    /// A format is its string.
    Literal(Literal),
    /// `definition` is the span of the name where it was declared.
    Var {
        path: ResolvedPath,
        definition: Span,
    },
    /// As many arguments as the constructor's arity. `a :: b` is one too.
    Construct(Constructor, Vec<TypedExpr>),
    Tuple(Vec<TypedExpr>),
    /// `[a; b]` and `[]`
    List(Vec<TypedExpr>),
    Array(Vec<TypedExpr>),
    /// Every field in the order of the declaration; one without a value is copied from `base`.
    Record {
        base: Option<Box<TypedExpr>>,
        fields: Vec<(Arc<FieldInfo>, Option<TypedExpr>)>,
    },
    Field(Box<TypedExpr>, Arc<FieldInfo>),
    SetField(Box<TypedExpr>, Arc<FieldInfo>, Box<TypedExpr>),
    /// `a.(i)` or `s.[i]`, with a check of bounds.
    Index(IndexKind, Box<TypedExpr>, Box<TypedExpr>),
    SetIndex(IndexKind, Box<TypedExpr>, Box<TypedExpr>, Box<TypedExpr>),
    /// The arguments in the order of the parameters; an optional one is an `option`. `None` is a
    /// parameter that was skipped: the result is a function of those, in order. The last is never
    /// `None`. Operators are applications too, `&&` and `or` among them.
    Apply(Box<TypedExpr>, Vec<Option<TypedExpr>>),
    /// One parameter or more.
    Function(Vec<TypedParam>, Box<TypedExpr>),
    /// `function cases`
    Cases(Vec<TypedCase>),
    /// The bindings run in parallel.
    Let {
        recursive: bool,
        bindings: Vec<TypedBinding>,
        body: Box<TypedExpr>,
    },
    LetModule(Binder, Box<TypedModule>, Box<TypedExpr>),
    LetException(Box<ExceptionDecl>, Box<TypedExpr>),
    /// `handlers` are the `exception` cases, which cover the scrutinee alone.
    Match {
        scrutinee: Box<TypedExpr>,
        cases: Vec<TypedCase>,
        handlers: Vec<TypedCase>,
    },
    Try(Box<TypedExpr>, Vec<TypedCase>),
    If(Box<TypedExpr>, Box<TypedExpr>, Option<Box<TypedExpr>>),
    Seq(Vec<TypedExpr>),
    While(Box<TypedExpr>, Box<TypedExpr>),
    For(Box<TypedFor>),
    Assert(Box<TypedExpr>),
    Lazy(Box<TypedExpr>),

    Process(Box<TypedExpr>),
    Run(Box<TypedExpr>),
    Pause,
    Halt,
    Nothing,
    Loop(Box<TypedExpr>),
    Par(Vec<TypedExpr>),
    Signal(Vec<TypedSignal>, Box<TypedExpr>),
    Emit(Box<TypedExpr>, Option<Box<TypedExpr>>),
    Query(SignalQuery, Box<TypedExpr>),
    /// `let s<pattern> in body`
    Get {
        signal: Box<TypedExpr>,
        pattern: Box<TypedPattern>,
        body: Box<TypedExpr>,
    },
    Present {
        config: Box<TypedConfig>,
        then: Option<Box<TypedExpr>>,
        otherwise: Option<Box<TypedExpr>>,
    },
    Await {
        immediate: bool,
        config: Box<TypedConfig>,
    },
    /// With `one`, the configuration is one signal and its pattern matches one emitted value.
    /// `immediate` comes only with `one`, no guard, and a pattern that cannot fail.
    AwaitIn {
        immediate: bool,
        one: bool,
        config: Box<TypedConfig>,
        guard: Option<Box<TypedExpr>>,
        body: Box<TypedExpr>,
    },
    Until(Box<TypedExpr>, Vec<TypedHandler>),
    When(Box<TypedExpr>, Box<TypedConfig>),
    Control {
        body: Box<TypedExpr>,
        config: Box<TypedConfig>,
        guard: Option<Box<TypedExpr>>,
    },
    Error,
}

/// A use of a constructor.
#[derive(Clone, Debug)]
pub struct Constructor {
    pub info: Arc<ConstructorInfo>,
    /// The declaration of an exception or another extension constructor, which has no tag.
    pub extension: Option<ResolvedPath>,
}

/// The argument of an optional parameter is an `option`. With a `default`, the pattern matches
/// what it holds; without one, the option itself.
#[derive(Clone, Debug)]
pub struct TypedParam {
    pub label: ArrowLabel,
    pub pattern: TypedPattern,
    pub default: Option<Box<TypedExpr>>,
}

#[derive(Clone, Debug)]
pub struct TypedCase {
    pub pattern: TypedPattern,
    pub guard: Option<Box<TypedExpr>>,
    pub body: TypedExpr,
}

#[derive(Clone, Debug)]
pub struct TypedFor {
    pub var: Binder,
    pub from: TypedExpr,
    pub direction: Direction,
    pub to: TypedExpr,
    /// `dopar` rather than `do`.
    pub parallel: bool,
    pub body: TypedExpr,
}

/// One signal. In `signal a, b default e gather f` each has its own copy of `e` and `f`.
#[derive(Clone, Debug)]
pub struct TypedSignal {
    pub binder: Binder,
    pub ty: TypeId,
    pub gather: Option<Box<TypedGather>>,
}

#[derive(Clone, Debug)]
pub struct TypedGather {
    /// `memory` rather than `default`.
    pub memory: bool,
    pub initial: TypedExpr,
    pub function: TypedExpr,
}

#[derive(Clone, Debug)]
pub struct TypedConfig {
    pub kind: TypedConfigKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypedConfigKind {
    Signal(Box<TypedExpr>, Option<Box<TypedPattern>>),
    And(Box<TypedConfig>, Box<TypedConfig>),
    /// Both sides bind the same ids.
    Or(Box<TypedConfig>, Box<TypedConfig>),
}

#[derive(Clone, Debug)]
pub struct TypedHandler {
    pub config: TypedConfig,
    pub guard: Option<TypedExpr>,
    pub body: Option<TypedExpr>,
}

// Patterns

#[derive(Clone, Debug)]
pub struct TypedPattern {
    pub kind: TypedPatternKind,
    pub ty: TypeId,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypedPatternKind {
    Any,
    Var(Binder),
    Literal(Literal),
    /// Characters from the first, which is the lower, to the second.
    Range(u8, u8),
    Tuple(Vec<TypedPattern>),
    /// As many arguments as the constructor's arity. `a :: b` is one too.
    Construct(Constructor, Vec<TypedPattern>),
    /// `[a; b]` and `[]`
    List(Vec<TypedPattern>),
    Array(Vec<TypedPattern>),
    /// The fields that were written, at least one, in the order of the declaration.
    Record(Vec<(Arc<FieldInfo>, TypedPattern)>),
    Or(Vec<TypedPattern>),
    Alias(Box<TypedPattern>, Binder),
    /// `C pair` where `C` has several arguments. The pattern matches values of that constructor
    /// only, and the binder, of the given type, gets a new tuple of the arguments.
    AliasArguments(Box<TypedPattern>, Binder, TypeId),
    Lazy(Box<TypedPattern>),
    Error,
}

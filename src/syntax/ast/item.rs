//! Items, modules and module types.

use super::{
    Attribute, Binding, Doc, Expr, ExtensionConstructor, Name, Path, SignalDecl, TypeDefinition,
    TypeExpr, TypeExtension, TypeGroup, TypeParam,
};
use crate::source::Span;

/// The items of an implementation file or of `struct … end`.
pub type Structure = Vec<Item>;

/// The items of an interface file or of `sig … end`.
pub type SigItems = Vec<SigItem>;

#[derive(Clone, Debug, PartialEq)]
pub struct Item {
    pub kind: ItemKind,
    pub span: Span,
    pub doc: Doc,
    /// Those of a `let` are on its bindings instead.
    pub attributes: Vec<Attribute>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ItemKind {
    /// `let [rec] b and b`
    Let {
        recursive: bool,
        bindings: Vec<Binding>,
    },
    /// An expression at top level.
    Expr(Expr),
    /// `signal a, b [default e gather f]`
    Signal(SignalDecl),
    Type(TypeGroup),
    TypeExtension(TypeExtension),
    Exception(ExtensionConstructor),
    External(External),
    /// `module M (X : S) : T = …`
    Module(ModuleBinding),
    /// `module rec A : S = … and B : T = …`
    RecursiveModules(Vec<ModuleBinding>),
    ModuleType(ModuleTypeDecl),
    Open(ModuleExpr),
    Include(ModuleExpr),
    /// `[@@@name payload]`
    Attribute(Attribute),
    Error,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SigItem {
    pub kind: SigItemKind,
    pub span: Span,
    pub doc: Doc,
    pub attributes: Vec<Attribute>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum SigItemKind {
    /// `val x : t`
    Value {
        name: Name,
        ty: TypeExpr,
    },
    External(External),
    Type(TypeGroup),
    /// `type t := u`
    TypeSubstitution(Vec<TypeDefinition>),
    TypeExtension(TypeExtension),
    Exception(ExtensionConstructor),
    /// `module M (X : S) : T`
    Module(ModuleDecl),
    /// `module rec A : S and B : T`
    RecursiveModules(Vec<ModuleDecl>),
    /// `module M = N`
    ModuleAlias {
        name: Name,
        target: Path,
    },
    ModuleType(ModuleTypeDecl),
    Open(Path),
    Include(ModuleTypeExpr),
    Attribute(Attribute),
    Error,
}

/// `external name : ty = "primitive"`. Further strings are dropped.
#[derive(Clone, Debug, PartialEq)]
pub struct External {
    pub name: Name,
    pub ty: TypeExpr,
    pub primitive: Name,
}

/// `M (X : S) : T = body`. The name may be `_`.
#[derive(Clone, Debug, PartialEq)]
pub struct ModuleBinding {
    pub name: Name,
    pub params: Vec<FunctorParam>,
    pub constraint: Option<ModuleTypeExpr>,
    pub body: ModuleExpr,
}

/// `M (X : S) : ty`
#[derive(Clone, Debug, PartialEq)]
pub struct ModuleDecl {
    pub name: Name,
    pub params: Vec<FunctorParam>,
    pub ty: ModuleTypeExpr,
}

/// `module type S [= ty]`
#[derive(Clone, Debug, PartialEq)]
pub struct ModuleTypeDecl {
    pub name: Name,
    pub ty: Option<ModuleTypeExpr>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum FunctorParam {
    /// `()`
    Unit(Span),
    /// `(X : S)`. The name is `_` in `(_ : S)` and, with an empty span, in `S -> T`.
    Named(Name, ModuleTypeExpr),
}

#[derive(Clone, Debug, PartialEq)]
pub struct ModuleExpr {
    pub kind: ModuleExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ModuleExprKind {
    Path(Path),
    Struct(Structure),
    /// `functor (X : S) (Y : T) -> body`
    Functor(Vec<FunctorParam>, Box<ModuleExpr>),
    /// `F (M)`, or `F ()` without an argument.
    Apply(Box<ModuleExpr>, Option<Box<ModuleExpr>>),
    /// `(M : S)`
    Constraint(Box<ModuleExpr>, Box<ModuleTypeExpr>),
    Error,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ModuleTypeExpr {
    pub kind: ModuleTypeKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ModuleTypeKind {
    Path(Path),
    Signature(SigItems),
    /// `functor (X : S) -> T` or `S -> T`
    Functor(Vec<FunctorParam>, Box<ModuleTypeExpr>),
    /// `S with c and c`
    With(Box<ModuleTypeExpr>, Vec<WithConstraint>),
    /// `module type of M`
    TypeOf(Box<ModuleExpr>),
    Error,
}

/// A constraint after `with`. It is `destructive` when written with `:=`.
#[derive(Clone, Debug, PartialEq)]
pub enum WithConstraint {
    /// `type 'a M.t = ty`
    Type {
        params: Vec<TypeParam>,
        path: Path,
        ty: TypeExpr,
        destructive: bool,
    },
    /// `module M = N`
    Module {
        path: Path,
        target: Path,
        destructive: bool,
    },
}

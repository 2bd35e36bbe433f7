//! Type expressions and the declarations of types.

use super::{Doc, Name, Path};
use crate::source::Span;

/// `type [nonrec] d and d`
#[derive(Clone, Debug, PartialEq)]
pub struct TypeGroup {
    pub recursive: bool,
    pub decls: Vec<TypeDefinition>,
}

/// `('a, 'b) name [= manifest] [= [private] kind]`
#[derive(Clone, Debug, PartialEq)]
pub struct TypeDefinition {
    pub name: Name,
    pub params: Vec<TypeParam>,
    pub manifest: Option<TypeExpr>,
    pub private: bool,
    pub kind: TypeDeclKind,
    pub span: Span,
    pub doc: Doc,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TypeDeclKind {
    /// Abstract, or an abbreviation when there is a manifest.
    Abstract,
    Variant(Vec<ConstructorDecl>),
    Record(Vec<FieldDecl>),
    /// `..`
    Extensible,
}

/// `'a`, `+'a` or `_`, whose name is `_`.
#[derive(Clone, Debug, PartialEq)]
pub struct TypeParam {
    pub name: Name,
    pub variance: Option<VarianceMark>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VarianceMark {
    Covariant,
    Contravariant,
}

/// The name may also be `[]`, `::`, `()`, `true` or `false`.
#[derive(Clone, Debug, PartialEq)]
pub struct ConstructorDecl {
    pub name: Name,
    pub args: ConstructorArgs,
    pub span: Span,
    pub doc: Doc,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ConstructorArgs {
    /// None for `C`, two for `C of a * b`, one for `C of (a * b)`. In a `.rml` file `C of a * b`
    /// may also be used as if it had one argument, a pair.
    Tuple(Vec<TypeExpr>),
    /// `C of { … }`
    Record(Vec<FieldDecl>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct FieldDecl {
    pub name: Name,
    pub mutable: bool,
    /// May be [`TypeKind::Poly`].
    pub ty: TypeExpr,
    pub span: Span,
    pub doc: Doc,
}

/// `type 'a t += A | B of int`
#[derive(Clone, Debug, PartialEq)]
pub struct TypeExtension {
    pub params: Vec<TypeParam>,
    pub path: Path,
    pub constructors: Vec<ExtensionConstructor>,
}

/// What follows `exception`, or one constructor of a type extension.
#[derive(Clone, Debug, PartialEq)]
pub enum ExtensionConstructor {
    New(ConstructorDecl),
    /// `E = M.F`
    Rebind {
        name: Name,
        target: Path,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct TypeExpr {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TypeKind {
    /// `_`
    Any,
    /// `'a`
    Var(Name),
    /// `a -> b`, `l:a -> b` or `?l:a -> b`
    Arrow(ArgLabel, Box<TypeExpr>, Box<TypeExpr>),
    Tuple(Vec<TypeExpr>),
    /// `int`, `'a list`, `('a, 'b) event`, and `'a process` too.
    Constr(Path, Vec<TypeExpr>),
    /// `t as 'a`
    Alias(Box<TypeExpr>, Name),
    /// `'a 'b. t`, on a binding, a field or a `val`.
    Poly(Vec<Name>, Box<TypeExpr>),
    /// `type a b. t`, on a binding.
    LocallyAbstract(Vec<Name>, Box<TypeExpr>),
    Error,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ArgLabel {
    None,
    /// `~l`
    Labelled(Name),
    /// `?l`
    Optional(Name),
}

impl ArgLabel {
    pub fn name(&self) -> Option<&Name> {
        match self {
            ArgLabel::None => None,
            ArgLabel::Labelled(name) | ArgLabel::Optional(name) => Some(name),
        }
    }
}

impl ExtensionConstructor {
    pub fn name(&self) -> &Name {
        match self {
            ExtensionConstructor::New(decl) => &decl.name,
            ExtensionConstructor::Rebind { name, .. } => name,
        }
    }
}

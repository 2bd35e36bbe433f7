//! What type declarations declare: type constructors, data constructors and record fields.

use std::sync::Arc;

use super::TypeId;
use crate::source::Span;
use crate::syntax::ast::{Doc, Symbol};

/// A declared type such as `list`. Two types are different exactly when their `TypeCon`s are,
/// once abbreviations are expanded: sealing a module or applying a functor makes new ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TypeCon(pub(super) u32);

impl TypeCon {
    pub const INT: TypeCon = TypeCon(0);
    pub const CHAR: TypeCon = TypeCon(1);
    pub const STRING: TypeCon = TypeCon(2);
    pub const BYTES: TypeCon = TypeCon(3);
    pub const FLOAT: TypeCon = TypeCon(4);
    pub const BOOL: TypeCon = TypeCon(5);
    pub const UNIT: TypeCon = TypeCon(6);
    pub const EXN: TypeCon = TypeCon(7);
    pub const INT32: TypeCon = TypeCon(8);
    pub const INT64: TypeCon = TypeCon(9);
    pub const NATIVEINT: TypeCon = TypeCon(10);
    pub const ARRAY: TypeCon = TypeCon(11);
    pub const LIST: TypeCon = TypeCon(12);
    pub const OPTION: TypeCon = TypeCon(13);
    pub const LAZY: TypeCon = TypeCon(14);
    pub const FORMAT6: TypeCon = TypeCon(15);
    pub const EVENT: TypeCon = TypeCon(16);
    pub const PROCESS: TypeCon = TypeCon(17);

    pub fn is_predefined(self) -> bool {
        self <= TypeCon::PROCESS
    }
}

/// The exceptions that need no declaration. The one at index `n` has `Id(n)`.
pub const PREDEFINED_EXCEPTIONS: [&str; 12] = [
    "Out_of_memory",
    "Sys_error",
    "Failure",
    "Invalid_argument",
    "End_of_file",
    "Division_by_zero",
    "Not_found",
    "Match_failure",
    "Stack_overflow",
    "Sys_blocked_io",
    "Assert_failure",
    "Undefined_recursive_module",
];

#[derive(Clone, Debug)]
pub struct TypeDecl {
    pub name: Symbol,
    /// The modules around the declaration, from its compilation unit inwards.
    pub modules: Arc<[Symbol]>,
    /// Generic variables, which the manifest, the constructors and the fields share.
    pub params: Vec<TypeId>,
    pub variance: Vec<Variance>,
    /// The type that this one abbreviates.
    pub manifest: Option<TypeId>,
    pub kind: DeclKind,
    pub private: bool,
    /// The name in the declaration; empty for a predefined type.
    pub span: Span,
    pub doc: Doc,
    /// The type that this one, from a signature, has been matched with, applied to `params`.
    pub(super) link: Option<TypeId>,
    /// The manifest with the abbreviations at its head expanded, so that a chain of them is
    /// followed once.
    pub(super) shortcut: Option<TypeId>,
    /// The level of the declaration. A variable of a lower level cannot hold this type.
    pub(super) scope: u32,
    /// Whether the name is replaced by its manifest wherever it occurs.
    pub(super) transparent: bool,
}

#[derive(Clone, Debug)]
pub enum DeclKind {
    /// `bool` and `unit` are abstract: their values are literals.
    Abstract,
    Variant(Arc<[Arc<ConstructorInfo>]>),
    Record(Arc<[Arc<FieldInfo>]>),
    Extensible,
}

/// Where a parameter may occur in a type: to the right of arrows, to their left, or both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Variance {
    pub positive: bool,
    pub negative: bool,
}

#[derive(Clone, Debug)]
pub struct ConstructorInfo {
    pub name: Symbol,
    /// The name in the declaration.
    pub span: Span,
    pub doc: Doc,
    /// `Types::constructors(owner)` lists the siblings.
    pub owner: TypeCon,
    /// The position among all siblings.
    pub index: u32,
    /// The position among the constant siblings if there is no argument, else among the others.
    pub tag: u32,
    /// How many constructors of the type have no argument. Zero for an extension constructor.
    pub constants: u32,
    /// How many have arguments. Zero for an extension constructor.
    pub blocks: u32,
    /// Whether the one argument is a record that is the value itself: its fields carry the tag.
    /// Never so for an extension constructor, whose record is an ordinary argument.
    pub inline_record: bool,
    pub args: Vec<TypeId>,
    /// `owner` applied to the generic variables that `args` use.
    pub result: TypeId,
}

/// The tag of a record or an array whose fields are all floats, and are stored as plain numbers.
/// No constructor has it.
pub const FLOATS_TAG: u32 = 1 << 24;

#[derive(Clone, Debug)]
pub struct FieldInfo {
    pub name: Symbol,
    /// The name in the declaration.
    pub span: Span,
    pub doc: Doc,
    /// `Types::fields(owner)` lists the siblings.
    pub owner: TypeCon,
    pub index: u32,
    /// How many fields the record has.
    pub size: u32,
    /// The tag of the record's block: 0, [`FLOATS_TAG`], or that of an inline record's constructor.
    pub tag: u32,
    pub mutable: bool,
    pub ty: TypeId,
    /// The variables before the dot in `'a. 'a -> 'a`.
    pub quantified: Vec<TypeId>,
    /// `owner` applied to the other generic variables of `ty`.
    pub record: TypeId,
}

impl ConstructorInfo {
    pub fn arity(&self) -> usize {
        self.args.len()
    }
}

impl Variance {
    pub const COVARIANT: Variance = Variance {
        positive: true,
        negative: false,
    };
    pub const CONTRAVARIANT: Variance = Variance {
        positive: false,
        negative: true,
    };
    pub const INVARIANT: Variance = Variance {
        positive: true,
        negative: true,
    };

    /// The variance of a place that has variance `inner` within a place of this variance.
    pub(super) fn compose(self, inner: Variance) -> Variance {
        Variance {
            positive: self.positive && inner.positive || self.negative && inner.negative,
            negative: self.positive && inner.negative || self.negative && inner.positive,
        }
    }

    pub(super) fn union(self, other: Variance) -> Variance {
        Variance {
            positive: self.positive || other.positive,
            negative: self.negative || other.negative,
        }
    }

    pub(super) fn allows(self, other: Variance) -> bool {
        self.union(other) == self
    }
}

impl TypeDecl {
    /// Like [`TypeDecl::expansion`], but as far on as is known.
    pub(super) fn far_expansion(&self) -> Option<TypeId> {
        self.expansion()
            .map(|near| self.link.or(self.shortcut).unwrap_or(near))
    }

    /// The type that this one is equal to, over `params`.
    pub fn expansion(&self) -> Option<TypeId> {
        let hidden = self.private && matches!(self.kind, DeclKind::Abstract);
        self.link.or(self.manifest.filter(|_| !hidden))
    }

    /// An abstract type, invariant in its parameters.
    pub(super) fn new(name: Symbol, modules: Arc<[Symbol]>, params: Vec<TypeId>) -> TypeDecl {
        TypeDecl {
            name,
            modules,
            variance: vec![Variance::INVARIANT; params.len()],
            params,
            manifest: None,
            kind: DeclKind::Abstract,
            private: false,
            span: Span::default(),
            doc: None,
            link: None,
            shortcut: None,
            scope: 0,
            transparent: false,
        }
    }
}

//! Modules as static tables of names, and the items that fill them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Lowering;
use super::apply::LoweredExternal;
use crate::core::build::{block, int, string};
use crate::core::{CoreBinding, CoreExpr, Kind, Predefined, Prim, Var};
use crate::source::Span;
use crate::types::typed::{
    Binder, ExceptionDecl, Id, ResolvedPath, Symbol, TypedItem, TypedItemKind, TypedModule,
    TypedStructure,
};
use crate::types::{Namespace, Unit};

/// What a name stands for.
#[derive(Clone)]
pub enum LoweredName {
    Value(Var),
    External(Arc<LoweredExternal>),
    Exception(Exception),
    Module(Arc<LoweredModule>),
    Functor(Arc<LoweredFunctor>),
    /// An application that was not expanded, because too much had been copied. The variable
    /// stands for all its values, in code that is thrown away.
    Unexpanded(Var),
}

pub type LoweredModule = FxHashMap<(Namespace, Symbol), LoweredName>;

pub struct LoweredFunctor {
    param: Option<Id>,
    body: TypedModule,
    /// The application of the enclosing functor, if any, that made this one.
    captured: im::HashMap<Id, LoweredName>,
    /// What the exceptions of the body are qualified by.
    exception_prefix: Option<String>,
}

/// An exception constructor. Two that differ here differ at run time too.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Exception {
    Predefined(u8),
    Declared {
        identity: Var,
        name: Arc<str>,
        /// The exception itself, if the constructor has no argument.
        constant: Option<Var>,
    },
}

/// How the module being lowered qualifies what it defines.
#[derive(Clone, Default)]
pub struct Namer {
    /// Such as `List.`, for variables.
    values: String,
    /// For exceptions, as OCaml prints them. Those of a local module have none.
    exceptions: Option<String>,
    is_library: bool,
}

impl Lowering<'_> {
    pub(super) fn structure(
        &mut self,
        structure: &TypedStructure,
        out: &mut Vec<CoreBinding>,
    ) -> LoweredModule {
        self.items(&structure.items, out);
        let exports = structure.exports.iter().map(|export| {
            let meaning = self.resolve(&export.path, export.namespace);
            ((export.namespace, export.name.clone()), meaning)
        });
        exports.collect()
    }

    pub(super) fn items(&mut self, items: &[TypedItem], out: &mut Vec<CoreBinding>) {
        for item in items {
            self.count_copy();
            self.item(item, out);
        }
    }

    fn item(&mut self, item: &TypedItem, out: &mut Vec<CoreBinding>) {
        match &item.kind {
            TypedItemKind::Let {
                recursive: true,
                bindings,
            } => self.recursive(bindings, true, out),
            TypedItemKind::Let { bindings, .. } => {
                bindings
                    .iter()
                    .for_each(|binding| self.member(binding, out));
            }
            TypedItemKind::Expr(expr) => out.push(CoreBinding::Effect(self.expr(expr))),
            TypedItemKind::Signal(signals) => {
                for signal in signals {
                    let value = self.signal(signal);
                    out.push(CoreBinding::Value(
                        self.declare_member(&signal.binder, Kind::Any),
                        value,
                    ));
                }
            }
            TypedItemKind::External {
                binder,
                ty,
                primitive,
                arity,
            } => {
                self.external(binder, *ty, primitive, *arity, out);
            }
            TypedItemKind::Exception(declaration) => self.exception(declaration, out),
            TypedItemKind::Module(binder, module) => {
                let inner = self.namer.inside(&binder.name);
                self.bind_module(binder, module, inner, out);
            }
            TypedItemKind::Attribute(_) => {}
        }
    }

    pub(super) fn local_module(
        &mut self,
        name: &Binder,
        body: &TypedModule,
        out: &mut Vec<CoreBinding>,
    ) {
        let namer = Namer {
            values: format!("{}.", name.name),
            ..Namer::default()
        };
        self.bind_module(name, body, namer, out);
    }

    pub(super) fn local_exception(
        &mut self,
        declaration: &ExceptionDecl,
        out: &mut Vec<CoreBinding>,
    ) {
        let outer = std::mem::take(&mut self.namer);
        self.exception(declaration, out);
        self.namer = outer;
    }

    fn bind_module(
        &mut self,
        name: &Binder,
        body: &TypedModule,
        namer: Namer,
        out: &mut Vec<CoreBinding>,
    ) {
        if self.expansion.is_none() {
            self.outermost = name.span;
        }
        let outer = std::mem::replace(&mut self.namer, namer);
        let meaning = self.module(body, out);
        self.namer = outer;
        self.define(name.id, meaning);
    }

    fn module(&mut self, module: &TypedModule, out: &mut Vec<CoreBinding>) -> LoweredName {
        match module {
            TypedModule::Path(path) => self.resolve(path, Namespace::Module),
            TypedModule::Struct(items) => LoweredName::Module(Arc::new(self.structure(items, out))),
            TypedModule::Functor(param, body) => {
                let name = param.as_ref().map_or("", |param| &param.name);
                let applied =
                    |prefix: &String| format!("{}({name}).", prefix.trim_end_matches('.'));
                LoweredName::Functor(Arc::new(LoweredFunctor {
                    param: param.as_ref().map(|param| param.id),
                    body: (**body).clone(),
                    captured: self.expansion.clone().unwrap_or_default(),
                    exception_prefix: self.namer.exceptions.as_ref().map(applied),
                }))
            }
            TypedModule::Apply(functor, argument) => {
                let argument = argument.as_ref().map(|argument| self.module(argument, out));
                match self.module(functor, out) {
                    LoweredName::Functor(functor) => self.expand(&functor, argument, out),
                    unexpanded @ LoweredName::Unexpanded(_) => unexpanded,
                    _ => unreachable!("only a functor is applied"),
                }
            }
            TypedModule::Error => LoweredName::Module(Arc::default()),
        }
    }

    fn expand(
        &mut self,
        functor: &LoweredFunctor,
        argument: Option<LoweredName>,
        out: &mut Vec<CoreBinding>,
    ) -> LoweredName {
        self.count_copy();
        if self.program.overflow.is_some() {
            return LoweredName::Unexpanded(self.fresh("_", Kind::Any));
        }
        let outer = self.expansion.replace(functor.captured.clone());
        let prefix =
            std::mem::replace(&mut self.namer.exceptions, functor.exception_prefix.clone());
        if let (Some(param), Some(argument)) = (functor.param, argument) {
            self.define(param, argument);
        }
        let result = self.module(&functor.body, out);
        self.namer.exceptions = prefix;
        self.expansion = outer;
        result
    }

    fn exception(&mut self, declaration: &ExceptionDecl, out: &mut Vec<CoreBinding>) {
        let Binder { id, name, span } = &declaration.binder;
        let qualified = format!("{}{name}", self.namer.values);
        let known = Predefined::from_name(&qualified).filter(|_| self.namer.is_library);
        let exception = match (&declaration.alias, known) {
            (Some(path), _) => self.constructor(path),
            (None, Some(known)) => Exception::from(known),
            (None, None) => {
                let identity = self.fresh(format!("{qualified}#identity"), Kind::Int);
                out.push(CoreBinding::Value(
                    identity,
                    CoreExpr::Prim(Prim::FreshException, vec![], *span),
                ));
                let prefix = self.namer.exceptions.as_deref().unwrap_or("");
                let name: Arc<str> = format!("{prefix}{name}").into();
                let constant = declaration.info.args.is_empty().then(|| {
                    let value = block(0, vec![CoreExpr::Var(identity), string(&name)], *span);
                    self.hold(&qualified, Kind::Any, value, out)
                });
                Exception::Declared {
                    identity,
                    name,
                    constant,
                }
            }
        };
        self.define(*id, LoweredName::Exception(exception));
    }

    /// The exception constructor that `path` names.
    pub(super) fn constructor(&self, path: &ResolvedPath) -> Exception {
        match self.resolve(path, Namespace::Constructor) {
            LoweredName::Exception(exception) => exception,
            _ => unreachable!("an extension constructor is declared as an exception"),
        }
    }

    pub(super) fn resolve(&self, path: &ResolvedPath, namespace: Namespace) -> LoweredName {
        if let Some(known) = path
            .root
            .predefined_exception()
            .and_then(Predefined::from_name)
        {
            return LoweredName::Exception(known.into());
        }
        let member = self.meaning(path.root).member(&path.fields, namespace);
        match (member.expect("a checked path names a member"), namespace) {
            (LoweredName::Unexpanded(var), Namespace::Value) => LoweredName::Value(*var),
            (LoweredName::Unexpanded(_), Namespace::Constructor) => {
                LoweredName::Exception(Exception::Predefined(0))
            }
            (member, _) => member.clone(),
        }
    }

    /// A top-level value of the implementation of `Stdlib`.
    pub(super) fn stdlib_value(&self, name: &str) -> LoweredName {
        let key = (Namespace::Value, Symbol::from(name));
        let value = self
            .program
            .stdlib
            .as_ref()
            .and_then(|stdlib| stdlib.get(&key));
        value
            .unwrap_or_else(|| panic!("the library lacks Stdlib.{name}"))
            .clone()
    }

    /// Like [`Lowering::declare`], for a value of the current module.
    pub(super) fn declare_member(&mut self, binder: &Binder, kind: Kind) -> Var {
        let var = match self.namer.values.as_str() {
            "" => self.fresh(binder.name.clone(), kind),
            prefix => self.fresh([prefix, &binder.name].concat(), kind),
        };
        self.define(binder.id, LoweredName::Value(var));
        var
    }
}

impl LoweredName {
    pub fn value_at(&self, fields: &[Symbol]) -> Option<&LoweredName> {
        self.member(fields, Namespace::Value)
    }

    fn member(&self, fields: &[Symbol], namespace: Namespace) -> Option<&LoweredName> {
        let Some((first, rest)) = fields.split_first() else {
            return Some(self);
        };
        let module = match self {
            LoweredName::Module(module) => module,
            LoweredName::Unexpanded(_) => return Some(self),
            _ => return None,
        };
        let here = if rest.is_empty() {
            namespace
        } else {
            Namespace::Module
        };
        module.get(&(here, first.clone()))?.member(rest, namespace)
    }
}

impl Exception {
    pub fn identity(&self) -> CoreExpr {
        match self {
            Exception::Predefined(known) => int(i64::from(*known)),
            Exception::Declared { identity, .. } => CoreExpr::Var(*identity),
        }
    }

    pub fn applied(&self, args: Vec<CoreExpr>, span: Span) -> CoreExpr {
        let name = match self {
            Exception::Declared {
                constant: Some(constant),
                ..
            } => return CoreExpr::Var(*constant),
            Exception::Declared { name, .. } => name,
            Exception::Predefined(known) => Predefined::ALL[usize::from(*known)].1,
        };
        let fields = [self.identity(), string(name)].into_iter().chain(args);
        block(0, fields.collect(), span)
    }
}

impl From<Predefined> for Exception {
    fn from(known: Predefined) -> Exception {
        Exception::Predefined(known as u8)
    }
}

impl Namer {
    pub fn of_unit(unit: &Unit) -> Namer {
        /// The library modules that OCaml does not keep inside `Stdlib`.
        const APART: &[&str] = &[
            "Unix", "Str", "Graphics", "Process", "Hook", "Event", "Mailbox", "Time", "Task", "Io",
            "Image", "Sound",
        ];
        let name = &*unit.name;
        let is_apart = APART.contains(&name) || name.starts_with("Rml_");
        let (values, exceptions) = match name {
            "Stdlib" if unit.is_library => (String::new(), "Stdlib.".to_owned()),
            _ if unit.is_library && !is_apart => (format!("{name}."), format!("Stdlib.{name}.")),
            _ => (format!("{name}."), format!("{name}.")),
        };
        Namer {
            values,
            exceptions: Some(exceptions),
            is_library: unit.is_library,
        }
    }

    pub fn prefix(&self) -> &str {
        &self.values
    }

    /// The namer of a submodule. One that the checker made up, as for `include`, adds nothing.
    fn inside(&self, name: &str) -> Namer {
        if name.starts_with('_') {
            return self.clone();
        }
        let outer = self.exceptions.as_deref();
        Namer {
            values: format!("{}{name}.", self.values),
            exceptions: outer.map(|outer| format!("{outer}{name}.")),
            is_library: self.is_library,
        }
    }
}

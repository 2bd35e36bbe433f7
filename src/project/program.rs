//! A checked compilation, lowered to the core: the phrases of all its modules, in order.

use std::ops::Range;

use super::settings::ClockKind;
use super::{Compilation, Project, Refusal, RunSettings};
use crate::abi::native::NativeTable;
use crate::core::lower::Lowerer;
use crate::core::{CoreExpr, CorePhrase, Var};
use crate::source::suggest::suggestion;
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::ast::{Binding, Item, ItemKind, PatternKind};
use crate::types::typed::Symbol;
use crate::types::{Entry, Type, TypeCon, TypeId, Unit};

pub struct Program {
    /// Its diagnostics are warnings only.
    pub compilation: Compilation,
    pub lowerer: Lowerer,
    pub phrases: Vec<CorePhrase>,
    /// The phrases of the main file.
    pub own: Range<usize>,
}

/// A top-level value that the main file can name.
#[derive(Clone, Debug)]
pub struct Global {
    pub name: Symbol,
    pub var: Var,
    pub ty: TypeId,
    pub is_signal: bool,
}

impl Project {
    /// Checks and lowers the program. Its last phrase runs the main process, if there is one.
    pub fn compile(&self, natives: NativeTable) -> Result<Program, Refusal> {
        let mut program = Program::lower(self.check(natives))?;
        if let Some(name) = &self.run.main {
            match program.process(name) {
                Ok((process, place)) => program.phrases.push(program.lowerer.run(process, place)),
                Err(error) => {
                    program.compilation.diagnostics.push(*error);
                    return Err(program.compilation.into_refusal());
                }
            }
        }
        Ok(program)
    }
}

impl Program {
    pub fn lower(compilation: Compilation) -> Result<Program, Refusal> {
        if compilation.has_errors() {
            return Err(compilation.into_refusal());
        }
        let program = Program::lower_with(compilation, Lowerer::new())?;
        if !program.sets_handlers() {
            return Ok(program);
        }
        Program::lower_with(program.compilation, Lowerer::handling_signals())
    }

    fn lower_with(mut compilation: Compilation, mut lowerer: Lowerer) -> Result<Program, Refusal> {
        let (mut phrases, mut own) = (Vec::new(), 0..0);
        for (index, module) in compilation.modules.iter().enumerate() {
            let start = phrases.len();
            match lowerer.unit(
                &compilation.sources,
                &compilation.checker.types,
                &module.unit,
            ) {
                Ok(more) => phrases.extend(more),
                Err(error) => {
                    compilation.diagnostics.push(*error);
                    return Err(compilation.into_refusal());
                }
            }
            if compilation.main == Some(index) {
                own = start..phrases.len();
            }
        }
        Ok(Program {
            compilation,
            lowerer,
            phrases,
            own,
        })
    }

    /// Whether its clock is the real one. Sampled instants have their own tie to that.
    pub fn follows_wall(&self, run: &RunSettings) -> bool {
        /// The modules for someone who is there, which nobody is under `--headless`.
        const LIVE_MODULES: &[&str] = &["Keyboard", "Mouse", "Sound"];
        let needs_it = |name: &str| name == "Io" || !run.headless && LIVE_MODULES.contains(&name);
        let mut units = self.compilation.modules.iter().map(|module| &module.unit);
        let by_default =
            run.input.is_none() && units.any(|unit| unit.is_library && needs_it(&unit.name));
        run.sampling.is_none()
            && run
                .clock
                .map_or(by_default, |clock| clock == ClockKind::Wall)
    }

    /// Whether anything but `Sys` itself names one of its functions that set a signal's handler.
    fn sets_handlers(&self) -> bool {
        fn names(expr: &CoreExpr, vars: &[Var]) -> bool {
            let mut is_found = matches!(expr, CoreExpr::Var(var) if vars.contains(var));
            expr.for_each_child(&mut |child| is_found = is_found || names(child, vars));
            is_found
        }
        let mut units = self.compilation.modules.iter().map(|module| &module.unit);
        let Some(sys) = units.find(|unit| unit.is_library && &*unit.name == "Sys") else {
            return false;
        };
        let member = |name: &&str| self.lowerer.member(sys, name);
        let setters: Vec<Var> = ["signal", "set_signal", "catch_break"]
            .iter()
            .filter_map(member)
            .collect();
        self.phrases.iter().any(|phrase| match phrase {
            CorePhrase::Let(var, value) => !setters.contains(var) && names(value, &setters),
            CorePhrase::Rec(group) => group
                .iter()
                .any(|(_, function)| names(&function.body, &setters)),
        })
    }

    /// The value that `name`, such as `x` or `Clock.tick`, stands for at the end of the main file.
    pub fn global(&self, name: &str) -> Option<Global> {
        let checker = &self.compilation.checker;
        let parts: Vec<&str> = name.split('.').collect();
        let (path, ty) = checker.find_value(&self.compilation.main_module()?.unit.scope, &parts)?;
        let is_signal = checker.types.head_con(ty) == Some(TypeCon::EVENT);
        Some(Global {
            name: name.into(),
            var: self.lowerer.var(&path)?,
            ty,
            is_signal,
        })
    }

    /// The variable and the place of a top-level process that takes no argument.
    pub fn process(&self, name: &str) -> Result<(Var, Span), Box<Diagnostic>> {
        let (global, place) = self
            .compilation
            .find_process(name)
            .map(|place| (self.global(name), place))?;
        let message =
            || Diagnostic::error(Code::MAIN_PROCESS, format!("`{name}` is not a process"));
        Ok((global.ok_or_else(message)?.var, place))
    }
}

impl Compilation {
    /// A note if the main file ends by defining a process that was surely meant to be run: it is
    /// called `main`, or the file holds no statement.
    pub fn forgotten_process(&self) -> Option<Diagnostic> {
        let module = self.main_module()?;
        let items = &module.implementation.as_ref()?.parsed.tree;
        let (name, place) = *defined_values(&module.unit).last()?;
        let is_meant = name == "main" || !items.iter().any(is_statement);
        let last = items.last()?;
        if !is_meant
            || is_statement(last)
            || !last.span.contains(place)
            || self.find_process(name).is_err()
        {
            return None;
        }
        let message = format!("the process `{name}` is defined, but nothing runs it");
        let advice = format!("give the option `--main {name}`, or add `let () = run {name}`");
        Some(
            Diagnostic::warning(Code::NOT_RUN, message)
                .primary(place, "")
                .note(advice),
        )
    }

    /// The place of a top-level process that takes no argument, or why `name` is not one.
    pub fn find_process(&self, name: &str) -> Result<Span, Box<Diagnostic>> {
        let error = |message: String| Diagnostic::error(Code::MAIN_PROCESS, message);
        let missing = error(format!("there is no top-level process `{name}`"));
        let Some(module) = self.main_module() else {
            return Err(missing.into());
        };
        let (scope, types) = (&module.unit.scope, &self.checker.types);
        let type_of = |name: &str| {
            Some(
                self.checker
                    .find_value(scope, &name.split('.').collect::<Vec<_>>())?
                    .1,
            )
        };
        let is_process = |ty: TypeId| types.head_con(ty) == Some(TypeCon::PROCESS);
        let values = defined_values(&module.unit);
        let Some(ty) = type_of(name) else {
            let names = values.iter().map(|(name, _)| *name);
            let processes: Vec<&str> = names
                .filter(|name| type_of(name).is_some_and(is_process))
                .collect();
            return Err(missing
                .help(suggestion(
                    name,
                    "top-level processes without arguments",
                    &processes,
                ))
                .into());
        };
        let start = module
            .implementation
            .as_ref()
            .map(|file| Span::new(file.file, 0, 0));
        let place = values
            .iter()
            .find(|(value, _)| *value == name)
            .map(|(_, place)| *place);
        let place = place.or(start).unwrap_or_default();
        if is_process(ty) {
            return Ok(place);
        }
        let label = format!("its type is `{}`", self.checker.show_type(scope, ty));
        let error = error(format!(
            "`{name}` cannot be run, because it is not a process"
        ))
        .primary(place, label);
        Err(Box::new(match types.get(ty) {
            Type::Arrow(..) => error.help(format!(
                "give it its arguments in another: `let process start = run {name} …`"
            )),
            _ => error.help(format!("define it with `let process {name} = …`")),
        }))
    }
}

/// Whether an item is there for its effect, as `let () = …` is.
fn is_statement(item: &Item) -> bool {
    let is_named = |binding: &Binding| matches!(binding.pattern.kind, PatternKind::Var(_));
    match &item.kind {
        ItemKind::Expr(_) => true,
        ItemKind::Let { bindings, .. } => !bindings.iter().all(is_named),
        _ => false,
    }
}

/// The last definition of each name, in order.
fn defined_values(unit: &Unit) -> Vec<(&str, Span)> {
    let mut seen = rustc_hash::FxHashSet::default();
    let values = unit
        .inferred
        .entries
        .iter()
        .rev()
        .filter_map(|entry| match entry {
            Entry::Value(value) if seen.insert(&*value.name) => Some((&*value.name, value.span)),
            _ => None,
        });
    let mut values: Vec<(&str, Span)> = values.collect();
    values.reverse();
    values
}

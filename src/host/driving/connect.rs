//! Finds the top-level signals of a program, and has each announce itself as soon as it exists.

use rustc_hash::FxHashMap;

use super::{Interface, Port};
use crate::core::{Constant, CoreBinding, CoreExpr, CorePhrase, Kind, Prim, Var};
use crate::host::values::Settled;
use crate::project::Program;
use crate::runtime::CONTROL_SIGNALS;
use crate::source::Span;
use crate::types::{Entry, ModuleType, Signature};

impl Interface {
    /// Adds to the program's phrases, so it comes before they are loaded. It takes the program's
    /// table of types.
    pub fn connect(program: &mut Program) -> Interface {
        let mut ports: Vec<Port> = Vec::new();
        let mut numbers: FxHashMap<Var, usize> = FxHashMap::default();
        let names = visible_names(program);
        for global in names
            .iter()
            .filter_map(|name| program.global(name))
            .filter(|global| global.is_signal)
        {
            let number = *numbers.entry(global.var).or_insert(ports.len());
            if number == ports.len() {
                ports.push(Port {
                    names: Vec::new(),
                    ty: global.ty,
                });
            }
            ports[number].names.push(global.name.to_string());
        }
        for phrase in std::mem::take(&mut program.phrases) {
            let announcement = match phrase {
                CorePhrase::Let(var, _) => numbers.get(&var).map(|&number| announce(number, var)),
                CorePhrase::Rec(_) => None,
            };
            program.phrases.push(phrase);
            if let Some(code) = announcement {
                program.phrases.push(CorePhrase::Let(
                    program.lowerer.vars_mut().fresh("_", Kind::Int),
                    code,
                ));
            }
        }
        let types = std::mem::take(&mut program.compilation.checker.types);
        Interface {
            ports,
            types,
            settled: Settled::default(),
        }
    }
}

/// The names that may stand for a value of a user's module at the end of the main file: its own
/// first, then those of the others, with and without their prefix in case they are open. The
/// signals of `Keyboard` and `Mouse` count as the user's.
pub fn visible_names(program: &Program) -> Vec<String> {
    let compilation = &program.compilation;
    let mut names = Vec::new();
    if let Some(main) = compilation.main_module() {
        collect(&main.unit.inferred, "", &mut names);
    }
    for (index, module) in compilation.modules.iter().enumerate() {
        if !module.unit.is_library && compilation.main != Some(index) {
            collect(
                &module.unit.signature,
                &format!("{}.", module.unit.name),
                &mut names,
            );
        }
    }
    let has = |module: &str| {
        compilation
            .modules
            .iter()
            .any(|loaded| loaded.unit.is_library && &*loaded.unit.name == module)
    };
    let is_loaded = |name: &&str| name.split('.').next().is_some_and(has);
    names.extend(
        CONTROL_SIGNALS
            .into_iter()
            .filter(is_loaded)
            .map(str::to_owned),
    );
    let bare = names
        .iter()
        .filter_map(|name| Some(name.rsplit_once('.')?.1.to_string()));
    names.extend(bare.collect::<Vec<_>>());
    names
}

fn collect(signature: &Signature, prefix: &str, names: &mut Vec<String>) {
    for entry in &signature.entries {
        match entry {
            Entry::Value(value) => names.push(format!("{prefix}{}", value.name)),
            Entry::Module(module) => {
                if let ModuleType::Signature(inner) = &module.ty {
                    collect(inner, &format!("{prefix}{}.", module.name), names);
                }
            }
            _ => {}
        }
    }
}

/// Hands the signal to its port, then emits the inputs that came before it existed.
fn announce(number: usize, signal: Var) -> CoreExpr {
    let place = Span::default();
    let native = |name: &str, more: Option<CoreExpr>| {
        let operands = std::iter::once(CoreExpr::Const(Constant::Int(number as i64))).chain(more);
        CoreExpr::Prim(Prim::Native(name.into()), operands.collect(), place)
    };
    let emit = CoreExpr::Prim(
        Prim::Emit,
        vec![CoreExpr::Var(signal), native("port_early_input", None)],
        place,
    );
    let emit_all = CoreExpr::While(
        Box::new(native("port_has_early_input", None)),
        Box::new(emit),
        place,
    );
    let attach = native("port_attach", Some(CoreExpr::Var(signal)));
    CoreExpr::Let(vec![CoreBinding::Effect(attach)], Box::new(emit_all))
}

//! What `equiv` and `automaton` see of a program: its top-level signals and a process's result.

use super::inputs::InputOptions;
use super::{describe_ending, find_process, quoted};
use crate::eval::EvalCode;
use crate::host::driving::connect::visible_names;
use crate::host::values::{self, WrittenConstants};
use crate::project::{Global, Program};
use crate::tools::cli::{Reporter, Status};
use crate::types::{Type, TypeCon, TypeId, Types};
use crate::verify::search::{ObservedPort, Observer, Reaction, ValuePrinter};

/// Gives `work` the program as it is seen when one of these processes runs.
pub fn observe<T>(
    program: &Program,
    processes: &[&str],
    inputs: &InputOptions,
    arguments: Vec<Vec<u8>>,
    reporter: Reporter,
    work: impl FnOnce(&Observer) -> Result<T, Status>,
) -> Result<T, Status> {
    let types = &program.compilation.checker.types;
    let printer =
        |ty: TypeId| -> ValuePrinter { Box::new(move |value| values::show(types, ty, value)) };
    let vars = processes
        .iter()
        .map(|name| find_process(program, name, reporter))
        .collect::<Result<Vec<_>, _>>()?;
    let results = processes
        .iter()
        .filter_map(|name| program.global(name))
        .map(|process| printer(argument(types, process.ty, 0)));
    let signals = signals(program);
    inputs.check(program, &signals)?;
    let units = program
        .compilation
        .modules
        .iter()
        .map(|module| &module.unit);
    let constants = WrittenConstants::of(
        units
            .filter(|unit| !unit.is_library)
            .map(|unit| &unit.structure),
    );
    let ports = signals.iter().map(|signal| {
        let gathered = argument(types, signal.ty, 1);
        let is_list = types.head_con(gathered) == Some(TypeCon::LIST);
        let is_pure = is_unit(
            types,
            if is_list {
                argument(types, gathered, 0)
            } else {
                gathered
            },
        );
        let port = inputs.port(program, signal, &constants)?;
        Ok(ObservedPort {
            printer: (!is_pure || port.carries_data && is_list).then(|| printer(gathered)),
            ..port
        })
    });
    let mut code = EvalCode::new(
        &program.compilation.sources,
        &program.phrases,
        &vars,
        signals.iter().map(|signal| signal.var).collect(),
    );
    code.arguments = arguments;
    work(&Observer {
        code: &code,
        ports: ports.collect::<Result<_, Status>>()?,
        durations: constants.floats(),
        processes: vars.iter().copied().zip(results).collect(),
    })
}

/// The top-level signals, each under its first name.
fn signals(program: &Program) -> Vec<Global> {
    let mut seen = rustc_hash::FxHashSet::default();
    let globals = visible_names(program)
        .into_iter()
        .filter_map(|name| program.global(&name));
    globals
        .filter(|global| global.is_signal && seen.insert(global.var))
        .collect()
}

/// An argument of the type constructor at the head of `ty`, through abbreviations.
fn argument(types: &Types, ty: TypeId, index: usize) -> TypeId {
    let Type::Con(con, arguments) = types.get(ty) else {
        return TypeId::ERROR;
    };
    let declaration = types.decl(*con);
    let Some(manifest) = declaration.manifest else {
        return arguments.get(index).copied().unwrap_or(TypeId::ERROR);
    };
    let inner = types.resolve(argument(types, manifest, index));
    let position = declaration
        .params
        .iter()
        .position(|param| types.resolve(*param) == inner);
    position.map_or(inner, |position| arguments[position])
}

/// A signal that nothing emits or reads has a variable for a type, and serves as a unit signal.
fn is_unit(types: &Types, ty: TypeId) -> bool {
    matches!(types.get(ty), Type::Var(_)) || types.head_con(ty) == Some(TypeCon::UNIT)
}

/// What a reaction does besides emitting, as phrases such as `prints "a"`.
pub fn deeds(reaction: &Reaction) -> Vec<String> {
    let printed =
        (!reaction.printed.is_empty()).then(|| format!("prints {}", quoted(&reaction.printed)));
    let result = reaction
        .result
        .as_ref()
        .map(|result| format!("returns {result}"));
    [
        printed,
        result,
        reaction.ending.as_ref().map(describe_ending),
    ]
    .into_iter()
    .flatten()
    .collect()
}

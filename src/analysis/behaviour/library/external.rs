//! The summary of an `external`, from the declared effects of its native or its primitive.

use super::conduct::{Act, Conduct, Formal};
use super::summary::{Gist, Relation, Summary};
use crate::abi::native::{Effects, Failing, Makes, NativeTable, Positions};
use crate::abi::prim::{ControlPrim, Prim, ProcessPrim};
use crate::analysis::behaviour::bounds::Arithmetic;
use crate::analysis::behaviour::graph::{Awaited, BehaviourKind};
use crate::analysis::behaviour::refusal::Raised;
use crate::types::{Type, TypeId, Types};

/// `blank` has the external's parameters, `ty` is its type and `name` is what it stands for.
pub fn summarise(
    blank: Summary,
    ty: TypeId,
    name: &str,
    types: &Types,
    natives: NativeTable,
) -> Gist {
    if blank.params.is_empty() {
        Gist::Opaque
    } else if let Some(prim) = ProcessPrim::from_name(name) {
        let result = process(prim, &blank.params).into();
        Summary { result, ..blank }.into()
    } else if let Some(control) = ControlPrim::from_name(name) {
        controlling(control, blank).into()
    } else if let Some(prim) = Prim::from_name(name) {
        let takes_tuple = matches!(types.get(ty), Type::Arrow(_, first, _) if matches!(types.get(*first), Type::Tuple(_)));
        match prim.effects(natives) {
            Some(effects) => primitive(&prim, takes_tuple, declared(effects, blank)).into(),
            None => Gist::Opaque,
        }
    } else {
        blank.into()
    }
}

fn declared(effects: Effects, blank: Summary) -> Summary {
    let at = |positions: Positions| {
        positions
            .iter()
            .filter_map(|position| blank.params.get(position).copied())
    };
    let each = |positions, act| {
        let acts = at(positions).map(|param| Conduct::act(param, act));
        acts.fold(Conduct::SKIP, Conduct::then)
    };
    let ending = match effects.failure {
        Failing::Never | Failing::ByAccident => Conduct::SKIP,
        Failing::Checks(numbers) => each(numbers, Act::Check),
        Failing::Raises => Conduct::plain(true, Raised::OTHER),
        Failing::AlwaysRaises => each(Positions::FIRST, Act::Raise).then(Conduct::STUCK),
        Failing::Exits => Conduct::STUCK,
    };
    let spawns = at(effects.spawns)
        .map(|process| Conduct::node(BehaviourKind::Spawn, vec![Conduct::Run(process)]));
    let touches = each(effects.changes, Act::Write).then(each(effects.closes, Act::Close));
    let conduct = spawns.fold(touches, Conduct::then).then(ending);
    let result = match (effects.failure, effects.makes) {
        (Failing::AlwaysRaises | Failing::Exits, _) => Gist::Nothing,
        (_, Makes::Value) => Gist::Opaque,
        (_, Makes::State) => Gist::Fresh,
        (_, Makes::File) => Gist::File,
    };
    Summary {
        conduct,
        result,
        ..blank
    }
}

/// Adds how a primitive's result comes from its operands.
fn primitive(prim: &Prim, takes_tuple: bool, mut summary: Summary) -> Summary {
    let first = summary.params[0];
    match prim {
        Prim::Identity => summary.result = Gist::Given(first, Relation::Same),
        Prim::Field(..) if !takes_tuple => {
            summary.conduct = Conduct::act(first, Act::Read);
            summary.result = Gist::Given(first, Relation::Reached);
        }
        Prim::Field(..) | Prim::ArrayGet { .. } => {
            summary.result = Gist::Given(first, Relation::Part)
        }
        _ => {}
    }
    Summary {
        computes: Arithmetic::of(prim),
        ..summary
    }
}

fn controlling(control: ControlPrim, blank: Summary) -> Summary {
    let calls = |function| {
        (
            Conduct::act(function, Act::Call),
            Gist::Given(function, Relation::Reached),
        )
    };
    let (conduct, result) = match (control, &blank.params[..]) {
        (ControlPrim::ShortCircuit, _) => {
            return Summary {
                short_circuits: true,
                ..blank
            };
        }
        (ControlPrim::Apply, &[function, ..]) | (ControlPrim::ReverseApply, &[.., function]) => {
            calls(function)
        }
        // What a lazy value will compute is not followed.
        _ => (Conduct::plain(true, Raised::OTHER), Gist::Opaque),
    };
    Summary {
        conduct,
        result,
        ..blank
    }
}

fn process(prim: ProcessPrim, params: &[Formal]) -> Conduct {
    let (first, last) = (params[0], params[params.len() - 1]);
    match prim {
        ProcessPrim::Block | ProcessPrim::StandInLine => Conduct::Wait(Awaited::Partner),
        ProcessPrim::Sleep | ProcessPrim::Work => Conduct::Wait(Awaited::TIMER),
        ProcessPrim::RunNow | ProcessPrim::Cancel => Conduct::SKIP,
        ProcessPrim::Settle | ProcessPrim::Rest | ProcessPrim::GiveWay => {
            unreachable!("no external names {prim:?}")
        }
        ProcessPrim::Protect => Conduct::node(
            BehaviourKind::Protect,
            vec![Conduct::Run(last), Conduct::act(first, Act::Call)],
        ),
        ProcessPrim::Escapable => Conduct::node(BehaviourKind::Preempt, vec![Conduct::Run(first)]),
        // It ends the branch, and the `Escapable` around it with it.
        ProcessPrim::Escape => Conduct::SKIP,
    }
}

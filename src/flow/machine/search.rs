//! Finds what to compile: each `||`, with the declarations of its signals if it can take them in.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::assemble::assemble;
use super::expand::{Definitions, Expanded, expand, is_plain};
use super::report::{Obstacle, ParReport};
use super::state::NameSupply;
use crate::abi::layout::machine::MachineMap;
use crate::core::build::scope;
use crate::core::{
    Constant, CoreBinding, CoreExpr, CoreFunction, CorePhrase, Prim, ProcessPrim, Reactive, Var,
    Vars,
};
use crate::source::{Sources, Span};

/// The most operations in one machine. All together get a few times the size of the program more.
const LARGEST: usize = 5000;
const ALLOWANCE: usize = 4 * LARGEST;
const GROWTH: usize = 4;
/// A machine saves by each of its threads and local signals. If it waits for outside signals, it
/// spends about this much of that on settling, and this much on watching each of them anew.
const COST_OF_SETTLING: usize = 3;
const COST_OF_WATCHING: usize = 2;
/// How many machines deep the closures within machines are searched. A copy may hold a copy of itself.
const DEEPEST: usize = 2;

/// The phrases' new variables, and what the runtime and the user are to know.
pub struct Machines {
    pub vars: Vars,
    pub maps: Vec<MachineMap>,
    pub schedule: ParReport,
}

/// It is `None` if the user's code has no `||`.
pub fn compile_machines(
    vars: &Vars,
    sources: &Sources,
    phrases: &mut [CorePhrase],
) -> Option<Machines> {
    let (mut size, mut has_par) = (0, false);
    for code in phrases.iter().flat_map(CorePhrase::code) {
        code.walk(&mut |inner| {
            size += 1;
            has_par |= is_own_par(inner, sources);
        });
    }
    let mut vars = has_par.then(|| vars.clone())?;
    let mut search = MachineSearch {
        names: NameSupply {
            vars: &mut vars,
            labels: 0,
        },
        sources,
        definitions: Definitions::default(),
        has_hooks: fires_hooks(phrases),
        room: ALLOWANCE + GROWTH * size,
        depth: 0,
        maps: Vec::new(),
        schedule: ParReport::default(),
    };
    for phrase in phrases {
        match phrase {
            CorePhrase::Let(var, value) => {
                search.definitions.globals.insert(*var);
                search.definition(*var, value)
            }
            CorePhrase::Rec(group) => search.recursion(group),
        }
    }
    let MachineSearch { maps, schedule, .. } = search;
    Some(Machines {
        vars,
        maps,
        schedule,
    })
}

struct MachineSearch<'a> {
    names: NameSupply<'a>,
    sources: &'a Sources,
    definitions: Definitions,
    has_hooks: bool,
    room: usize,
    depth: usize,
    maps: Vec<MachineMap>,
    schedule: ParReport,
}

impl MachineSearch<'_> {
    fn definition(&mut self, var: Var, value: &mut CoreExpr) {
        let Definitions {
            functions, numbers, ..
        } = &mut self.definitions;
        match value {
            CoreExpr::Function(function) => _ = functions.insert(var, (function.clone(), false)),
            CoreExpr::Const(Constant::Int(number)) => _ = numbers.insert(var, *number),
            CoreExpr::Var(other) => {
                functions.extend(functions.get(other).map(|f| (var, f.clone())))
            }
            _ => {}
        }
        self.expr(value);
    }

    fn recursion(&mut self, group: &mut [(Var, Arc<CoreFunction>)]) {
        let known = group.iter().map(|(var, code)| (*var, (code.clone(), true)));
        self.definitions.functions.extend(known);
        group.iter_mut().for_each(|(_, code)| self.function(code));
    }

    /// The definitions keep a function as it was written, and it is changed in a copy.
    fn function(&mut self, function: &mut Arc<CoreFunction>) {
        let mut may_start = |inner: &CoreExpr| is_own_par(inner, self.sources) || is_signal(inner);
        if function.body.any(&mut may_start) {
            self.expr(&mut Arc::make_mut(function).body);
        }
    }

    fn expr(&mut self, expr: &mut CoreExpr) {
        if is_own_par(expr, self.sources)
            && let CoreExpr::Reactive(_, span) = *expr
        {
            match self.compile(expr, false) {
                Ok(machine) => return *expr = machine,
                Err(obstacle) => self.schedule.refuse(span, obstacle),
            }
        }
        match expr {
            CoreExpr::Function(function) => self.function(function),
            CoreExpr::Let(bindings, body) => self.sequence(bindings, body),
            _ => expr.for_each_child_mut(&mut |child, _| self.expr(child)),
        }
    }

    fn sequence(&mut self, bindings: &mut Vec<CoreBinding>, body: &mut CoreExpr) {
        let declares = |binding: &CoreBinding| matches!(binding, CoreBinding::Value(_, value) if is_signal(value));
        let last_uses = match bindings.iter().any(declares) {
            true => last_uses(bindings, body),
            false => Vec::new(),
        };
        let mut pending = std::mem::take(bindings);
        let (mut index, mut is_hopeless) = (0, false);
        while index < pending.len() {
            is_hopeless &= declares(&pending[index]);
            if declares(&pending[index]) && !is_hopeless {
                let last = extent(&last_uses, index);
                let (taken, tail) = match pending.get(index..=last) {
                    Some(taken) => (taken, None),
                    None => (&pending[index..], Some(&*body)),
                };
                match self.compile_sequence(taken, tail) {
                    Ok(machine) if tail.is_some() => return *body = machine,
                    Ok(machine) => {
                        bindings.push(CoreBinding::Effect(machine));
                        index = last + 1;
                        continue;
                    }
                    // The signals that are declared with it would meet the same obstacle.
                    Err(obstacle) => is_hopeless = obstacle != Obstacle::Alone,
                }
            }
            let spent = CoreBinding::Effect(CoreExpr::UNIT);
            let mut binding = std::mem::replace(&mut pending[index], spent);
            match &mut binding {
                CoreBinding::Value(var, value) => self.definition(*var, value),
                CoreBinding::Effect(effect) => self.expr(effect),
                CoreBinding::Rec(group) => self.recursion(group),
            }
            bindings.push(binding);
            index += 1;
        }
        self.expr(body);
    }

    fn compile_sequence(
        &mut self,
        bindings: &[CoreBinding],
        body: Option<&CoreExpr>,
    ) -> Result<CoreExpr, Obstacle> {
        let code = bindings.iter().flat_map(CoreBinding::code).chain(body);
        let mut size = 0;
        let mut is_too_large = |_: &CoreExpr| {
            size += 1;
            size > LARGEST
        };
        if code.into_iter().any(|code| code.any(&mut is_too_large)) {
            return Err(Obstacle::TooLarge);
        }
        let whole = scope(bindings.to_vec(), body.cloned().unwrap_or(CoreExpr::UNIT));
        if is_plain(&whole) {
            return Err(Obstacle::Alone);
        }
        self.compile(&whole, body.is_some())
    }

    fn compile(&mut self, expr: &CoreExpr, gives_value: bool) -> Result<CoreExpr, Obstacle> {
        let (root, room) = ((expr, gives_value), self.room.min(LARGEST));
        let mut draft = expand(&mut self.names, self.sources, &self.definitions, root, room)?;
        let summary = std::mem::take(&mut draft.summary);
        let span = self.judge(&summary)?;
        self.room -= summary.size;
        self.schedule
            .accept(&summary, self.names.vars, self.sources);
        let number = self.maps.len();
        let (mut machine, map) = assemble(&mut self.names, draft, &self.definitions, number, span);
        self.maps.push(map);
        if self.depth < DEEPEST {
            self.depth += 1;
            self.closures(&mut machine);
            self.depth -= 1;
        }
        Ok(machine)
    }

    /// Gives the place of the machine, if it is right and worth having.
    fn judge(&self, summary: &Expanded) -> Result<Span, Obstacle> {
        let mut own = summary.pars.iter();
        let own = own.find(|span| !self.sources.is_library(span.file));
        let span = *own.ok_or(Obstacle::Alone)?;
        let (outside, saving) = (summary.outside.len(), summary.threads + summary.locals);
        if summary.polls_outside && self.has_hooks {
            Err(Obstacle::Hooks)
        } else if outside > 0 && saving < COST_OF_SETTLING + COST_OF_WATCHING * outside {
            Err(Obstacle::Outside(outside))
        } else {
            Ok(span)
        }
    }

    fn closures(&mut self, expr: &mut CoreExpr) {
        expr.for_each_child_mut(&mut |child, is_in_function| match is_in_function {
            true => self.expr(child),
            false => self.closures(child),
        });
    }
}

/// Whether the program can reach `Hook.fire`.
fn fires_hooks(phrases: &[CorePhrase]) -> bool {
    let (mut used, mut fires) = (FxHashSet::default(), false);
    for phrase in phrases.iter().rev() {
        let is_reached = match phrase {
            CorePhrase::Let(var, CoreExpr::Function(_)) => used.contains(var),
            CorePhrase::Let(..) => true,
            CorePhrase::Rec(group) => group.iter().any(|(var, _)| used.contains(var)),
        };
        for code in phrase.code().filter(|_| is_reached) {
            code.for_each_use(&mut |var| _ = used.insert(var));
            fires |= code.any(&mut |inner| {
                matches!(inner, CoreExpr::Reactive(reactive, _)
                    if matches!(**reactive, Reactive::Primitive(ProcessPrim::RunNow, _)))
            });
        }
    }
    fires
}

fn is_own_par(expr: &CoreExpr, sources: &Sources) -> bool {
    matches!(expr, CoreExpr::Reactive(reactive, span)
        if matches!(**reactive, Reactive::Par(_)) && !sources.is_library(span.file))
}

fn is_signal(expr: &CoreExpr) -> bool {
    matches!(
        expr,
        CoreExpr::Prim(Prim::PlainSignal | Prim::Signal { .. }, ..)
    )
}

/// For each binding, the position of the last that uses it. The body comes after them all.
fn last_uses(bindings: &[CoreBinding], body: &CoreExpr) -> Vec<usize> {
    let mut lasts: Vec<usize> = (0..bindings.len()).collect();
    let mut positions = FxHashMap::default();
    let mut note = |positions: &FxHashMap<Var, usize>, code: &CoreExpr, user: usize| {
        code.for_each_use(&mut |var| positions.get(&var).iter().for_each(|at| lasts[**at] = user))
    };
    for (index, binding) in bindings.iter().enumerate() {
        binding
            .code()
            .for_each(|code| note(&positions, code, index));
        positions.extend(binding.variables().map(|var| (var, index)));
    }
    note(&positions, body, bindings.len());
    lasts
}

/// The end of the shortest run of bindings from this one whose variables are used only within it.
fn extent(last_uses: &[usize], first: usize) -> usize {
    let (mut last, mut index) = (first, first);
    while index <= last && index < last_uses.len() {
        (last, index) = (last.max(last_uses[index]), index + 1);
    }
    last
}

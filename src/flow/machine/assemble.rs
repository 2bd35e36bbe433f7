//! Writes a plan out as one process: a loop over the instants, around a loop over the segments.
//!
//! The segments are the handlers of one `Catch`, so an exit to a later one is a plain jump. An exit
//! to an earlier one goes round the inner loop. They are ordered so that such exits are the rare ones.

use rustc_hash::{FxHashMap, FxHashSet};

use super::decide::Decider;
use super::expand::{Definitions, Draft};
use super::forget::forget;
use super::plan::{MachinePlan, SegmentId};
use super::scan::{ScanWriter, is_stirred};
use super::spill::Spiller;
use super::state::{
    Mask, NOWHERE, NameSupply, Slot, before, both, cell, compare, get, only_if, prim, put, sequence,
};
use crate::abi::layout::machine::{MachineMap, TAG};
use crate::core::build::{branch, catch, int, mutable_block, scope};
use crate::core::{Comparison, CoreBinding, CoreExpr, Kind, Prim, ProcessPrim, Switch, Var};
use crate::source::Span;

/// The ways to leave the inner loop. Any other value of `go` is the number of a segment.
const IDLE: i64 = -1;
const OVERTAKEN: i64 = -2;
const ENDED: i64 = -3;

/// A segment with one way in is put in the place of that exit, unless it is then nested this deep.
const DEEPEST: usize = 32;

/// `number` tells the runtime which map is this machine's.
pub fn assemble(
    names: &mut NameSupply<'_>,
    draft: Draft,
    definitions: &Definitions,
    number: usize,
    span: Span,
) -> (CoreExpr, MachineMap) {
    let Draft {
        mut plan,
        root,
        end: (end, result),
        ..
    } = draft;
    let captured = captured(&plan, definitions);
    let mut slots = forget(&mut plan, names.vars, &captured);
    let mut keep = |var: Var| {
        *slots
            .entry(var)
            .or_insert_with(|| plan.state.slot(names.vars.kind(var)))
    };
    let captured: Vec<(Var, Slot)> = captured.into_iter().map(|var| (var, keep(var))).collect();
    let go = names.vars.fresh("go", Kind::Any);
    let given = plan.segments[end.0].params.first().copied();
    let keep = result.zip(given);
    let keep = keep.map(|(slot, value)| plan.state.store(slot, CoreExpr::Var(value)));
    plan.define(end, before(keep, put(go, int(ENDED))));
    let (idle, diverted) = (put(go, int(IDLE)), divert(&plan, go, root.scan));
    let (idle, diverted) = (plan.add(names, idle), plan.add(names, diverted));
    let mut scanner = ScanWriter {
        plan: &mut plan,
        names,
        diverted,
    };
    scanner.thread(&root, idle);

    let sets = Sets::of(&mut plan);
    let mut decider = Decider {
        plan: &plan,
        names,
        save: sets.each(|cell, slot| plan.state.store(slot, get(cell))),
        restore: sets.each(|cell, slot| put(cell, plan.state.load(slot))),
        span,
    };
    let is = |code| compare(Comparison::Equal, get(go), int(code));
    let give_way = only_if(
        is(OVERTAKEN),
        decider.primitive(ProcessPrim::GiveWay, Vec::new()),
    );
    let leave = before([decider.save.clone()], give_way);
    let mut rest = branch(is(IDLE), decider.end_of_turn(&root.parts), leave);
    let segments = connect(&mut plan, names, (root.scan, go), slots, &mut rest);

    let state = &plan.state;
    let load = |&(var, slot): &(Var, Slot)| cell(var, state.load(slot));
    let mut turn: Vec<CoreBinding> = sets.cells.iter().map(load).collect();
    let goes_on = compare(Comparison::GreaterEqual, get(go), int(0));
    turn.extend([
        cell(state.back, int(NOWHERE)),
        cell(go, int(root.scan.0 as i64)),
        CoreBinding::Effect(CoreExpr::While(Box::new(goes_on), Box::new(segments), span)),
    ]);
    let occupied = sets.cells[..sets.site_words].iter();
    let occupied = occupied.fold(int(0), |all, set| prim(Prim::Or, [all, state.load(set.1)]));
    let is_alive = compare(Comparison::NotEqual, occupied, int(0));
    let instants = CoreExpr::While(Box::new(is_alive), Box::new(scope(turn, rest)), span);

    let mut fields = vec![int(0); state.slots as usize];
    for (var, slot) in captured {
        fields[slot.index as usize] = CoreExpr::Var(var);
    }
    // The outermost thread is ready at site 0.
    (fields[0], fields[sets.first_field]) = (int(number as i64), int(1));
    let life = vec![
        CoreBinding::Value(state.block, mutable_block(TAG, fields, span)),
        CoreBinding::Effect(instants),
    ];
    let code = scope(life, result.map_or(CoreExpr::UNIT, |slot| state.load(slot)));
    let map = MachineMap {
        first_field: sets.first_field,
        places: plan.places,
    };
    (code, map)
}

/// The local variables from around the machine. They are kept in its block, since what is computed
/// from them would otherwise be moved out of the inner loop, and computed in every instant.
fn captured(plan: &MachinePlan, definitions: &Definitions) -> Vec<Var> {
    let mut used: Vec<Var> = plan.watched.iter().copied().collect();
    (plan.segments.iter()).for_each(|segment| segment.code.for_each_use(&mut |var| used.push(var)));
    used.retain(|var| {
        let is_fixed = definitions.globals.contains(var) || definitions.functions.contains_key(var);
        // The block is the first variable that the machine has made.
        *var < plan.state.block && !is_fixed
    });
    used.sort_unstable();
    used.dedup();
    used
}

/// The words of the sets that are in use: `ready` and `waiting` in turns, then the flags.
struct Sets {
    cells: Vec<(Var, Slot)>,
    site_words: usize,
    first_field: usize,
}

impl Sets {
    fn of(plan: &mut MachinePlan) -> Sets {
        let state = &mut plan.state;
        let words = |count| Mask::range(0..count).words().map(|word| word.0);
        let both_sets = |word| [state.ready.0[word], state.waiting.0[word]];
        let mut cells: Vec<Var> = words(plan.places.len()).flat_map(both_sets).collect();
        let (site_words, first_field) = (cells.len(), state.slots as usize);
        cells.extend(words(plan.flags).map(|word| state.flags.0[word]));
        let cells = cells.into_iter().map(|cell| (cell, state.slot(Kind::Int)));
        Sets {
            cells: cells.collect(),
            site_words,
            first_field,
        }
    }

    fn each(&self, effect: impl Fn(Var, Slot) -> CoreExpr) -> CoreExpr {
        sequence(self.cells.iter().map(|&(cell, slot)| effect(cell, slot)))
    }
}

/// A thread has blocked, and has woken one to its left or a branch outside.
fn divert(plan: &MachinePlan, go: Var, start: SegmentId) -> CoreExpr {
    let is_overtaken = prim(Prim::Native("step_is_overtaken".into()), []);
    let back = plan.state.back;
    let goes_back = compare(Comparison::NotEqual, get(back), int(NOWHERE));
    let scan = branch(
        both(goes_back, prim(Prim::Not, [is_stirred()])),
        get(back),
        branch(is_overtaken, int(OVERTAKEN), int(start.0 as i64)),
    );
    sequence([put(go, scan), put(back, int(NOWHERE))])
}

/// The body of the inner loop. `rest` is the code after that loop, which shares its variables.
fn connect(
    plan: &mut MachinePlan,
    names: &mut NameSupply<'_>,
    (start, go): (SegmentId, Var),
    slots: FxHashMap<Var, Slot>,
    rest: &mut CoreExpr,
) -> CoreExpr {
    let mut graph = SegmentGraph {
        ways_in: vec![0; plan.segments.len()],
        rank: vec![None; plan.segments.len()],
        finished: Vec::new(),
        postponed: Vec::new(),
        entries: [start].iter().chain(&plan.rescans).copied().collect(),
    };
    graph.visit(plan, start);
    while let Some(fork) = graph.postponed.pop() {
        if graph.rank[fork.0].is_none() {
            graph.visit(plan, fork);
        }
    }
    let mut entries: Vec<SegmentId> = graph.entries.iter().copied().collect();
    entries.sort_unstable();
    let mut order = Vec::new();
    let mut is_absorbed = vec![false; plan.segments.len()];
    for &id in graph.finished.iter().rev() {
        if !is_absorbed[id.0] {
            let mut code = std::mem::replace(&mut plan.segments[id.0].code, CoreExpr::UNIT);
            graph.absorb(plan, &mut code, 0, &mut is_absorbed);
            order.push((id, code));
        }
    }

    let mut spiller = Spiller::new(plan, names, &order, rest, &entries, slots);
    spiller.rewrite(rest);
    let mut handlers = Vec::new();
    for (id, mut code) in order {
        spiller.rewrite(&mut code);
        let is_later = |target: SegmentId| graph.rank[target.0] < graph.rank[id.0];
        spiller.lower_exits(&mut code, &is_later, go);
        handlers.push(spiller.handler(id, code));
    }
    let cases = entries.iter().map(|id| (id.0 as i64, plan.go(*id)));
    let others = Switch {
        on: get(go),
        cases: cases.filter(|case| case.0 != start.0 as i64).collect(),
        default: None,
    };
    let mut dispatch = plan.go(start);
    if !others.cases.is_empty() {
        let is_start = compare(Comparison::Equal, get(go), int(start.0 as i64));
        dispatch = branch(is_start, dispatch, CoreExpr::Switch(Box::new(others)));
    }
    catch(dispatch, handlers)
}

/// A search in depth. An exit is forward if its target finishes first.
struct SegmentGraph {
    ways_in: Vec<usize>,
    /// When each segment finished; the largest number while it is being visited.
    rank: Vec<Option<usize>>,
    finished: Vec<SegmentId>,
    /// The forks that were met. An exit to one goes back, so that those within a thread need not.
    postponed: Vec<SegmentId>,
    /// Those that `go` can name.
    entries: FxHashSet<SegmentId>,
}

impl SegmentGraph {
    fn visit(&mut self, plan: &MachinePlan, id: SegmentId) {
        self.rank[id.0] = Some(usize::MAX);
        let mut targets = Vec::new();
        plan.segments[id.0].code.walk(&mut |inner| {
            if let CoreExpr::Exit(label, _) = inner {
                targets.extend(plan.by_label.get(label));
            }
        });
        for target in targets {
            let SegmentId(index) = target;
            self.ways_in[index] += 1;
            match self.rank[index] {
                None if plan.forks.contains(&target) => {
                    self.entries.insert(target);
                    self.postponed.push(target);
                }
                None => self.visit(plan, target),
                Some(usize::MAX) => _ = self.entries.insert(target),
                Some(_) => {}
            }
        }
        self.rank[id.0] = Some(self.finished.len());
        self.finished.push(id);
    }

    fn absorb(
        &self,
        plan: &mut MachinePlan,
        code: &mut CoreExpr,
        depth: usize,
        is_absorbed: &mut [bool],
    ) {
        if let CoreExpr::Exit(label, args) = code
            && let Some(&id) = plan.by_label.get(label)
            && self.ways_in[id.0] == 1
            && !self.entries.contains(&id)
            && depth < DEEPEST
        {
            is_absorbed[id.0] = true;
            let segment = &mut plan.segments[id.0];
            let given = segment.params.iter().zip(std::mem::take(args));
            let given = given.map(|(param, arg)| CoreBinding::Value(*param, arg));
            let body = std::mem::replace(&mut segment.code, CoreExpr::UNIT);
            *code = scope(given.rev().collect(), body);
            return self.absorb(plan, code, depth, is_absorbed);
        }
        code.for_each_child_mut(&mut |child, is_in_function| {
            if !is_in_function {
                self.absorb(plan, child, depth + 1, is_absorbed);
            }
        });
    }
}

//! Closure conversion: flat closures, static where nothing is captured, and explicit unknown calls.
//!
//! A function reads a captured value from its closure in each block that uses it. A process reads
//! them all when it starts, so that its frame keeps only those that it still needs.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::abi::layout::closure;
use crate::core::Comparison;
use crate::flow::graph::{
    Atom, Atoms, Block, Callee, ExitKind, FunId, Function, Inst, Object, Op, Repr, Site, Test, Val,
};
use crate::flow::translate::{Stub, World};

/// Converts functions that were pruned, each given with its free values. All the closures that
/// they make are of functions among them.
pub(in crate::flow) fn close(world: &mut World, functions: &mut [(Function, Vec<Val>)]) {
    let open = open_functions(world, functions);
    let mut captured = FxHashMap::default();
    for (function, free) in functions
        .iter()
        .filter(|(function, _)| open.contains(&function.id))
    {
        let is_needed = |val: &Val| {
            world
                .closure_of(*val)
                .is_none_or(|id| id != function.id && open.contains(&id))
        };
        captured.insert(
            function.id,
            free.iter().copied().filter(is_needed).collect::<Vec<Val>>(),
        );
    }
    for (function, _) in functions {
        let (id, own) = (function.id, function.blocks[0].params[0]);
        let first = closure::first_captured(world.arity(id));
        let fields = captured
            .get(&id)
            .into_iter()
            .flatten()
            .copied()
            .zip(first..)
            .collect();
        let (loaded, insts) = (FxHashMap::default(), Vec::new());
        Closer {
            world,
            captured: &captured,
            id,
            own,
            fields,
            loaded,
            insts,
        }
        .function(function);
    }
}

/// The functions that capture something other than closures which capture nothing.
fn open_functions(world: &World, functions: &[(Function, Vec<Val>)]) -> FxHashSet<FunId> {
    let mut dependents: FxHashMap<FunId, Vec<FunId>> = FxHashMap::default();
    let mut pending = Vec::new();
    for (function, free) in functions {
        for &val in free {
            match world.closure_of(val) {
                Some(other) => dependents.entry(other).or_default().push(function.id),
                None => pending.push(function.id),
            }
        }
    }
    let mut open = FxHashSet::default();
    while let Some(id) = pending.pop() {
        if open.insert(id) {
            pending.extend(dependents.remove(&id).unwrap_or_default());
        }
    }
    open
}

struct Closer<'a> {
    world: &'a mut World,
    /// For each function that needs a closure in the heap.
    captured: &'a FxHashMap<FunId, Vec<Val>>,
    id: FunId,
    own: Val,
    /// Where each captured value is in the closure, and the copies at hand.
    fields: FxHashMap<Val, usize>,
    loaded: FxHashMap<Val, Atom>,
    insts: Vec<Inst>,
}

impl Closer<'_> {
    fn function(&mut self, function: &mut Function) {
        let is_process = self.world.is_process(self.id);
        if is_process {
            for &val in self.captured.get(&self.id).into_iter().flatten() {
                self.resolve(Atom::Val(val));
            }
        }
        for block in &mut function.blocks {
            self.block(block);
            if !is_process {
                self.loaded.clear();
            }
        }
    }

    fn block(&mut self, block: &mut Block) {
        let is_closure = |inst: &&Inst| matches!(inst.op, Op::Closure(_));
        let mut unmade: FxHashSet<Val> = block
            .insts
            .iter()
            .filter(is_closure)
            .map(|i| i.result)
            .collect();
        // Fields to fill in once a later closure of the same recursive group exists.
        let mut patches: FxHashMap<Val, Vec<(Val, usize)>> = FxHashMap::default();
        for mut inst in std::mem::take(&mut block.insts) {
            let made = inst.result;
            match inst.op {
                Op::Closure(id) => {
                    let Some(captured) = self.captured.get(&id) else {
                        continue;
                    };
                    inst.args = self.world.closure_header(id, self.world.arity(id)).into();
                    for &val in captured {
                        if unmade.contains(&val) {
                            patches
                                .entry(val)
                                .or_default()
                                .push((made, inst.args.len()));
                        }
                        inst.args.push(if unmade.contains(&val) {
                            Atom::UNIT
                        } else {
                            self.resolve(Atom::Val(val))
                        });
                    }
                    inst.op = Op::Alloc(Object::Closure);
                    unmade.remove(&made);
                }
                Op::Call(callee) => {
                    inst.op = Op::Call(self.call(callee, &mut inst.args, inst.site))
                }
                Op::Partial => {
                    inst.op = Op::Call(self.call(Callee::Unknown, &mut inst.args, inst.site))
                }
                _ => self.resolve_all(&mut inst.args),
            }
            self.insts.push(inst);
            for (earlier, field) in patches.remove(&made).unwrap_or_default() {
                self.add(
                    Op::Store(field),
                    &[Atom::Val(earlier), Atom::Val(made)],
                    Repr::Int,
                    None,
                );
            }
        }
        match &mut block.exit.kind {
            ExitKind::TailCall(callee) => {
                *callee = self.call(*callee, &mut block.exit.args, block.exit.site)
            }
            _ => self.resolve_all(&mut block.exit.args),
        }
        block.insts = std::mem::take(&mut self.insts);
    }

    fn call(&mut self, callee: Callee, args: &mut Atoms, site: Site) -> Callee {
        let closed = |id| !self.captured.contains_key(&id) && !matches!(args[0], Atom::Global(_));
        if matches!(callee, Callee::Known(id) if closed(id)) {
            args[0] = Atom::UNIT;
        }
        self.resolve_all(args);
        if callee != Callee::Unknown {
            return callee;
        }
        let (target, count) = (args[0], args.len() - 1);
        let code = if count == 1 {
            self.add(Op::Load(closure::CODE), &[target], Repr::Int, site)
        } else {
            let arity = self.add(Op::Load(closure::ARITY), &[target], Repr::Int, site);
            let full = self.add(Op::Load(closure::FULL_CODE), &[target], Repr::Int, site);
            let stepwise = Atom::Code(self.world.stub(Stub::Apply(count)));
            self.add(
                Op::Choose(Test::Word(Comparison::Equal)),
                &[full, stepwise, arity, Atom::Int(count as i64)],
                Repr::Int,
                site,
            )
        };
        args.push(code);
        Callee::Indirect
    }

    fn resolve_all(&mut self, args: &mut [Atom]) {
        args.iter_mut().for_each(|arg| *arg = self.resolve(*arg));
    }

    fn resolve(&mut self, atom: Atom) -> Atom {
        let Some(val) = atom.val() else { return atom };
        match (self.world.closure_of(val), self.fields.get(&val)) {
            (Some(id), _) if !self.captured.contains_key(&id) => self.world.static_closure(id),
            (Some(id), _) if id == self.id => Atom::Val(self.own),
            (_, Some(&field)) => self.loaded.get(&val).copied().unwrap_or_else(|| {
                let copy = self.add(
                    Op::Load(field),
                    &[Atom::Val(self.own)],
                    self.world.tables.repr(atom),
                    None,
                );
                self.loaded.insert(val, copy);
                copy
            }),
            _ => atom,
        }
    }

    fn add(&mut self, op: Op, args: &[Atom], repr: Repr, site: Site) -> Atom {
        let result = self.world.tables.fresh(repr);
        self.insts.push(Inst {
            result,
            op,
            args: args.into(),
            site,
        });
        Atom::Val(result)
    }
}

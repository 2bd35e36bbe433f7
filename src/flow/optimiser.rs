//! Drives the passes from the core to native steps, over only what the program can reach.

use rustc_hash::FxHashSet;

use super::graph::{
    Atom, Callee, ExitKind, FunId, Function, Object, Op, Static, StaticId, Tables, Val,
};
use super::passes::{close, cut, pair, prune, reuse, splice, unpack};
use super::translate::{Origins, Stub, World};
use super::{BrokenGraph, Pass, Settings};
use crate::core::{CorePhrase, Var, Vars};
use crate::source::Sources;

/// Keeps what it knows from one batch of phrases to the next.
pub struct Optimiser {
    world: World,
    reached_functions: FxHashSet<FunId>,
    reached_statics: FxHashSet<StaticId>,
}

/// How to compile a batch of phrases.
#[derive(Clone, Copy)]
pub struct Load<'a> {
    pub sources: &'a Sources,
    /// The top-level variables whose values the host will ask for.
    pub exports: &'a [Var],
    /// Whether later batches may use any definition of this one.
    pub open_ended: bool,
}

/// New code, and the static objects by which it is entered.
pub struct Batch {
    pub functions: Vec<Function>,
    /// The process that runs the phrases.
    pub start: Atom,
    /// What `runtime::Hooks` describes.
    pub emit: Atom,
    pub end_branch: Atom,
    pub end_top_level: Atom,
}

impl Optimiser {
    pub fn new(settings: Settings) -> Optimiser {
        let (reached_functions, reached_statics) = Default::default();
        Optimiser {
            world: World::new(settings),
            reached_functions,
            reached_statics,
        }
    }

    pub fn tables(&self) -> &Tables {
        &self.world.tables
    }

    /// What an exported variable stands for: a constant or a global.
    pub fn global(&self, var: Var) -> Option<Atom> {
        self.world.global(var)
    }

    pub fn batch(
        &mut self,
        vars: &Vars,
        phrases: Vec<CorePhrase>,
        load: &Load<'_>,
    ) -> Result<Batch, BrokenGraph> {
        let context = Origins {
            vars,
            sources: load.sources,
        };
        let phrases = self
            .world
            .facts
            .prepare(phrases, load.exports, load.open_ended);
        let top_level = self.world.translate_phrases(context, &phrases);
        let emit = self.world.stub(Stub::EmitPair);
        let mut batch = Batch {
            functions: Vec::new(),
            start: self.world.static_closure(top_level[0].id),
            emit: self.world.static_closure(emit),
            end_branch: self.static_frame(Stub::EndBranch),
            end_top_level: self.static_frame(Stub::EndTopLevel),
        };
        let mut wanted = vec![
            batch.start,
            batch.emit,
            batch.end_branch,
            batch.end_top_level,
        ];
        wanted.extend(load.exports.iter().filter_map(|&var| self.global(var)));
        for function in top_level {
            self.complete(context, function, &mut batch.functions);
        }
        let mut scanned = 0;
        loop {
            batch.functions[scanned..]
                .iter()
                .for_each(|function| references(function, &mut wanted));
            scanned = batch.functions.len();
            match wanted.pop() {
                Some(Atom::Code(id)) if !self.reached_functions.contains(&id) => {
                    let function = self.world.translate(context, id);
                    self.complete(context, function, &mut batch.functions);
                }
                Some(Atom::Static(id)) if self.reached_statics.insert(id) => {
                    if let Static::Object(_, fields) = &self.world.tables.statics[id.0 as usize] {
                        wanted.extend(fields);
                    }
                }
                Some(_) => {}
                None => return Ok(batch),
            }
        }
    }

    /// Takes a function that captures nothing, and the closures within it, through the other passes.
    fn complete(&mut self, context: Origins<'_>, function: Function, done: &mut Vec<Function>) {
        let passes = self.world.settings.passes;
        let mut family = Vec::new();
        self.prune(context, function, &mut family);
        close::close(&mut self.world, &mut family);
        for (mut function, _) in family.into_iter().rev() {
            if passes.contains(Pass::Unpack)
                && !self.world.is_polymorphic(context.vars, function.id)
            {
                unpack::unpack(&mut self.world, &mut function);
            }
            let mut steps = cut::cut(&mut self.world.tables, function);
            if passes.contains(Pass::Splice) {
                splice::splice(&mut self.world.tables, &mut steps);
            }
            for step in &mut steps {
                if passes.contains(Pass::Reuse) {
                    reuse::reuse(&self.world.tables, step);
                }
                if passes.contains(Pass::Pair) {
                    pair::pair_loops(&mut self.world.tables, step);
                }
            }
            self.reached_functions
                .extend(steps.iter().map(|step| step.id));
            done.extend(steps);
        }
    }

    fn prune(
        &mut self,
        context: Origins<'_>,
        mut function: Function,
        family: &mut Vec<(Function, Vec<Val>)>,
    ) -> Vec<Val> {
        let free = prune::prune(&mut function, |inner| {
            let inner = self.world.translate(context, inner);
            self.prune(context, inner, family)
        });
        family.push((function, free.clone()));
        free
    }

    fn static_frame(&mut self, code: Stub) -> Atom {
        let fields = vec![Atom::Code(self.world.stub(code)), Atom::UNIT];
        Atom::Static(
            self.world
                .tables
                .add_static(Static::Object(Object::Frame, fields)),
        )
    }
}

/// Adds the code and the static objects that the function mentions.
fn references(function: &Function, wanted: &mut Vec<Atom>) {
    for block in &function.blocks {
        wanted.extend(
            block
                .operands()
                .filter(|atom| matches!(atom, Atom::Code(_) | Atom::Static(_))),
        );
        for inst in &block.insts {
            if let Op::Call(Callee::Known(id)) = inst.op {
                wanted.push(Atom::Code(id));
            }
        }
        if let ExitKind::TailCall(Callee::Known(id)) = block.exit.kind {
            wanted.push(Atom::Code(id));
        }
    }
}

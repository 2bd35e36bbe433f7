//! Drives the passes from the core to native steps, over only what the program can reach.

use std::borrow::Cow;
use std::slice;

use rustc_hash::FxHashSet;

use super::graph::{
    Atom, Callee, ExitKind, FunId, Function, Object, Op, Static, StaticId, Tables, Val,
};
use super::machine::{ParReport, compile_machines};
use super::passes::{
    choose, close, cut, dissolve, follow, hoist, pair, prune, reuse, splice, unpack,
};
use super::translate::{Origins, Stub, World};
use super::verify::{Outside, Verifier};
use super::{BrokenGraph, Pass, Settings};
use crate::abi::layout::machine::MachineMap;
use crate::core::{CorePhrase, Var, Vars};
use crate::source::Sources;

type StepPass = fn(&mut Tables, &mut Function);

/// The last passes, which take one step at a time.
const ON_EACH_STEP: [(Pass, StepPass); 5] = [
    (Pass::Dissolve, dissolve::dissolve),
    (Pass::Reuse, |tables, step| reuse::reuse(tables, step)),
    (Pass::Choose, choose::choose),
    (Pass::Hoist, hoist::hoist),
    (Pass::Pair, pair::pair_loops),
];

/// Keeps what it knows from one batch of phrases to the next.
pub struct Optimiser {
    world: World,
    reached_functions: FxHashSet<FunId>,
    reached_statics: FxHashSet<StaticId>,
    verifier: Option<Verifier>,
    #[cfg(test)]
    pub(super) faulty: Option<Pass>,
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
    /// The machines that were made of `||`, by their numbers.
    pub machines: Vec<MachineMap>,
    pub schedule: ParReport,
}

impl Optimiser {
    pub fn new(settings: Settings) -> Optimiser {
        let (reached_functions, reached_statics) = Default::default();
        Optimiser {
            world: World::new(settings),
            reached_functions,
            reached_statics,
            verifier: (settings.verify || cfg!(debug_assertions)).then(Verifier::default),
            #[cfg(test)]
            faulty: None,
        }
    }

    pub fn tables(&self) -> &Tables {
        &self.world.tables
    }

    /// What an exported variable stands for: a constant or a global.
    pub fn global(&self, var: Var) -> Option<Atom> {
        self.world.global(var)
    }

    /// Compiles the phrases, and whatever they reach that no earlier batch did. It fails only if
    /// the verifier finds a fault in a pass, and the optimiser is then of no further use.
    pub fn batch(
        &mut self,
        vars: &Vars,
        mut phrases: Vec<CorePhrase>,
        load: &Load<'_>,
    ) -> Result<Batch, BrokenGraph> {
        // A later batch could bring hooks, and would give other meanings to the new variables.
        let is_static =
            self.runs(Pass::Machine) && !self.world.settings.shuffle && !load.open_ended;
        let found = is_static.then(|| compile_machines(vars, load.sources, &mut phrases));
        let (vars, machines, schedule) = match found.flatten() {
            Some(found) => (Cow::Owned(found.vars), found.maps, found.schedule),
            None => (Cow::Borrowed(vars), Vec::new(), ParReport::default()),
        };
        let vars = &*vars;
        if let Some(tamper) = self.world.settings.tampering {
            (phrases.iter_mut()).for_each(|phrase| phrase.walk_mut(&mut |expr| tamper(vars, expr)));
        }
        let context = Origins {
            vars,
            sources: load.sources,
        };
        let phrases = self
            .world
            .facts
            .prepare(phrases, load.exports, load.open_ended);
        let mut top_level = self.world.translate_phrases(context, &phrases);
        self.check(Pass::Translate, &mut top_level)?;
        let emit = self.world.stub(Stub::EmitPair);
        let mut batch = Batch {
            functions: Vec::new(),
            start: self.world.static_closure(top_level[0].id),
            emit: self.world.static_closure(emit),
            end_branch: self.static_frame(Stub::EndBranch),
            end_top_level: self.static_frame(Stub::EndTopLevel),
            machines,
            schedule,
        };
        let mut wanted = vec![
            batch.start,
            batch.emit,
            batch.end_branch,
            batch.end_top_level,
        ];
        wanted.extend(load.exports.iter().filter_map(|&var| self.global(var)));
        for function in top_level {
            self.complete(context, function, &mut batch.functions)?;
        }
        self.reach(context, wanted, &mut batch.functions)?;
        Ok(batch)
    }

    /// Adds the functions that `wanted` and `done` lead to.
    fn reach(
        &mut self,
        context: Origins<'_>,
        mut wanted: Vec<Atom>,
        done: &mut Vec<Function>,
    ) -> Result<(), BrokenGraph> {
        let mut scanned = 0;
        loop {
            done[scanned..]
                .iter()
                .for_each(|function| references(function, &mut wanted));
            scanned = done.len();
            match wanted.pop() {
                Some(Atom::Code(id)) if !self.reached_functions.contains(&id) => {
                    let function = self.translate(context, id)?;
                    self.complete(context, function, done)?;
                }
                Some(Atom::Static(id)) if self.reached_statics.insert(id) => {
                    if let Static::Object(_, fields) = &self.world.tables.statics[id.0 as usize] {
                        wanted.extend(fields);
                    }
                }
                Some(_) => {}
                None => return Ok(()),
            }
        }
    }

    fn translate(&mut self, context: Origins<'_>, id: FunId) -> Result<Function, BrokenGraph> {
        let mut function = self.world.translate(context, id);
        self.check(Pass::Translate, slice::from_mut(&mut function))?;
        Ok(function)
    }

    /// Takes a function that captures nothing, and the closures within it, through the other passes.
    fn complete(
        &mut self,
        context: Origins<'_>,
        function: Function,
        done: &mut Vec<Function>,
    ) -> Result<(), BrokenGraph> {
        let mut family = Vec::new();
        self.prune(context, function, &mut family)?;
        close::close(&mut self.world, &mut family);
        for (mut function, _) in family.into_iter().rev() {
            self.check(Pass::Close, slice::from_mut(&mut function))?;
            if self.runs(Pass::Unpack) && !self.world.is_polymorphic(context.vars, function.id) {
                unpack::unpack(&mut self.world, &mut function);
                self.check(Pass::Unpack, slice::from_mut(&mut function))?;
            }
            let steps = self.steps(function)?;
            self.reached_functions
                .extend(steps.iter().map(|step| step.id));
            done.extend(steps);
        }
        Ok(())
    }

    /// Adds the function to its family, after the closures that it needs. Gives its free values.
    fn prune(
        &mut self,
        context: Origins<'_>,
        mut function: Function,
        family: &mut Vec<(Function, Vec<Val>)>,
    ) -> Result<Vec<Val>, BrokenGraph> {
        let free = prune::prune(&mut function, |inner| {
            let inner = self.translate(context, inner)?;
            self.prune(context, inner, family)
        })?;
        self.check(Pass::Prune, slice::from_mut(&mut function))?;
        family.push((function, free.clone()));
        Ok(free)
    }

    /// Cuts a closed function, and improves its steps.
    fn steps(&mut self, function: Function) -> Result<Vec<Function>, BrokenGraph> {
        let mut steps = cut::cut(&mut self.world.tables, function);
        self.check(Pass::Cut, &mut steps)?;
        if self.runs(Pass::Splice) {
            splice::splice(&mut self.world.tables, &mut steps);
            self.check(Pass::Splice, &mut steps)?;
        }
        for (pass, improve) in ON_EACH_STEP {
            if self.runs(pass) {
                (steps.iter_mut()).for_each(|step| improve(&mut self.world.tables, step));
                self.check(pass, &mut steps)?;
            }
        }
        // A shuffled run has no next branch until one is drawn.
        if self.runs(Pass::Follow) && !self.world.settings.shuffle {
            follow::follow(&mut self.world.tables, &mut steps);
            self.check(Pass::Follow, &mut steps)?;
        }
        Ok(steps)
    }

    fn runs(&self, pass: Pass) -> bool {
        self.world.settings.passes.contains(pass)
    }

    /// The functions are mutable only so that a test can play the part of a faulty pass.
    fn check(&mut self, pass: Pass, functions: &mut [Function]) -> Result<(), BrokenGraph> {
        #[cfg(test)]
        if self.faulty == Some(pass) {
            functions[0].blocks[0].handler = Some(super::graph::BlockId(u32::MAX));
        }
        let Some(verifier) = &mut self.verifier else {
            return Ok(());
        };
        let outside = Outside {
            tables: &self.world.tables,
            parameters: &|id| self.world.parameters(id),
            native_result: self.world.settings.native_result,
        };
        verifier.check(pass, functions, outside)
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

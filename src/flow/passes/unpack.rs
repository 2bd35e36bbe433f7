//! Passes the fields of a tuple or an immutable record along jumps, so that it is never built.
//!
//! This is what keeps the accumulator of an inlined fold, or the result of an `if`, in registers. A
//! *web* is a set of block parameters that jump arguments connect. It is unpacked if it is only read
//! or leaves the function. Each parameter stays, and holds `()` in place of a block that was not
//! built; one that leaves is built then. So `==` still finds a block that came in and went out.

use std::convert::Infallible;

use ena::unify::{InPlaceUnificationTable, UnifyKey};
use rustc_hash::{FxHashMap, FxHashSet};

use super::prune;
use crate::flow::graph::{
    Atom, Atoms, Block, BlockExit, BlockId, ExitKind, Function, Inst, Object, Op, Repr, Static,
    Tables, Test, Val,
};
use crate::flow::translate::World;

const MOST_FIELDS: usize = 8;
/// Each round opens one more level of nested blocks.
const ROUNDS: usize = 3;

/// The function is closed, its blocks are in reverse postorder, and each of its values has one type.
pub(in crate::flow) fn unpack(world: &mut World, function: &mut Function) {
    for _ in 0..ROUNDS {
        let mut survey = ParamSurvey::of(world, function);
        let mut rewriter = survey.plan(&mut world.tables, function);
        if rewriter.parts.is_empty() {
            return;
        }
        rewriter.function(function, &survey);
        let Ok(_) = prune::prune(function, |_| Ok::<_, Infallible>(Vec::new()));
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct ParamKey(u32);

impl UnifyKey for ParamKey {
    type Value = ();

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> ParamKey {
        ParamKey(index)
    }

    fn tag() -> &'static str {
        "Param"
    }
}

#[derive(Default)]
struct ParamSurvey {
    params: FxHashMap<Val, ParamKey>,
    webs: InPlaceUnificationTable<ParamKey>,
    /// The immutable blocks that the function makes.
    made: FxHashMap<Val, (Object, Atoms)>,
    /// What jumps give to each parameter.
    arrivals: Vec<(ParamKey, Atom)>,
    /// Values of which a field is read, values that leave, and values with any other use.
    read: FxHashSet<Val>,
    leaving: FxHashSet<Val>,
    used: FxHashSet<Val>,
}

#[derive(Default)]
struct Web {
    params: Vec<Val>,
    sources: Vec<Atom>,
}

impl ParamSurvey {
    fn of(world: &World, function: &Function) -> ParamSurvey {
        let mut survey = ParamSurvey::default();
        let blocks = &function.blocks;
        let mut joins = vec![false; blocks.len()];
        for block in blocks {
            if let ExitKind::Jump(target) = block.exit.kind {
                joins[target.index()] = true;
            }
        }
        for (block, _) in blocks.iter().zip(joins).filter(|entry| entry.1) {
            for &param in &block.params {
                if world.tables.repr(Atom::Val(param)) == Repr::Any {
                    survey.params.insert(param, survey.webs.new_key(()));
                }
            }
        }
        if !survey.params.is_empty() {
            blocks
                .iter()
                .for_each(|block| survey.block(world, blocks, block));
        }
        survey
    }

    fn block(&mut self, world: &World, blocks: &[Block], block: &Block) {
        for inst in &block.insts {
            let uses = match inst.op {
                Op::Load(_) | Op::LoadFloat(_) => &mut self.read,
                _ => &mut self.used,
            };
            uses.extend(inst.args.iter().filter_map(|arg| arg.val()));
            if let Op::Alloc(object) = inst.op
                && world.is_immutable(inst.result)
            {
                self.made.insert(inst.result, (object, inst.args.clone()));
            }
        }
        let operands = block.exit.args.iter().filter_map(|arg| arg.val());
        match block.exit.kind {
            ExitKind::Jump(target) => {
                for (param, &arg) in blocks[target.index()].params.iter().zip(&block.exit.args) {
                    match (
                        self.params.get(param),
                        arg.val().and_then(|val| self.params.get(&val)),
                    ) {
                        (Some(&param), Some(&other)) => self.webs.union(param, other),
                        (Some(&param), None) => self.arrivals.push((param, arg)),
                        (None, _) => self.used.extend(arg.val()),
                    }
                }
            }
            ExitKind::Return | ExitKind::TailCall(_) => self.leaving.extend(operands),
            _ => self.used.extend(operands),
        }
    }

    fn plan<'t>(&mut self, tables: &'t mut Tables, function: &Function) -> Unpacker<'t> {
        let mut webs: Vec<Web> = (0..self.webs.len()).map(|_| Web::default()).collect();
        for param in function.blocks.iter().flat_map(|block| &block.params) {
            if let Some(&key) = self.params.get(param) {
                webs[self.webs.find(key).0 as usize].params.push(*param);
            }
        }
        for &(key, source) in &self.arrivals {
            webs[self.webs.find(key).0 as usize].sources.push(source);
        }
        let mut parts = FxHashMap::default();
        let mut kept = Vec::new();
        for web in &webs {
            let Some((object, reprs)) = self.layout(tables, web) else {
                kept.extend(web.sources.iter().filter_map(|source| source.val()));
                continue;
            };
            for &param in &web.params {
                let fields = reprs.iter().map(|&repr| Atom::Val(tables.fresh(repr)));
                parts.insert(param, (object, fields.collect()));
            }
        }
        self.used.extend(kept);
        Unpacker { tables, parts }
    }

    /// The object that a web stands for and how its fields are held, if it is worth unpacking.
    fn layout(&self, tables: &Tables, web: &Web) -> Option<(Object, Vec<Repr>)> {
        // A variant with several constructors is tested before it is read, and a test is a use.
        let is_only_read = web.params.iter().any(|param| self.read.contains(param))
            && !web.params.iter().any(|param| self.used.contains(param));
        let saved = web.sources.iter().find(|&&source| self.is_spared(source))?;
        let (object, fields) = self.contents(tables, *saved)?;
        let fits = |&source: &Atom| match self.contents(tables, source) {
            Some(other) => other.0 == object && other.1.len() == fields.len(),
            None => tables.repr(source) == Repr::Any,
        };
        // Exceptions share one tag, whatever their arguments. Their second field is their name.
        let is_exception = matches!(fields, [_, Atom::Static(id), ..] if matches!(tables.statics[id.0 as usize], Static::String(_)));
        if !is_only_read
            || is_exception
            || fields.len() > MOST_FIELDS
            || !web.sources.iter().all(fits)
        {
            return None;
        }
        let repr = |index: usize| {
            let known = web
                .sources
                .iter()
                .filter_map(|&source| self.contents(tables, source));
            if let Some(flat) = object.flat_fields() {
                return flat;
            }
            if known
                .into_iter()
                .any(|of| tables.repr(of.1[index]) == Repr::Float)
            {
                return Repr::Float;
            }
            let is_int = |&source: &Atom| {
                self.contents(tables, source)
                    .is_some_and(|of| tables.repr(of.1[index]) == Repr::Int)
            };
            if web.sources.iter().all(is_int) {
                Repr::Int
            } else {
                Repr::Any
            }
        };
        Some((object, (0..fields.len()).map(repr).collect()))
    }

    fn contents<'a>(&'a self, tables: &'a Tables, atom: Atom) -> Option<(Object, &'a [Atom])> {
        match atom {
            Atom::Val(val) => self
                .made
                .get(&val)
                .map(|(object, fields)| (*object, &fields[..])),
            Atom::Static(id) => match &tables.statics[id.0 as usize] {
                Static::Object(object, fields) => Some((*object, fields)),
                _ => None,
            },
            _ => None,
        }
    }

    /// Whether it is a block that nothing but jumps needs.
    fn is_spared(&self, atom: Atom) -> bool {
        atom.val().is_some_and(|val| {
            self.made.contains_key(&val)
                && ![&self.used, &self.leaving, &self.read]
                    .iter()
                    .any(|uses| uses.contains(&val))
        })
    }
}

struct Unpacker<'a> {
    tables: &'a mut Tables,
    /// For each parameter that is unpacked, the new parameters that hold its fields.
    parts: FxHashMap<Val, (Object, Atoms)>,
}

impl Unpacker<'_> {
    fn function(&mut self, function: &mut Function, survey: &ParamSurvey) {
        let blocks = &mut function.blocks;
        let params: Vec<Vec<Val>> = blocks.iter().map(|block| block.params.clone()).collect();
        let mut renamed = FxHashMap::default();
        for block in blocks.iter_mut() {
            let added = block
                .params
                .iter()
                .filter_map(|param| self.parts.get(param));
            let added: Vec<Val> = added
                .flat_map(|part| &part.1)
                .filter_map(|atom| atom.val())
                .collect();
            block.params.extend(added);
            block
                .insts
                .iter_mut()
                .for_each(|inst| self.read(inst, &mut renamed));
            if let ExitKind::Jump(target) = block.exit.kind {
                self.jump(block, &params[target.index()], survey);
            }
        }
        for block in blocks.iter_mut() {
            for atom in block.operands_mut() {
                *atom = renamed.get(atom).copied().unwrap_or(*atom);
            }
        }
        // The list grows as exits are split, and each piece is looked at in its turn.
        let mut index = 0;
        while index < blocks.len() {
            self.build_before_leaving(blocks, index);
            index += 1;
        }
    }

    fn read(&self, inst: &mut Inst, renamed: &mut FxHashMap<Atom, Atom>) {
        if let Op::Load(field) | Op::LoadFloat(field) = inst.op
            && let Some((_, fields)) = inst.args[0].val().and_then(|val| self.parts.get(&val))
            && let Some(&part) = fields.get(field)
        {
            (inst.op, inst.args[0]) = (Op::Copy, part);
            if self.tables.repr(part) == self.tables.repr(Atom::Val(inst.result)) {
                renamed.insert(Atom::Val(inst.result), part);
            }
        }
    }

    fn jump(&mut self, block: &mut Block, params: &[Val], survey: &ParamSurvey) {
        for (position, param) in params.iter().enumerate() {
            let Some((object, parts)) = self.parts.get(param) else {
                continue;
            };
            let arg = block.exit.args[position];
            let unpacked = arg
                .val()
                .and_then(|val| self.parts.get(&val))
                .map(|of| &of.1[..]);
            if let Some(fields) = unpacked.or(survey.contents(self.tables, arg).map(|of| of.1)) {
                block.exit.args.extend(fields.iter().copied());
            } else {
                let load = if object.is_flat() {
                    Op::LoadFloat
                } else {
                    Op::Load
                };
                for (index, &part) in parts.iter().enumerate() {
                    let repr = self.tables.repr(part);
                    let field = block.add(self.tables, load(index), &[arg], repr);
                    block.exit.args.push(field);
                }
            }
            if survey.is_spared(arg) {
                block.exit.args[position] = Atom::UNIT;
            }
        }
    }

    /// Moves an exit that takes an unpacked parameter to a new block, which is given the whole.
    fn build_before_leaving(&mut self, blocks: &mut Vec<Block>, index: usize) {
        let Block { exit, handler, .. } = &blocks[index];
        let leaves = matches!(exit.kind, ExitKind::Return | ExitKind::TailCall(_));
        let unpacked = |&arg: &Atom| Some((arg, self.parts.get(&arg.val()?)?));
        let Some((param, (object, fields))) =
            exit.args.iter().filter(|_| leaves).find_map(unpacked)
        else {
            return;
        };
        let (handler, first) = (*handler, blocks.len() as u32);
        let [absent, present, join] = [0, 1, 2].map(|offset| BlockId(first + offset));
        let whole = self.tables.fresh(Repr::Any);
        let mut added = [vec![], vec![], vec![whole]].map(|params| Block::new(params, handler));
        let built = added[0].add(self.tables, Op::Alloc(*object), fields, Repr::Any);
        added[0].exit = BlockExit::new(ExitKind::Jump(join), &[built], None);
        added[1].exit = BlockExit::new(ExitKind::Jump(join), &[param], None);
        let test = BlockExit::new(
            ExitKind::Branch(Test::AreInts, [absent, present]),
            &[param],
            None,
        );
        added[2].exit = std::mem::replace(&mut blocks[index].exit, test);
        for arg in added[2].exit.args.iter_mut().filter(|arg| **arg == param) {
            *arg = Atom::Val(whole);
        }
        blocks.extend(added);
    }
}

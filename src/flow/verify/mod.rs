//! Checks the flow graphs after each pass, so that a faulty pass names itself.
//!
//! Without this, a broken graph shows up much later, as a panic in a back end or as wrong machine
//! code. The verifier trusts nothing in a graph: it checks each number before it uses one as an
//! index. Its cost is O(n log n) in the size of the graph.

mod dominators;
mod edges;
mod operands;
mod rule;
#[cfg(test)]
mod tests;
mod values;

use std::borrow::Cow;
use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::rule::GraphRule;
use super::graph::{Atom, Block, BlockId, FunId, Function, Op, Static, Tables, Val};
use super::print::GraphPrinter;
use super::{Pass, order};
use crate::core::Kind;

/// Remembers what one graph may assume of those that were checked before it.
#[derive(Default)]
pub(super) struct Verifier {
    /// How many parameters each translated function has.
    parameters: FxHashMap<FunId, usize>,
    /// The functions that another makes a closure of. Only these may capture values.
    nested: FxHashSet<FunId>,
    /// The function that translation defined each value in.
    definers: FxHashMap<Val, FunId>,
    /// Static objects never change, so each is checked once.
    sound_statics: usize,
}

/// What a graph may refer to outside itself.
#[derive(Clone, Copy)]
pub(super) struct Outside<'a> {
    pub tables: &'a Tables,
    /// How many parameters a function has, if it can be translated, whether or not it has been.
    pub parameters: &'a dyn Fn(FunId) -> Option<usize>,
    pub native_result: fn(&str) -> Kind,
}

/// A fault of the compiler: a pass left a graph that later passes or a back end cannot take.
#[derive(Clone, Debug)]
pub struct BrokenGraph {
    pub pass: Pass,
    pub function: String,
    pub rule: GraphRule,
    /// The block or the line at fault, then the whole graph.
    listing: String,
}

/// One function under examination.
struct Examined<'a> {
    /// The pass that has just run.
    pass: Pass,
    function: &'a Function,
    /// The functions that the pass left together, such as the steps of a process.
    siblings: &'a FxHashMap<FunId, &'a Function>,
    outside: Outside<'a>,
    earlier: &'a Verifier,
}

#[derive(Clone, Copy)]
struct Violation {
    rule: GraphRule,
    block: BlockId,
    /// An instruction, or the exit if it is one past the last. `None` for the block's heading.
    line: Option<usize>,
}

impl Verifier {
    /// Checks the functions that `pass` has just left.
    pub fn check(
        &mut self,
        pass: Pass,
        functions: &[Function],
        outside: Outside<'_>,
    ) -> Result<(), BrokenGraph> {
        let siblings = functions
            .iter()
            .map(|function| (function.id, function))
            .collect();
        for function in functions {
            let broken = |function: &Function, violation| {
                BrokenGraph::new(pass, function, violation, outside.tables)
            };
            (self.check_statics(outside.tables))
                .and_then(|()| edges::check_targets(function))
                .map_err(|violation| broken(function, violation))?;
            let function = &*in_order(pass, function);
            let subject = Examined {
                pass,
                function,
                siblings: &siblings,
                outside,
                earlier: self,
            };
            subject
                .check()
                .map_err(|violation| broken(function, violation))?;
            if pass == Pass::Translate {
                self.remember(function);
            }
        }
        Ok(())
    }

    /// A back end lays out a static object's fields before the object, and before any code runs.
    fn check_statics(&mut self, tables: &Tables) -> Result<(), Violation> {
        for (index, constant) in tables.statics.iter().enumerate().skip(self.sound_statics) {
            let is_constant = |field: &Atom| match *field {
                Atom::Int(_) | Atom::Float(_) => true,
                Atom::Static(id) => (id.0 as usize) < index,
                Atom::Code(id) => (id.0 as usize) < tables.names.len(),
                Atom::Val(_) | Atom::Global(_) | Atom::Bits(_) => false,
            };
            if matches!(constant, Static::Object(_, fields) if !fields.iter().all(is_constant)) {
                return Err(GraphRule::StaticsAreConstant.in_block(BlockId::ENTRY));
            }
        }
        self.sound_statics = tables.statics.len();
        Ok(())
    }

    fn remember(&mut self, function: &Function) {
        let blocks = &function.blocks;
        self.parameters.insert(function.id, blocks[0].params.len());
        let values = blocks.iter().flat_map(Block::definitions);
        self.definers.extend(values.map(|val| (val, function.id)));
        for inst in blocks.iter().flat_map(|block| &block.insts) {
            if let Op::Closure(id) = inst.op {
                self.nested.insert(id);
            }
        }
    }
}

/// Translation leaves its blocks in any order, with rubbish in those that nothing reaches.
fn in_order(pass: Pass, function: &Function) -> Cow<'_, Function> {
    let mut function = Cow::Borrowed(function);
    if pass == Pass::Translate {
        let copy = function.to_mut();
        copy.blocks = order::reorder(&mut copy.blocks, BlockId::ENTRY);
    }
    function
}

impl Examined<'_> {
    /// Each check relies on those before it.
    fn check(&self) -> Result<(), Violation> {
        let dominators = self.check_edges()?;
        self.check_values(&dominators)?;
        self.check_operands()
    }

    fn blocks(&self) -> impl Iterator<Item = (BlockId, &Block)> {
        (0..).map(BlockId).zip(&self.function.blocks)
    }

    /// How many parameters the function has, if there is such a function.
    fn parameters(&self, id: FunId) -> Option<usize> {
        let sibling = || Some(self.siblings.get(&id)?.blocks.first()?.params.len());
        ((self.outside.parameters)(id))
            .or_else(|| self.earlier.parameters.get(&id).copied())
            .or_else(sibling)
    }
}

impl BrokenGraph {
    fn new(pass: Pass, function: &Function, violation: Violation, tables: &Tables) -> BrokenGraph {
        let printer = GraphPrinter::detailed(tables, function, &|_| None);
        let mut place = format!("in b{}", violation.block.0);
        if let Some(line) = violation.line {
            let block = &function.blocks[violation.block.index()];
            place += &format!(", at `{}`", printer.line(block, line));
        }
        BrokenGraph {
            pass,
            function: printer.atom(Atom::Code(function.id)),
            rule: violation.rule,
            listing: format!("{place}\n\n{}", printer.graph().trim_end()),
        }
    }
}

impl fmt::Display for BrokenGraph {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let BrokenGraph {
            pass,
            function,
            rule,
            listing,
        } = self;
        writeln!(
            out,
            "a bug in rml: the pass `{pass}` broke the flow graph of `{function}`"
        )?;
        write!(out, "  the rule is that {rule}\n  it fails {listing}")
    }
}

impl std::error::Error for BrokenGraph {}

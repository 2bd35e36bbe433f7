//! One flow graph as text, for dumps and for the verifier's reports.
//!
//! Values are numbered from 0 within the graph. It may be a broken one, so nothing here assumes
//! that a value is defined or that a number is in range.

use rustc_hash::FxHashMap;

use super::graph::{Atom, Block, Callee, ExitKind, Function, Op, Repr, Static, Tables, Val};

/// Gives the caller's own name for a function, a global or a static object.
pub(super) type AtomNames<'a> = &'a dyn Fn(Atom) -> Option<String>;

pub(super) struct GraphPrinter<'a> {
    tables: &'a Tables,
    function: &'a Function,
    namer: AtomNames<'a>,
    values: FxHashMap<Val, usize>,
    is_detailed: bool,
}

impl<'a> GraphPrinter<'a> {
    /// Shows representations, and refers to globals and static objects by number.
    pub fn detailed(tables: &'a Tables, function: &'a Function, namer: AtomNames<'a>) -> Self {
        GraphPrinter {
            is_detailed: true,
            ..GraphPrinter::brief(tables, function, namer)
        }
    }

    /// Shows no number that depends on the rest of the program.
    pub fn brief(tables: &'a Tables, function: &'a Function, namer: AtomNames<'a>) -> Self {
        let values = function
            .blocks
            .iter()
            .flat_map(Block::definitions)
            .zip(0..)
            .collect();
        GraphPrinter {
            tables,
            function,
            namer,
            values,
            is_detailed: false,
        }
    }

    pub fn graph(&self) -> String {
        let role = if self.function.is_step {
            "step"
        } else {
            "function"
        };
        let mut text = format!("{role} {}\n", self.atom(Atom::Code(self.function.id)));
        for (index, block) in self.function.blocks.iter().enumerate() {
            let params: Vec<String> = block
                .params
                .iter()
                .map(|&param| self.definition(param))
                .collect();
            let handler = block
                .handler
                .map_or(String::new(), |block| format!(" raising to b{}", block.0));
            text += &format!("  b{index}({}){handler}:\n", params.join(", "));
            for line in 0..=block.insts.len() {
                text += &format!("    {}\n", self.line(block, line));
            }
        }
        text + "\n"
    }

    /// An instruction of the block, or its exit if the index is past the last.
    pub fn line(&self, block: &Block, index: usize) -> String {
        let Some(inst) = block.insts.get(index) else {
            return format!(
                "{}({})",
                self.exit(&block.exit.kind),
                self.atoms(&block.exit.args)
            );
        };
        let operation = format!("{}({})", self.op(&inst.op), self.atoms(&inst.args));
        if self.is_detailed && !inst.op.gives_value() {
            return operation;
        }
        format!("{} = {operation}", self.definition(inst.result))
    }

    pub fn atom(&self, atom: Atom) -> String {
        (self.namer)(atom).unwrap_or_else(|| match atom {
            Atom::Val(val) => match self.values.get(&val) {
                Some(number) => format!("v{number}"),
                None => format!("free{}", val.0),
            },
            Atom::Int(n) => n.to_string(),
            Atom::Float(bits) => format!("{:?}", f64::from_bits(bits)),
            Atom::Bits(n) => format!("#{n}"),
            Atom::Global(id) if self.is_detailed => format!("g{}", id.0),
            Atom::Global(_) => "@_".into(),
            Atom::Code(id) => match self.tables.names.get(id.0 as usize) {
                Some(name) => name.to_string(),
                None => format!("code{}", id.0),
            },
            Atom::Static(id) => match self.tables.statics.get(id.0 as usize) {
                Some(Static::Object(..)) if self.is_detailed => format!("s{}", id.0),
                Some(constant) => self.constant(constant),
                None => format!("s{}", id.0),
            },
        })
    }

    pub fn constant(&self, constant: &Static) -> String {
        match constant {
            Static::String(bytes) => format!("\"{}\"", bytes.escape_ascii()),
            Static::Int32(n) => format!("{n}l"),
            Static::Int64(n) => format!("{n}L"),
            Static::Object(object, fields) => {
                format!("{}{{{}}}", words(object), self.atoms(fields))
            }
        }
    }

    fn definition(&self, val: Val) -> String {
        let name = self.atom(Atom::Val(val));
        match self.tables.reprs.get(val.0 as usize) {
            Some(repr) if self.is_detailed && *repr != Repr::Any => {
                format!("{name}: {}", words(repr))
            }
            _ => name,
        }
    }

    fn op(&self, op: &Op) -> String {
        match op {
            Op::Native(name) => name.to_string(),
            Op::Call(callee) => format!("call{}", self.callee(*callee)),
            Op::SetGlobal(id) => format!("define {}", self.atom(Atom::Global(*id))),
            Op::Closure(id) => format!("closure {}", self.atom(Atom::Code(*id))),
            _ => words(op),
        }
    }

    fn exit(&self, exit: &ExitKind) -> String {
        match exit {
            ExitKind::Jump(target) => format!("jump b{}", target.0),
            ExitKind::Branch(test, [yes, no]) => {
                format!("b{} else b{} if {}", yes.0, no.0, words(test))
            }
            ExitKind::Switch(cases, other) => {
                let cases = cases
                    .iter()
                    .map(|(key, target)| format!("{key}: b{}, ", target.0));
                format!("[{}else b{}] switch", cases.collect::<String>(), other.0)
            }
            ExitKind::TailCall(callee) => format!("tail call{}", self.callee(*callee)),
            ExitKind::Raise { again } => if *again { "reraise" } else { "raise" }.into(),
            ExitKind::Cut { now, later } => format!("b{} now, b{} later cut", now.0, later.0),
            _ => words(exit),
        }
    }

    fn callee(&self, callee: Callee) -> String {
        match callee {
            Callee::Known(id) => format!(" {}", self.atom(Atom::Code(id))),
            _ => String::new(),
        }
    }

    fn atoms(&self, atoms: &[Atom]) -> String {
        atoms
            .iter()
            .map(|&atom| self.atom(atom))
            .collect::<Vec<_>>()
            .join(", ")
    }
}

/// `Alloc(Block(0))` as `alloc.block.0`.
fn words(name: &impl std::fmt::Debug) -> String {
    let mut text = String::new();
    for c in format!("{name:?}").chars().filter(|&c| c != ')') {
        if c.is_uppercase() && text.ends_with(char::is_lowercase) {
            text.push('_');
        }
        text.push(if c == '(' {
            '.'
        } else {
            c.to_ascii_lowercase()
        });
    }
    text
}

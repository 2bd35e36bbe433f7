//! The text of `rml dump steps`: each definition as the flow graphs of its steps.
//!
//! Definitions are compiled one by one and without inlining, and values are numbered within a
//! step, so an edit to one definition changes only its own lines.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::graph::{Atom, Block, Callee, ExitKind, Function, Op, Static, Tables, Val};
use super::{BrokenGraph, Load, Optimiser, Passes, Settings};
use crate::core::{CorePhrase, Kind, Var, Vars};
use crate::source::Sources;

/// Shows the phrases in the range; those before it are what they may use.
pub fn dump_steps(
    vars: &Vars,
    phrases: &[CorePhrase],
    shown: Range<usize>,
    sources: &Sources,
    native_result: fn(&str) -> Kind,
) -> Result<String, BrokenGraph> {
    let mut optimiser = Optimiser::new(Settings {
        passes: Passes::NONE,
        verify: false,
        shuffle: false,
        native_result,
    });
    let mut names: FxHashMap<Atom, Var> = FxHashMap::default();
    let mut text = String::new();
    for (index, phrase) in phrases[..shown.end].iter().enumerate() {
        let defined: Vec<Var> = match phrase {
            CorePhrase::Let(var, _) => vec![*var],
            CorePhrase::Rec(group) => group.iter().map(|(var, _)| *var).collect(),
        };
        let exports = if shown.contains(&index) {
            &defined[..]
        } else {
            &[]
        };
        let first_own = optimiser.tables().names.len();
        let load = Load {
            sources,
            exports,
            open_ended: true,
        };
        let mut functions = optimiser
            .batch(vars, vec![phrase.clone()], &load)?
            .functions;
        for &var in &defined {
            if let Some(atom @ (Atom::Static(_) | Atom::Global(_))) = optimiser.global(var) {
                names.entry(atom).or_insert(var);
            }
        }
        if shown.contains(&index) {
            let tables = optimiser.tables();
            // The first function runs the phrase itself, and is dull if that only returns.
            let runs = |f: &Function| f.blocks.len() > 1 || f.blocks[0].insts.len() > 1;
            let in_users_code = |f: &Function| f.site.is_some() && f.id.0 as usize > first_own;
            let is_top = |f: &Function| tables.names[f.id.0 as usize].starts_with("top");
            functions.retain(|f| in_users_code(f) || is_top(f) && runs(f));
            functions.sort_by_key(|function| function.id);
            let heading: Vec<&str> = defined.iter().map(|&var| &**vars.name(var)).collect();
            text += &format!("-- {}\n", heading.join(", "));
            for function in &functions {
                let values = function
                    .blocks
                    .iter()
                    .flat_map(Block::definitions)
                    .zip(0..)
                    .collect();
                text += &FlowPrinter {
                    tables,
                    vars,
                    names: &names,
                    siblings: &functions,
                    values,
                }
                .function(function);
            }
        }
    }
    Ok(text)
}

struct FlowPrinter<'a> {
    tables: &'a Tables,
    vars: &'a Vars,
    names: &'a FxHashMap<Atom, Var>,
    siblings: &'a [Function],
    values: FxHashMap<Val, usize>,
}

impl FlowPrinter<'_> {
    fn function(&self, function: &Function) -> String {
        let role = if function.is_step { "step" } else { "function" };
        let mut text = format!("{role} {}\n", self.atom(Atom::Code(function.id)));
        for (index, block) in function.blocks.iter().enumerate() {
            let params: Vec<Atom> = block.params.iter().copied().map(Atom::Val).collect();
            let handler = block
                .handler
                .map_or(String::new(), |block| format!(" raising to b{}", block.0));
            text += &format!("  b{index}({}){handler}:\n", self.atoms(&params));
            for inst in &block.insts {
                let (result, op) = (self.atom(Atom::Val(inst.result)), self.op(&inst.op));
                text += &format!("    {result} = {op}({})\n", self.atoms(&inst.args));
            }
            text += &format!(
                "    {}({})\n",
                self.exit(&block.exit.kind),
                self.atoms(&block.exit.args)
            );
        }
        text + "\n"
    }

    fn op(&self, op: &Op) -> String {
        match op {
            Op::Native(name) => name.to_string(),
            Op::Call(callee) => format!("call{}", self.callee(*callee)),
            Op::SetGlobal(id) => format!("define {}", self.atom(Atom::Global(*id))),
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

    fn atom(&self, atom: Atom) -> String {
        match (atom, self.names.get(&atom)) {
            (_, Some(&var)) => format!("@{}", self.vars.name(var)),
            (Atom::Val(val), _) => format!("v{}", self.values[&val]),
            (Atom::Int(n), _) => n.to_string(),
            (Atom::Float(bits), _) => format!("{:?}", f64::from_bits(bits)),
            (Atom::Bits(n), _) => format!("#{n}"),
            (Atom::Global(_), _) => "@_".into(),
            (Atom::Code(id), _) => {
                let name = |id: super::graph::FunId| &self.tables.names[id.0 as usize];
                match self
                    .siblings
                    .iter()
                    .filter(|f| f.id < id && name(f.id) == name(id))
                    .count()
                {
                    0 => name(id).to_string(),
                    earlier => format!("{}#{}", name(id), earlier + 1),
                }
            }
            (Atom::Static(id), _) => match &self.tables.statics[id.0 as usize] {
                Static::String(bytes) => format!("\"{}\"", bytes.escape_ascii()),
                Static::Int32(n) => format!("{n}l"),
                Static::Int64(n) => format!("{n}L"),
                Static::Object(object, fields) => {
                    format!("{}{{{}}}", words(object), self.atoms(fields))
                }
            },
        }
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

//! The text of `rml dump schedule`, `steps` and `optimised`. Each is the same on every run.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Atom, Block, FunId, Function, Static, StaticId, Tables};
use super::machine::{ParReport, compile_machines};
use super::print::GraphPrinter;
use super::{BrokenGraph, Load, Optimiser, Passes, Settings};
use crate::core::{CorePhrase, Kind, Var, Vars};
use crate::source::Sources;

/// A program whose flow graphs are to be shown.
pub struct GraphDump<'a> {
    pub vars: &'a Vars,
    pub phrases: &'a [CorePhrase],
    pub sources: &'a Sources,
    /// The kind of a native's result.
    pub native_result: fn(&str) -> Kind,
}

impl GraphDump<'_> {
    pub fn schedule(&self) -> ParReport {
        let found = compile_machines(self.vars, self.sources, &mut self.phrases.to_vec());
        found.map(|found| found.schedule).unwrap_or_default()
    }

    /// Shows the phrases in the range; those before it are what they may use.
    ///
    /// Definitions are compiled one by one and without inlining, so an edit to one definition
    /// changes only its own lines.
    pub fn steps(&self, shown: Range<usize>) -> Result<String, BrokenGraph> {
        let mut optimiser = self.optimiser(Passes::NONE);
        let mut names: FxHashMap<Atom, Var> = FxHashMap::default();
        let mut text = String::new();
        for (index, phrase) in self.phrases[..shown.end].iter().enumerate() {
            let defined = defined_by(phrase);
            let first_own = optimiser.tables().names.len();
            let load = Load {
                sources: self.sources,
                exports: if shown.contains(&index) {
                    &defined
                } else {
                    &[]
                },
                open_ended: true,
            };
            let functions = optimiser
                .batch(self.vars, vec![phrase.clone()], &load)?
                .functions;
            for (atom, var) in named_atoms(&optimiser, &defined) {
                names.entry(atom).or_insert(var);
            }
            if shown.contains(&index) {
                let heading: Vec<&str> =
                    defined.iter().map(|&var| &**self.vars.name(var)).collect();
                text += &format!("-- {}\n", heading.join(", "));
                let own = own_functions(optimiser.tables(), functions, first_own);
                text += &self.definition(optimiser.tables(), &own, &names);
            }
        }
        Ok(text)
    }

    /// Shows all that a back end is given: the functions that the program can reach, those of the
    /// library among them, then the static objects that they mention.
    pub fn optimised(&self, passes: Passes) -> Result<String, BrokenGraph> {
        let mut optimiser = self.optimiser(passes);
        let load = Load {
            sources: self.sources,
            exports: &[],
            open_ended: false,
        };
        let functions = optimiser
            .batch(self.vars, self.phrases.to_vec(), &load)?
            .functions;
        let tables = optimiser.tables();

        let mut names = UniqueNames::default();
        for function in &functions {
            names.give(
                Atom::Code(function.id),
                &tables.names[function.id.0 as usize],
            );
        }
        let defined: Vec<Var> = self.phrases.iter().flat_map(defined_by).collect();
        for (atom, var) in named_atoms(&optimiser, &defined) {
            if matches!(atom, Atom::Global(_)) {
                names.give(atom, &format!("@{}", self.vars.name(var)));
            }
        }
        let objects = mentioned_objects(tables, &functions);
        for (number, &id) in objects.iter().enumerate() {
            names.give(Atom::Static(id), &format!("s{number}"));
        }

        let namer = |atom| names.of.get(&atom).cloned();
        let printer = |function| GraphPrinter::detailed(tables, function, &namer);
        let mut text: String = functions
            .iter()
            .map(|function| printer(function).graph())
            .collect();
        let printer = printer(&functions[0]);
        for id in objects {
            let contents = printer.constant(&tables.statics[id.0 as usize]);
            text += &format!("static {} = {contents}\n", printer.atom(Atom::Static(id)));
        }
        Ok(text)
    }

    fn optimiser(&self, passes: Passes) -> Optimiser {
        Optimiser::new(Settings {
            passes,
            verify: false,
            shuffle: false,
            tampering: None,
            native_result: self.native_result,
        })
    }

    fn definition(
        &self,
        tables: &Tables,
        functions: &[Function],
        names: &FxHashMap<Atom, Var>,
    ) -> String {
        let name = |id: FunId| &tables.names[id.0 as usize];
        let namer = |atom| match atom {
            Atom::Code(id) => {
                let is_namesake = |other: &&Function| other.id < id && name(other.id) == name(id);
                Some(numbered(
                    name(id),
                    functions.iter().filter(is_namesake).count(),
                ))
            }
            _ => (names.get(&atom)).map(|&var| format!("@{}", self.vars.name(var))),
        };
        let graph = |function| GraphPrinter::brief(tables, function, &namer).graph();
        functions.iter().map(graph).collect()
    }
}

#[derive(Default)]
struct UniqueNames {
    of: FxHashMap<Atom, String>,
    uses: FxHashMap<String, usize>,
}

impl UniqueNames {
    /// An atom keeps the first name that it is given.
    fn give(&mut self, atom: Atom, name: &str) {
        self.of.entry(atom).or_insert_with(|| {
            let uses = self.uses.entry(name.into()).or_default();
            *uses += 1;
            numbered(name, *uses - 1)
        });
    }
}

fn numbered(name: &str, earlier_namesakes: usize) -> String {
    match earlier_namesakes {
        0 => name.into(),
        earlier => format!("{name}#{}", earlier + 1),
    }
}

fn defined_by(phrase: &CorePhrase) -> Vec<Var> {
    match phrase {
        CorePhrase::Let(var, _) => vec![*var],
        CorePhrase::Rec(group) => group.iter().map(|(var, _)| *var).collect(),
    }
}

/// The globals and the static objects that these top-level variables stand for.
fn named_atoms(optimiser: &Optimiser, vars: &[Var]) -> Vec<(Atom, Var)> {
    let named = |&var: &Var| match optimiser.global(var)? {
        atom @ (Atom::Static(_) | Atom::Global(_)) => Some((atom, var)),
        _ => None,
    };
    vars.iter().filter_map(named).collect()
}

/// What one phrase has added of the user's code, in order of definition.
fn own_functions(tables: &Tables, mut functions: Vec<Function>, first: usize) -> Vec<Function> {
    // The first function runs the phrase itself, and is dull if that only returns.
    let runs = |f: &Function| f.blocks.len() > 1 || f.blocks[0].insts.len() > 1;
    let in_users_code = |f: &Function| f.site.is_some() && f.id.0 as usize > first;
    let is_top = |f: &Function| tables.names[f.id.0 as usize].starts_with("top");
    functions.retain(|f| in_users_code(f) || is_top(f) && runs(f));
    functions.sort_by_key(|function| function.id);
    functions
}

/// The static objects that the functions mention, then those that these hold, each once.
fn mentioned_objects(tables: &Tables, functions: &[Function]) -> Vec<StaticId> {
    let blocks = functions.iter().flat_map(|function| &function.blocks);
    let mut pending: VecDeque<Atom> = blocks.flat_map(Block::operands).collect();
    let (mut objects, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some(atom) = pending.pop_front() {
        if let Atom::Static(id) = atom
            && let Static::Object(_, fields) = &tables.statics[id.0 as usize]
            && seen.insert(id)
        {
            objects.push(id);
            pending.extend(fields);
        }
    }
    objects
}

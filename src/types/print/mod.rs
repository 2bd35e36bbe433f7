//! Types as text, in OCaml's notation.
//!
//! Variables are named in the order in which they appear, so the text depends on the type alone.

mod dump;
mod signature;

pub(super) use dump::dump;
use rustc_hash::FxHashMap;

use super::typed::Symbol;
use super::{ArrowLabel, MAX_TYPE_SIZE, Type, TypeCon, TypeId, Types};
use crate::source::Span;

/// Prints several types with the same names for the same variables.
pub(super) struct TypePrinter<'a> {
    types: &'a Types,
    /// The modules around the reader, whose names are left out.
    place: Vec<Symbol>,
    vars: FxHashMap<TypeId, String>,
    /// How many letters have been given out.
    letters: usize,
    weak: FxHashMap<TypeId, usize>,
    /// The different types that have been shown under each name.
    shown: FxHashMap<String, Vec<TypeCon>>,
    /// Whether the second type of a name is shown as `t/2`.
    numbers_homonyms: bool,
    /// How many more parts of this type to print before `...`.
    budget: u32,
}

/// What can be written without brackets.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Room {
    Name,
    Tuple,
    Arrow,
}

/// The arguments of the abbreviation being expanded, which are read in `outer`.
struct Frame<'f> {
    params: &'f [TypeId],
    args: &'f [TypeId],
    outer: Option<&'f Frame<'f>>,
}

impl Types {
    /// A type in OCaml's notation, on one line.
    pub fn show(&self, ty: TypeId) -> String {
        TypePrinter::new(self, &[]).ty(ty)
    }
}

impl<'a> TypePrinter<'a> {
    pub fn new(types: &'a Types, place: &[Symbol]) -> TypePrinter<'a> {
        TypePrinter {
            types,
            place: place.to_vec(),
            vars: FxHashMap::default(),
            letters: 0,
            weak: FxHashMap::default(),
            shown: FxHashMap::default(),
            numbers_homonyms: true,
            budget: 0,
        }
    }

    pub fn ty(&mut self, ty: TypeId) -> String {
        self.within(ty, Room::Arrow)
    }

    /// Like [`Printer::ty`], but the variables are named from `'a` again.
    pub fn scheme(&mut self, ty: TypeId) -> String {
        self.forget_variables();
        self.ty(ty)
    }

    fn forget_variables(&mut self) {
        self.vars.clear();
        self.letters = 0;
    }

    /// The names under which different types have been shown, and where each is declared.
    pub fn homonyms(&self) -> Vec<(String, Span)> {
        let clashing = self.shown.iter().filter(|(_, cons)| cons.len() > 1);
        let mut all: Vec<_> = clashing
            .flat_map(|(name, cons)| {
                cons.iter()
                    .enumerate()
                    .map(|(at, &con)| (numbered(name, at), self.types.decl(con).span))
            })
            .collect();
        all.sort();
        all
    }

    pub fn con(&mut self, con: TypeCon) -> String {
        let decl = self.types.decl(con);
        let common = decl
            .modules
            .iter()
            .zip(&self.place)
            .take_while(|(a, b)| a == b)
            .count();
        let skipped = if decl.modules.first().is_some_and(|unit| &**unit == "Stdlib") {
            common.max(1)
        } else {
            common
        };
        let name = decl.modules[skipped..]
            .iter()
            .chain([&decl.name])
            .map(|name| &**name)
            .collect::<Vec<_>>()
            .join(".");
        if !self.numbers_homonyms {
            return name;
        }
        let known = self.shown.entry(name.clone()).or_default();
        let at = known
            .iter()
            .position(|&other| other == con)
            .unwrap_or_else(|| {
                known.push(con);
                known.len() - 1
            });
        numbered(&name, at)
    }

    fn within(&mut self, ty: TypeId, room: Room) -> String {
        let mut out = String::new();
        self.budget = 2 * MAX_TYPE_SIZE;
        self.write(&mut out, ty, room, None);
        out
    }

    fn write(&mut self, out: &mut String, ty: TypeId, room: Room, frame: Option<&Frame<'_>>) {
        if self.budget == 0 {
            return out.push_str("...");
        }
        self.budget -= 1;
        let types = self.types;
        let ty = types.resolve(ty);
        match types.get(ty) {
            Type::Error => out.push('_'),
            Type::Var(_) => match frame.and_then(|frame| {
                Some((frame, frame.params.iter().position(|&param| param == ty)?))
            }) {
                Some((frame, at)) => self.write(out, frame.args[at], room, frame.outer),
                None => out.push_str(&self.variable(ty)),
            },
            Type::Arrow(..) if room < Room::Arrow => self.bracketed(out, &[ty], frame),
            Type::Tuple(_) if room < Room::Tuple => self.bracketed(out, &[ty], frame),
            Type::Arrow(label, param, result) => {
                let param = match (label, types.get(*param)) {
                    (ArrowLabel::Optional(_), Type::Con(TypeCon::OPTION, args)) => args[0],
                    _ => *param,
                };
                if let Some(name) = label.name() {
                    out.extend([if label.is_optional() { "?" } else { "" }, name, ":"]);
                }
                self.write(out, param, Room::Tuple, frame);
                out.push_str(" -> ");
                self.write(out, *result, Room::Arrow, frame);
            }
            Type::Tuple(parts) => self.separated(out, parts, " * ", Room::Name, frame),
            Type::Con(con, args) => self.write_applied(out, *con, args, room, frame),
        }
    }

    fn write_applied(
        &mut self,
        out: &mut String,
        con: TypeCon,
        args: &[TypeId],
        room: Room,
        frame: Option<&Frame<'_>>,
    ) {
        let decl = self.types.decl(con);
        if let Some(body) = decl
            .expansion()
            .filter(|_| decl.transparent || decl.link.is_some_and(|link| link != TypeId::ERROR))
        {
            return self.write(
                out,
                body,
                room,
                Some(&Frame {
                    params: &decl.params,
                    args,
                    outer: frame,
                }),
            );
        }
        match args {
            [] => {}
            [only] => self.write(out, *only, Room::Name, frame),
            _ => self.bracketed(out, args, frame),
        }
        out.extend([if args.is_empty() { "" } else { " " }, &self.con(con)]);
    }

    fn bracketed(&mut self, out: &mut String, types: &[TypeId], frame: Option<&Frame<'_>>) {
        out.push('(');
        self.separated(out, types, ", ", Room::Arrow, frame);
        out.push(')');
    }

    fn separated(
        &mut self,
        out: &mut String,
        types: &[TypeId],
        separator: &str,
        room: Room,
        frame: Option<&Frame<'_>>,
    ) {
        for (at, &ty) in types.iter().enumerate() {
            out.push_str(if at == 0 { "" } else { separator });
            self.write(out, ty, room, frame);
        }
    }

    fn variable(&mut self, var: TypeId) -> String {
        if let Some(name) = self.vars.get(&var) {
            return name.clone();
        }
        let state = self.types.var_state(var);
        if state.is_some_and(|state| state.level == 0) {
            let next = self.weak.len() + 1;
            return format!("'_weak{}", self.weak.entry(var).or_insert(next));
        }
        let mut name = self
            .types
            .rigid_names
            .get(&var)
            .filter(|_| state.is_some_and(|state| state.rigid))
            .map(|name| name.to_string());
        let is_taken = |name: &String, vars: &FxHashMap<TypeId, String>| {
            vars.len() < 26 && vars.values().any(|other| other == name)
        };
        while name.as_ref().is_none_or(|name| is_taken(name, &self.vars)) {
            let (round, letter) = (
                self.letters / 26,
                (b'a' + (self.letters % 26) as u8) as char,
            );
            name = Some(if round == 0 {
                format!("'{letter}")
            } else {
                format!("'{letter}{round}")
            });
            self.letters += 1;
        }
        self.vars
            .entry(var)
            .or_insert(name.unwrap_or_default())
            .clone()
    }
}

fn numbered(name: &str, at: usize) -> String {
    if at == 0 {
        name.into()
    } else {
        format!("{name}/{}", at + 1)
    }
}

/// "no arguments", "1 argument", "2 arguments".
pub(super) fn count(number: usize, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{number} {noun}s"),
    }
}

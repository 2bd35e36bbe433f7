//! Lays out the constants that code mentions, each once.

use rustc_hash::FxHashMap;

use crate::flow::graph::{Atom, FunId, GlobalId, Object, Static, StaticId, Tables};
use crate::heap::{Shape, Statics, Word};

#[derive(Default)]
pub(super) struct Constants {
    statics: Statics,
    made: FxHashMap<StaticId, Word>,
    float_holders: FxHashMap<Atom, Word>,
    reciprocal_holders: FxHashMap<GlobalId, Word>,
    /// Fields that wait for the address of a function.
    unlinked: Vec<(Word, usize, FunId)>,
}

impl Constants {
    /// `None` unless the atom is a number or a static object.
    pub fn value(&mut self, tables: &Tables, atom: Atom) -> Option<Word> {
        match atom {
            Atom::Int(n) => Some(Word::int(n)),
            Atom::Float(bits) => Some(self.statics.float(f64::from_bits(bits))),
            Atom::Bits(bits) => Some(self.statics.float(f64::from_bits(bits as u64))),
            Atom::Static(id) => Some(
                self.made
                    .get(&id)
                    .copied()
                    .unwrap_or_else(|| self.make(tables, id)),
            ),
            _ => None,
        }
    }

    /// An object that holds a float constant as a plain number. For a global, code fills it in.
    pub fn float_holder(&mut self, atom: Atom) -> Word {
        let bits = if let Atom::Float(bits) = atom {
            bits
        } else {
            0
        };
        let holder = || self.statics.object(Shape::Floats, 0, &[Word(bits)]);
        *self.float_holders.entry(atom).or_insert_with(holder)
    }

    /// An object of two plain numbers, which code fills in so as to divide by the global.
    pub fn reciprocal_holder(&mut self, id: GlobalId) -> Word {
        let holder = || self.statics.object(Shape::Floats, 0, &[Word(0); 2]);
        *self.reciprocal_holders.entry(id).or_insert_with(holder)
    }

    pub fn link(&mut self, address: impl Fn(FunId) -> usize) {
        for (object, field, function) in self.unlinked.drain(..) {
            self.statics.set_code(object, field, address(function));
        }
    }

    fn make(&mut self, tables: &Tables, id: StaticId) -> Word {
        let value = match &tables.statics[id.0 as usize] {
            Static::String(bytes) => self.statics.string(bytes),
            Static::Int32(n) => self
                .statics
                .object(Shape::Int32, 0, &[Word(i64::from(*n) as u64)]),
            Static::Int64(n) => self.statics.object(Shape::Int64, 0, &[Word(*n as u64)]),
            Static::Object(object, atoms) => {
                let field = |&atom: &Atom| match (object, atom) {
                    (Object::Floats, Atom::Float(bits)) => Word(bits),
                    _ => self.value(tables, atom).unwrap_or(Word::UNIT),
                };
                let fields: Vec<Word> = atoms.iter().map(field).collect();
                let (shape, tag) = shape_and_tag(*object);
                let value = self.statics.object(shape, tag, &fields);
                for (index, atom) in atoms.iter().enumerate() {
                    if let Atom::Code(function) = *atom {
                        self.unlinked.push((value, index, function));
                    }
                }
                value
            }
        };
        self.made.insert(id, value);
        value
    }
}

pub(super) fn shape_and_tag(object: Object) -> (Shape, u32) {
    match object {
        Object::Block(tag) => (Shape::Block, tag),
        Object::Floats => (Shape::Floats, 0),
        Object::Int32 => (Shape::Int32, 0),
        Object::Int64 => (Shape::Int64, 0),
        Object::Closure => (Shape::Closure, 0),
        Object::Frame => (Shape::Frame, 0),
        Object::Signal(tag) => (Shape::Signal, tag),
    }
}

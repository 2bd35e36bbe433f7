//! Shapes: the skeletons of values, along which behaviours flow.
//!
//! Shapes may be cyclic, and unifying two that disagree does nothing: the program is known to be
//! well typed. A class of unified shapes also serves as the identity of a signal, a mutable
//! variable or a file.

use super::graph::{BehaviourGraph, BehaviourId};
use crate::types::typed::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ShapeId(pub(super) u32);

#[derive(Clone)]
pub struct FlowShape {
    pub form: ShapeForm,
    pub level: u32,
    /// The scope that the value never leaves.
    pub owner: Option<u32>,
    pub is_emitted: bool,
    /// The variable that the value was bound to as it was made.
    pub name: Option<Symbol>,
}

#[derive(Clone)]
pub enum ShapeForm {
    Unknown,
    Link(ShapeId),
    /// A value of no interest. It unifies with anything and teaches nothing.
    Plain,
    Function(Arrow),
    /// The result and the row.
    Process(ShapeId, BehaviourId),
    /// The parts that have been asked for, sorted by slot.
    Data(Vec<(ShapeSlot, ShapeId)>),
}

#[derive(Clone, Copy)]
pub struct Arrow {
    pub param: ShapeId,
    pub result: ShapeId,
    pub row: BehaviourId,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum ShapeSlot {
    /// A parameter of the type, or a component of a tuple.
    Param(u32),
    /// An argument of a constructor, or a field.
    Member(u32, u32),
}

/// The level of what a `let` has generalised.
pub const GENERIC: u32 = u32::MAX;

impl ShapeId {
    pub(super) const PLAIN: ShapeId = ShapeId(0);
}

impl FlowShape {
    pub fn plain() -> FlowShape {
        FlowShape {
            form: ShapeForm::Plain,
            level: 0,
            owner: None,
            is_emitted: false,
            name: None,
        }
    }
}

impl BehaviourGraph {
    /// One id for all the shapes that have been unified with this one.
    pub fn identity(&self, mut id: ShapeId) -> ShapeId {
        while let ShapeForm::Link(next) = self.shapes[id.0 as usize].form {
            id = next;
        }
        id
    }

    pub fn owner(&self, id: ShapeId) -> Option<u32> {
        self.shape(id).owner
    }

    pub fn is_emitted(&self, id: ShapeId) -> bool {
        self.shape(id).is_emitted
    }

    pub fn name(&self, id: ShapeId) -> Option<&str> {
        self.shape(id).name.as_deref()
    }

    pub(super) fn shape(&self, id: ShapeId) -> &FlowShape {
        &self.shapes[self.identity(id).0 as usize]
    }

    pub(super) fn shape_mut(&mut self, id: ShapeId) -> &mut FlowShape {
        let root = self.find(id);
        &mut self.shapes[root.0 as usize]
    }

    pub(super) fn make(&mut self, form: ShapeForm) -> ShapeId {
        let id = ShapeId(self.shapes.len() as u32);
        self.shapes.push(FlowShape {
            form,
            level: self.level,
            ..FlowShape::plain()
        });
        self.unowned.push(id);
        id
    }

    pub(super) fn unknown(&mut self) -> ShapeId {
        self.make(ShapeForm::Unknown)
    }

    pub(super) fn function(
        &mut self,
        param: ShapeId,
        result: ShapeId,
        body: Option<BehaviourId>,
    ) -> ShapeId {
        let row = self.row(true, body);
        self.make(ShapeForm::Function(Arrow { param, result, row }))
    }

    pub(super) fn process(&mut self, result: ShapeId, body: Option<BehaviourId>) -> ShapeId {
        let row = self.row(false, body);
        self.make(ShapeForm::Process(result, row))
    }

    pub(super) fn data(&mut self, params: impl IntoIterator<Item = ShapeId>) -> ShapeId {
        let slots = (0..).map(ShapeSlot::Param).zip(params);
        self.make(ShapeForm::Data(
            slots.filter(|(_, part)| *part != ShapeId::PLAIN).collect(),
        ))
    }

    pub(super) fn as_function(&mut self, id: ShapeId) -> Option<Arrow> {
        if let ShapeForm::Unknown = self.shape_mut(id).form {
            let (param, result) = (self.unknown(), self.unknown());
            // A plain function may flow here unseen.
            let function = self.function(param, result, Some(BehaviourId::MAY_RAISE));
            self.unify(id, function);
        }
        match self.shape(id).form {
            ShapeForm::Function(arrow) => Some(arrow),
            _ => None,
        }
    }

    pub(super) fn as_process(&mut self, id: ShapeId) -> Option<(ShapeId, BehaviourId)> {
        if let ShapeForm::Unknown = self.shape_mut(id).form {
            let result = self.unknown();
            let process = self.process(result, None);
            self.unify(id, process);
        }
        match self.shape(id).form {
            ShapeForm::Process(result, row) => Some((result, row)),
            _ => None,
        }
    }

    /// A part of a value, which is made when first asked for.
    pub(super) fn slot(&mut self, id: ShapeId, slot: ShapeSlot) -> ShapeId {
        let fresh = ShapeId(self.shapes.len() as u32);
        let whole = self.shape_mut(id);
        if let ShapeForm::Unknown = whole.form {
            whole.form = ShapeForm::Data(Vec::new());
        }
        let level = whole.level;
        let ShapeForm::Data(slots) = &mut whole.form else {
            return ShapeId::PLAIN;
        };
        match slots.binary_search_by_key(&slot, |(key, _)| *key) {
            Ok(position) => slots[position].1,
            Err(position) => {
                slots.insert(position, (slot, fresh));
                self.unknown();
                self.shape_mut(fresh).level = level;
                fresh
            }
        }
    }

    pub(super) fn unify(&mut self, a: ShapeId, b: ShapeId) {
        let (a, b) = (self.find(a), self.find(b));
        let (mut kept, mut gone) = (a.min(b), a.max(b));
        if kept == gone || kept == ShapeId::PLAIN {
            return;
        }
        let is_unknown = |id| matches!(self.shape(id).form, ShapeForm::Unknown);
        if is_unknown(kept) && !is_unknown(gone) {
            std::mem::swap(&mut kept, &mut gone);
        }
        let level = self.shape(kept).level.min(self.shape(gone).level);
        self.lower_shape(kept, level);
        self.lower_shape(gone, level);
        let link = FlowShape {
            form: ShapeForm::Link(kept),
            ..FlowShape::plain()
        };
        let old = std::mem::replace(&mut self.shapes[gone.0 as usize], link);
        let merged = self.shape_mut(kept);
        merged.is_emitted |= old.is_emitted;
        merged.name = merged.name.take().or(old.name);
        match (&merged.form, old.form) {
            (&ShapeForm::Function(a), ShapeForm::Function(b)) => {
                self.merge_rows(a.row, b.row);
                self.unify(a.param, b.param);
                self.unify(a.result, b.result);
            }
            (&ShapeForm::Process(a, a_row), ShapeForm::Process(b, b_row)) => {
                self.merge_rows(a_row, b_row);
                self.unify(a, b);
            }
            (ShapeForm::Data(_), ShapeForm::Data(slots)) => {
                for (slot, part) in slots {
                    let own = self.slot(kept, slot);
                    self.unify(own, part);
                }
            }
            _ => {}
        }
    }

    pub(super) fn find(&mut self, mut id: ShapeId) -> ShapeId {
        let root = self.identity(id);
        while let ShapeForm::Link(next) = &mut self.shapes[id.0 as usize].form {
            id = std::mem::replace(next, root);
        }
        root
    }

    /// Keeps all that a shape reaches from being generalised above `level`.
    pub(super) fn lower_shape(&mut self, id: ShapeId, level: u32) {
        let shape = self.shape_mut(id);
        if shape.level > level && shape.level != GENERIC {
            shape.level = level;
            let (parts, row) = shape.form.parts();
            parts
                .into_iter()
                .for_each(|part| self.lower_shape(part, level));
            row.inspect(|row| self.lower_term(*row, level));
        }
    }

    pub(super) fn lower_term(&mut self, id: BehaviourId, level: u32) {
        let node = &mut self.nodes[id.index()];
        if node.level > level && node.level != GENERIC {
            node.level = level;
            self[id]
                .subject
                .inspect(|subject| self.lower_shape(*subject, level));
            for index in 0..self[id].children.len() {
                self.lower_term(self[id].children[index], level);
            }
        }
    }
}

impl ShapeForm {
    /// The shapes and the row directly below this one.
    pub fn parts(&self) -> (smallvec::SmallVec<[ShapeId; 4]>, Option<BehaviourId>) {
        match self {
            ShapeForm::Function(arrow) => (
                smallvec::smallvec![arrow.param, arrow.result],
                Some(arrow.row),
            ),
            ShapeForm::Process(result, row) => (smallvec::smallvec![*result], Some(*row)),
            ShapeForm::Data(slots) => (slots.iter().map(|(_, part)| *part).collect(), None),
            ShapeForm::Unknown | ShapeForm::Link(_) | ShapeForm::Plain => Default::default(),
        }
    }
}

//! Generalising a definition's shape, and copying it at each use.
//!
//! The *spine* of a shape is its chain of results, down to a process. Values only flow out of a
//! spine, and each use wraps its rows in new ones, so a spine's row is never merged with another
//! and can be shared by all uses. Only the other rows are parameters, and only the terms that reach
//! a parameter are copied. A first-order process is thus never copied, however large it is.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::graph::{BehaviourGraph, BehaviourId, BehaviourKind};
use super::shape::{Arrow, GENERIC, ShapeForm, ShapeId};
use crate::source::Span;

/// The longest spine that is treated as one.
pub const MAX_SPINE: usize = 32;

/// One use copies at most this many shapes, and as many terms; past that, a behaviour is shared
/// and its parameters are unknown. This keeps towers of combinators from growing exponentially.
const MAX_COPIES: usize = 400;

/// A graph of this size is allowed only small copies.
const CROWDED: usize = 500_000;
const MAX_COPIES_WHEN_CROWDED: usize = 12;

impl BehaviourGraph {
    /// Generalises all in these shapes that was made above the current level.
    pub(super) fn generalise(&mut self, roots: &[ShapeId]) {
        let (mut spines, mut results, mut params) = (Vec::new(), Vec::new(), Vec::new());
        for &root in roots {
            let mut rest = root;
            for _ in 0..MAX_SPINE {
                let (next, row) = match self.shape(rest).form {
                    _ if !self.is_local(self.shape(rest).level) => break,
                    ShapeForm::Function(arrow) => {
                        self.mark_generic(arrow.param, &mut params);
                        (arrow.result, arrow.row)
                    }
                    ShapeForm::Process(result, row) => (result, row),
                    _ => break,
                };
                let is_process = matches!(self.shape(rest).form, ShapeForm::Process(..));
                spines.push(std::mem::replace(&mut rest, next));
                results.push(row);
                if is_process {
                    break;
                }
            }
            self.mark_generic(rest, &mut params);
        }
        spines
            .into_iter()
            .for_each(|spine| self.shape_mut(spine).level = GENERIC);
        self.generalise_terms(results, params);
    }

    /// Makes generic the local terms that reach a parameter or a generic subject.
    fn generalise_terms(&mut self, mut pending: Vec<BehaviourId>, mut params: Vec<BehaviourId>) {
        let mut parents: FxHashMap<BehaviourId, Vec<BehaviourId>> = FxHashMap::default();
        let mut local = rustc_hash::FxHashSet::default();
        let mut generic = Vec::new();
        while let Some(id) = pending
            .pop()
            .or_else(|| params.pop().inspect(|row| generic.push(*row)))
        {
            if !self.is_local(self[id].level) || !local.insert(id) {
                continue;
            }
            if let Some(subject) = self[id].subject {
                self.mark_generic(subject, &mut params);
                generic.extend((self.shape(subject).level == GENERIC).then_some(id));
            }
            for &child in self[id]
                .children
                .iter()
                .filter(|child| self.is_local(self[**child].level))
            {
                parents.entry(child).or_default().push(id);
                pending.push(child);
            }
        }
        while let Some(id) = generic.pop() {
            if local.remove(&id) {
                self.nodes[id.index()].level = GENERIC;
                generic.extend(parents.remove(&id).unwrap_or_default());
            }
        }
        local
            .into_iter()
            .for_each(|id| self.nodes[id.index()].level = self.level);
    }

    fn mark_generic(&mut self, id: ShapeId, rows: &mut Vec<BehaviourId>) {
        if self.is_local(self.shape(id).level) {
            self.shape_mut(id).level = GENERIC;
            let (parts, row) = self.shape(id).form.parts();
            if let Some(row) = row {
                rows.push(self.find_row(row));
            }
            parts
                .into_iter()
                .for_each(|part| self.mark_generic(part, rows));
        }
    }

    fn is_local(&self, level: u32) -> bool {
        level > self.level && level != GENERIC
    }

    /// A copy of the generic part of a shape, for the use at `site`.
    pub(super) fn instantiate(&mut self, shape: ShapeId, site: Span) -> ShapeId {
        if self.shape_mut(shape).level != GENERIC {
            return shape;
        }
        let is_crowded = self.nodes.len() + self.shapes.len() > CROWDED;
        let mut copy = SchemeCopier {
            limit: if is_crowded {
                MAX_COPIES_WHEN_CROWDED
            } else {
                MAX_COPIES
            },
            site: self.expansion.unwrap_or(site),
            graph: self,
            shapes: FxHashMap::default(),
            terms: FxHashMap::default(),
            unfinished: VecDeque::new(),
        };
        let instance = copy.shape(shape);
        copy.finish();
        instance
    }

    /// Starts a body whose runs each have their own variables.
    pub(super) fn enter_scope(&mut self) -> usize {
        self.level += 1;
        self.unowned.len()
    }

    /// Ends that body. It owns what it made and neither returned nor stored outside.
    pub(super) fn leave_scope(
        &mut self,
        start: usize,
        result: ShapeId,
        body: BehaviourId,
    ) -> BehaviourId {
        self.level -= 1;
        self.lower_shape(result, self.level);
        let scope = self.nodes.len() as u32;
        for id in self.unowned.split_off(start) {
            let shape = &mut self.shapes[id.0 as usize];
            if shape.level > self.level && shape.level != GENERIC {
                (shape.owner, shape.level) = (Some(scope), 0);
            } else if (1..GENERIC).contains(&shape.level) {
                self.unowned.push(id);
            }
        }
        self.lower_term(body, self.level);
        self.node(BehaviourKind::Scope(scope), [body], Span::default())
    }
}

struct SchemeCopier<'g> {
    graph: &'g mut BehaviourGraph,
    site: Span,
    limit: usize,
    shapes: FxHashMap<ShapeId, ShapeId>,
    terms: FxHashMap<BehaviourId, BehaviourId>,
    /// Copies whose children are still those of their templates.
    unfinished: VecDeque<BehaviourId>,
}

impl SchemeCopier<'_> {
    fn shape(&mut self, id: ShapeId) -> ShapeId {
        let id = self.graph.find(id);
        if self.graph.shape(id).level != GENERIC {
            return id;
        } else if let Some(copy) = self.shapes.get(&id) {
            return *copy;
        } else if self.shapes.len() >= self.limit {
            return ShapeId::PLAIN;
        }
        let copy = self.graph.unknown();
        self.shapes.insert(id, copy);
        let template = self.graph.shape(id).clone();
        let form = match template.form {
            ShapeForm::Function(Arrow { param, result, row }) => ShapeForm::Function(Arrow {
                row: self.term(row),
                param: self.shape(param),
                result: self.shape(result),
            }),
            ShapeForm::Process(result, row) => {
                ShapeForm::Process(self.shape(result), self.term(row))
            }
            ShapeForm::Data(slots) => {
                let slots = slots
                    .into_iter()
                    .map(|(slot, part)| (slot, self.shape(part)));
                ShapeForm::Data(slots.collect())
            }
            other => other,
        };
        let shape = self.graph.shape_mut(copy);
        (shape.form, shape.is_emitted) = (form, template.is_emitted);
        copy
    }

    fn term(&mut self, id: BehaviourId) -> BehaviourId {
        let id = self.graph.find_row(id);
        if self.graph[id].level != GENERIC {
            return id;
        }
        *self.terms.entry(id).or_insert_with(|| {
            let mut node = self.graph[id].clone();
            (node.level, node.site, node.template) = (self.graph.level, Some(self.site), Some(id));
            let copy = BehaviourId(self.graph.nodes.len() as u32);
            self.graph.nodes.push(node);
            self.unfinished.push_back(copy);
            copy
        })
    }

    fn finish(&mut self) {
        while let Some(copy) = self.unfinished.pop_front() {
            let subject = self.graph[copy].subject.map(|subject| self.shape(subject));
            self.graph.nodes[copy.index()].subject =
                subject.filter(|shape| *shape != ShapeId::PLAIN);
            for index in 0..self.graph[copy].children.len() {
                let child = self.graph[copy].children[index];
                if self.terms.len() < self.limit || self.terms.contains_key(&child) {
                    self.graph.nodes[copy.index()].children[index] = self.term(child);
                }
            }
        }
    }
}

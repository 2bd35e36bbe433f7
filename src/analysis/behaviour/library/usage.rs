//! One use of a library value by the program.
//!
//! Its shape comes from its declared type, which already says how processes flow through `List.map`
//! or `Hashtbl.add`. The rows of that shape are filled from its summary.

use crate::analysis::behaviour::refusal::Raised;
use rustc_hash::FxHashMap;

use super::conduct::{Act, Conduct, Deeds, Formal};
use super::summary::{Gist, Relation};
use crate::analysis::behaviour::bounds::Arithmetic;
use crate::analysis::behaviour::graph::{
    Awaited, BehaviourGraph, BehaviourId, BehaviourKind, Blocking,
};
use crate::analysis::behaviour::relevance::{Depth, Relevance};
use crate::analysis::behaviour::shape::{ShapeForm, ShapeId, ShapeSlot};
use crate::source::Span;
use crate::types::{Type, TypeCon, TypeId, Types};

/// A value of a library's interface.
#[derive(Clone)]
pub struct LibraryValue {
    pub ty: TypeId,
    pub gist: Gist,
}

pub struct Use<'a> {
    pub graph: &'a mut BehaviourGraph,
    pub types: &'a Types,
    pub relevance: &'a Relevance,
    pub value: &'a LibraryValue,
    pub span: Span,
    /// Whether the first argument is a channel that the cycle around the use has made.
    pub is_private: bool,
    /// Whether it is a mailbox that the loop around the use posts to.
    pub is_supplied: bool,
    /// Whether the first argument is a number above zero, and so a valid size or a least delay.
    pub is_positive: bool,
}

impl LibraryValue {
    /// How a call with this many arguments ends, apart from the functions that it calls.
    pub fn outcome(&self, count: usize, is_positive: bool) -> BehaviourId {
        let (mut left, mut ends, mut raises) = (count, true, Raised::NOTHING);
        for stage in self.gist.stages() {
            let Some(rest) = left.checked_sub(stage.params.len()) else {
                break;
            };
            if let Conduct::Plain(deeds) = &stage.conduct {
                (ends, raises) = (
                    ends && deeds.ends,
                    raises | self.raised_by(deeds, is_positive),
                );
            }
            left = rest;
        }
        BehaviourId::compute(ends, raises)
    }

    /// Whether it may call the argument at this position. One that a format asks for may be.
    pub fn calls(&self, position: usize) -> bool {
        let Some(stage) = self.gist.as_function() else {
            return true;
        };
        match (stage.params.get(position), &stage.conduct) {
            (Some(param), Conduct::Plain(deeds)) => {
                deeds.acts.contains(&(*param, Act::Call)) || stage.result.as_function().is_some()
            }
            _ => true,
        }
    }

    /// Whether it matters if the first argument is above zero: it may be checked, or be a delay.
    pub fn depends_on_sign(&self) -> bool {
        let checks = |conduct: &Conduct| matches!(conduct, Conduct::Plain(deeds) if deeds.acts.iter().any(|(_, act)| *act == Act::Check));
        self.gist.stages().any(|stage| checks(&stage.conduct))
            || matches!(self.gist.outcome(), Gist::Process(_))
    }

    /// Whether a call makes a new channel, or a new mutable value.
    pub fn creates(&self) -> bool {
        matches!(self.gist.outcome(), Gist::Fresh)
    }

    /// The position of the argument that the result is a part of, and whether it is a strict one.
    pub fn part(&self, count: usize) -> Option<(usize, bool)> {
        match self.gist.outcome() {
            Gist::Given(param, relation)
                if *relation < Relation::Reached && count == self.params().count() =>
            {
                Some((self.position(*param)?, *relation == Relation::Part))
            }
            _ => None,
        }
    }

    pub fn supplies(&self) -> bool {
        self.gist
            .as_function()
            .is_some_and(|summary| summary.supplies)
    }

    pub fn computes(&self) -> Option<Arithmetic> {
        self.gist.as_function()?.computes
    }

    fn params(&self) -> impl Iterator<Item = &Formal> {
        self.gist.stages().flat_map(|stage| &stage.params)
    }

    fn position(&self, param: Formal) -> Option<usize> {
        self.params().position(|own| *own == param)
    }

    fn raised_by(&self, deeds: &Deeds, is_positive: bool) -> Raised {
        let each = deeds
            .acts
            .iter()
            .map(|&(param, act)| match (act, self.position(param)) {
                (Act::Raise, _) => Raised::OTHER,
                (Act::Check, Some(position)) if position > 0 || !is_positive => Raised::REFUSAL,
                _ => Raised::NOTHING,
            });
        each.fold(deeds.raises, |all, one| all | one)
    }
}

impl Use<'_> {
    pub fn shape(mut self) -> ShapeId {
        let value = self.value;
        let whole = self.translate(value.ty, &mut FxHashMap::default());
        let (mut params, mut rows, mut result) = (Vec::new(), Vec::new(), whole);
        while let ShapeForm::Function(arrow) = self.graph.shape(result).form {
            params.push(arrow.param);
            rows.push(arrow.row);
            result = arrow.result;
        }
        if let ShapeForm::Process(_, row) = self.graph.shape(result).form {
            let behaviour = self.behaviour(&value.gist.run(), &params);
            self.graph.flow(behaviour, row);
        }
        if let Some(last) = rows.pop() {
            let stages = value.gist.stages();
            let mut steps: Vec<BehaviourId> = stages
                .map(|stage| self.behaviour(&stage.conduct, &params))
                .collect();
            if self.relevance.depth == Depth::Memory && matches!(value.gist.outcome(), Gist::File) {
                steps.push(self.graph.leaf(BehaviourKind::Open, result, self.span));
            }
            let call = self.in_turn(steps);
            self.graph.flow(call, last);
        }
        rows.into_iter()
            .for_each(|row| self.graph.flow(BehaviourId::SKIP, row));
        whole
    }

    /// The behaviour of a conduct whose parameters have these shapes.
    fn behaviour(&mut self, conduct: &Conduct, params: &[ShapeId]) -> BehaviourId {
        match conduct {
            Conduct::Plain(deeds) => self.deeds(deeds, params),
            Conduct::Wait(Awaited::Timer { .. }) => self.wait(Awaited::Timer {
                has_least_delay: self.is_positive,
            }),
            Conduct::Wait(Awaited::Message) if self.is_supplied => self.wait(Awaited::Supplied),
            Conduct::Wait(Awaited::Message) => self.wait(Awaited::Partner),
            Conduct::Wait(on) => self.wait(*on),
            Conduct::Run(param) if let Some((_, shape)) = self.argument(*param, params) => {
                self.process_in(shape).unwrap_or(BehaviourId::SKIP)
            }
            // A process of which nothing is known takes time.
            Conduct::Run(_) | Conduct::Again => self.wait(Awaited::Partner),
            Conduct::Node(kind, children) => {
                let children: Vec<BehaviourId> = children
                    .iter()
                    .map(|child| self.behaviour(child, params))
                    .collect();
                match kind {
                    BehaviourKind::Seq => self.in_turn(children),
                    BehaviourKind::Choice => self.graph.choice(&children),
                    _ => self.graph.node(kind.clone(), children, self.span),
                }
            }
        }
    }

    /// A sequence in which a step that does nothing takes no other out of tail position.
    fn in_turn(&mut self, mut steps: Vec<BehaviourId>) -> BehaviourId {
        steps.retain(|step| *step != BehaviourId::SKIP);
        self.graph.seq(&steps)
    }

    fn deeds(&mut self, deeds: &Deeds, params: &[ShapeId]) -> BehaviourId {
        let (mut steps, mut calls) = (Vec::new(), vec![BehaviourId::SKIP]);
        for &(param, act) in &deeds.acts {
            let Some((position, mut shape)) = self.argument(param, params) else {
                continue;
            };
            let touch = match act {
                Act::Call => {
                    while let ShapeForm::Function(arrow) = self.graph.shape(shape).form {
                        calls.push(arrow.row);
                        shape = arrow.result;
                    }
                    continue;
                }
                _ if self.relevance.depth != Depth::Memory => continue,
                Act::Close => BehaviourKind::Close,
                Act::Read if deeds.acts.contains(&(param, Act::Write)) => continue,
                Act::Read | Act::Write if self.is_variable(position) => BehaviourKind::Access {
                    field: 0,
                    writes: act == Act::Write,
                },
                _ => continue,
            };
            steps.push(self.graph.leaf(touch, shape, self.span));
        }
        steps.push(self.graph.choice(&calls));
        steps.push(BehaviourId::compute(
            deeds.ends,
            self.value.raised_by(deeds, self.is_positive),
        ));
        self.in_turn(steps)
    }

    fn argument(&self, param: Formal, params: &[ShapeId]) -> Option<(usize, ShapeId)> {
        let position = self.value.position(param)?;
        Some((position, *params.get(position)?))
    }

    /// Whether a parameter counts as one variable: it has a type that the library declares. Arrays
    /// and bytes do not, since branches usually work on different elements.
    fn is_variable(&self, position: usize) -> bool {
        let arrow = |ty| match self.types.get(ty) {
            Type::Arrow(_, param, result) => Some((*param, *result)),
            _ => None,
        };
        let mut arrows = std::iter::successors(arrow(self.value.ty), |(_, result)| arrow(*result));
        let con = arrows
            .nth(position)
            .and_then(|(param, _)| self.types.head_con(param));
        con.is_some_and(|con| !con.is_predefined())
    }

    /// The row of the process that a parameter is, gives or lists.
    fn process_in(&self, shape: ShapeId) -> Option<BehaviourId> {
        match &self.graph.shape(shape).form {
            ShapeForm::Process(_, row) => Some(*row),
            ShapeForm::Function(arrow) => self.process_in(arrow.result),
            ShapeForm::Data(slots) => {
                let (_, element) = slots
                    .iter()
                    .find(|(slot, _)| *slot == ShapeSlot::Param(0))?;
                self.process_in(*element)
            }
            _ => None,
        }
    }

    fn translate(&mut self, ty: TypeId, variables: &mut FxHashMap<TypeId, ShapeId>) -> ShapeId {
        let types = self.types;
        match types.get(ty) {
            Type::Var(_) => *variables
                .entry(types.resolve(ty))
                .or_insert_with(|| self.graph.unknown()),
            Type::Arrow(_, param, result) => {
                let (param, result) = (
                    self.translate(*param, variables),
                    self.translate(*result, variables),
                );
                self.graph.function(param, result, None)
            }
            Type::Tuple(parts) => {
                let parts: Vec<ShapeId> = parts
                    .iter()
                    .map(|part| self.translate(*part, variables))
                    .collect();
                self.graph.data(parts)
            }
            Type::Con(con, args) if *con > TypeCon::NATIVEINT && *con != TypeCon::FORMAT6 => {
                let args: Vec<ShapeId> = args
                    .iter()
                    .map(|arg| self.translate(*arg, variables))
                    .collect();
                let decl = types.decl(*con);
                if *con == TypeCon::PROCESS || self.relevance.is_event(*con) {
                    self.graph.process(args[0], None)
                } else if let Some(manifest) = decl.manifest {
                    let params = decl.params.iter().map(|param| types.resolve(*param));
                    self.translate(manifest, &mut params.zip(args).collect())
                } else {
                    self.graph.data(args)
                }
            }
            Type::Con(..) | Type::Error => ShapeId::PLAIN,
        }
    }

    fn wait(&mut self, on: Awaited) -> BehaviourId {
        let wait = Blocking {
            on,
            is_private: self.is_private,
        };
        self.graph.node(BehaviourKind::Wait(wait), [], self.span)
    }
}

//! What the runtime knows about generated code: its call sites, and their places in the source.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Place;
use crate::abi::layout::frame;
use crate::abi::layout::machine::{self, BITS_PER_WORD, MachineMap};
use crate::heap::{Shape, Word};
use crate::source::Span;

/// One for a branch, and one for each thread of a machine.
pub(super) type WaitPlaces = SmallVec<[Place; 4]>;

#[derive(Default)]
pub struct CodeMap {
    /// By return address.
    pub calls: FxHashMap<usize, CallSite>,
    /// Where a frame waits, by the address of its code.
    pub steps: FxHashMap<usize, Place>,
    /// The return address in the oldest generated frame of every stack.
    pub entry_return: usize,
    spans: Vec<Span>,
    /// For each machine, the first field of its sets and the place of each site.
    machines: Vec<(usize, Vec<Place>)>,
}

pub struct CallSite {
    /// The distance from the caller's frame pointer down to its stack pointer.
    pub frame_size: u32,
    /// The slots that hold values, as offsets from that stack pointer.
    pub roots: Box<[u32]>,
    /// Where an exception lands, or 0.
    pub handler: usize,
    /// Unknown inside the library, so that errors point at the user's call.
    pub place: Place,
}

impl CodeMap {
    pub fn add_place(&mut self, span: Span) -> Place {
        if self.spans.last() != Some(&span) {
            self.spans.push(span);
        }
        Place(self.spans.len() as u32)
    }

    pub fn span(&self, place: Place) -> Option<Span> {
        self.spans.get((place.0 as usize).checked_sub(1)?).copied()
    }

    pub fn add_machine(&mut self, map: &MachineMap) {
        let place = |span: &Option<Span>| span.map_or(Place::UNKNOWN, |span| self.add_place(span));
        let places = map.places.iter().map(place).collect();
        self.machines.push((map.first_field, places));
    }

    pub(super) fn places_of_frame(&self, waiting: Word) -> WaitPlaces {
        let is_state =
            |field: &Word| field.shape() == Some(Shape::Block) && field.tag() == machine::TAG;
        let frame = (waiting.shape() == Some(Shape::Frame)).then_some(waiting);
        let saved = frame
            .iter()
            .flat_map(|frame| frame.fields().skip(frame::PARENT));
        let Some(state) = saved.into_iter().find(is_state) else {
            return [self.place_of_frame(waiting)][..].into();
        };
        let (first, places) = &self.machines[state.field(machine::NUMBER).as_int() as usize];
        let is_occupied = |site: &usize| {
            let field = first + 2 * (site / BITS_PER_WORD);
            let word = state.field(field).as_int() | state.field(field + 1).as_int();
            word >> (site % BITS_PER_WORD) & 1 == 1
        };
        let occupied = (0..places.len()).filter(is_occupied);
        occupied.map(|site| places[site]).collect()
    }

    /// The innermost place in the user's code where this frame, or one it returns to, waits.
    pub fn place_of_frame(&self, mut waiting: Word) -> Place {
        while waiting.shape() == Some(Shape::Frame) {
            match self.steps.get(&(waiting.field(frame::CODE).0 as usize)) {
                Some(&place) => return place,
                None => waiting = waiting.field(frame::PARENT),
            }
        }
        Place::UNKNOWN
    }
}

//! What the runtime knows about generated code: its call sites, and their places in the source.

use rustc_hash::FxHashMap;

use super::Place;
use crate::abi::layout::frame;
use crate::heap::{Shape, Word};
use crate::source::Span;

#[derive(Default)]
pub struct CodeMap {
    /// By return address.
    pub calls: FxHashMap<usize, CallSite>,
    /// Where a frame waits, by the address of its code.
    pub steps: FxHashMap<usize, Place>,
    /// The return address in the oldest generated frame of every stack.
    pub entry_return: usize,
    spans: Vec<Span>,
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

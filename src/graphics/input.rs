//! The state of the mouse, and the events that the program has not taken yet.
//!
//! The queue is bounded: a run of movements counts as one, and the oldest event gives way.

use std::collections::VecDeque;

const MOST_EVENTS: usize = 256;

/// Numbered as the constructors of `Graphics.event`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EventKind {
    ButtonDown,
    ButtonUp,
    KeyPressed,
    MouseMotion,
}

/// The position is the program's, from the lower left.
#[derive(Clone, Copy, Default)]
pub struct MouseStatus {
    pub x: i64,
    pub y: i64,
    pub button: bool,
    pub key: Option<u8>,
}

#[derive(Default)]
pub struct UserInput {
    pub mouse: MouseStatus,
    events: VecDeque<(EventKind, MouseStatus)>,
}

impl UserInput {
    pub fn push(&mut self, kind: EventKind, status: MouseStatus) {
        if kind == EventKind::MouseMotion {
            self.events.pop_back_if(|last| last.0 == kind);
        }
        if self.events.len() == MOST_EVENTS {
            self.events.pop_front();
        }
        self.events.push_back((kind, status));
    }

    /// The mouse as it is now and the oldest waiting key, which stays in the queue.
    pub fn poll(&self) -> MouseStatus {
        MouseStatus {
            key: self.events.iter().find_map(|event| event.1.key),
            ..self.mouse
        }
    }

    /// Takes the oldest event of a wanted kind, and drops those before it.
    pub fn take(&mut self, is_wanted: impl Fn(EventKind) -> bool) -> Option<MouseStatus> {
        std::iter::from_fn(|| self.events.pop_front())
            .find(|event| is_wanted(event.0))
            .map(|event| event.1)
    }
}

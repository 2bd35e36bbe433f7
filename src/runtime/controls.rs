//! The keyboard and the mouse, as signals of the library's `Keyboard` and `Mouse`.
//!
//! A window queues what the user does, and an instant takes from the queue as it starts.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Runtime, Stop};
use crate::heap::{Heap, Root, Word};
use crate::sys::window::{KeyName, MouseButton};

/// Past this many, the queue of a program that is stuck takes only releases.
const MOST_QUEUED: usize = 1024;

/// The library attaches each signal under its place here.
pub const CONTROL_SIGNALS: [&str; 7] = [
    "Keyboard.pressed",
    "Keyboard.released",
    "Keyboard.typed",
    "Mouse.pressed",
    "Mouse.released",
    "Mouse.moved",
    "Mouse.wheel",
];

#[derive(Clone, PartialEq)]
pub enum Gesture {
    /// With whether it went down.
    Key(KeyName, bool),
    Typed(String),
    Button(MouseButton, bool),
    /// From the lower left.
    Moved(i64, i64),
    Wheel(f64),
}

/// The side that a window's thread has.
#[derive(Default)]
pub struct GestureQueue(Mutex<QueuedGestures>);

#[derive(Default)]
struct QueuedGestures {
    gestures: VecDeque<Gesture>,
    /// Those signals that the program has.
    is_wanted: [bool; CONTROL_SIGNALS.len()],
    has_window: bool,
}

/// The side that the program has.
#[derive(Default)]
pub struct Controls {
    signals: [Option<Root>; CONTROL_SIGNALS.len()],
    /// Whether a file stands in for the user.
    pub is_replaced: bool,
    /// If the host wants to know, what was emitted since it last asked.
    pub log: Option<Vec<Gesture>>,
}

impl Gesture {
    /// Its place in [`CONTROL_SIGNALS`].
    pub fn signal(&self) -> usize {
        match *self {
            Gesture::Key(_, is_down) => usize::from(!is_down),
            Gesture::Typed(_) => 2,
            Gesture::Button(_, is_down) => 3 + usize::from(!is_down),
            Gesture::Moved(..) => 5,
            Gesture::Wheel(_) => 6,
        }
    }

    pub fn value(&self, heap: &mut Heap) -> Word {
        match *self {
            Gesture::Key(KeyName::Named(number), _) => Word::int(number.into()),
            Gesture::Key(KeyName::Function(number), _) => {
                heap.block(0, &[Word::int(number.into())])
            }
            Gesture::Key(KeyName::Character(byte), _) => heap.block(1, &[Word::int(byte.into())]),
            Gesture::Typed(ref text) => heap.string(text.as_bytes()),
            Gesture::Button(button, _) => Word::int(button as i64),
            Gesture::Moved(x, y) => heap.block(0, &[Word::int(x), Word::int(y)]),
            Gesture::Wheel(notches) => heap.float(notches),
        }
    }

    /// Whether an instant that has had the other must leave this one to the next. So a tap is held
    /// for an instant, and a click is seen where it was made.
    fn comes_after(&self, other: &Gesture) -> bool {
        match (other, self) {
            (Gesture::Key(first, _), Gesture::Key(second, _)) => first == second,
            (Gesture::Button(first, _), Gesture::Button(second, _)) => first == second,
            (Gesture::Button(..), Gesture::Moved(..)) => true,
            _ => false,
        }
    }
}

impl GestureQueue {
    pub fn push(&self, gesture: Gesture) {
        let mut queued = self.lock();
        if !queued.is_wanted[gesture.signal()] {
            return;
        }
        let is_release = matches!(gesture, Gesture::Key(_, false) | Gesture::Button(_, false));
        let gestures = &mut queued.gestures;
        gestures.pop_back_if(|last| {
            matches!((last, &gesture), (Gesture::Moved(..), Gesture::Moved(..)))
        });
        if gestures.len() < MOST_QUEUED * (1 + usize::from(is_release)) {
            gestures.push_back(gesture);
        }
    }

    pub fn set_has_window(&self, has_window: bool) {
        self.lock().has_window = has_window;
    }

    pub fn has_window(&self) -> bool {
        self.lock().has_window
    }

    pub(super) fn is_empty(&self) -> bool {
        self.lock().gestures.is_empty()
    }

    /// Those of one instant.
    fn take(&self) -> Vec<Gesture> {
        let (mut queued, mut taken) = (self.lock(), Vec::new());
        while let Some(next) = queued
            .gestures
            .pop_front_if(|next| !taken.iter().any(|other| next.comes_after(other)))
        {
            taken.push(next);
        }
        taken
    }

    fn lock(&self) -> MutexGuard<'_, QueuedGestures> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Runtime {
    pub fn attach_control(&mut self, number: usize, signal: Word) {
        if !self.controls.is_replaced {
            self.controls.signals[number] = Some(self.heap.root(signal));
            self.outside.listen_to_user().lock().is_wanted[number] = true;
        }
    }

    /// Whether a key or a click may yet come, and there is a branch that it could wake.
    #[cold]
    pub(super) fn awaits_user(&self) -> bool {
        self.outside.gestures().has_window()
            && self.scheduler.waiting_places(&self.code).next().is_some()
    }

    pub(super) fn emit_gestures(&mut self) -> Result<(), Stop> {
        let gestures = self.outside.gestures().take();
        if let Some(log) = &mut self.controls.log {
            log.extend(gestures.iter().cloned());
        }
        for gesture in gestures {
            if let Some(signal) = &self.controls.signals[gesture.signal()] {
                let (signal, value) = (self.heap.rooted(signal), gesture.value(&mut self.heap));
                self.emit(signal, value)?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_instant_sees_one_change_of_a_key_and_a_click_where_it_was_made() {
        let queue = GestureQueue::default();
        queue.lock().is_wanted.fill(true);
        let key = |byte, is_down| Gesture::Key(KeyName::Character(byte), is_down);
        let (click, to) = (Gesture::Button(MouseButton::Left, true), |x| {
            Gesture::Moved(x, 0)
        });
        for gesture in [
            key(b'a', true),
            key(b'b', true),
            key(b'a', false),
            to(1),
            to(2),
            click.clone(),
            to(3),
        ] {
            queue.push(gesture);
        }
        assert!(queue.take() == [key(b'a', true), key(b'b', true)]);
        assert!(queue.take() == [key(b'a', false), to(2), click]);
        assert!(queue.take() == [to(3)]);
    }
}

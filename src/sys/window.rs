//! A window that shows pixels and reports keys and clicks.
//!
//! Sizes are a width and a height, and positions count from the top left corner. Both are in the
//! pixels of the picture, each of which covers several of a dense screen's.

pub use super::system::window::{Surface, is_window_thread, lend_main_thread};

/// The owner's side of a window. It is called on the thread that all windows share.
pub trait Viewer: Send {
    fn hear(&mut self, event: WindowEvent);

    /// Brings the picture up to date, and says whether that changed it.
    fn update(&mut self, picture: &mut ShownPicture) -> bool;
}

/// Rows of `0xRRGGBB`, from the top down. White shows wherever they do not reach.
#[derive(Default)]
pub struct ShownPicture {
    pub pixels: Vec<u32>,
    pub width: usize,
}

pub enum WindowEvent {
    /// With whether it went down.
    Button(MouseButton, bool),
    Motion(i64, i64),
    /// In notches, away from the user.
    Wheel(f64),
    /// With whether it went down. A key that is held does not repeat, and all go up when the
    /// window stops getting the keys.
    Key(KeyName, bool),
    /// What a key has typed, each time it repeats. It may be a control character.
    Text(String),
    /// By the user, or the system.
    Resized(usize, usize),
    /// By the user, or because the display is gone.
    Closed,
}

/// Numbered as the constructors of `Mouse.button`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MouseButton {
    Left,
    Middle,
    Right,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum KeyName {
    /// The number of a constant constructor of `Keyboard.key`.
    Named(u8),
    Function(u8),
    /// The ASCII character that it types without Shift.
    Character(u8),
}

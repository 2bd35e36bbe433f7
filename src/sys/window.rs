//! A window that shows pixels and reports keys and clicks.
//!
//! Sizes are a width and a height in pixels, and positions count from the top left corner.

pub use super::system::window::Surface;

pub enum WindowEvent {
    ButtonDown(Pointer),
    ButtonUp(Pointer),
    Motion(Pointer),
    /// A key that types this Latin-1 character.
    Key(Pointer, u8),
    /// The window has lost its pixels.
    Exposed,
    Destroyed,
}

/// The mouse just after an event.
#[derive(Clone, Copy)]
pub struct Pointer {
    pub x: i64,
    pub y: i64,
    pub is_pressed: bool,
}

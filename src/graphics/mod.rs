//! Drawing: a canvas of pixels, and the window and the recording that show it.

pub mod canvas;
pub mod image;
pub mod input;
mod record;
mod screen;
pub mod shapes;
pub mod studio;
pub mod text;
mod window;

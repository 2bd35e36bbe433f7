//! A window on an X server. minifb shows the pixels, and `x11` brings the input.

use std::io;
use std::time::Duration;

use minifb::{MouseMode, ScaleMode, WindowOptions};

use super::x11::Connection;
use crate::sys::window::WindowEvent;

/// Closes when dropped. It stays on the thread that opened it.
pub struct Surface {
    connection: Connection,
    window: minifb::Window,
}

impl Surface {
    /// The background, in red, green and blue, shows wherever the pixels do not reach.
    pub fn open(
        title: &str,
        (width, height): (usize, usize),
        background: [u8; 3],
    ) -> io::Result<Surface> {
        let options = WindowOptions {
            resize: true,
            scale_mode: ScaleMode::UpperLeft,
            ..Default::default()
        };
        let mut window = minifb::Window::new("", width, height, options).map_err(failure)?;
        let connection = Connection::attach(&window)
            .ok_or_else(|| io::Error::other("cannot receive the window's input"))?;
        let [red, green, blue] = background;
        window.set_background_color(red, green, blue);
        window.set_target_fps(0);
        window.set_title(title);
        Ok(Surface { connection, window })
    }

    /// Shows rows of `0xRRGGBB` from the top down, and does what `update` does.
    pub fn show(&mut self, pixels: &[u32], (width, height): (usize, usize)) -> io::Result<()> {
        self.window
            .update_with_buffer(pixels, width, height)
            .map_err(failure)
    }

    /// Brings `is_open`, `size` and `mouse` up to date.
    pub fn update(&mut self) {
        self.window.update();
    }

    /// False once the user has asked to close it.
    pub fn is_open(&self) -> bool {
        self.window.is_open()
    }

    pub fn size(&self) -> (usize, usize) {
        self.window.get_size()
    }

    /// Where the mouse is, even outside the window.
    pub fn mouse(&self) -> Option<(i64, i64)> {
        let (x, y) = self.window.get_mouse_pos(MouseMode::Pass)?;
        Some((x as i64, y as i64))
    }

    pub fn set_title(&mut self, title: &str) {
        self.window.set_title(title);
    }

    /// Asks for a size, which the window may take later or never.
    pub fn resize(&mut self, size: (usize, usize)) {
        self.connection.resize(size);
    }

    /// What has happened, in order, after waiting at most that long for something to.
    pub fn events(&mut self, patience: Duration) -> Vec<WindowEvent> {
        self.connection.events(patience)
    }
}

fn failure(error: minifb::Error) -> io::Error {
    io::Error::other(error.to_string())
}

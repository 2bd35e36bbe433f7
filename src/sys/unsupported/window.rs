//! No window can be opened, so no value of this type exists.

use std::convert::Infallible;
use std::io;
use std::time::Duration;

pub use self::NoSurface as Surface;
use crate::sys::refusal;
use crate::sys::window::WindowEvent;

pub struct NoSurface(Infallible);

impl Surface {
    pub fn open(_: &str, _: (usize, usize), _: [u8; 3]) -> io::Result<Surface> {
        Err(refusal("open a window"))
    }

    pub fn show(&mut self, _: &[u32], _: (usize, usize)) -> io::Result<()> {
        match self.0 {}
    }

    pub fn update(&mut self) {
        match self.0 {}
    }

    pub fn is_open(&self) -> bool {
        match self.0 {}
    }

    pub fn size(&self) -> (usize, usize) {
        match self.0 {}
    }

    pub fn mouse(&self) -> Option<(i64, i64)> {
        match self.0 {}
    }

    pub fn set_title(&mut self, _: &str) {
        match self.0 {}
    }

    pub fn resize(&mut self, _: (usize, usize)) {
        match self.0 {}
    }

    pub fn events(&mut self, _: Duration) -> Vec<WindowEvent> {
        match self.0 {}
    }
}

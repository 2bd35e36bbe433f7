//! No window can be opened, so no value of this type exists.

use std::convert::Infallible;
use std::io;

pub use self::NoSurface as Surface;
use crate::sys::refusal;
use crate::sys::window::Viewer;

pub struct NoSurface(Infallible);

impl Surface {
    pub fn open(_: &str, _: (usize, usize), _: Box<dyn Viewer>) -> io::Result<Surface> {
        Err(refusal("open a window"))
    }

    pub fn refresh(&self) {
        match self.0 {}
    }

    pub fn set_title(&self, _: &str) {
        match self.0 {}
    }

    pub fn resize(&self, _: (usize, usize)) {
        match self.0 {}
    }
}

pub fn lend_main_thread(work: fn() -> !) -> ! {
    work()
}

pub fn is_window_thread() -> bool {
    false
}

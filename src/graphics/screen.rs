//! Double buffering: the picture that is shown, and the one that is remembered.
//!
//! Drawing goes to either or both. While the two are known to be equal there is only one, so a
//! program that never changes modes draws everything once.

use super::canvas::{Canvas, Size};

pub struct Screen {
    shown: Canvas,
    /// `None` when it equals `shown`.
    remembered: Option<Canvas>,
    pub displays: bool,
    pub remembers: bool,
    /// Counts the changes to `shown`.
    version: u64,
}

impl Screen {
    pub fn new(size: Size) -> Screen {
        Screen {
            shown: Canvas::new(size),
            remembered: None,
            displays: true,
            remembers: true,
            version: 0,
        }
    }

    pub fn shown(&self) -> &Canvas {
        &self.shown
    }

    /// What a program reads back.
    pub fn remembered(&self) -> &Canvas {
        self.remembered.as_ref().unwrap_or(&self.shown)
    }

    pub fn version(&self) -> u64 {
        self.version
    }

    pub fn draw(&mut self, paint: impl Fn(&mut Canvas)) {
        if self.displays != self.remembers && self.remembered.is_none() {
            self.remembered = Some(self.shown.clone());
        }
        if self.displays {
            paint(&mut self.shown);
            self.version += 1;
        }
        if let Some(remembered) = self.remembered.as_mut().filter(|_| self.remembers) {
            paint(remembered);
        }
    }

    /// Shows what is remembered.
    pub fn synchronize(&mut self) {
        if let Some(remembered) = &self.remembered {
            self.shown
                .pixmap
                .data_mut()
                .copy_from_slice(remembered.pixmap.data());
            self.version += 1;
        }
        if self.displays && self.remembers {
            self.remembered = None;
        }
    }

    pub fn resize(&mut self, size: Size) {
        self.shown.resize(size);
        self.version += 1;
        if let Some(remembered) = &mut self.remembered {
            remembered.resize(size);
        }
    }
}

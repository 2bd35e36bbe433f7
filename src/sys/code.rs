//! Executable memory. A page is written once and then sealed, so none is both writable and executable.

use std::io;

use super::memory::{Space, address_share};
use super::processor;
use super::system::memory::{page_size, write_code};

/// Room for machine code, small enough for any of it to call any other part directly.
pub struct CodePages {
    space: Space,
    used: usize,
}

impl CodePages {
    pub fn reserve() -> io::Result<CodePages> {
        let space = Space::for_code(address_share(processor::CALL_REACH, 64))
            .or_else(|_| Space::for_code(32 << 20))?;
        Ok(CodePages { space, used: 0 })
    }

    /// Where the next `add` will put its code: at the start of a page.
    pub fn next_address(&self) -> usize {
        self.space.start() + self.used
    }

    /// Copies machine code to `next_address`, where it can run for as long as this value lives.
    pub fn add(&mut self, code: &[u8]) -> io::Result<()> {
        let (start, size) = (
            self.next_address(),
            code.len().next_multiple_of(page_size()),
        );
        if self.used + size > self.space.size() {
            return Err(io::Error::other("the program's machine code is too large"));
        }
        if size == 0 {
            return Ok(());
        }
        // SAFETY: these pages of the space are unused so far, and are never written again.
        unsafe { write_code(start, code) }?;
        self.used += size;
        Ok(())
    }
}

//! Reads the lines of an input as they come, in whatever encoding an editor saved them.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, IsTerminal};
use std::path::Path;

use crate::host::Engine;
use crate::runtime::JobWait;
use crate::source::decode;
use crate::sys::Descriptor;
use crate::sys::files::{StandardStream, descriptor_of, duplicate, read};

pub struct Lines {
    file: File,
    /// Whether another program, or a person, may be waiting for the answer to each line.
    is_live: bool,
    /// Bytes that do not make a whole line yet.
    partial: Vec<u8>,
    decoded: VecDeque<String>,
    /// Whether the last line ended with a CR, to which an LF may still belong.
    after_cr: bool,
    ended: bool,
}

impl Lines {
    /// `-` is the standard input.
    pub fn open(path: &Path) -> io::Result<Lines> {
        let is_stdin = path == Path::new("-");
        let file = if is_stdin {
            duplicate(StandardStream::Input)?
        } else {
            File::open(path)?
        };
        // Not every system can describe a pipe.
        let kind = file.metadata().ok().map(|found| found.file_type());
        if kind.is_some_and(|kind| kind.is_dir()) {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        let (partial, decoded) = Default::default();
        Ok(Lines {
            file,
            is_live: is_stdin || !kind.is_some_and(|kind| kind.is_file()),
            partial,
            decoded,
            after_cr: false,
            ended: false,
        })
    }

    pub fn is_live(&self) -> bool {
        self.is_live
    }

    pub fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    /// The file, if the next line may be long in coming.
    pub fn awaited(&self) -> Option<Descriptor> {
        descriptor_of(&self.file)
            .ok()
            .filter(|_| self.is_live && self.decoded.is_empty() && !self.ended)
    }

    /// The next line without its end. `None` after the last, or once the run is interrupted.
    pub fn next(&mut self, engine: &mut Engine) -> io::Result<Option<String>> {
        while self.decoded.is_empty() && !self.ended {
            if !engine.wait_for(&JobWait::readable(descriptor_of(&self.file)?)) {
                return Ok(None);
            }
            let mut chunk = [0; 1 << 16];
            match read(&self.file, &mut chunk) {
                Ok(count) => self.add(&chunk[..count]),
                Err(error)
                    if matches!(
                        error.kind(),
                        io::ErrorKind::Interrupted | io::ErrorKind::WouldBlock
                    ) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(self.decoded.pop_front())
    }

    /// No bytes mean the end. UTF-16 is decoded only then, since its line ends are not single bytes.
    fn add(&mut self, bytes: &[u8]) {
        self.ended = bytes.is_empty();
        let skipped = std::mem::take(&mut self.after_cr) && bytes.starts_with(b"\n");
        let bytes = &bytes[usize::from(skipped)..];
        self.partial.extend(bytes);
        let is_wide = matches!(
            self.partial[..],
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, ..] | [_, 0, ..]
        );
        let rest = match bytes.iter().rev().position(|byte| b"\r\n".contains(byte)) {
            _ if self.ended => 0,
            Some(rest) if !is_wide => rest,
            _ => return,
        };
        let whole: Vec<u8> = self.partial.drain(..self.partial.len() - rest).collect();
        self.after_cr = rest == 0 && whole.ends_with(b"\r");
        self.decoded
            .extend(decode(&whole).lines().map(str::to_string));
    }
}

//! No child can be started.

use std::convert::Infallible;
use std::io;
use std::process::Command;

pub use self::NoChildProcess as ChildProcess;
use crate::sys::{Descriptor, refusal};

pub struct NoChildProcess(Infallible);

impl ChildProcess {
    pub fn start(_: Command, _: bool) -> io::Result<(ChildProcess, [Descriptor; 3])> {
        Err(refusal("start a program"))
    }

    pub fn status(&self) -> io::Result<Option<i32>> {
        match self.0 {}
    }

    pub fn terminate(&self) {
        match self.0 {}
    }
}

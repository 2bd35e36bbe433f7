//! Child processes. Each is known by the descriptor that tells of its end, and is killed when that
//! is closed.

use std::io::ErrorKind;
use std::process::Command;

use super::{Belongings, answer, own_all};
use crate::heap::Word;
use crate::sys::Descriptor;
use crate::sys::children::ChildProcess;
use crate::sys::files::os_text;

natives! {
    [World]
    fn io_start_child(rt: &mut Runtime, program: &[u8], arguments: Word, merges_errors: bool) -> Word {
        let mut command = Command::new(os_text(program));
        for argument in arguments.fields() {
            command.arg(os_text(rt.heap.bytes(argument)));
        }
        rt.services.idle();
        let files = ChildProcess::start(command, merges_errors).and_then(|(child, files)| {
            rt.service::<Belongings>().children.insert(files[2], child);
            own_all(rt, files)
        });
        answer(&mut rt.heap, files)
    }
    [World]
    fn io_child_status(rt: &mut Runtime, child: i64) -> Word {
        let status = rt.service::<Belongings>().children.get(&(child as Descriptor)).map(ChildProcess::status);
        let status = status.unwrap_or(Ok(None)).and_then(|status| status.ok_or(ErrorKind::WouldBlock.into()));
        answer(&mut rt.heap, status.map(|status| Word::int(status.into())))
    }
    [World]
    fn io_terminate_child(rt: &mut Runtime, child: i64) {
        rt.service::<Belongings>().children.get(&(child as Descriptor)).inspect(|child| child.terminate());
    }
}

//! The natives of `Io`. None of them waits: each tries once, and the library asks to be told when
//! to try again.
//!
//! A call that can fail gives `Later`, `Got value` or `Failed reason`.

mod children;
mod network;

use std::io::{self, ErrorKind};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Native;
use super::system::reason;
use crate::heap::{Heap, Word};
use crate::runtime::{Options, Runtime, Service};
use crate::sys::children::ChildProcess;
use crate::sys::{Descriptor, descriptors};

pub const CHILD_NATIVES: &[Native] = children::NATIVES;
pub const NETWORK_NATIVES: &[Native] = network::NATIVES;

/// The most that one read takes, which is also room for any datagram.
const CHUNK: usize = 1 << 16;

/// What a program has opened. A host that drops the program gets it all back.
struct Belongings {
    descriptors: FxHashSet<Descriptor>,
    /// By the descriptor that tells of their end.
    children: FxHashMap<Descriptor, ChildProcess>,
    chunk: Box<[u8]>,
}

impl Service for Belongings {
    fn start(_: &Options) -> Belongings {
        Belongings {
            descriptors: FxHashSet::default(),
            children: FxHashMap::default(),
            chunk: vec![0; CHUNK].into(),
        }
    }

    fn finish(&mut self, _: i64) -> Result<(), String> {
        self.children.clear();
        self.descriptors
            .drain()
            .for_each(|file| _ = descriptors::close(file));
        Ok(())
    }
}

impl Drop for Belongings {
    fn drop(&mut self) {
        self.finish(0).ok();
    }
}

natives! {
    // The poller is made now, while there are descriptors to spare.
    [World]
    fn io_listen_for_news(rt: &mut Runtime, function: Word) {
        rt.outside.start().ok();
        rt.outside.set_listener(rt.heap.root(function));
    }
    [Runtime]
    fn io_shrink_heap(rt: &mut Runtime, _: ()) -> Word {
        rt.heap.request_shrinking();
        Word::UNIT
    }
    [World]
    fn io_watch(rt: &mut Runtime, file: i64, to_write: bool) { rt.outside.watch(file as Descriptor, to_write.into()) }
    [World]
    fn io_count_waits(rt: &mut Runtime, change: i64) { rt.outside.io_waits += change }
    [World]
    fn io_count_stop_waits(rt: &mut Runtime, change: i64) { rt.outside.count_stop_waits(change) }

    // The standard streams stay the process's.
    [World]
    fn io_adopt(rt: &mut Runtime, file: i64) -> Word {
        let adopted = descriptors::is_blocking(file as Descriptor).map(|_| match file {
            0..=2 => Word::int(file),
            _ => own(rt, file as Descriptor),
        });
        answer(&mut rt.heap, adopted)
    }
    [World]
    fn io_pipe(rt: &mut Runtime, _: ()) -> Word {
        let ends = descriptors::pipe().and_then(|(reader, writer)| own_all(rt, [reader, writer]));
        answer(&mut rt.heap, ends)
    }
    [World]
    fn io_close(rt: &mut Runtime, file: i64) {
        rt.note_closing(file as Descriptor, true);
        let belongings = rt.service::<Belongings>();
        belongings.children.remove(&(file as Descriptor));
        if belongings.descriptors.remove(&(file as Descriptor)) {
            descriptors::close(file as Descriptor).ok();
        }
    }

    // A shared descriptor may be a blocking one, and is not ours to change.
    [World]
    fn io_read(rt: &mut Runtime, file: i64, is_shared: bool) -> Word {
        let read = if is_shared { descriptors::read_at_once } else { descriptors::read };
        let chunk = &mut rt.services.get::<Belongings>(&rt.options).chunk;
        let text = read(file as Descriptor, chunk).map(|count| rt.heap.string(&chunk[..count]));
        answer(&mut rt.heap, text)
    }
    [World]
    fn io_write(rt: &mut Runtime, file: i64, is_shared: bool, text: &[u8], start: i64) -> Word {
        let write = if is_shared { descriptors::write_at_once } else { descriptors::write };
        rt.outside.note_change();
        let count = write(file as Descriptor, &text[start as usize..]);
        answer(&mut rt.heap, count.map(|count| Word::int(count as i64)))
    }
    // Where the first LF in the range is, or else its end.
    [Arguments]
    fn io_line_end(_: &mut Runtime, bytes: &[u8], start: i64, end: i64) -> i64 {
        memchr::memchr(b'\n', &bytes[start as usize..end as usize]).map_or(end, |at| start + at as i64)
    }
}

/// The program has closed the descriptor by other means, and its number may soon be another's.
pub fn disown(rt: &mut Runtime, file: Descriptor) {
    if let Some(belongings) = rt.services.find::<Belongings>() {
        belongings.descriptors.remove(&file);
    }
}

fn own(rt: &mut Runtime, file: Descriptor) -> Word {
    rt.outside.adopt(file);
    rt.outside.note_change();
    rt.service::<Belongings>().descriptors.insert(file);
    Word::int(file.into())
}

/// Makes new descriptors the program's, and such that they never block. Gives them as a tuple.
fn own_all<const N: usize>(rt: &mut Runtime, files: [Descriptor; N]) -> io::Result<Word> {
    let numbers = files.map(|file| own(rt, file));
    files
        .iter()
        .try_for_each(|file| descriptors::set_blocking(*file, false))?;
    Ok(rt.heap.block(0, &numbers))
}

fn answer(heap: &mut Heap, outcome: io::Result<Word>) -> Word {
    match outcome {
        Ok(value) => heap.block(0, &[value]),
        Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {
            Word::UNIT
        }
        Err(error) => {
            let reason = heap.string(reason(&error).as_bytes());
            heap.block(1, &[reason])
        }
    }
}

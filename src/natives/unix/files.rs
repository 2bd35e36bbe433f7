//! Files by name and by descriptor.

use std::fs;
use std::path::Path;

use super::{answer, choose, choose_each, span};
use crate::heap::Word;
use crate::sys::Descriptor;
use crate::sys::descriptors::{self, Readiness};
use crate::sys::files::{OpenFlag, make_folder, os_text};

const OPEN_FLAGS: &[Option<OpenFlag>] = &[
    None,
    Some(OpenFlag::WriteOnly),
    Some(OpenFlag::ReadWrite),
    Some(OpenFlag::NonBlocking),
    Some(OpenFlag::Append),
    Some(OpenFlag::Create),
    Some(OpenFlag::Truncate),
    Some(OpenFlag::Exclusive),
    Some(OpenFlag::NoTerminal),
    Some(OpenFlag::SyncData),
    Some(OpenFlag::Sync),
    Some(OpenFlag::Sync),
    None,
    Some(OpenFlag::CloseOnExec),
    None,
];
const CONDITIONS: &[Readiness] = &[Readiness::Readable, Readiness::Writable, Readiness::Urgent];

natives! {
    [World, makes(File)]
    fn unix_open(rt: &mut Runtime, name: &[u8], flags: Word, permissions: i64) -> Word {
        let flags: Vec<OpenFlag> = choose_each(OPEN_FLAGS, flags).flatten().collect();
        let open = |path: &Path| descriptors::open(path.as_os_str(), &flags, permissions as u32);
        let opened = crate::natives::assets::open(&rt.options, Path::new(&os_text(name)), &flags, open);
        answer(rt, opened)
    }

    [World, closes(fd)]
    fn unix_close(rt: &mut Runtime, fd: i64) -> Word {
        // The channel has a copy of the descriptor, which would keep the stream open.
        if rt.options.owns_process && (0..=1).contains(&fd) {
            crate::natives::files::channel_close(rt, fd).ok();
        }
        rt.note_closing(fd as Descriptor, false);
        crate::natives::io::disown(rt, fd as Descriptor);
        answer(rt, descriptors::close(fd as Descriptor))
    }

    [World]
    fn unix_pipe(rt: &mut Runtime, _: ()) -> Word {
        answer(rt, descriptors::pipe())
    }

    [World, changes(target)]
    fn unix_read(rt: &mut Runtime, fd: i64, target: Word) -> Word {
        let bytes = span(&mut rt.heap, target);
        let count = descriptors::read(fd as Descriptor, bytes);
        answer(rt, count)
    }

    [World]
    fn unix_write(rt: &mut Runtime, fd: i64, source: Word) -> Word {
        let write = if rt.jobs.is_in_one() { descriptors::write_at_once } else { descriptors::write };
        let count = write(fd as Descriptor, span(&mut rt.heap, source));
        answer(rt, count)
    }

    [Environment]
    fn unix_is_ready(rt: &mut Runtime, fd: i64, condition: Word) -> Word {
        answer(rt, descriptors::is_ready(fd as Descriptor, choose(CONDITIONS, condition)))
    }

    [Environment]
    fn unix_is_blocking(_: &mut Runtime, fd: i64) -> bool {
        descriptors::is_blocking(fd as Descriptor).unwrap_or(false)
    }

    [World]
    fn unix_set_blocking(rt: &mut Runtime, fd: i64, blocks: bool) -> Word {
        answer(rt, descriptors::set_blocking(fd as Descriptor, blocks))
    }

    [World]
    fn unix_set_inherited(rt: &mut Runtime, fd: i64, is_inherited: bool) -> Word {
        answer(rt, descriptors::set_inherited(fd as Descriptor, is_inherited))
    }

    [Environment]
    fn unix_isatty(_: &mut Runtime, fd: i64) -> bool {
        descriptors::is_terminal(fd as Descriptor)
    }

    [World]
    fn unix_unlink(rt: &mut Runtime, name: &[u8]) -> Word {
        answer(rt, fs::remove_file(os_text(name)))
    }

    [World]
    fn unix_rename(rt: &mut Runtime, name: &[u8], new_name: &[u8]) -> Word {
        answer(rt, fs::rename(os_text(name), os_text(new_name)))
    }

    [World]
    fn unix_mkdir(rt: &mut Runtime, name: &[u8], permissions: i64) -> Word {
        answer(rt, make_folder(Path::new(&os_text(name)), permissions as u32))
    }

    [World]
    fn unix_rmdir(rt: &mut Runtime, name: &[u8]) -> Word {
        answer(rt, fs::remove_dir(os_text(name)))
    }
}

//! `Sys`: arguments, the environment, files and commands. Names are bytes, passed on as they are.

use std::ffi::OsString;
use std::path::Path;
use std::time::{Duration, Instant};
use std::{env, fs, io, thread};

use super::assets;
use crate::abi::prim::Predefined;
use crate::heap::{Heap, Word};
use crate::runtime::{Asset, Raise};
pub use crate::sys::errors::reason;
use crate::sys::files::{make_folder, os_text};
use crate::sys::process::{FAMILY, start_in_shell};
use crate::sys::time::processor_seconds;

/// The time between two looks at a running command.
const SHORTEST_NAP: Duration = Duration::from_micros(50);
const LONGEST_NAP: Duration = Duration::from_millis(20);

natives! {
    [Environment]
    fn sys_arguments(rt: &mut Runtime, _: ()) -> Word {
        let unnamed = [b"rml".to_vec()];
        let given = &rt.options.arguments;
        string_array(&mut rt.heap, if given.is_empty() { &unnamed } else { given })
    }
    [Arguments]
    fn sys_os_type(_: &mut Runtime, _: ()) -> String { FAMILY.to_owned() }
    [Environment]
    fn sys_getenv(_: &mut Runtime, name: &[u8]) -> Result<Vec<u8>, Raise> {
        let value = env::var_os(os_text(name));
        value.map(OsString::into_encoded_bytes).ok_or(Raise::plain(Predefined::NotFound))
    }
    [World]
    fn sys_command(rt: &mut Runtime, command: &[u8]) -> Result<i64, Raise> {
        let (mut child, started) = (at(command, |command| start_in_shell(command.as_os_str()))?, Instant::now());
        loop {
            if let Some(status) = at(command, |_| child.try_wait())? {
                return Ok(status.code().unwrap_or(255).into());
            }
            rt.interrupts.check().inspect_err(|_| _ = child.kill().and_then(|()| child.wait()))?;
            thread::sleep((started.elapsed() / 16).clamp(SHORTEST_NAP, LONGEST_NAP));
        }
    }
    [Environment]
    fn sys_time(_: &mut Runtime, _: ()) -> f64 {
        processor_seconds().unwrap_or(0.0)
    }
    [Environment]
    fn sys_file_exists(rt: &mut Runtime, path: &[u8]) -> bool {
        let path = os_text(path);
        assets::find(&rt.options, Path::new(&path)).is_some() || Path::new(&path).exists()
    }
    [Environment]
    fn sys_is_directory(rt: &mut Runtime, path: &[u8]) -> Result<bool, Raise> {
        at(path, |path| match assets::find(&rt.options, path) {
            Some(asset) => Ok(matches!(asset, Asset::Folder)),
            None => Ok(fs::metadata(path)?.is_dir()),
        })
    }
    [World]
    fn sys_remove(_: &mut Runtime, path: &[u8]) -> Result<(), Raise> {
        at(path, |path| fs::remove_file(path))
    }
    [World]
    fn sys_rename(_: &mut Runtime, from: &[u8], to: &[u8]) -> Result<(), Raise> {
        fs::rename(os_text(from), os_text(to)).map_err(|error| io_error(None, &error))
    }
    [World]
    fn sys_chdir(_: &mut Runtime, path: &[u8]) -> Result<(), Raise> {
        at(path, |path| env::set_current_dir(path))
    }
    [Environment]
    fn sys_getcwd(_: &mut Runtime, _: ()) -> Result<Vec<u8>, Raise> {
        let folder = env::current_dir().map_err(|error| io_error(None, &error))?;
        Ok(folder.into_os_string().into_encoded_bytes())
    }
    [World]
    fn sys_mkdir(_: &mut Runtime, path: &[u8], mode: i64) -> Result<(), Raise> {
        at(path, |path| make_folder(path, mode as u32))
    }
    [World]
    fn sys_rmdir(_: &mut Runtime, path: &[u8]) -> Result<(), Raise> {
        at(path, |path| fs::remove_dir(path))
    }
    [Environment]
    fn sys_readdir(rt: &mut Runtime, path: &[u8]) -> Result<Word, Raise> {
        let names = at(path, |path| assets::entries(&rt.options, path))?;
        Ok(string_array(&mut rt.heap, &names))
    }
}

/// `Sys_error "path: reason"`.
pub fn io_error(path: Option<&[u8]>, error: &io::Error) -> Raise {
    match path {
        _ if error.kind() == io::ErrorKind::WouldBlock => Raise::plain(Predefined::SysBlockedIo),
        Some(path) => Raise::sys_error([path, b": ", reason(error).as_bytes()].concat()),
        None => Raise::sys_error(reason(error)),
    }
}

/// Acts on a path, and names it if that fails.
pub fn at<T>(path: &[u8], act: impl FnOnce(&Path) -> io::Result<T>) -> Result<T, Raise> {
    act(Path::new(&os_text(path))).map_err(|error| io_error(Some(path), &error))
}

fn string_array(heap: &mut Heap, strings: &[Vec<u8>]) -> Word {
    let fields: Vec<Word> = strings.iter().map(|string| heap.string(string)).collect();
    heap.block(0, &fields)
}

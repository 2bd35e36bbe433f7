//! `Sys`: arguments, the environment, files and commands. Names are bytes, passed on as they are.
#![allow(unsafe_code)]

use std::ffi::OsStr;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::DirBuilderExt;
use std::path::Path;
use std::process::Command;
use std::{env, fs, io};

use crate::abi::prim::Predefined;
use crate::heap::{Heap, Word};
use crate::runtime::Raise;

natives! {
    [Environment]
    fn sys_arguments(rt: &mut Runtime, _: ()) -> Word {
        let unnamed = [b"rml".to_vec()];
        let given = &rt.options.arguments;
        string_array(&mut rt.heap, if given.is_empty() { &unnamed } else { given })
    }
    [Environment]
    fn sys_getenv(_: &mut Runtime, name: &[u8]) -> Result<Vec<u8>, Raise> {
        let value = env::var_os(OsStr::from_bytes(name));
        value.map(OsStringExt::into_vec).ok_or(Raise::plain(Predefined::NotFound))
    }
    [World]
    fn sys_command(_: &mut Runtime, command: &[u8]) -> Result<i64, Raise> {
        let status = at(command, |command| Command::new("/bin/sh").arg("-c").arg(command).status())?;
        Ok(status.code().unwrap_or(255).into())
    }
    [Environment]
    fn sys_time(_: &mut Runtime, _: ()) -> f64 {
        let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
        // SAFETY: `time` is a place for the answer.
        unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time) };
        time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
    }
    [Environment]
    fn sys_file_exists(_: &mut Runtime, path: &[u8]) -> bool { path_of(path).exists() }
    [Environment]
    fn sys_is_directory(_: &mut Runtime, path: &[u8]) -> Result<bool, Raise> {
        Ok(at(path, fs::metadata)?.is_dir())
    }
    [World]
    fn sys_remove(_: &mut Runtime, path: &[u8]) -> Result<(), Raise> { at(path, fs::remove_file) }
    [World]
    fn sys_rename(_: &mut Runtime, from: &[u8], to: &[u8]) -> Result<(), Raise> {
        fs::rename(path_of(from), path_of(to)).map_err(|error| io_error(None, &error))
    }
    [World]
    fn sys_chdir(_: &mut Runtime, path: &[u8]) -> Result<(), Raise> { at(path, env::set_current_dir) }
    [Environment]
    fn sys_getcwd(_: &mut Runtime, _: ()) -> Result<Vec<u8>, Raise> {
        Ok(env::current_dir().map_err(|error| io_error(None, &error))?.into_os_string().into_vec())
    }
    [World]
    fn sys_mkdir(_: &mut Runtime, path: &[u8], mode: i64) -> Result<(), Raise> {
        at(path, |path| fs::DirBuilder::new().mode(mode as u32).create(path))
    }
    [World]
    fn sys_rmdir(_: &mut Runtime, path: &[u8]) -> Result<(), Raise> { at(path, fs::remove_dir) }
    [Environment]
    fn sys_readdir(rt: &mut Runtime, path: &[u8]) -> Result<Word, Raise> {
        let names: Vec<Vec<u8>> =
            at(path, |path| fs::read_dir(path)?.map(|entry| Ok(entry?.file_name().into_vec())).collect())?;
        Ok(string_array(&mut rt.heap, &names))
    }
}

pub fn path_of(bytes: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(bytes))
}

/// `Sys_error "path: reason"`.
pub fn io_error(path: Option<&[u8]>, error: &io::Error) -> Raise {
    match path {
        _ if error.kind() == io::ErrorKind::WouldBlock => Raise::plain(Predefined::SysBlockedIo),
        Some(path) => Raise::sys_error([path, b": ", reason(error).as_bytes()].concat()),
        None => Raise::sys_error(reason(error)),
    }
}

/// The system's own words, without the number that Rust adds.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error")
        .next()
        .unwrap_or_default()
        .to_owned()
}

fn at<'a, T>(path: &'a [u8], act: impl FnOnce(&'a Path) -> io::Result<T>) -> Result<T, Raise> {
    act(path_of(path)).map_err(|error| io_error(Some(path), &error))
}

fn string_array(heap: &mut Heap, strings: &[Vec<u8>]) -> Word {
    let fields: Vec<Word> = strings.iter().map(|string| heap.string(string)).collect();
    heap.block(0, &fields)
}

//! Buffered files and the three standard streams.
//!
//! A channel is a number that is never used twice, so a closed one stays closed. Of the natives
//! that read, only `channel_fill` can block; `Stdlib` builds the rest on it. When the reader
//! of standard output has gone, the run stops quietly.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, ErrorKind, Seek, SeekFrom};
use std::sync::PoisonError;

use super::system::{at, io_error, reason};
use crate::heap::Word;
use crate::runtime::{Options, Raise, Runtime, Service, SharedOutput, Stop};
use crate::sys::Descriptor;
use crate::sys::errors::PosixError;
use crate::sys::files::{self, OpenFlag, StandardStream};

const STDOUT: i64 = 1;
const STDERR: i64 = 2;
const BUFFER_SIZE: usize = 1 << 16;

/// The constructors of `open_flag`, in order.
const FLAGS: [&[OpenFlag]; 9] = [
    &[],
    &[OpenFlag::WriteOnly],
    &[OpenFlag::WriteOnly, OpenFlag::Append],
    &[OpenFlag::Create],
    &[OpenFlag::Truncate],
    &[OpenFlag::Exclusive],
    &[],
    &[],
    &[OpenFlag::NonBlocking],
];

natives! {
    [World, makes(File)]
    fn channel_open_in(rt: &mut Runtime, flags: Word, mode: i64, path: &[u8]) -> Result<i64, Raise> {
        let device = open(&rt.options, flags, mode, path)?;
        Ok(rt.service::<Channels>().add(device, false))
    }
    [World, makes(File)]
    fn channel_open_out(rt: &mut Runtime, flags: Word, mode: i64, path: &[u8]) -> Result<i64, Raise> {
        let device = open(&rt.options, flags, mode, path)?;
        Ok(rt.service::<Channels>().add(device, true))
    }
    [World, closes(id), accidents]
    pub fn channel_close(rt: &mut Runtime, id: i64) -> Result<(), Raise> {
        let flushed = channel_flush(rt, id);
        if let Ok(file) = channel_descriptor(rt, id) {
            rt.note_closing(file as Descriptor, false);
        }
        if id == 0 {
            rt.note_closing(0, false);
        }
        let was_open = rt.service::<Channels>().open.remove(&id).is_some();
        // rml keeps standard error for its own messages.
        if was_open && rt.options.owns_process && id < STDERR {
            let stream = if id == STDOUT { StandardStream::Output } else { StandardStream::Input };
            files::disconnect(stream).map_err(|error| failure(id, &error))?;
        }
        flushed
    }
    [World]
    fn channel_seek(rt: &mut Runtime, id: i64, offset: i64) -> Result<(), Raise> {
        with(rt, id, |channel| channel.seek(offset))
    }
    [World, accidents]
    fn channel_position(rt: &mut Runtime, id: i64) -> Result<i64, Raise> {
        with(rt, id, |channel| Ok(channel.position()))
    }
    [World]
    fn channel_length(rt: &mut Runtime, id: i64) -> Result<i64, Raise> { with(rt, id, Channel::length) }

    [World, accidents]
    pub fn channel_write(rt: &mut Runtime, id: i64, text: &[u8]) -> Result<(), Raise> {
        with(rt, id, |channel| channel.write(text))
    }
    [World, accidents]
    fn channel_write_byte(rt: &mut Runtime, id: i64, byte: i64) -> Result<(), Raise> {
        with(rt, id, |channel| channel.write(&[byte as u8]))
    }
    [World, accidents]
    fn channel_write_int(rt: &mut Runtime, id: i64, n: i64) -> Result<(), Raise> {
        channel_write(rt, id, &(n as i32).to_be_bytes())
    }
    [World, accidents]
    fn channel_write_slice(rt: &mut Runtime, id: i64, text: &[u8], start: i64, length: i64)
        -> Result<(), Raise> {
        channel_write(rt, id, &text[start as usize..][..length as usize])
    }
    [World, accidents]
    pub fn channel_write_line(rt: &mut Runtime, id: i64, text: &[u8]) -> Result<(), Raise> {
        with(rt, id, |channel| channel.write(text).and_then(|()| channel.write(b"\n")))?;
        channel_flush(rt, id)
    }
    [World, accidents]
    pub fn channel_flush(rt: &mut Runtime, id: i64) -> Result<(), Raise> {
        let channel = rt.service::<Channels>().open.get_mut(&id);
        channel.map_or(Ok(()), Channel::flush).map_err(|error| failure(id, &error))
    }
    [World, accidents]
    fn channel_flush_all(rt: &mut Runtime, _: ()) -> Result<(), Raise> {
        for (&id, channel) in &mut rt.service::<Channels>().open {
            if let Err(stop @ Raise::Stop(_)) = channel.flush().map_err(|error| failure(id, &error)) {
                return Err(stop);
            }
        }
        Ok(())
    }

    [World, accidents]
    fn channel_descriptor(rt: &mut Runtime, id: i64) -> Result<i64, Raise> {
        with(rt, id, |channel| files::descriptor_of(channel.device.file()?).map(i64::from))
    }
    [World]
    fn channel_fill(rt: &mut Runtime, id: i64) -> Result<bool, Raise> { with(rt, id, Channel::fill) }
    [World, accidents]
    fn channel_buffered(rt: &mut Runtime, id: i64) -> Result<i64, Raise> {
        with(rt, id, |channel| Ok((channel.buffer.len() - channel.taken) as i64))
    }
    // -1 when the buffer is empty.
    [World, accidents]
    fn channel_take_byte(rt: &mut Runtime, id: i64) -> Result<i64, Raise> {
        with(rt, id, |channel| Ok(channel.take(1).first().map_or(-1, |&byte| byte.into())))
    }
    [World, accidents]
    fn channel_take(rt: &mut Runtime, id: i64, most: i64) -> Result<Vec<u8>, Raise> {
        with(rt, id, |channel| Ok(channel.take(most as usize).to_vec()))
    }
    [World, changes(bytes), accidents]
    fn channel_take_into(rt: &mut Runtime, id: i64, bytes: Word, start: i64, most: i64)
        -> Result<i64, Raise> {
        let channel = rt.services.get::<Channels>(&rt.options).open.get_mut(&id);
        let channel = channel.ok_or_else(|| failure(id, &PosixError::EBADF.into()))?;
        let taken = channel.take(most as usize);
        rt.heap.bytes_mut(bytes)[start as usize..][..taken.len()].copy_from_slice(taken);
        Ok(taken.len() as i64)
    }
    // `None` until the buffer holds a whole line.
    [World, accidents]
    fn channel_take_line(rt: &mut Runtime, id: i64) -> Result<Word, Raise> {
        let (line, held) = with(rt, id, |channel| Ok((channel.take_line(), channel.buffer.len())))?;
        super::arrays::ensure_room(&rt.heap, held)?;
        Ok(line.map_or(Word::UNIT, |line| {
            let line = rt.heap.string(&line);
            rt.heap.block(0, &[line])
        }))
    }
}

#[inline]
fn with<T>(
    rt: &mut Runtime,
    id: i64,
    act: impl FnOnce(&mut Channel) -> io::Result<T>,
) -> Result<T, Raise> {
    let channel = rt.service::<Channels>().open.get_mut(&id);
    channel
        .map_or_else(|| Err(PosixError::EBADF.into()), act)
        .map_err(|error| failure(id, &error))
}

#[cold]
fn failure(id: i64, error: &io::Error) -> Raise {
    if id == STDOUT && error.kind() == ErrorKind::BrokenPipe {
        Raise::Stop(Stop::Exit(0))
    } else {
        io_error(None, error)
    }
}

fn open(options: &Options, flags: Word, mode: i64, path: &[u8]) -> Result<Device, Raise> {
    let flags: Vec<OpenFlag> = flags
        .elements()
        .flat_map(|flag| FLAGS[flag.as_int() as usize])
        .copied()
        .collect();
    let open = |path: &std::path::Path| files::open(path, &flags, mode as u32);
    at(path, |path| {
        super::assets::open(options, path, &flags, open)
    })
    .map(Device::File)
}

struct Channels {
    open: BTreeMap<i64, Channel>,
    latest: i64,
}

impl Channels {
    fn add(&mut self, device: Device, writes: bool) -> i64 {
        self.latest += 1;
        self.open.insert(self.latest, Channel::new(device, writes));
        self.latest
    }
}

impl Service for Channels {
    fn start(options: &Options) -> Channels {
        let streams = [
            (0, Device::standard(StandardStream::Input, None)),
            (
                STDOUT,
                Device::standard(StandardStream::Output, options.stdout.clone()),
            ),
            (
                STDERR,
                Device::standard(StandardStream::Error, options.stderr.clone()),
            ),
        ];
        let channel =
            |(id, device): (i64, Option<Device>)| Some((id, Channel::new(device?, id != 0)));
        Channels {
            open: streams.into_iter().filter_map(channel).collect(),
            latest: STDERR,
        }
    }

    fn idle(&mut self) {
        for (_, channel) in self.open.range_mut(STDOUT..=STDERR) {
            // What could not be written stays in the buffer, and the program's next flush reports it.
            let _ = channel.flush();
        }
    }

    fn finish(&mut self, _: i64) -> Result<(), String> {
        let errors = self
            .open
            .values_mut()
            .filter_map(|channel| channel.flush().err());
        let lost = errors
            .filter(|error| error.kind() != ErrorKind::BrokenPipe)
            .reduce(|first, _| first);
        lost.map_or(Ok(()), |error| {
            Err(format!(
                "the program's output could not be written: {}",
                reason(&error)
            ))
        })
    }
}

enum Device {
    File(File),
    Host(SharedOutput),
}

impl Device {
    fn standard(stream: StandardStream, replacement: Option<SharedOutput>) -> Option<Device> {
        let own = || files::duplicate(stream).ok().map(Device::File);
        replacement.map(Device::Host).or_else(own)
    }

    fn file(&mut self) -> io::Result<&mut File> {
        match self {
            Device::File(file) => Ok(file),
            Device::Host(_) => Err(PosixError::ESPIPE.into()),
        }
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Device::File(file) => files::write(file, bytes),
            Device::Host(output) => {
                let mut writer = output.0.lock().unwrap_or_else(PoisonError::into_inner);
                writer
                    .write_all(bytes)
                    .and_then(|()| writer.flush())
                    .map(|()| bytes.len())
            }
        }
    }
}

struct Channel {
    device: Device,
    writes: bool,
    buffer: Vec<u8>,
    /// The place in the file of the buffer's first byte.
    offset: i64,
    /// How much of the buffer the program has read.
    taken: usize,
    /// There is no line feed from `taken` up to here.
    searched: usize,
}

impl Channel {
    fn new(mut device: Device, writes: bool) -> Channel {
        let offset = device.file().and_then(Seek::stream_position).unwrap_or(0) as i64;
        Channel {
            device,
            writes,
            buffer: Vec::new(),
            offset,
            taken: 0,
            searched: 0,
        }
    }

    fn position(&self) -> i64 {
        self.offset
            + if self.writes {
                self.buffer.len()
            } else {
                self.taken
            } as i64
    }

    fn length(&mut self) -> io::Result<i64> {
        let file = self.device.file()?;
        let (here, end) = (file.stream_position()?, file.seek(SeekFrom::End(0))?);
        file.seek(SeekFrom::Start(here))?;
        Ok(end as i64)
    }

    fn seek(&mut self, offset: i64) -> io::Result<()> {
        self.flush()?;
        if !self.writes && (0..=self.buffer.len() as i64).contains(&(offset - self.offset)) {
            self.taken = (offset - self.offset) as usize;
        } else {
            self.device.file()?.seek(SeekFrom::Start(offset as u64))?;
            self.buffer.clear();
            (self.offset, self.taken) = (offset, 0);
        }
        self.searched = 0;
        Ok(())
    }

    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        for part in bytes.chunks(16 * BUFFER_SIZE) {
            self.buffer.extend_from_slice(part);
            if self.buffer.len() >= BUFFER_SIZE {
                self.flush()?;
            }
        }
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        let mut sent = 0;
        let mut outcome = Ok(());
        while self.writes && sent < self.buffer.len() && outcome.is_ok() {
            match self.device.write(&self.buffer[sent..]) {
                Ok(0) => outcome = Err(ErrorKind::WriteZero.into()),
                Ok(count) => sent += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => outcome = Err(error),
            }
        }
        self.discard(sent);
        outcome
    }

    /// Reads once, after what the buffer still holds. False at the end of the file.
    fn fill(&mut self) -> io::Result<bool> {
        self.discard(self.taken);
        (self.searched, self.taken) = (self.searched.saturating_sub(self.taken), 0);
        let (file, held) = (self.device.file()?, self.buffer.len());
        self.buffer.resize(held + BUFFER_SIZE, 0);
        let count = loop {
            match files::read(file, &mut self.buffer[held..]) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                outcome => break outcome,
            }
        };
        self.buffer
            .truncate(held + count.as_ref().copied().unwrap_or(0));
        Ok(count? > 0)
    }

    fn discard(&mut self, count: usize) {
        self.buffer.drain(..count);
        self.offset += count as i64;
    }

    #[inline]
    fn take(&mut self, most: usize) -> &[u8] {
        let start = self.taken;
        self.taken = self.buffer.len().min(start + most);
        &self.buffer[start..self.taken]
    }

    fn take_line(&mut self) -> Option<Vec<u8>> {
        let from = self.searched.max(self.taken);
        let Some(offset) = self.buffer[from..].iter().position(|&byte| byte == b'\n') else {
            self.searched = self.buffer.len();
            return None;
        };
        let line = self.take(from + offset - self.taken).to_vec();
        self.taken += 1;
        Some(line)
    }
}

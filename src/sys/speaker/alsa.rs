//! Sound on Linux, through ALSA, which also leads to PulseAudio and PipeWire.
//!
//! Its library is loaded when the first sound plays, so rml builds and starts without it.

use std::ffi::{c_char, c_int, c_long, c_uint, c_ulong, c_void};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use libloading::Library;

use super::Feed;

const RATE: u32 = 48_000;
const FRAMES_PER_WRITE: usize = 480;
const LATENCY_MICROSECONDS: c_uint = 50_000;
/// Half of what a write lasts. Without it, a device that discards its input would take a whole core.
const SHORTEST_ROUND: Duration = Duration::from_millis(5);

const STREAM_PLAYBACK: c_int = 0;
/// For opening, so that a device that another program holds is not waited for.
const NONBLOCK: c_int = 1;
const FORMAT_S16: c_int = if cfg!(target_endian = "little") { 2 } else { 3 };
const ACCESS_RW_INTERLEAVED: c_int = 3;

type Pcm = *mut c_void;
type ErrorHandler =
    extern "C" fn(*const c_char, c_int, *const c_char, c_int, *const c_char, *mut c_void);

/// The functions of `libasound`, with the types of its headers.
struct Alsa {
    set_error_handler: unsafe extern "C" fn(ErrorHandler) -> *mut c_void,
    open: unsafe extern "C" fn(*mut Pcm, *const c_char, c_int, c_int) -> c_int,
    set_nonblocking: unsafe extern "C" fn(Pcm, c_int) -> c_int,
    set_params: unsafe extern "C" fn(Pcm, c_int, c_int, c_uint, c_uint, c_int, c_uint) -> c_int,
    write: unsafe extern "C" fn(Pcm, *const c_void, c_ulong) -> c_long,
    recover: unsafe extern "C" fn(Pcm, c_int, c_int) -> c_int,
    drain: unsafe extern "C" fn(Pcm) -> c_int,
    close: unsafe extern "C" fn(Pcm) -> c_int,
}

/// An open device.
struct Playback {
    alsa: Alsa,
    pcm: Pcm,
}

pub fn play(mut feed: Feed, closing: &Receiver<()>, on_open: impl FnOnce()) -> Option<()> {
    let playback = Playback::open(Alsa::load()?)?;
    on_open();
    let mut frames = [[0; 2]; FRAMES_PER_WRITE];
    loop {
        let start = Instant::now();
        feed(&mut frames, RATE);
        playback.write(&frames)?;
        let rest = SHORTEST_ROUND.saturating_sub(start.elapsed());
        if closing.recv_timeout(rest) != Err(RecvTimeoutError::Timeout) {
            // SAFETY: the device is open.
            unsafe { (playback.alsa.drain)(playback.pcm) };
            return Some(());
        }
    }
}

impl Alsa {
    fn load() -> Option<Alsa> {
        // SAFETY: loading this library has no preconditions, and each function has the type of its
        // field. The library is never unloaded, so they stay valid.
        unsafe {
            let library = std::mem::ManuallyDrop::new(Library::new("libasound.so.2").ok()?);
            Some(Alsa {
                set_error_handler: *library.get(b"snd_lib_error_set_local").ok()?,
                open: *library.get(b"snd_pcm_open").ok()?,
                set_nonblocking: *library.get(b"snd_pcm_nonblock").ok()?,
                set_params: *library.get(b"snd_pcm_set_params").ok()?,
                write: *library.get(b"snd_pcm_writei").ok()?,
                recover: *library.get(b"snd_pcm_recover").ok()?,
                drain: *library.get(b"snd_pcm_drain").ok()?,
                close: *library.get(b"snd_pcm_close").ok()?,
            })
        }
    }
}

impl Playback {
    fn open(alsa: Alsa) -> Option<Playback> {
        let mut pcm = std::ptr::null_mut();
        // SAFETY: the handler is for this thread alone, and both pointers are valid during the call.
        let status = unsafe {
            (alsa.set_error_handler)(say_nothing);
            (alsa.open)(&mut pcm, c"default".as_ptr(), STREAM_PLAYBACK, NONBLOCK)
        };
        let playback = (status >= 0).then(|| Playback { alsa, pcm })?;
        let (alsa, access, may_resample) = (&playback.alsa, ACCESS_RW_INTERLEAVED, 1);
        // SAFETY: the device is open.
        let is_ready = unsafe {
            (alsa.set_nonblocking)(pcm, 0) >= 0
                && (alsa.set_params)(
                    pcm,
                    FORMAT_S16,
                    access,
                    2,
                    RATE,
                    may_resample,
                    LATENCY_MICROSECONDS,
                ) >= 0
        };
        is_ready.then_some(playback)
    }

    /// Waits for room. After an underrun or a suspension of the machine, the rest of the frames are
    /// dropped and the device goes on. `None` if it is lost.
    fn write(&self, mut frames: &[[i16; 2]]) -> Option<()> {
        while !frames.is_empty() {
            let (start, count) = (frames.as_ptr().cast(), frames.len() as c_ulong);
            // SAFETY: the device is open, and takes frames of two 16-bit samples.
            let written = unsafe { (self.alsa.write)(self.pcm, start, count) };
            if written <= 0 {
                // SAFETY: the device is open.
                let status = unsafe { (self.alsa.recover)(self.pcm, written as c_int, 1) };
                return (status >= 0).then_some(());
            }
            frames = frames.get(written as usize..)?;
        }
        Some(())
    }
}

impl Drop for Playback {
    fn drop(&mut self) {
        // SAFETY: the device is open, and is not used again.
        unsafe { (self.alsa.close)(self.pcm) };
    }
}

/// ALSA would otherwise print many lines about each device that it does not find.
extern "C" fn say_nothing(
    _file: *const c_char,
    _line: c_int,
    _function: *const c_char,
    _error: c_int,
    _format: *const c_char,
    _arguments: *mut c_void,
) {
}

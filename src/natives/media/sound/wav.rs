//! Writing WAV files of 16-bit samples: a sound, or the mix of a whole run.
//!
//! The mix goes to a scratch file as the run goes, so its length costs no memory and an earlier
//! recording stays whole until the end.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::PathBuf;

use super::mixer::Mixer;
use crate::abi::time::Ticks;
use crate::natives::system::reason;
use crate::source::WithSlashes;
use crate::sys::files::{copy_atomically, scratch_file};

const RATE: u32 = 48_000;
/// The model's clock can jump by years in no time, which must not fill the disk.
const MOST_FRAMES: u64 = 3600 * RATE as u64;
const FRAMES_PER_WRITE: u64 = 4096;

pub struct Soundtrack {
    path: PathBuf,
    /// An error stays, to be reported at the end.
    scratch: io::Result<BufWriter<File>>,
    frames: u64,
    is_cut: bool,
}

impl Soundtrack {
    pub fn new(path: PathBuf) -> Soundtrack {
        let start = |mut file: File| file.write_all(&header(RATE, 2, 0)).map(|()| file);
        Soundtrack {
            path,
            scratch: scratch_file().and_then(start).map(BufWriter::new),
            frames: 0,
            is_cut: false,
        }
    }

    /// Adds what the mixer plays up to that time.
    pub fn reach(&mut self, time: Ticks, mixer: &mut Mixer) {
        let end = (time.seconds() * f64::from(RATE)).round() as u64;
        self.is_cut |= end > MOST_FRAMES;
        let mut frames = Vec::new();
        while self.frames < end.min(MOST_FRAMES)
            && let Ok(scratch) = &mut self.scratch
        {
            let count = (end.min(MOST_FRAMES) - self.frames).min(FRAMES_PER_WRITE);
            frames.resize(count as usize, [0; 2]);
            mixer.mix(&mut frames, RATE);
            let samples = frames.as_flattened_mut();
            samples
                .iter_mut()
                .for_each(|sample| *sample = sample.to_le());
            self.frames += count;
            if let Err(error) = scratch.write_all(bytemuck::cast_slice(samples)) {
                self.scratch = Err(error);
            }
        }
    }

    pub fn finish(self) -> Result<(), String> {
        let saved = self.scratch.and_then(|scratch| {
            let mut file = scratch.into_inner()?;
            file.rewind()?;
            file.write_all(&header(RATE, 2, 4 * self.frames as usize))?;
            copy_atomically(&self.path, file)
        });
        let path = self.path.with_slashes();
        match saved {
            Err(error) => Err(format!("cannot save {path}: {}", reason(&error))),
            Ok(()) if self.is_cut => Err(format!("{path} holds only the first hour of the run")),
            Ok(()) => Ok(()),
        }
    }
}

/// What comes before that many bytes of samples.
pub fn header(rate: u32, channels: usize, bytes: usize) -> Vec<u8> {
    const INTEGERS: u16 = 1;
    let (bytes, frame_size) = (bytes as u32, 2 * channels as u16);
    let parts: [&[u8]; 12] = [
        b"RIFF",
        &(36 + bytes).to_le_bytes(),
        b"WAVEfmt ",
        &16_u32.to_le_bytes(),
        &INTEGERS.to_le_bytes(),
        &(channels as u16).to_le_bytes(),
        &rate.to_le_bytes(),
        &(rate * u32::from(frame_size)).to_le_bytes(),
        &frame_size.to_le_bytes(),
        &16_u16.to_le_bytes(),
        b"data",
        &bytes.to_le_bytes(),
    ];
    parts.concat()
}

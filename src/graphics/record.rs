//! Saving what a program shows: its last frame as a PNG, or all of them as a GIF.
//!
//! A GIF is written to a scratch file as the run goes, each frame as the rectangle that changed, so
//! memory holds three pictures however long the run. An earlier recording stays whole until the end.

use std::fs::File;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::canvas::{Canvas, Colour, Size, channels};
use crate::sys::files::{copy_atomically, scratch_file, write_atomically};

/// In hundredths of a second. Viewers slow down a frame that claims to be shorter.
const SHORTEST_FRAME: u64 = 2;

pub struct Recording {
    pub path: PathBuf,
    seconds_per_instant: f64,
    /// The instant of the latest frame, and the periods from the film's start to it.
    latest: Option<(i64, u64)>,
    /// `None` before the first frame of a GIF. An error stays, to be reported at the end.
    film: Option<io::Result<Film>>,
}

impl Recording {
    pub fn new(path: PathBuf, seconds_per_instant: f64) -> Recording {
        Recording {
            path,
            seconds_per_instant,
            latest: None,
            film: None,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.latest.is_none()
    }

    /// Adds what is shown from that instant on.
    pub fn add(&mut self, frame: &Canvas, instant: i64) {
        let time = self.advance(instant);
        if (self.path.extension()).is_some_and(|extension| extension.eq_ignore_ascii_case("gif")) {
            let picture = Still {
                colours: frame.colours().collect(),
                size: frame.size(),
            };
            self.film = Some(match self.film.take() {
                None => Film::start(picture),
                Some(film) => film.and_then(|mut film| film.add(picture, time).map(|()| film)),
            });
        }
    }

    pub fn finish(mut self, last: &Canvas, instants: i64) -> io::Result<()> {
        let end = self.advance(instants);
        match self.film {
            Some(film) => copy_atomically(&self.path, film?.finish(end)?),
            None => save_png(&self.path, last),
        }
    }

    /// Gives the film's time in hundredths of a second. Each of the frames of one instant lasts a
    /// whole period.
    fn advance(&mut self, instant: i64) -> u64 {
        let since = |(before, periods): (i64, u64)| periods + (instant - before).max(1) as u64;
        let periods = self.latest.map_or(0, since);
        self.latest = Some((instant, periods));
        (periods as f64 * self.seconds_per_instant * 100.0).round() as u64
    }
}

fn save_png(path: &Path, canvas: &Canvas) -> io::Result<()> {
    let Size { width, height } = canvas.size();
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&canvas.colours().flat_map(channels).collect::<Vec<u8>>())?;
    writer.finish()?;
    write_atomically(path, &bytes)
}

#[derive(Clone, PartialEq)]
struct Still {
    colours: Vec<Colour>,
    size: Size,
}

struct Film {
    encoder: gif::Encoder<BufWriter<File>>,
    /// What the written frames show in the end, and how long they last.
    written: Option<Still>,
    length: u64,
    /// What follows them, held back until its end is known.
    pending: Still,
    largest: Size,
}

impl Film {
    fn start(first: Still) -> io::Result<Film> {
        let (file, size) = (BufWriter::new(scratch_file()?), first.size);
        let mut encoder = gif::Encoder::new(file, size.width as u16, size.height as u16, &[])
            .map_err(io::Error::other)?;
        encoder
            .set_repeat(gif::Repeat::Infinite)
            .map_err(io::Error::other)?;
        Ok(Film {
            encoder,
            written: None,
            length: 0,
            pending: first,
            largest: size,
        })
    }

    /// A picture too short to show gives its time to the next one.
    fn add(&mut self, picture: Still, time: u64) -> io::Result<()> {
        if picture != self.pending && time.saturating_sub(self.length) >= SHORTEST_FRAME {
            self.write_pending(time)?;
        }
        self.pending = picture;
        Ok(())
    }

    fn write_pending(&mut self, end: u64) -> io::Result<()> {
        let Still { colours, size } = &self.pending;
        let mut change = match &self.written {
            Some(before) if before.size == *size => changes(&before.colours, colours, *size),
            _ => Some(frame(colours, *size)),
        };
        // One frame can last 655 seconds. The rest of a longer time goes to frames of one pixel.
        let length = end - self.length;
        let parts = length.div_ceil(u16::MAX.into()).min(u16::MAX.into());
        for part in 0..parts {
            let pixel = || {
                frame(
                    &colours[..1],
                    Size {
                        width: 1,
                        height: 1,
                    },
                )
            };
            let delay = u16::try_from(length.saturating_add(part) / parts).unwrap_or(u16::MAX);
            let frame = gif::Frame {
                delay,
                ..change.take().unwrap_or_else(pixel)
            };
            self.encoder.write_frame(&frame).map_err(io::Error::other)?;
        }
        self.largest.width = self.largest.width.max(size.width);
        self.largest.height = self.largest.height.max(size.height);
        (self.written, self.length) = (Some(self.pending.clone()), end);
        Ok(())
    }

    fn finish(mut self, end: u64) -> io::Result<File> {
        self.write_pending(end.max(self.length.saturating_add(SHORTEST_FRAME)))?;
        let mut file = self.encoder.into_inner().map_err(io::Error::other)?;
        // The film's size follows its signature, and is only known now.
        file.seek(SeekFrom::Start(b"GIF89a".len() as u64))?;
        file.write_all(&(self.largest.width as u16).to_le_bytes())?;
        file.write_all(&(self.largest.height as u16).to_le_bytes())?;
        Ok(file.into_inner()?)
    }
}

/// The smallest rectangle that holds all the differences, if there are any.
fn changes(before: &[Colour], after: &[Colour], size: Size) -> Option<gif::Frame<'static>> {
    let (mut left, mut right, mut top, mut bottom) = (size.width, 0, size.height, 0);
    for (y, (old, new)) in before
        .chunks(size.width)
        .zip(after.chunks(size.width))
        .enumerate()
    {
        if old != new {
            let differs = |&x: &usize| old[x] != new[x];
            left = (0..left).find(differs).unwrap_or(left);
            right = (right..size.width).rfind(differs).map_or(right, |x| x + 1);
            (top, bottom) = (top.min(y), y + 1);
        }
    }
    if top >= bottom {
        return None;
    }
    let rows = after.chunks(size.width).take(bottom).skip(top);
    let cropped: Vec<Colour> = rows.flat_map(|row| &row[left..right]).copied().collect();
    let size = Size {
        width: right - left,
        height: bottom - top,
    };
    Some(gif::Frame {
        left: left as u16,
        top: top as u16,
        ..frame(&cropped, size)
    })
}

/// Exact for up to 256 colours; more are approximated.
fn frame(colours: &[Colour], size: Size) -> gif::Frame<'static> {
    let (width, height) = (size.width as u16, size.height as u16);
    match with_palette(colours) {
        Some((indices, palette)) => {
            gif::Frame::from_palette_pixels(width, height, indices, palette, None)
        }
        None => {
            let bytes: Vec<u8> = colours.iter().copied().flat_map(channels).collect();
            gif::Frame::from_rgb_speed(width, height, &bytes, 20)
        }
    }
}

fn with_palette(colours: &[Colour]) -> Option<(Vec<u8>, Vec<u8>)> {
    let mut known = FxHashMap::default();
    let (mut indices, mut palette) = (Vec::with_capacity(colours.len()), Vec::new());
    for run in colours.chunk_by(|a, b| a == b) {
        let count = known.len();
        let index = *known.entry(run[0]).or_insert_with(|| {
            palette.extend(channels(run[0]));
            count
        });
        indices.resize(indices.len() + run.len(), u8::try_from(index).ok()?);
    }
    Some((indices, palette))
}

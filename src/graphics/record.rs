//! Saving what a program shows: its last frame as a PNG, or all of them as a GIF.
//!
//! A GIF is written as the run goes, each frame as the rectangle that changed, so memory holds
//! two frames however long the run.

use std::fs::File;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::canvas::{Canvas, Colour, Size, channels};

pub struct Recording {
    pub path: PathBuf,
    seconds_per_frame: f64,
    /// `None` before the first frame of a GIF. An error stays, to be reported at the end.
    film: Option<io::Result<Film>>,
}

impl Recording {
    pub fn new(path: PathBuf, seconds_per_frame: f64) -> Recording {
        Recording {
            path,
            seconds_per_frame,
            film: None,
        }
    }

    pub fn add(&mut self, frame: &Canvas) {
        if self
            .path
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("gif"))
        {
            self.film = Some(match self.film.take() {
                None => Film::start(&self.path, self.seconds_per_frame, frame),
                Some(film) => film.and_then(|mut film| film.add(frame).map(|()| film)),
            });
        }
    }

    pub fn finish(mut self, last: &Canvas) -> io::Result<()> {
        if self.film.is_none() {
            self.add(last);
        }
        match self.film {
            Some(film) => film?.finish(),
            None => save_png(&self.path, last),
        }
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
    std::fs::write(path, bytes)
}

struct Film {
    encoder: gif::Encoder<BufWriter<File>>,
    /// In hundredths of a second.
    delay: u16,
    /// The latest frame, held back since a repeat of it only makes it last longer.
    pending: gif::Frame<'static>,
    latest: Vec<Colour>,
    size: Size,
    largest: Size,
}

impl Film {
    fn start(path: &Path, seconds_per_frame: f64, first: &Canvas) -> io::Result<Film> {
        let (file, size) = (BufWriter::new(File::create(path)?), first.size());
        let mut encoder = gif::Encoder::new(file, size.width as u16, size.height as u16, &[])
            .map_err(io::Error::other)?;
        encoder
            .set_repeat(gif::Repeat::Infinite)
            .map_err(io::Error::other)?;
        // Viewers slow down what claims to be faster than 50 frames a second.
        let delay = ((seconds_per_frame * 100.0).round() as u16).max(2);
        let latest: Vec<Colour> = first.colours().collect();
        let pending = gif::Frame {
            delay,
            ..frame(&latest, size)
        };
        Ok(Film {
            encoder,
            delay,
            pending,
            latest,
            size,
            largest: size,
        })
    }

    fn add(&mut self, canvas: &Canvas) -> io::Result<()> {
        let (colours, size): (Vec<Colour>, Size) = (canvas.colours().collect(), canvas.size());
        let next = if size == self.size {
            changes(&self.latest, &colours, size)
        } else {
            Some(frame(&colours, size))
        };
        let Some(next) = next else {
            self.pending.delay = self.pending.delay.saturating_add(self.delay);
            return Ok(());
        };
        self.encoder
            .write_frame(&self.pending)
            .map_err(io::Error::other)?;
        self.pending = gif::Frame {
            delay: self.delay,
            ..next
        };
        self.largest.width = self.largest.width.max(size.width);
        self.largest.height = self.largest.height.max(size.height);
        (self.latest, self.size) = (colours, size);
        Ok(())
    }

    fn finish(mut self) -> io::Result<()> {
        self.encoder
            .write_frame(&self.pending)
            .map_err(io::Error::other)?;
        let mut file = self.encoder.into_inner().map_err(io::Error::other)?;
        // The film's size follows its signature, and is only known now.
        file.seek(SeekFrom::Start(b"GIF89a".len() as u64))?;
        file.write_all(&(self.largest.width as u16).to_le_bytes())?;
        file.write_all(&(self.largest.height as u16).to_le_bytes())?;
        file.flush()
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

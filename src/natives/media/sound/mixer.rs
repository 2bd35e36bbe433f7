//! Adds up the sounds that are playing, at any rate.
//!
//! A voice counts the frames that it has given, and its place in its sound is an exact fraction of
//! that. So it never drifts, and the result does not depend on how many frames are asked for at once.

use std::sync::Arc;

/// One that starts while this many are playing or paused is not heard.
const MOST_VOICES: usize = 256;
const FRAMES_PER_ROUND: usize = 512;

/// A frame has a sample for each channel, of which there are one or two. A sample is 16 bits, with
/// the low byte first.
pub struct Clip<Bytes> {
    pub rate: u32,
    pub channels: usize,
    pub samples: Bytes,
}

/// From 1, and never used twice.
#[derive(Clone, Copy, PartialEq)]
pub struct VoiceId(pub i64);

pub struct Mixer {
    pub volume: f32,
    voices: Vec<Voice>,
    started: i64,
}

struct Voice {
    id: VoiceId,
    clip: Clip<Arc<[u8]>>,
    /// Left and right.
    gains: [f32; 2],
    repeats: bool,
    is_paused: bool,
    given: u64,
}

impl Mixer {
    pub fn new() -> Mixer {
        Mixer {
            volume: 1.0,
            voices: Vec::new(),
            started: 0,
        }
    }

    /// Voices of one sound share their copy of it.
    pub fn start(&mut self, clip: Clip<&[u8]>, gains: [f32; 2], repeats: bool) -> Option<VoiceId> {
        if self.voices.len() >= MOST_VOICES || clip.samples.is_empty() {
            return None;
        }
        let mut copies = self.voices.iter().map(|voice| &voice.clip.samples);
        let copy = copies.find(|copy| copy[..] == *clip.samples).cloned();
        self.started += 1;
        self.voices.push(Voice {
            id: VoiceId(self.started),
            clip: Clip {
                rate: clip.rate,
                channels: clip.channels,
                samples: copy.unwrap_or_else(|| clip.samples.into()),
            },
            gains,
            repeats,
            is_paused: false,
            given: 0,
        });
        Some(VoiceId(self.started))
    }

    pub fn stop(&mut self, id: VoiceId) {
        self.voices.retain(|voice| voice.id != id);
    }

    pub fn set_paused(&mut self, id: VoiceId, is_paused: bool) {
        if let Some(voice) = self.voices.iter_mut().find(|voice| voice.id == id) {
            voice.is_paused = is_paused;
        }
    }

    pub fn is_silent(&self) -> bool {
        self.voices.iter().all(|voice| voice.is_paused)
    }

    /// Gives the next frames. `rate` is the same at every call. What is too loud is clipped.
    pub fn mix(&mut self, frames: &mut [[i16; 2]], rate: u32) {
        for frames in frames.chunks_mut(FRAMES_PER_ROUND) {
            let sums = &mut [[0.0; 2]; FRAMES_PER_ROUND][..frames.len()];
            (self.voices).retain_mut(|voice| voice.is_paused || voice.add_to(sums, rate.into()));
            for (frame, sum) in frames.iter_mut().zip(sums) {
                *frame = sum.map(|sum| to_sample(sum * self.volume));
            }
        }
    }
}

/// The nearest 16-bit sample.
pub fn to_sample(level: f32) -> i16 {
    (level + 0.5_f32.copysign(level)) as i16
}

impl Voice {
    /// Says whether it has more to give.
    fn add_to(&mut self, sums: &mut [[f32; 2]], rate: u64) -> bool {
        let length = (self.clip.samples.len() / 2 / self.clip.channels) as u64;
        for sum in sums {
            let place = self.given * u64::from(self.clip.rate);
            let (frame, fraction) = (place / rate, (place % rate) as f32 / rate as f32);
            if frame >= length && !self.repeats {
                return false;
            }
            let around = [frame.saturating_sub(1), frame, frame + 1, frame + 2].map(|frame| {
                let frame = match frame {
                    _ if frame < length => frame,
                    _ if self.repeats => frame % length,
                    _ => length - 1,
                };
                self.frame(frame as usize)
            });
            for side in 0..2 {
                sum[side] += self.gains[side] * curve(around.map(|frame| frame[side]), fraction);
            }
            self.given += 1;
        }
        true
    }

    fn frame(&self, index: usize) -> [f32; 2] {
        let (samples, channels) = (self.clip.samples.as_chunks().0, self.clip.channels);
        [0, channels - 1].map(|side| i16::from_le_bytes(samples[index * channels + side]).into())
    }
}

/// The Catmull-Rom curve through four samples, that far from the second to the third.
fn curve([a, b, c, d]: [f32; 4], t: f32) -> f32 {
    let cubic = 3.0 * (b - c) + d - a;
    let square = 2.0 * a - 5.0 * b + 4.0 * c - d;
    b + 0.5 * t * (c - a + t * (square + t * cubic))
}

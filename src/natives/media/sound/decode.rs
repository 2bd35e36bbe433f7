//! Reading WAV and Ogg Vorbis files. What a file holds says which it is, whatever its name.
//!
//! A player skips what it cannot read. Here a file that gives less than it promises is refused.

use std::io::{Cursor, ErrorKind};

use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error as DecodeFailure;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::MediaSourceStream;

use super::mixer::{Clip, to_sample};
use super::{MOST_SAMPLES, RATES};

const CUT_SHORT: &str = "it is cut short";

/// `is_wanted` is asked as the samples grow, with their size in bytes, and the result is `None` once
/// it says no. An error is a reason for the user, without the file's name.
pub fn decode(
    file: &[u8],
    is_wanted: impl Fn(usize) -> bool,
) -> Result<Option<Clip<Vec<u8>>>, String> {
    let has_length = check_container(file)?;
    let stream = MediaSourceStream::new(Box::new(Cursor::new(file)), Default::default());
    let probe = symphonia::default::get_probe();
    let reader = probe.probe(&Hint::new(), stream, Default::default(), Default::default());
    let mut reader = reader.map_err(explain)?;
    let mut track = AudioTrack::first_of(&*reader)?;
    let mut clip = Clip {
        rate: track.rate,
        channels: if track.channels == 2 { 2 } else { 1 },
        samples: Vec::new(),
    };
    let (mut promised, mut levels) = (track.frames, Vec::<f32>::new());
    while is_wanted(clip.samples.len()) {
        match reader.next_packet() {
            Ok(Some(packet)) if packet.track_id == track.id => {
                let decoded = track.decoder.decode(&packet).map_err(explain)?;
                decoded.copy_to_vec_interleaved(&mut levels);
                append(&mut clip, &levels, track.channels)?;
            }
            Ok(Some(_)) => {}
            // Ogg files can be joined end to end.
            Err(DecodeFailure::ResetRequired) => {
                let next = AudioTrack::first_of(&*reader)?;
                if (next.rate, next.channels) != (track.rate, track.channels) {
                    return Err("the parts of this file differ in rate or in channels".into());
                }
                (promised, track) = (promised.saturating_add(next.frames), next);
            }
            Err(error) if !is_end(&error) => return Err(explain(error)),
            _ if has_length && ((clip.samples.len() / 2 / clip.channels) as u64) < promised => {
                return Err(damaged("a part of it is missing"));
            }
            _ => return Ok(Some(clip)),
        }
    }
    Ok(None)
}

struct AudioTrack {
    id: u32,
    rate: u32,
    channels: usize,
    /// 0 if the file does not say.
    frames: u64,
    decoder: Box<dyn AudioDecoder>,
}

impl AudioTrack {
    fn first_of(reader: &dyn FormatReader) -> Result<AudioTrack, String> {
        let track = reader.default_track(TrackType::Audio);
        let found = track.and_then(|track| Some((track, track.codec_params.as_ref()?.audio()?)));
        let (track, format) = found.ok_or_else(|| damaged("it holds no sound"))?;
        let rate = format.sample_rate.unwrap_or(0);
        if !RATES.contains(&rate) {
            let (least, most) = RATES.into_inner();
            return Err(format!(
                "its rate is {rate} Hz, and not from {least} to {most}"
            ));
        }
        let codecs = symphonia::default::get_codecs();
        let decoder = codecs.make_audio_decoder(format, &AudioDecoderOptions::default());
        Ok(AudioTrack {
            id: track.id,
            rate,
            channels: format.channels.as_ref().map_or(1, |all| all.count().max(1)),
            frames: track.num_frames.unwrap_or(0),
            decoder: decoder.map_err(explain)?,
        })
    }
}

/// More than two channels become one.
fn append(clip: &mut Clip<Vec<u8>>, levels: &[f32], channels: usize) -> Result<(), String> {
    let merged = channels / clip.channels;
    if clip.samples.len() / 2 + levels.len() / merged > MOST_SAMPLES {
        return Err(format!("this sound has more than {MOST_SAMPLES} samples"));
    }
    for levels in levels.chunks_exact(merged) {
        let mean = levels.iter().sum::<f32>() / merged as f32;
        clip.samples.extend(to_sample(mean * 32768.0).to_le_bytes());
    }
    Ok(())
}

/// Says whether the length that the file states can be trusted. A WAV file that was written to a
/// pipe states one of 2 GiB or near it, or more.
fn check_container(file: &[u8]) -> Result<bool, String> {
    let other = match file {
        [
            b'R',
            b'I',
            b'F',
            b'F',
            _,
            _,
            _,
            top,
            b'W',
            b'A',
            b'V',
            b'E',
            ..,
        ] => {
            return Ok(*top < 0x7F);
        }
        _ if file.starts_with(b"OggS") && file.get(28..36) == Some(b"OpusHead") => "an Opus",
        [b'O', b'g', b'g', b'S', ..] => return check_pages(file).map(|()| true),
        [] => return Err("this file is empty".into()),
        [b'I', b'D', b'3', ..] | [0xFF, 0xE0..=0xFF, ..] => "an MP3",
        [b'f', b'L', b'a', b'C', ..] => "a FLAC",
        _ => return Err("this is not a WAV or Ogg file".into()),
    };
    Err(format!(
        "this is {other} file; save it as WAV or Ogg Vorbis"
    ))
}

/// An Ogg file states its length only on its last page, so that must be there.
fn check_pages(mut rest: &[u8]) -> Result<(), String> {
    const HEADER: usize = 27;
    const ENDS_STREAM: u8 = 4;
    let after_page = |page: &'_ [u8]| {
        let parts = page.get(HEADER..HEADER + usize::from(*page.get(HEADER - 1)?))?;
        let body: usize = parts.iter().copied().map(usize::from).sum();
        Some(HEADER + parts.len() + body).filter(|&end| end <= page.len())
    };
    let mut has_ended = false;
    while rest.starts_with(b"OggS") {
        let end = after_page(rest).ok_or_else(|| damaged(CUT_SHORT))?;
        (has_ended, rest) = (rest[5] & ENDS_STREAM != 0, &rest[end..]);
    }
    has_ended.then_some(()).ok_or_else(|| damaged(CUT_SHORT))
}

fn is_end(error: &DecodeFailure) -> bool {
    matches!(error, DecodeFailure::IoError(error) if error.kind() == ErrorKind::UnexpectedEof)
}

fn explain(error: DecodeFailure) -> String {
    if is_end(&error) {
        damaged(CUT_SHORT)
    } else {
        damaged(&error.to_string())
    }
}

fn damaged(detail: &str) -> String {
    format!("this file is damaged or of an unknown kind ({detail})")
}

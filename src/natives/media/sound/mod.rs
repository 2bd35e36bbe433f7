//! The natives of `Sound`.
//!
//! A sound is a record of its rate, its number of channels and a string of its samples. While it
//! plays it is a *voice* of the mixer, which has a copy outside the heap for the device's thread.

mod decode;
mod mixer;
mod output;
mod wav;

use super::{decoding, read_whole, write_whole};
use crate::abi::prim::Predefined;
use crate::heap::{Heap, Word};
use crate::natives::arrays::ensure_room;
use crate::runtime::{Raise, Runtime};
use mixer::{Clip, VoiceId};
use output::SoundOutput;

/// Those of all channels together: 256 MiB, or 23 minutes of stereo at 48 kHz.
const MOST_SAMPLES: usize = 1 << 27;
const RATES: std::ops::RangeInclusive<u32> = 1000..=384_000;

natives! {
    [Environment]
    fn sound_load(rt: &mut Runtime, name: &[u8]) -> Result<Word, Raise> {
        let (file, stop, room) = (read_whole(rt, name)?, rt.interrupts.handle(), rt.heap.room());
        let is_wanted = |bytes: usize| bytes <= room && !stop.is_pending();
        let clip = decoding(name, || decode::decode(&file, is_wanted))?;
        rt.interrupts.check()?;
        let clip = clip.ok_or(Raise::plain(Predefined::OutOfMemory))?;
        ensure_room(&rt.heap, 2 * clip.samples.len())?;
        let samples = rt.heap.string(&clip.samples);
        Ok(rt.heap.block(0, &[Word::int(clip.rate.into()), Word::int(clip.channels as i64), samples]))
    }

    [World]
    fn sound_save(rt: &mut Runtime, sound: Word, name: &[u8]) -> Result<(), Raise> {
        let Clip { rate, channels, samples } = clip(&rt.heap, sound);
        ensure_room(&rt.heap, samples.len())?;
        write_whole(name, Ok([&wav::header(rate, channels, samples.len()), samples].concat()))
    }

    // Gives 0 if it will not be heard. Otherwise the voice is silent whenever the timer stands still
    // of the `work` that the running branch must begin next.
    [World, accidents]
    fn sound_begin(rt: &mut Runtime, sound: Word, left: f64, right: f64, repeats: bool) -> Result<i64, Raise> {
        if let Some(notice) = rt.service::<SoundOutput>().open() {
            rt.note(notice);
        }
        let (now, clip) = (rt.scheduler.clock(), clip(&rt.heap, sound));
        let deck = rt.services.get::<SoundOutput>(&rt.options).deck();
        let Some(deck) = deck else { return Ok(0) };
        ensure_room(&rt.heap, clip.samples.len())?;
        let voice = deck.change(now, |mixer| mixer.start(clip, [left as f32, right as f32], repeats));
        let Some(voice) = voice else { return Ok(0) };
        rt.scheduler.observe_work(Box::new(move |now, is_stopped| {
            deck.change(now, |mixer| mixer.set_paused(voice, is_stopped));
        }));
        Ok(voice.0)
    }

    // A voice that has had its time is left to end by itself, since a device may be behind.
    [World]
    fn sound_end(rt: &mut Runtime, voice: i64, is_cut: bool) {
        let now = rt.scheduler.clock();
        if let Some(deck) = rt.service::<SoundOutput>().deck() {
            deck.change(now, |mixer| if is_cut { mixer.stop(VoiceId(voice)) } else { mixer.set_paused(VoiceId(voice), false) });
        }
    }

    [World]
    fn sound_set_volume(rt: &mut Runtime, volume: f64) {
        let now = rt.scheduler.clock();
        if let Some(deck) = rt.service::<SoundOutput>().deck() {
            deck.change(now, |mixer| mixer.volume = volume as f32);
        }
    }
}

/// The run is over. Makes the file of `--sound` as long as the run, even if nothing was played.
pub fn finish_sound(rt: &mut Runtime) {
    let now = rt.scheduler.clock();
    if rt.options.sound.is_some()
        && let Some(deck) = rt.service::<SoundOutput>().deck()
    {
        deck.change(now, |_| ());
    }
}

fn clip(heap: &Heap, sound: Word) -> Clip<&[u8]> {
    Clip {
        rate: sound.field(0).as_int() as u32,
        channels: sound.field(1).as_int() as usize,
        samples: heap.bytes(sound.field(2)),
    }
}

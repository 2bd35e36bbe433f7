//! Where one program's sound goes: to the device, to a file, or nowhere.
//!
//! A device draws on the mixer in real time, from its own thread. A file draws on it just before
//! each change, up to the time on the program's clock, so it does not depend on the machine's speed.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::mixer::Mixer;
use super::wav::Soundtrack;
use crate::abi::time::Ticks;
use crate::runtime::{Options, Service};
use crate::sys::speaker::Speaker;

/// At the end of a run, a device may be a little behind the program's clock.
const LONGEST_TAIL: Duration = Duration::from_secs(1);

pub struct SoundOutput {
    /// `None` if nothing can be heard.
    deck: Option<SharedDeck>,
    /// Whether the device is still to be opened.
    wants_speaker: bool,
    speaker: Option<Speaker>,
}

#[derive(Clone)]
pub struct SharedDeck(Arc<Mutex<Deck>>);

struct Deck {
    mixer: Mixer,
    soundtrack: Option<Soundtrack>,
}

impl Service for SoundOutput {
    fn start(options: &Options) -> SoundOutput {
        let soundtrack = options.sound.clone().map(Soundtrack::new);
        let wants_speaker = soundtrack.is_none() && !options.headless;
        let deck = (wants_speaker || soundtrack.is_some()).then(|| Deck {
            mixer: Mixer::new(),
            soundtrack,
        });
        SoundOutput {
            deck: deck.map(|deck| SharedDeck(Arc::new(Mutex::new(deck)))),
            wants_speaker,
            speaker: None,
        }
    }

    fn finish(&mut self, _: i64) -> Result<(), String> {
        let Some(deck) = self.deck.take() else {
            return Ok(());
        };
        let end = Instant::now() + LONGEST_TAIL;
        while self.speaker.is_some() && !deck.lock().mixer.is_silent() && Instant::now() < end {
            std::thread::sleep(Duration::from_millis(5));
        }
        self.speaker = None;
        let soundtrack = deck.lock().soundtrack.take();
        soundtrack.map_or(Ok(()), Soundtrack::finish)
    }
}

impl SoundOutput {
    /// Opens the device if that is still to be done. Gives a notice for the user if there is none.
    pub fn open(&mut self) -> Option<&'static str> {
        let deck = self.deck().filter(|_| self.wants_speaker)?;
        self.wants_speaker = false;
        self.speaker = Speaker::open(Box::new(move |frames, rate| {
            deck.lock().mixer.mix(frames, rate);
        }));
        (self.deck.take_if(|_| self.speaker.is_none()))
            .map(|_| "there is no sound device, so nothing is heard (`--sound FILE.wav` saves it)")
    }

    pub fn deck(&self) -> Option<SharedDeck> {
        self.deck.clone()
    }
}

impl SharedDeck {
    /// Changes what is played, from that time on the program's clock.
    pub fn change<T>(&self, now: Ticks, change: impl FnOnce(&mut Mixer) -> T) -> T {
        let Deck { mixer, soundtrack } = &mut *self.lock();
        if let Some(soundtrack) = soundtrack {
            soundtrack.reach(now, mixer);
        }
        change(mixer)
    }

    fn lock(&self) -> MutexGuard<'_, Deck> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

//! The default sound device. It has a thread of its own, which asks for samples as it needs them.
//!
//! Each system's file supplies `play`. It opens the device, calls `on_open`, and plays until the
//! other end of `closing` is dropped and what it was given has been heard.

#[cfg(all(feature = "window", target_os = "linux"))]
#[path = "alsa.rs"]
mod device;
#[cfg(all(feature = "window", any(target_os = "macos", windows)))]
#[path = "cpal.rs"]
mod device;
#[cfg(not(all(
    feature = "window",
    any(target_os = "linux", target_os = "macos", windows)
)))]
#[path = "absent.rs"]
mod device;

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::Duration;

/// A sound server that takes longer than this to open or to close is given up.
const PATIENCE: Duration = Duration::from_secs(3);

/// Fills frames of a left and a right sample, given how many of them make a second.
pub type Feed = Box<dyn FnMut(&mut [[i16; 2]], u32) + Send>;

pub struct Speaker {
    closing: Option<Sender<()>>,
    /// Gets a message when the device is open, and is cut off when its thread ends.
    news: Receiver<()>,
}

impl Speaker {
    /// `None` if there is no device. The feed is dropped if the device is lost.
    pub fn open(feed: Feed) -> Option<Speaker> {
        let ((closing, closed), (teller, news)) = (mpsc::channel(), mpsc::channel());
        let play = move || device::play(feed, &closed, || _ = teller.send(()));
        let builder = thread::Builder::new().name("speaker".into());
        builder.spawn(play).ok()?;
        news.recv_timeout(PATIENCE).ok()?;
        Some(Speaker {
            closing: Some(closing),
            news,
        })
    }
}

impl Drop for Speaker {
    fn drop(&mut self) {
        self.closing = None;
        self.news.recv_timeout(PATIENCE).ok();
    }
}

//! One program's graphics: its pen, its picture, and the window and the recording if it has them.
//!
//! A frame of a recording is what `synchronize` shows. For a program that draws straight to the
//! window, it is the picture at the end of each instant that changed it, and before it is cleared.

use std::io;
use std::path::Path;
use std::sync::{Arc, MutexGuard};

use super::canvas::{Canvas, Size};
use super::record::Recording;
use super::shapes::Pen;
use super::text::Font;
use super::window::{Scene, SharedScene, Window};
use crate::runtime::{Doorbell, Options, Service};
use crate::source::WithSlashes;
use crate::sys::errors::reason;
use crate::sys::window::Surface;

/// Without a window, a program that looks for input this often in one instant, and draws nothing
/// meanwhile, is waiting for it.
const MOST_POLLS: u64 = 5_000_000;
const USUAL_SECONDS_PER_FRAME: f64 = 0.04;

pub struct Studio {
    pub pen: Pen,
    pub font: Font,
    pub has_read_input: bool,
    /// Outlives the window, for the recording.
    scene: SharedScene,
    window: Option<Window>,
    is_headless: bool,
    /// The instant at which the window was first opened.
    opening: Option<i64>,
    title: String,
    recording: Option<Recording>,
    /// Whether the window shows drawing that is in no frame yet.
    has_news: bool,
    /// The latest instant that drew or polled, and the polls since it began or drew.
    instant: i64,
    polls: u64,
}

impl Service for Studio {
    fn start(options: &Options) -> Studio {
        let program = options
            .arguments
            .first()
            .map(|name| String::from_utf8_lossy(name));
        let name = program
            .as_deref()
            .and_then(|name| Path::new(name).file_stem()?.to_str());
        let pace = options
            .sampling
            .filter(|period| *period > 0.0)
            .unwrap_or(USUAL_SECONDS_PER_FRAME);
        Studio {
            pen: Pen::default(),
            font: Font::default(),
            has_read_input: false,
            scene: SharedScene::new(Size {
                width: 1,
                height: 1,
            }),
            window: None,
            is_headless: options.headless,
            opening: None,
            title: name.unwrap_or("rml").to_owned(),
            recording: options
                .record
                .clone()
                .map(|path| Recording::new(path, pace)),
            has_news: false,
            instant: 0,
            polls: 0,
        }
    }

    fn finish(&mut self, instants: i64) -> Result<(), String> {
        self.close();
        let (Some(mut recording), Some(opening)) = (self.recording.take(), self.opening) else {
            return Ok(());
        };
        if recording.is_empty() {
            recording.add(self.scene().screen.shown(), opening);
        }
        let path = recording.path.clone();
        let explain =
            |error: io::Error| format!("cannot save {}: {}", path.with_slashes(), reason(&error));
        recording
            .finish(self.scene().screen.shown(), instants)
            .map_err(explain)
    }
}

impl Studio {
    /// Gives a notice for the user the first time that no window can be opened.
    pub fn open(
        &mut self,
        instant: i64,
        size: Size,
        doorbell: Arc<Doorbell>,
        on_close: impl FnOnce() + Send + 'static,
    ) -> Option<String> {
        (self.pen, self.font) = Default::default();
        self.scene = SharedScene::new(size);
        self.scene().doorbell = doorbell;
        self.opening.get_or_insert(instant);
        if self.is_headless {
            return None;
        }
        let window = Window::open(self.scene.clone(), &self.title, on_close);
        let notice = window.as_ref().err().map(|error| {
            format!("{error}, so graphics are drawn in memory (`--record FILE` saves them)")
        });
        (self.is_headless, self.window) = (window.is_err(), window.ok());
        notice
    }

    pub fn close(&mut self) {
        self.end_frame();
        self.window = None;
    }

    pub fn has_window(&self) -> bool {
        self.window.as_ref().is_some_and(Window::is_open)
    }

    pub fn was_closed_by_user(&self) -> bool {
        self.window.is_some() && !self.has_window()
    }

    pub fn scene(&self) -> MutexGuard<'_, Scene> {
        self.scene.lock()
    }

    pub fn draw(&mut self, instant: i64, paint: impl Fn(&mut Canvas, Pen)) {
        self.reach(instant);
        self.polls = 0;
        let screen = &mut self.scene.lock().screen;
        screen.draw(|canvas| paint(canvas, self.pen));
        self.has_news |= screen.displays;
    }

    pub fn clear(&mut self) {
        self.end_frame();
        self.scene().screen.draw(Canvas::clear);
    }

    pub fn resize(&mut self, size: Size) {
        self.clear();
        self.scene().screen.resize(size);
        self.surface()
            .inspect(|surface| surface.resize((size.width, size.height)));
    }

    pub fn surface(&self) -> Option<&Surface> {
        self.window.as_ref().map(|window| &window.surface)
    }

    pub fn synchronize(&mut self, instant: i64) {
        self.reach(instant);
        self.scene().screen.synchronize();
        self.surface().inspect(|surface| surface.refresh());
        self.has_news = true;
        self.end_frame();
    }

    /// Counts a look for input, and says whether the program is evidently waiting for what
    /// cannot come.
    pub fn polls_in_vain(&mut self, instant: i64) -> bool {
        self.reach(instant);
        self.polls += 1;
        self.polls > MOST_POLLS && !self.has_window()
    }

    fn reach(&mut self, instant: i64) {
        if instant != self.instant {
            self.end_frame();
            (self.instant, self.polls) = (instant, 0);
        }
    }

    fn end_frame(&mut self) {
        if std::mem::take(&mut self.has_news)
            && let Some(recording) = &mut self.recording
        {
            let scene = self.scene.lock();
            let shown = scene.screen.shown();
            let blank_since = self
                .opening
                .filter(|since| *since < self.instant && recording.is_empty());
            if let Some(since) = blank_since {
                recording.add(&Canvas::new(shown.size()), since);
            }
            recording.add(shown, self.instant);
        }
    }
}

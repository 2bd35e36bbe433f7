//! The window, on a thread of its own.
//!
//! The program draws in memory and never waits for the display. The thread copies the shown
//! picture out when it has changed, at most once a frame, and queues keys and clicks, so the
//! window stays alive while the program computes or sleeps.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::canvas::{Colour, Size, WHITE, channels};
use super::input::{EventKind, MouseStatus, UserInput};
use super::screen::Screen;
use crate::runtime::Doorbell;
use crate::sys::window::{Pointer, Surface, WindowEvent};

const FRAME: Duration = Duration::from_millis(16);

/// What the program and the window share.
pub struct Scene {
    pub screen: Screen,
    pub input: UserInput,
    pub new_title: Option<String>,
    pub new_size: Option<Size>,
    /// Rung for each key and click.
    pub doorbell: Arc<Doorbell>,
    is_closing: bool,
}

#[derive(Clone)]
pub struct SharedScene(Arc<Mutex<Scene>>);

impl SharedScene {
    pub fn new(size: Size) -> SharedScene {
        let (screen, input) = (Screen::new(size), UserInput::default());
        let scene = Scene {
            screen,
            input,
            new_title: None,
            new_size: None,
            doorbell: Arc::default(),
            is_closing: false,
        };
        SharedScene(Arc::new(Mutex::new(scene)))
    }

    pub fn lock(&self) -> MutexGuard<'_, Scene> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Closes when dropped.
pub struct Window {
    scene: SharedScene,
    thread: Option<JoinHandle<()>>,
}

impl Window {
    /// `None` if there is no display. `on_close` is called if the user closes the window.
    pub fn open(
        scene: SharedScene,
        title: String,
        on_close: impl FnOnce() + Send + 'static,
    ) -> Option<Window> {
        let (opened, has_opened) = mpsc::channel();
        let shared = scene.clone();
        let serve = move || {
            let Some(mut viewer) = Viewer::open(shared, &title) else {
                return;
            };
            let _ = opened.send(());
            if viewer.serve() == ClosedBy::User {
                viewer.scene.lock().is_closing = true;
                on_close();
            }
        };
        let thread = std::thread::Builder::new()
            .name("window".into())
            .spawn(serve)
            .ok()?;
        has_opened.recv().ok()?;
        Some(Window {
            scene,
            thread: Some(thread),
        })
    }

    pub fn is_open(&self) -> bool {
        !self.scene.lock().is_closing
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        self.scene.lock().is_closing = true;
        self.scene.lock().doorbell.ring_for_window();
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}

#[derive(PartialEq)]
enum ClosedBy {
    Program,
    User,
}

struct Viewer {
    window: Surface,
    scene: SharedScene,
    /// The sizes that the program asked for and the window has not taken yet. Any other change
    /// of size is the user's.
    awaited_sizes: Vec<Size>,
    /// The version of the screen that the window shows.
    painted: Option<u64>,
    pixels: Vec<Colour>,
}

impl Viewer {
    fn open(scene: SharedScene, title: &str) -> Option<Viewer> {
        let Size { width, height } = scene.lock().screen.shown().size();
        Some(Viewer {
            window: Surface::open(title, (width, height), channels(WHITE)).ok()?,
            scene,
            awaited_sizes: Vec::new(),
            painted: None,
            pixels: Vec::new(),
        })
    }

    fn serve(&mut self) -> ClosedBy {
        loop {
            let next_frame = Instant::now() + FRAME;
            self.obey_program();
            self.refresh();
            if self.scene.lock().is_closing {
                return ClosedBy::Program;
            }
            if !self.window.is_open() || !self.listen(next_frame) {
                return ClosedBy::User;
            }
        }
    }

    fn obey_program(&mut self) {
        let mut scene = self.scene.lock();
        let (title, size) = (scene.new_title.take(), scene.new_size.take());
        drop(scene);
        if let Some(title) = title {
            self.window.set_title(&title);
        }
        if let Some(size) = size.filter(|&size| Some(size) != self.size()) {
            self.awaited_sizes.push(size);
            self.window.resize((size.width, size.height));
        }
    }

    fn size(&self) -> Option<Size> {
        let (width, height) = self.window.size();
        Size::new(width as i64, height as i64)
    }

    fn refresh(&mut self) {
        let size_before = self.size();
        match self.copy_changed_picture() {
            Some(Size { width, height }) => {
                let painted = self.window.show(&self.pixels, (width, height));
                painted.expect("the pixels were copied at this size");
            }
            None => self.window.update(),
        }
        if let Some(size) = self.size().filter(|&size| Some(size) != size_before) {
            if !self.awaited_sizes.contains(&size) {
                self.scene.lock().screen.resize(size);
            }
            self.awaited_sizes.retain(|&awaited| awaited != size);
            self.painted = None;
        }
        if let Some((x, y)) = self.window.mouse() {
            let mut scene = self.scene.lock();
            scene.input.mouse.x = x;
            scene.input.mouse.y = scene.screen.shown().height() - 1 - y;
        }
    }

    fn copy_changed_picture(&mut self) -> Option<Size> {
        let screen = &self.scene.lock().screen;
        if self.painted.replace(screen.version()) == Some(screen.version()) {
            return None;
        }
        self.pixels.clear();
        self.pixels.extend(screen.shown().colours());
        Some(screen.shown().size())
    }

    /// Queues input until the deadline, and says whether the window still exists.
    fn listen(&mut self, deadline: Instant) -> bool {
        loop {
            let patience = deadline.saturating_duration_since(Instant::now());
            for event in self.window.events(patience) {
                match event {
                    WindowEvent::Destroyed => return false,
                    WindowEvent::Exposed => self.painted = None,
                    WindowEvent::ButtonDown(at) => self.queue(EventKind::ButtonDown, at, None),
                    WindowEvent::ButtonUp(at) => self.queue(EventKind::ButtonUp, at, None),
                    WindowEvent::Motion(at) => self.queue(EventKind::MouseMotion, at, None),
                    WindowEvent::Key(at, key) => self.queue(EventKind::KeyPressed, at, Some(key)),
                }
            }
            if patience.as_millis() == 0 {
                return true;
            }
        }
    }

    fn queue(&self, kind: EventKind, pointer: Pointer, key: Option<u8>) {
        let mut scene = self.scene.lock();
        let status = MouseStatus {
            x: pointer.x,
            y: scene.screen.shown().height() - 1 - pointer.y,
            button: pointer.is_pressed,
            key,
        };
        scene.input.mouse = status;
        scene.input.push(kind, status);
        scene.doorbell.ring_for_window();
    }
}

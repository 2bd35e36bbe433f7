//! The window, as the program sees it.
//!
//! The program draws in memory and never waits for the display. Another thread copies the shown
//! picture out when it has changed, and queues keys and clicks, so the window stays alive while the
//! program computes or sleeps.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::canvas::Size;
use super::input::{EventKind, MouseStatus, UserInput};
use super::screen::Screen;
use crate::runtime::{Doorbell, Gesture};
use crate::sys::window::{ShownPicture, Surface, Viewer, WindowEvent};

/// What the program and the window share.
pub struct Scene {
    pub screen: Screen,
    pub input: UserInput,
    /// Rung for each key and click.
    pub doorbell: Arc<Doorbell>,
    is_closed: bool,
}

#[derive(Clone)]
pub struct SharedScene(Arc<Mutex<Scene>>);

impl SharedScene {
    pub fn new(size: Size) -> SharedScene {
        let scene = Scene {
            screen: Screen::new(size),
            input: UserInput::default(),
            doorbell: Arc::default(),
            is_closed: false,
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
    pub surface: Surface,
}

impl Window {
    /// `on_close` is called if the user closes the window, or the display is lost.
    pub fn open(
        scene: SharedScene,
        title: &str,
        on_close: impl FnOnce() + Send + 'static,
    ) -> io::Result<Window> {
        let Size { width, height } = scene.lock().screen.shown().size();
        let viewer = SceneViewer {
            scene: scene.clone(),
            copied: None,
            buttons: [false; 3],
            on_close: Some(Box::new(on_close)),
        };
        let surface = Surface::open(title, (width, height), Box::new(viewer))?;
        scene.lock().doorbell.gestures.set_has_window(true);
        Ok(Window { scene, surface })
    }

    pub fn is_open(&self) -> bool {
        !self.scene.lock().is_closed
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        let doorbell = &self.scene.lock().doorbell;
        doorbell.gestures.set_has_window(false);
        doorbell.ring_for_window();
    }
}

struct SceneViewer {
    scene: SharedScene,
    /// The version of the screen that the window has.
    copied: Option<u64>,
    /// Which of the mouse's are down.
    buttons: [bool; 3],
    on_close: Option<Box<dyn FnOnce() + Send>>,
}

impl Viewer for SceneViewer {
    fn update(&mut self, picture: &mut ShownPicture) -> bool {
        let screen = &self.scene.lock().screen;
        if self.copied.replace(screen.version()) == Some(screen.version()) {
            return false;
        }
        picture.pixels.clear();
        picture.pixels.extend(screen.shown().colours());
        picture.width = screen.shown().size().width;
        true
    }

    fn hear(&mut self, event: WindowEvent) {
        let mut scene = self.scene.lock();
        let Scene {
            screen,
            input,
            doorbell,
            ..
        } = &mut *scene;
        let gestures = &doorbell.gestures;
        match event {
            WindowEvent::Button(button, is_down) => {
                gestures.push(Gesture::Button(button, is_down));
                self.buttons[button as usize] = is_down;
                input.mouse.button = self.buttons.contains(&true);
                let kind = if is_down {
                    EventKind::ButtonDown
                } else {
                    EventKind::ButtonUp
                };
                input.push(
                    kind,
                    MouseStatus {
                        button: is_down,
                        ..input.mouse
                    },
                );
            }
            WindowEvent::Motion(x, y) => {
                (input.mouse.x, input.mouse.y) = (x, screen.shown().height() - 1 - y);
                input.push(EventKind::MouseMotion, input.mouse);
                gestures.push(Gesture::Moved(x, input.mouse.y));
            }
            WindowEvent::Text(text) => {
                for key in text
                    .chars()
                    .filter_map(|character| u8::try_from(character).ok())
                {
                    input.push(
                        EventKind::KeyPressed,
                        MouseStatus {
                            key: Some(key),
                            ..input.mouse
                        },
                    );
                }
                if !text.contains(char::is_control) {
                    gestures.push(Gesture::Typed(text));
                }
            }
            WindowEvent::Wheel(notches) => gestures.push(Gesture::Wheel(notches)),
            WindowEvent::Key(key, is_down) => gestures.push(Gesture::Key(key, is_down)),
            WindowEvent::Resized(width, height) => {
                Size::new(width as i64, height as i64).inspect(|size| screen.resize(*size));
            }
            WindowEvent::Closed => {
                scene.is_closed = true;
                self.on_close
                    .take()
                    .into_iter()
                    .for_each(|on_close| on_close());
            }
        }
        scene.doorbell.ring_for_window();
    }
}

//! The open windows, as the event loop has them.

use std::collections::BTreeMap;
use std::error::Error;
use std::num::NonZeroU32;
use std::rc::Rc;
use std::sync::atomic::Ordering::SeqCst;
use std::time::{Duration, Instant};

use winit::application::ApplicationHandler;
use winit::dpi::{LogicalSize, PhysicalSize};
use winit::event::{self, MouseScrollDelta, WindowEvent as Happening};
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::window::{Window, WindowId};

use super::keys::HeldKeys;
use super::zoom::Zoom;
use super::{IS_REFRESHING, OPENING, SurfaceId, VIEWERS, WindowOrder, lock, tell};
use crate::sys::window::{MouseButton, ShownPicture, WindowEvent};

/// The viewers are asked for a picture this often, and at most four times as often if they say so.
const FRAME: Duration = Duration::from_millis(16);
/// The points that a touchpad scrolls for one notch of a wheel.
const NOTCH: f64 = 40.0;

#[derive(Default)]
pub struct Panes {
    open: BTreeMap<SurfaceId, Pane>,
    last_refresh: Option<Instant>,
    has_new_picture: bool,
}

struct Pane {
    id: SurfaceId,
    window: Rc<Window>,
    surface: softbuffer::Surface<Rc<Window>, Rc<Window>>,
    zoom: Zoom,
    /// The size of the picture, and those that it had before and the window has yet to report. Any
    /// other size is the user's.
    size: (usize, usize),
    awaited_sizes: Vec<(usize, usize)>,
    picture: ShownPicture,
    keys: HeldKeys,
}

impl ApplicationHandler<WindowOrder> for Panes {
    fn resumed(&mut self, _: &ActiveEventLoop) {}

    fn user_event(&mut self, events: &ActiveEventLoop, order: WindowOrder) {
        match order {
            WindowOrder::Open(id, title, size) => {
                let opened =
                    Pane::open(events, id, &title, size).map(|pane| _ = self.open.insert(id, pane));
                let explain = |error| format!("this display cannot show a window ({error})");
                if let Some(opener) = lock(&OPENING).remove(&id) {
                    opener.send(opened.map_err(explain)).ok();
                }
            }
            WindowOrder::Title(id, title) => {
                _ = self
                    .open
                    .get(&id)
                    .inspect(|pane| pane.window.set_title(&plain(&title)))
            }
            WindowOrder::Resize(id, size) => {
                _ = self.open.get_mut(&id).map(|pane| pane.resize(size))
            }
            WindowOrder::Close(id) => _ = self.open.remove(&id),
            WindowOrder::Refresh => self.has_new_picture = true,
        }
    }

    fn window_event(&mut self, _: &ActiveEventLoop, window: WindowId, happening: Happening) {
        let Some(pane) = self
            .open
            .values_mut()
            .find(|pane| pane.window.id() == window)
        else {
            return;
        };
        if let Happening::CloseRequested | Happening::Destroyed = happening {
            let id = pane.id;
            tell(id, WindowEvent::Closed);
            self.open.remove(&id);
        } else {
            pane.hear(happening);
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let pause = if self.has_new_picture {
            FRAME / 4
        } else {
            FRAME
        };
        let now = Instant::now();
        let mut next = self.last_refresh.map_or(now, |last| last + pause);
        if next <= now {
            (self.last_refresh, self.has_new_picture, next) = (Some(now), false, now + FRAME);
            IS_REFRESHING.store(false, SeqCst);
            self.open.values_mut().for_each(Pane::refresh);
        }
        events.set_control_flow(if self.open.is_empty() {
            ControlFlow::Wait
        } else {
            ControlFlow::WaitUntil(next)
        });
    }
}

impl Pane {
    fn open(
        events: &ActiveEventLoop,
        id: SurfaceId,
        title: &str,
        size: (usize, usize),
    ) -> Result<Pane, Box<dyn Error>> {
        let attributes = Window::default_attributes().with_title(plain(title));
        let attributes = attributes.with_inner_size(LogicalSize::new(size.0 as u32, size.1 as u32));
        let window = Rc::new(events.create_window(attributes)?);
        let surface =
            softbuffer::Surface::new(&softbuffer::Context::new(window.clone())?, window.clone())?;
        let mut pane = Pane {
            id,
            zoom: Zoom::near(window.scale_factor()),
            window,
            surface,
            size,
            awaited_sizes: Vec::new(),
            picture: ShownPicture::default(),
            keys: HeldKeys::default(),
        };
        pane.awaited_sizes
            .push(pane.size_of(pane.window.inner_size()));
        pane.resize(size);
        #[cfg(target_os = "linux")]
        super::x11::take_unmanaged_focus(&pane.window);
        Ok(pane)
    }

    fn size_of(&self, size: PhysicalSize<u32>) -> (usize, usize) {
        (self.zoom.shrink(size.width), self.zoom.shrink(size.height))
    }

    fn on_screen(&self) -> PhysicalSize<u32> {
        PhysicalSize::new(
            self.zoom.enlarge(self.size.0),
            self.zoom.enlarge(self.size.1),
        )
    }

    fn resize(&mut self, size: (usize, usize)) {
        self.awaited_sizes
            .push(std::mem::replace(&mut self.size, size));
        if self.window.inner_size() != self.on_screen() {
            // Wayland reports nothing if the size is taken at once.
            let _ = self.window.request_inner_size(self.on_screen());
            self.window.request_redraw();
        }
    }

    fn hear(&mut self, happening: Happening) {
        let id = self.id;
        match happening {
            Happening::RedrawRequested => _ = self.paint(),
            Happening::Resized(size) => {
                let size = self.size_of(size);
                if size == self.size {
                    self.awaited_sizes.clear();
                // A window that is put away has no size.
                } else if !self.awaited_sizes.contains(&size) && size.0.min(size.1) > 0 {
                    self.size = size;
                    self.awaited_sizes.clear();
                    tell(id, WindowEvent::Resized(size.0, size.1));
                }
                self.window.request_redraw();
            }
            Happening::ScaleFactorChanged {
                scale_factor,
                mut inner_size_writer,
            } => {
                self.zoom = Zoom::near(scale_factor);
                inner_size_writer.request_inner_size(self.on_screen()).ok();
            }
            #[cfg(target_os = "linux")]
            Happening::CursorEntered { .. } => _ = super::x11::take_unmanaged_focus(&self.window),
            Happening::CursorMoved { position, .. } => {
                tell(
                    id,
                    WindowEvent::Motion(
                        self.zoom.pixel_at(position.x),
                        self.zoom.pixel_at(position.y),
                    ),
                );
            }
            Happening::MouseInput { state, button, .. } => {
                let button = match button {
                    event::MouseButton::Left => MouseButton::Left,
                    event::MouseButton::Middle => MouseButton::Middle,
                    event::MouseButton::Right => MouseButton::Right,
                    _ => return,
                };
                tell(id, WindowEvent::Button(button, state.is_pressed()));
            }
            Happening::MouseWheel { delta, .. } => {
                let notches = match delta {
                    MouseScrollDelta::LineDelta(_, lines) => lines.into(),
                    MouseScrollDelta::PixelDelta(shift) => {
                        shift.y / NOTCH / self.window.scale_factor()
                    }
                };
                tell(id, WindowEvent::Wheel(notches));
            }
            Happening::KeyboardInput {
                event,
                is_synthetic,
                ..
            } => self
                .keys
                .hear(&event, is_synthetic, |event| tell(id, event)),
            Happening::Focused(false) => self.keys.release_all(|event| tell(id, event)),
            _ => {}
        }
    }

    fn refresh(&mut self) {
        let has_changed = lock(&VIEWERS)
            .get_mut(&self.id)
            .is_some_and(|viewer| viewer.update(&mut self.picture));
        if has_changed {
            self.window.request_redraw();
        }
    }

    /// A frame that cannot be shown is left out.
    fn paint(&mut self) -> Option<()> {
        let PhysicalSize { width, height } = self.window.inner_size();
        self.surface
            .resize(NonZeroU32::new(width)?, NonZeroU32::new(height)?)
            .ok()?;
        let mut buffer = self.surface.buffer_mut().ok()?;
        self.zoom.paint(&self.picture, &mut buffer, width as usize);
        self.window.pre_present_notify();
        buffer.present().ok()
    }
}

/// A title that every system takes.
fn plain(title: &str) -> String {
    title
        .chars()
        .filter(|character| *character != '\0')
        .take(1000)
        .collect()
}

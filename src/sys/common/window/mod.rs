//! Windows, on winit and softbuffer.
//!
//! A process gets one event loop, once. It runs on a thread of its own, from the first window on,
//! and a [`Surface`] sends it orders. If the loop fails, as when the display is gone, each viewer
//! hears that its window is closed, and no other can be opened.

mod keys;
mod panes;
mod thread;
#[cfg(target_os = "linux")]
mod x11;
mod zoom;

use std::collections::BTreeMap;
use std::io;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};
use std::sync::{Mutex, MutexGuard, PoisonError, mpsc};

pub use thread::{is_window_thread, lend_main_thread};

use crate::sys::window::{Viewer, WindowEvent};

/// These are outside the loop, which may never get to drop what it holds.
static VIEWERS: Mutex<BTreeMap<SurfaceId, Box<dyn Viewer>>> = Mutex::new(BTreeMap::new());
static OPENING: Mutex<BTreeMap<SurfaceId, mpsc::Sender<Result<(), String>>>> =
    Mutex::new(BTreeMap::new());
/// Whether a `Refresh` is on its way.
static IS_REFRESHING: AtomicBool = AtomicBool::new(false);

type SurfaceId = u64;

enum WindowOrder {
    Open(SurfaceId, String, (usize, usize)),
    Title(SurfaceId, String),
    Resize(SurfaceId, (usize, usize)),
    Close(SurfaceId),
    Refresh,
}

/// Closes when dropped. Its viewer is not called after that.
pub struct Surface(SurfaceId);

impl Surface {
    pub fn open(title: &str, size: (usize, usize), viewer: Box<dyn Viewer>) -> io::Result<Surface> {
        static OPENED: AtomicU64 = AtomicU64::new(0);
        let (surface, (sender, outcome)) = (Surface(OPENED.fetch_add(1, SeqCst)), mpsc::channel());
        thread::start().map_err(io::Error::other)?;
        lock(&OPENING).insert(surface.0, sender);
        thread::send(WindowOrder::Open(surface.0, title.to_owned(), size))
            .map_err(io::Error::other)?;
        outcome
            .recv_timeout(thread::PATIENCE)
            .map_err(|_| io::Error::other(thread::SILENT))?
            .map_err(io::Error::other)?;
        lock(&VIEWERS).insert(surface.0, viewer);
        Ok(surface)
    }

    /// Says that the viewer has a whole new picture. It is also asked some sixty times a second.
    pub fn refresh(&self) {
        if !IS_REFRESHING.swap(true, SeqCst) {
            thread::send(WindowOrder::Refresh).ok();
        }
    }

    pub fn set_title(&self, title: &str) {
        thread::send(WindowOrder::Title(self.0, title.to_owned())).ok();
    }

    /// Asks for a size, which the window may take later or never.
    pub fn resize(&self, size: (usize, usize)) {
        thread::send(WindowOrder::Resize(self.0, size)).ok();
    }
}

impl Drop for Surface {
    fn drop(&mut self) {
        lock(&VIEWERS).remove(&self.0);
        lock(&OPENING).remove(&self.0);
        thread::send(WindowOrder::Close(self.0)).ok();
    }
}

fn tell(id: SurfaceId, event: WindowEvent) {
    if let Some(viewer) = lock(&VIEWERS).get_mut(&id) {
        viewer.hear(event);
    }
}

/// Tells everyone who relies on the loop that it has ended.
fn abandon_all(reason: &str) {
    for opener in std::mem::take(&mut *lock(&OPENING)).into_values() {
        opener.send(Err(reason.to_owned())).ok();
    }
    for mut viewer in std::mem::take(&mut *lock(&VIEWERS)).into_values() {
        viewer.hear(WindowEvent::Closed);
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

//! Two things that winit leaves undone on X11.

use std::ffi::c_int;
use std::sync::OnceLock;

use winit::raw_window_handle::{
    HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle,
};
use winit::window::Window;
use x11_dl::xlib::{self, Display, Xlib};

use super::thread::{LOST, give_up, is_window_thread, park};

/// Xlib ends the process when its connection breaks, unless the handler never returns.
pub fn survive_disconnection() {
    static BEFORE: OnceLock<Option<unsafe extern "C" fn(*mut Display) -> c_int>> = OnceLock::new();

    unsafe extern "C" fn on_failure(display: *mut Display) -> c_int {
        if is_window_thread() {
            give_up(LOST.to_owned());
            park()
        }
        // SAFETY: the connection is one of the host's, and so is the handler.
        BEFORE
            .get()
            .copied()
            .flatten()
            .map_or(0, |before| unsafe { before(display) })
    }

    if let Ok(xlib) = Xlib::open() {
        // SAFETY: the handler has the type that Xlib expects, and the library stays loaded.
        BEFORE.get_or_init(|| unsafe { (xlib.XSetIOErrorHandler)(Some(on_failure)) });
    }
}

/// Without a window manager no window has the focus, and winit drops the keys of one that has not.
pub fn take_unmanaged_focus(window: &Window) -> Option<()> {
    let handles = (
        window.display_handle().ok()?.as_raw(),
        window.window_handle().ok()?.as_raw(),
    );
    let (RawDisplayHandle::Xlib(display), RawWindowHandle::Xlib(handle)) = handles else {
        return None;
    };
    let (xlib, display, mut focus) = (Xlib::open().ok()?, display.display?.as_ptr().cast(), 0);
    // SAFETY: the display is open while its window is borrowed, and zeros are valid attributes.
    unsafe {
        let mut attributes: xlib::XWindowAttributes = std::mem::zeroed();
        (xlib.XGetInputFocus)(display, &mut focus, &mut 0);
        (xlib.XGetWindowAttributes)(display, handle.window, &mut attributes);
        if focus == xlib::PointerRoot as xlib::Window && attributes.map_state == xlib::IsViewable {
            (xlib.XSetInputFocus)(
                display,
                handle.window,
                xlib::RevertToPointerRoot,
                xlib::CurrentTime,
            );
            (xlib.XSync)(display, xlib::False);
        }
    }
    Some(())
}

//! Keys and clicks, read from the X server as events.
//!
//! minifb only says whether a button is down when asked, which loses a tap that is shorter than
//! the time between two questions, and it cannot resize its window. So a second connection to
//! the server takes over the window's input, and receives it whole and in order.

use std::ffi::{c_int, c_uint};
use std::ptr::null_mut;
use std::time::Duration;

use raw_window_handle::{HasDisplayHandle, RawDisplayHandle};
use x11_dl::xlib::{self, Display, XEvent, Xlib};

use super::wait::until_ready;
use crate::sys::window::{Pointer, WindowEvent};

pub struct Connection {
    xlib: Xlib,
    /// Open for as long as this value lives.
    display: *mut Display,
    window: xlib::Window,
}

impl Connection {
    pub fn attach(window: &minifb::Window) -> Option<Connection> {
        let RawDisplayHandle::Xlib(handle) = window.display_handle().ok()?.as_raw() else {
            return None;
        };
        let (xlib, first_display) = (Xlib::open().ok()?, handle.display?.as_ptr().cast());
        let window = window.get_window_handle() as xlib::Window;
        let buttons = xlib::ButtonPressMask | xlib::ButtonReleaseMask | xlib::PointerMotionMask;
        let wanted = buttons | xlib::KeyPressMask | xlib::ExposureMask | xlib::StructureNotifyMask;
        // SAFETY: minifb's display is open while its window is borrowed, and the new one is
        // checked. Only one connection may ask for clicks, so the first gives them up.
        unsafe {
            (xlib.XSetErrorHandler)(Some(ignore_error));
            (xlib.XSelectInput)(first_display, window, xlib::StructureNotifyMask);
            (xlib.XSync)(first_display, xlib::False);
            let display = (xlib.XOpenDisplay)(std::ptr::null());
            if display.is_null() {
                return None;
            }
            (xlib.XSelectInput)(display, window, wanted);
            (xlib.XSync)(display, xlib::False);
            Some(Connection {
                xlib,
                display,
                window,
            })
        }
    }

    pub fn resize(&self, (width, height): (usize, usize)) {
        // SAFETY: the display is open.
        unsafe {
            (self.xlib.XResizeWindow)(self.display, self.window, width as c_uint, height as c_uint);
            (self.xlib.XSync)(self.display, xlib::False);
        }
    }

    /// What has happened, after waiting at most that long for something to.
    pub fn events(&self, patience: Duration) -> Vec<WindowEvent> {
        let mut events = Vec::new();
        // SAFETY: the display is open, and zeros are a valid event.
        unsafe {
            if (self.xlib.XPending)(self.display) == 0 {
                until_ready(
                    &[((self.xlib.XConnectionNumber)(self.display), 0)],
                    patience,
                );
            }
            for _ in 0..(self.xlib.XPending)(self.display) {
                let mut event: XEvent = std::mem::zeroed();
                (self.xlib.XNextEvent)(self.display, &mut event);
                events.extend(self.interpret(event));
            }
        }
        events
    }

    fn interpret(&self, event: XEvent) -> Option<WindowEvent> {
        // Key, button and motion events agree on where the position and the state are.
        let xlib::XButtonEvent {
            x,
            y,
            state,
            button,
            ..
        } = event.into();
        let is_held = state & (xlib::Button1Mask | xlib::Button2Mask | xlib::Button3Mask) != 0;
        let pointer = |is_pressed| Pointer {
            x: x.into(),
            y: y.into(),
            is_pressed,
        };
        match event.get_type() {
            xlib::ButtonPress if button <= xlib::Button3 => {
                Some(WindowEvent::ButtonDown(pointer(true)))
            }
            xlib::ButtonRelease if button <= xlib::Button3 => {
                Some(WindowEvent::ButtonUp(pointer(false)))
            }
            xlib::MotionNotify => Some(WindowEvent::Motion(pointer(is_held))),
            xlib::KeyPress => Some(WindowEvent::Key(
                pointer(is_held),
                self.character(event.into())?,
            )),
            xlib::Expose => Some(WindowEvent::Exposed),
            xlib::DestroyNotify => Some(WindowEvent::Destroyed),
            xlib::MappingNotify => {
                // SAFETY: the event came from the open display.
                unsafe { (self.xlib.XRefreshKeyboardMapping)(&mut event.into()) };
                None
            }
            _ => None,
        }
    }

    /// The Latin-1 character that a key types, if any.
    fn character(&self, mut event: xlib::XKeyEvent) -> Option<u8> {
        let mut byte = 0u8;
        // SAFETY: the event came from the open display, and one byte is asked for.
        let count = unsafe {
            (self.xlib.XLookupString)(
                &mut event,
                (&raw mut byte).cast(),
                1,
                null_mut(),
                null_mut(),
            )
        };
        (count == 1).then_some(byte)
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        // SAFETY: the display is open, and is not used again.
        unsafe { (self.xlib.XCloseDisplay)(self.display) };
    }
}

/// Xlib's own handler ends the process when a request names a window that was just destroyed.
extern "C" fn ignore_error(_: *mut Display, _: *mut xlib::XErrorEvent) -> c_int {
    0
}

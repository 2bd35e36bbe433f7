//! The thread of the event loop: starting it, and outliving it.

use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Condvar, Mutex, PoisonError, mpsc};
use std::time::Duration;

use winit::event_loop::{EventLoop, EventLoopProxy};

use super::panes::Panes;
use super::{WindowOrder, abandon_all, lock};

const NO_DISPLAY: &str = "there is no display";
pub const SILENT: &str = "the display does not answer";
pub const PATIENCE: Duration = Duration::from_secs(15);
pub const LOST: &str = "the display is gone";

enum LoopState {
    Unasked,
    Starting,
    Running(EventLoopProxy<WindowOrder>),
    Failed(String),
}

static STATE: Mutex<LoopState> = Mutex::new(LoopState::Unasked);
static HAS_CHANGED: Condvar = Condvar::new();
/// How to ask the main thread to run the loop.
static MAIN_THREAD: Mutex<Option<mpsc::Sender<()>>> = Mutex::new(None);

thread_local!(static IS_SERVING: Cell<bool> = const { Cell::new(false) });

/// Whether a panic here is only how winit says that the display or one of its libraries has failed.
pub fn is_window_thread() -> bool {
    IS_SERVING.get()
}

/// Does the process's work. macOS gives windows to the main thread alone, so there the work gets
/// another thread.
pub fn lend_main_thread(work: fn() -> !) -> ! {
    if !cfg!(target_os = "macos") {
        work()
    }
    let (sender, request) = mpsc::channel();
    *lock(&MAIN_THREAD) = Some(sender);
    if std::thread::Builder::new()
        .name("main".into())
        .spawn(work)
        .is_err()
    {
        *lock(&MAIN_THREAD) = None;
        work()
    }
    if request.recv().is_ok() {
        serve();
    }
    park()
}

/// Returns once the loop runs, or with the reason why it does not.
pub fn start() -> Result<(), String> {
    // Not every system has a `DISPLAY` to leave out.
    if std::env::var_os("RML_NO_DISPLAY").is_some_and(|value| value == "1") {
        return Err(NO_DISPLAY.to_owned());
    }
    let mut state = lock(&STATE);
    if matches!(*state, LoopState::Unasked) {
        match &*lock(&MAIN_THREAD) {
            Some(main) => main.send(()).map_err(|error| error.to_string())?,
            None if cfg!(target_os = "macos") => {
                return Err("only the `rml` command can open a window on macOS".into());
            }
            None => drop(
                std::thread::Builder::new()
                    .name("window".into())
                    .spawn(serve)
                    .map_err(|error| error.to_string())?,
            ),
        }
        *state = LoopState::Starting;
    }
    let state = HAS_CHANGED.wait_timeout_while(state, PATIENCE, |state| {
        matches!(state, LoopState::Starting)
    });
    match &*state.unwrap_or_else(PoisonError::into_inner).0 {
        LoopState::Starting => Err(SILENT.to_owned()),
        LoopState::Failed(reason) => Err(reason.clone()),
        _ => Ok(()),
    }
}

pub fn send(order: WindowOrder) -> Result<(), &'static str> {
    match &*lock(&STATE) {
        LoopState::Running(proxy) => proxy.send_event(order).map_err(|_| LOST),
        _ => Err(LOST),
    }
}

fn serve() {
    IS_SERVING.set(true);
    let reason = catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text
            .or_else(|| panic.downcast_ref().copied())
            .unwrap_or(LOST);
        format!(
            "the window system has failed ({})",
            text.lines().next().unwrap_or(text)
        )
    });
    give_up(reason);
}

pub fn give_up(reason: String) {
    *lock(&STATE) = LoopState::Failed(reason.clone());
    HAS_CHANGED.notify_all();
    abandon_all(&reason);
}

/// Gives the reason why it has stopped.
fn run() -> String {
    let mut builder = EventLoop::with_user_event();
    #[cfg(target_os = "linux")]
    {
        winit::platform::x11::EventLoopBuilderExtX11::with_any_thread(&mut builder, true);
        super::x11::survive_disconnection();
    }
    #[cfg(windows)]
    winit::platform::windows::EventLoopBuilderExtWindows::with_any_thread(&mut builder, true);
    // The usual menu has Quit, which would end the process without the program's clean-ups.
    #[cfg(target_os = "macos")]
    winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(&mut builder, false);
    let events = match builder.build() {
        Ok(events) => events,
        Err(error) => return explain(&error.to_string()),
    };
    *lock(&STATE) = LoopState::Running(events.create_proxy());
    HAS_CHANGED.notify_all();
    // To close a window of a display that has failed would only fail again.
    let mut panes = ManuallyDrop::new(Panes::default());
    events.run_app(&mut *panes).ok();
    LOST.to_owned()
}

/// Only a missing library is something that the user can see to.
fn explain(error: &str) -> String {
    let mut words = error.split([' ', '(', ':', ';']);
    match words.find(|word| word.starts_with("lib") && word.contains(".so")) {
        Some(library) => format!("a window needs {library}, which is not installed"),
        None => NO_DISPLAY.to_owned(),
    }
}

pub fn park() -> ! {
    loop {
        std::thread::park();
    }
}

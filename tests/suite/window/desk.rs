//! An X server that a test starts for itself, with a keyboard, a mouse and a screen to read.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, ChildStdout, Command};
use std::time::{Duration, Instant};

use crate::support::{Output, Sandbox, execute, finish, has_tools, start};

const SCREEN: (usize, usize) = (800, 600);

/// Stops its process when dropped, so that a failed test leaves none behind.
pub struct Running {
    child: Option<Child>,
    lines: BufReader<ChildStdout>,
}

impl Running {
    fn start(command: &mut Command) -> Running {
        let mut child = start(command);
        let lines = BufReader::new(child.stdout.take().unwrap());
        Running {
            child: Some(child),
            lines,
        }
    }

    pub fn line(&mut self) -> String {
        let mut line = String::new();
        self.lines.read_line(&mut line).unwrap();
        line.trim_end().to_owned()
    }

    #[track_caller]
    pub fn expect(&mut self, line: &str) {
        assert_eq!(self.line(), line);
    }

    pub fn finish(mut self) -> Output {
        finish(self.child.take().unwrap())
    }

    #[track_caller]
    pub fn ends_well(self) {
        assert_eq!(self.finish().exits(0).stderr, "");
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(mut child) = self.child.take() {
            // Asked rather than killed, so that a server removes its socket.
            Command::new("kill")
                .arg(child.id().to_string())
                .status()
                .unwrap();
            child.wait().unwrap();
        }
    }
}

pub struct Desk {
    pub server: Option<Running>,
    display: String,
    pub sandbox: Sandbox,
    /// Those that rml is given.
    pub variables: Vec<(&'static str, String)>,
}

impl Desk {
    pub fn start() -> Option<Desk> {
        Desk::with_depth(24)
    }

    pub fn with_depth(bits: u32) -> Option<Desk> {
        if !has_tools(&["Xvfb", "xdotool"]) {
            return None;
        }
        let sandbox = Sandbox::new();
        let options = format!(
            "-displayfd 1 -nolisten tcp -noreset -screen 0 {}x{}x{bits} -fbdir .",
            SCREEN.0, SCREEN.1
        );
        let mut server = Running::start(sandbox.program("Xvfb").args(options.split(' ')));
        let display = format!(":{}", server.line());
        Some(Desk {
            server: Some(server),
            variables: vec![("DISPLAY", display.clone())],
            display,
            sandbox,
        })
    }

    /// Fills the screen with a Wayland compositor, which is then all that rml is told of.
    pub fn start_wayland(&mut self) -> Option<Running> {
        if !has_tools(&["weston"]) {
            return None;
        }
        let folder = self.sandbox.root().display().to_string();
        let options = "--backend=x11-backend.so --use-pixman --no-config --width=800 --height=600 --socket=wayland --log=weston.log";
        let mut weston = self.sandbox.program("weston");
        weston
            .args(options.split(' '))
            .env("DISPLAY", &self.display)
            .env("XDG_RUNTIME_DIR", &folder);
        let compositor = Running::start(&mut weston);
        eventually("a compositor", || {
            self.sandbox.path("wayland").exists().then_some(())
        });
        self.variables = vec![
            ("WAYLAND_DISPLAY", "wayland".into()),
            ("XDG_RUNTIME_DIR", folder),
        ];
        Some(compositor)
    }

    pub fn run(&self, source: &str) -> Running {
        self.sandbox.write("main.ml", source);
        self.rml("run main.ml --instant-timeout 120")
    }

    pub fn rml(&self, words: &str) -> Running {
        Running::start(
            self.sandbox
                .command(words.split(' '))
                .envs(self.variables.clone()),
        )
    }

    pub fn xdotool(&self, words: &str) -> String {
        let mut command = self.sandbox.program("xdotool");
        execute(
            command.args(words.split(' ')).env("DISPLAY", &self.display),
            "",
        )
        .exits(0)
        .stdout
    }

    pub fn find(&self, title: &str) -> String {
        self.xdotool(&format!("search --sync --onlyvisible --name {title}"))
            .trim()
            .to_owned()
    }

    /// The place counts from the window's upper left.
    #[track_caller]
    pub fn wait_for_pixel(&self, window: &str, (x, y): (usize, usize), colour: u32) {
        let geometry = self.xdotool(&format!("getwindowgeometry --shell {window}"));
        let field = |name| {
            geometry
                .lines()
                .find_map(|line| line.strip_prefix(name)?.parse::<usize>().ok())
        };
        let (x, y) = (x + field("X=").unwrap(), y + field("Y=").unwrap());
        eventually(&format!("{colour:06X} at {x}, {y}"), || {
            (self.screen()[y * SCREEN.0 + x] == colour).then_some(())
        });
    }

    /// The first place on the screen that has the colour.
    pub fn find_colour(&self, colour: u32) -> (usize, usize) {
        let index = eventually("the colour", || {
            self.screen().iter().position(|pixel| *pixel == colour)
        });
        (index % SCREEN.0, index / SCREEN.0)
    }

    /// The server keeps it at the end of a file in the format of `xwd`.
    fn screen(&self) -> Vec<u32> {
        let file = fs::read(self.sandbox.path("Xvfb_screen0")).unwrap();
        let (pixels, _) = file[file.len() - 4 * SCREEN.0 * SCREEN.1..].as_chunks();
        pixels
            .iter()
            .map(|bytes| u32::from_ne_bytes(*bytes) & 0xFF_FFFF)
            .collect()
    }
}

#[track_caller]
fn eventually<T>(awaited: &str, look: impl Fn() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(60);
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(Instant::now() < deadline, "waited in vain for {awaited}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

//! Compiles a [`Machine`]. The compiler runs on a large stack of its own, and its trees are freed
//! there, so the host's threads need no particular size.

use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::{Error, Machine};
use crate::host::driving::Interface;
use crate::host::{Engine, Lowered, Setup, disk};
use crate::natives;
use crate::project::settings::ClockKind;
use crate::project::{Project, RunSettings};
use crate::runtime::SharedOutput;
use crate::sys::on_large_stack;

/// The options of a [`Machine`].
///
/// ```
/// let mut machine = rml::Machine::builder()
///     .main("greet")
///     .arguments(["world"])
///     .capture_output()
///     .compile(r#"let process greet = pause; print_string ("hello " ^ Sys.argv.(1))"#)?;
/// machine.run()?;
/// assert_eq!(machine.take_output(), "hello world");
/// # Ok::<(), rml::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    settings: RunSettings,
    captures_output: bool,
}

impl Builder {
    /// Runs this process after the top-level phrases.
    pub fn main(mut self, process: &str) -> Builder {
        self.settings.main = Some(process.to_string());
        self
    }

    /// What follows the program's name in `Sys.argv`.
    pub fn arguments(mut self, arguments: impl IntoIterator<Item = impl Into<String>>) -> Builder {
        self.settings.args = arguments
            .into_iter()
            .map(|word| word.into().into())
            .collect();
        self
    }

    /// Seeds `Random`, and makes `Random.self_init` repeatable.
    pub fn seed(mut self, seed: u64) -> Builder {
        self.settings.seed = Some(seed);
        self
    }

    /// Runs ready branches and enabled choices in a random order drawn from this seed.
    pub fn shuffle(mut self, seed: u64) -> Builder {
        self.settings.shuffle = Some(seed);
        self
    }

    /// Ends the program with [`Error::Limit`] when its heap passes that many bytes.
    pub fn max_memory(mut self, bytes: u64) -> Builder {
        self.settings.max_memory = Some(bytes);
        self
    }

    /// Ends the program with [`Error::Limit`] when one instant lasts longer than this.
    pub fn instant_timeout(mut self, timeout: Duration) -> Builder {
        self.settings.instant_timeout = Some(timeout.as_secs_f64());
        self
    }

    /// Draws without opening a window, and opens no sound device.
    pub fn headless(mut self) -> Builder {
        self.settings.headless = true;
        self
    }

    /// Keeps the program's standard output for [`Machine::take_output`].
    pub fn capture_output(mut self) -> Builder {
        self.captures_output = true;
        self
    }

    /// Whether [`Machine::run`] follows real time, as `--clock wall` does, or jumps from timer to
    /// timer. By default it follows real time if the program uses `Io`, or `Sound` without
    /// [`Builder::headless`].
    pub fn wall_clock(mut self, is_followed: bool) -> Builder {
        self.settings.clock = Some(if is_followed {
            ClockKind::Wall
        } else {
            ClockKind::Model
        });
        self
    }

    /// Compiles a program that uses only the standard library. Messages call it `main.rml`.
    pub fn compile(self, source: &str) -> Result<Machine, Error> {
        on_large_stack(|| self.build(Project::of_text_with(disk::library(), "main.rml", source)))
    }

    /// Compiles a source file with the modules that it uses, or a project's folder. Of the defaults
    /// in `rml.toml`, those that pace or bound a run are ignored: the host does that.
    pub fn open(self, path: impl AsRef<Path>) -> Result<Machine, Error> {
        let path = path.as_ref();
        on_large_stack(|| self.build(disk::locate(Some(path))?))
    }

    fn build(self, mut project: Project) -> Result<Machine, Error> {
        let defaults = RunSettings {
            instants: None,
            sampling: None,
            until_time: None,
            clock: None,
            input: None,
            ..project.run
        };
        project.run = self.settings.or(&defaults);
        let mut program = project.compile(natives::signature)?;
        let interface = Interface::connect(&mut program);
        let captured = Arc::new(Mutex::new(Vec::new()));
        let mut setup = Setup::of(&project);
        setup.options.follows_wall = program.follows_wall(&project.run);
        if self.captures_output {
            setup.options.stdout = Some(SharedOutput(captured.clone()));
        }
        let engine = Engine::start(Lowered::taken_from(&mut program), setup)
            .map_err(|error| Error::System(format!("cannot start the program: {error}")))?;
        Ok(Machine {
            engine,
            interface,
            sources: program.compilation.sources,
            warnings: program.compilation.diagnostics,
            captured,
            has_input: false,
            ended: None,
        })
    }
}

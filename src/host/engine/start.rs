//! The one place where a program is started: a runtime is made, and phrases go through the
//! optimiser and a back end into it.

use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use super::clock::Pace;
use super::{Engine, ports};
use crate::abi::Kind;
use crate::backend::BackendSettings;
use crate::core::{CorePhrase, Var, Vars};
use crate::flow::graph::Atom;
use crate::flow::{Load, Optimiser, ParReport, Passes, Settings, Tampering};
use crate::heap::Word;
use crate::natives::{self, Native};
use crate::project::manifest::Manifest;
use crate::project::{Program, Project};
use crate::runtime::{Assets, Options, Runtime, Stop, Task};
use crate::source::Sources;
use crate::sys::memory::address_share;
use crate::sys::stack::Stack;

/// Deep enough for several million ordinary calls. Only the part in use takes memory.
const STACK_SIZE: usize = 512 << 20;

/// How a program is to be compiled and run.
#[derive(Clone, Debug, Default)]
pub struct Setup {
    pub options: Options,
    /// With none of the optional ones, the back end does not optimise either.
    pub passes: Passes,
    /// Whether the flow graphs are verified after each pass, as they always are in a debug build.
    pub verifies: bool,
    pub tampering: Option<Tampering>,
}

/// Phrases of the core, with what they refer to.
pub struct Lowered<'a> {
    pub phrases: Vec<CorePhrase>,
    pub vars: &'a Vars,
    pub sources: &'a Sources,
}

impl Engine {
    /// Compiles a whole program. Its first phrase will run in the first instant.
    pub fn start(program: Lowered<'_>, setup: Setup) -> io::Result<Engine> {
        let mut engine = Engine::new(setup, false)?;
        let process = engine.compile(program, &[], false)?;
        engine.runtime.start_task(process);
        Ok(engine)
    }

    /// Compiles a whole program, and gives its code as text instead of running it.
    pub fn listing(program: Lowered<'_>, setup: Setup) -> io::Result<String> {
        let mut engine = Engine::new(setup, true)?;
        engine.compile(program, &[], false)?;
        Ok(engine.backend.listing().to_string())
    }

    /// An engine whose program comes bit by bit, through `add` and `evaluate`.
    pub fn interactive(setup: Setup) -> io::Result<Engine> {
        Engine::new(setup, false)
    }

    /// Compiles more phrases, which will start in the open instant as a new top-level branch.
    pub fn add(&mut self, phrases: Lowered<'_>) -> io::Result<()> {
        let process = self.compile(phrases, &[], true)?;
        self.runtime.start_task(process);
        Ok(())
    }

    /// Compiles more phrases and runs them at once until they end or block. No other branch runs,
    /// and the instant stays open. [`Engine::global`] then knows the `exports`.
    pub fn evaluate(
        &mut self,
        phrases: Lowered<'_>,
        exports: &[Var],
    ) -> io::Result<(Task, Result<(), Stop>)> {
        let process = self.compile(phrases, exports, true)?;
        Ok(self.on_stack(|runtime| runtime.run_task_alone(process)))
    }

    /// The value of an exported variable, once its phrase has run. Good until code next runs.
    pub fn global(&mut self, var: Var) -> Option<Word> {
        match self.optimiser.global(var)? {
            Atom::Global(id) => self.runtime.globals.get(id.0 as usize),
            atom => self.backend.constant(self.optimiser.tables(), atom),
        }
    }

    fn new(setup: Setup, keeps_listing: bool) -> io::Result<Engine> {
        let stack = Stack::new(address_share(STACK_SIZE as u64, 8))
            .or_else(|_| Stack::new(STACK_SIZE / 8))?;
        let optimiser = Optimiser::new(Settings {
            passes: setup.passes,
            verify: setup.verifies,
            tampering: setup.tampering,
            shuffle: setup.options.shuffle.is_some(),
            native_result: |name| find_native(name).map_or(Kind::Any, |native| native.result),
        });
        let backend = crate::native::backend(BackendSettings {
            optimises: setup.passes != Passes::NONE,
            keeps_listing,
            natives: find_native,
        })?;
        Ok(Engine {
            pace: Pace::new(setup.options.until_time),
            runtime: Runtime::new(setup.options)?,
            optimiser,
            backend,
            stack,
            stopped: None,
            schedule: ParReport::default(),
            compile_time: Duration::ZERO,
            run_time: Duration::ZERO,
        })
    }

    /// Gives the process that runs the phrases.
    fn compile(
        &mut self,
        lowered: Lowered<'_>,
        exports: &[Var],
        open_ended: bool,
    ) -> io::Result<Word> {
        let started = Instant::now();
        let Lowered {
            phrases,
            vars,
            sources,
        } = lowered;
        let load = Load {
            sources,
            exports,
            open_ended,
        };
        let batch = self
            .optimiser
            .batch(vars, phrases, &load)
            .map_err(io::Error::other)?;
        let tables = self.optimiser.tables();
        self.runtime.globals.grow(tables.globals.len())?;
        let process = self.backend.load(&mut self.runtime, tables, &batch);
        (batch.machines.iter()).for_each(|map| self.runtime.code.add_machine(map));
        self.schedule = batch.schedule;
        self.compile_time += started.elapsed();
        process
    }
}

impl Setup {
    /// What the project's settings ask for, and the two switches of the environment.
    pub fn of(project: &Project) -> Setup {
        let is_on = |switch| {
            std::env::var_os(switch).is_some_and(|value| !value.is_empty() && value != "0")
        };
        let run = &project.run;
        let name = project
            .main
            .as_deref()
            .unwrap_or(Path::new("rml"))
            .as_os_str();
        let words = [name].into_iter().chain(run.args.iter().map(AsRef::as_ref));
        let options = Options {
            arguments: words.map(|word| word.as_encoded_bytes().to_vec()).collect(),
            assets: project.manifest.as_ref().and_then(assets_of),
            instants: run.instants,
            sampling: run.sampling,
            until_time: run.until_time,
            seed: run.seed.map(u64::cast_signed),
            shuffle: run.shuffle,
            headless: run.headless,
            // The program may change its folder.
            record: (run.record.as_ref())
                .map(|path| std::path::absolute(path).unwrap_or(path.clone())),
            sound: (run.sound.as_ref())
                .map(|path| std::path::absolute(path).unwrap_or(path.clone())),
            max_memory: run.max_memory.and_then(|bytes| bytes.try_into().ok()),
            instant_timeout: run.instant_timeout,
            stress: is_on("RML_GC_STRESS"),
            ..Options::default()
        };
        let passes = if is_on("RML_NO_OPTIMISE") {
            Passes::NONE
        } else {
            Passes::ALL
        };
        Setup {
            options,
            passes,
            verifies: false,
            tampering: None,
        }
    }
}

impl<'a> Lowered<'a> {
    /// The program is left without phrases.
    pub fn taken_from(program: &'a mut Program) -> Lowered<'a> {
        let phrases = std::mem::take(&mut program.phrases);
        Lowered {
            phrases,
            ..Lowered::copied_from(program)
        }
    }

    pub fn copied_from(program: &'a Program) -> Lowered<'a> {
        Lowered {
            phrases: program.phrases.clone(),
            vars: program.lowerer.vars(),
            sources: &program.compilation.sources,
        }
    }
}

fn assets_of(manifest: &Manifest) -> Option<Assets> {
    let folder = Path::new(".").join(&manifest.folder);
    (!manifest.assets.is_empty()).then(|| Assets::OnDisk {
        folder: std::path::absolute(&folder).unwrap_or(folder),
        listed: manifest.assets.clone(),
    })
}

fn find_native(name: &str) -> Option<&'static Native> {
    natives::find(name).or_else(|| ports::NATIVES.iter().find(|native| native.name == name))
}

//! Runs a program both on the evaluator and as native code, and compares what they do.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use crate::core::CorePhrase;
use crate::core::lower::Lowerer;
use crate::eval::{self, Ending, EvalCode, Horizon, Script, Stuck};
use crate::flow::{Passes, Tampering};
use crate::host::{Engine, Lowered, Setup, disk};
use crate::natives;
use crate::project::{Compilation, MemoryFiles, Program, Project, Refusal};
use crate::runtime::{Options, SharedOutput, Stop};

/// A way to compile and run native code.
#[derive(Clone, Copy, Debug, Default)]
pub struct RunMode {
    pub stress: bool,
    pub passes: Passes,
    pub tampering: Option<Tampering>,
}

/// What a run shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Observation {
    pub output: Vec<u8>,
    /// An error says how native code failed in a way that the semantics does not have.
    pub ending: Result<Ending, String>,
}

pub struct Disagreement {
    pub mode: RunMode,
    pub expected: Observation,
    pub native: Observation,
}

/// Compiles programs of one file in turn, and checks and lowers each library module only once.
#[derive(Default)]
pub struct Series {
    previous: Option<Program>,
    /// What has been lowered of the library, and how many modules that is.
    library: (Lowerer, Vec<CorePhrase>),
    modules: usize,
}

impl Series {
    pub fn compile(&mut self, text: &str) -> Result<&Program, Refusal> {
        const NAME: &str = "generated.rml";
        let mut compilation = match self.previous.take() {
            Some(previous) => previous.compilation,
            None => {
                *self = Series::default();
                let project = Project::of_text_with(disk::library(), NAME, "");
                Compilation::new(project.finder, project.lints, natives::signature)
            }
        };
        compilation.forget_from(compilation.main.unwrap_or(usize::MAX));
        compilation.diagnostics.clear();
        compilation.skips_analysis = true;
        compilation.finder.files = Arc::new(MemoryFiles::new([(NAME, text)], disk::library()));
        compilation.main = compilation.load_file(Path::new(NAME));
        let Some(main) = compilation.main.filter(|_| !compilation.has_errors()) else {
            return Err(compilation.into_refusal());
        };
        let lower = |(lowerer, phrases): &mut (Lowerer, Vec<CorePhrase>), module: usize| {
            let (sources, types) = (&compilation.sources, &compilation.checker.types);
            let lowered = lowerer.unit(sources, types, &compilation.modules[module].unit);
            lowered.map(|more| phrases.extend(more))
        };
        let library = (self.modules..main).try_for_each(|module| lower(&mut self.library, module));
        self.modules = main;
        let mut whole = self.library.clone();
        if let Err(error) = library.and_then(|()| lower(&mut whole, main)) {
            compilation.diagnostics.push(*error);
            return Err(compilation.into_refusal());
        }
        let (lowerer, phrases) = whole;
        let own = self.library.1.len()..phrases.len();
        Ok(self.previous.insert(Program {
            compilation,
            lowerer,
            phrases,
            own,
        }))
    }
}

impl RunMode {
    pub const ALL: [RunMode; 4] = [
        RunMode::new(false, Passes::ALL),
        RunMode::new(true, Passes::ALL),
        RunMode::new(false, Passes::NONE),
        RunMode::new(true, Passes::NONE),
    ];

    const fn new(stress: bool, passes: Passes) -> RunMode {
        RunMode {
            stress,
            passes,
            tampering: None,
        }
    }
}

impl Program {
    /// The first mode in which native code does not do what the evaluator does.
    pub fn disagreement(
        &self,
        modes: &[RunMode],
        options: &Options,
        fuel: u64,
    ) -> Result<Option<Disagreement>, Stuck> {
        let expected = self.evaluate(
            Horizon {
                instants: options.instants,
                until_time: options.until_time,
            },
            fuel,
        )?;
        Ok(modes.iter().find_map(|&mode| {
            let native = self.observe(Setup {
                options: Options {
                    stress: mode.stress,
                    ..options.clone()
                },
                passes: mode.passes,
                verifies: true,
                tampering: mode.tampering,
            });
            (native != expected).then(|| Disagreement {
                mode,
                expected: expected.clone(),
                native,
            })
        }))
    }

    /// Runs the program on the evaluator, in source order, for at most `fuel` reductions.
    pub fn evaluate(&self, horizon: Horizon, fuel: u64) -> Result<Observation, Stuck> {
        let code = EvalCode::new(&self.compilation.sources, &self.phrases, &[], Vec::new());
        let run = eval::run(&code, None, horizon, Script::default(), fuel)?;
        Ok(Observation {
            output: run.output,
            ending: Ok(run.ending),
        })
    }

    /// Which of its `||` become machines.
    #[cfg(feature = "internals")]
    pub fn schedule(&self) -> crate::flow::ParReport {
        let dump = crate::flow::GraphDump {
            vars: self.lowerer.vars(),
            phrases: &self.phrases,
            sources: &self.compilation.sources,
            native_result: natives::result_kind,
        };
        dump.schedule()
    }

    /// Runs the program as native code.
    #[cfg(feature = "internals")]
    pub fn run_captured(&self, options: Options) -> Observation {
        self.observe(Setup {
            options,
            ..Setup::default()
        })
    }

    fn observe(&self, mut setup: Setup) -> Observation {
        let captured = Arc::new(Mutex::new(Vec::new()));
        setup.options.stdout = Some(SharedOutput(captured.clone()));
        let ending = self
            .run_native(setup)
            .unwrap_or_else(|error| Err(error.to_string()));
        let output = captured
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone();
        Observation { output, ending }
    }

    fn run_native(&self, setup: Setup) -> std::io::Result<Result<Ending, String>> {
        let mut engine = Engine::start(Lowered::copied_from(self), setup)?;
        let stop = engine.run();
        let has_finished = engine.top_level_finished();
        Ok(match engine.finish(stop).stop {
            Stop::Quiet if has_finished => Ok(Ending::Finished),
            Stop::Quiet => Ok(Ending::Deadlock),
            Stop::InstantLimit => Ok(Ending::InstantLimit),
            Stop::TimeLimit => Ok(Ending::TimeLimit),
            Stop::Exit(status) => Ok(Ending::Exit(status)),
            Stop::Uncaught { exception, .. } => Ok(Ending::Uncaught(exception.into())),
            Stop::Dismissed => Err("Dismissed".to_string()),
            Stop::Interrupted(reason, _) => Err(format!("{reason:?}")),
        })
    }
}

impl fmt::Display for Disagreement {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let optimiser = if self.mode.passes == Passes::NONE {
            "without"
        } else {
            "with"
        };
        let stress = if self.mode.stress { "with" } else { "without" };
        writeln!(
            out,
            "native code differs, {optimiser} optimisation and {stress} collector stress"
        )?;
        for (name, behaviour) in [("evaluator", &self.expected), ("native", &self.native)] {
            let ending = behaviour
                .ending
                .as_ref()
                .map_or_else(String::clone, |ending| format!("{ending:?}"));
            writeln!(
                out,
                "  {name:9} \"{}\", {ending}",
                behaviour.output.escape_ascii()
            )?;
        }
        Ok(())
    }
}

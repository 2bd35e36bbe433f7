//! Takes flow graphs through Cranelift, on all the cores, into a runtime.

use std::fmt::Write;
use std::io;
use std::sync::{Mutex, PoisonError};

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::{OwnedTargetIsa, TargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{Context, ir};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};

use super::constants::Constants;
use super::emit::{self, Surroundings};
use super::glue::{Glue, tail_signature};
use super::image::{Compiled, Image, LinkSymbol};
use crate::backend::{Backend, BackendSettings, CodeSize};
use crate::flow::Batch;
use crate::flow::graph::{Atom, Function, Tables};
use crate::heap::Word;
use crate::runtime::{Enter, Hooks, Runtime};

/// One more thread is worth starting for each this many Cranelift instructions.
const WORK_PER_THREAD: usize = 400;

/// A function with more is a table or a long script. It hardly repays Cranelift's optimiser, whose
/// cost there is more than linear.
const LARGEST_OPTIMISED: usize = 30_000;

/// The back end that compiles to this processor's instructions.
pub fn backend(settings: BackendSettings) -> io::Result<Box<dyn Backend>> {
    Ok(Box::new(Compiler {
        isa: host(settings.optimises)?,
        image: Image::new()?,
        constants: Constants::default(),
        listing: String::new(),
        settings,
    }))
}

struct Compiler {
    settings: BackendSettings,
    image: Image,
    constants: Constants,
    isa: OwnedTargetIsa,
    listing: String,
}

impl Backend for Compiler {
    fn load(&mut self, runtime: &mut Runtime, tables: &Tables, batch: &Batch) -> io::Result<Word> {
        let described = self.describe(runtime, tables, &batch.functions)?;
        let compiled = self.machine_code(described)?;
        self.image.add(&compiled, &mut runtime.code)?;
        self.list(tables, &compiled);
        for function in batch.functions.iter().filter(|function| function.is_step) {
            if let Some(span) = function.site {
                let place = runtime.code.add_place(span);
                let address = self.image.address(LinkSymbol::Function(function.id));
                runtime.code.steps.insert(address, place);
            }
        }
        let enter = self.image.address(LinkSymbol::Glue(Glue::Enter));
        let mut value = |atom| self.constant(tables, atom).unwrap_or(Word::UNIT);
        runtime.edge.hooks = Hooks {
            // SAFETY: `Glue::Enter` has the C convention and this signature.
            enter: unsafe { std::mem::transmute::<usize, Enter>(enter) },
            emit: value(batch.emit),
            end_branch: value(batch.end_branch),
            end_top_level: value(batch.end_top_level),
        };
        Ok(value(batch.start))
    }

    /// Also gives every static object built so far the addresses of its code.
    fn constant(&mut self, tables: &Tables, atom: Atom) -> Option<Word> {
        let value = self.constants.value(tables, atom);
        self.constants
            .link(|id| self.image.address(LinkSymbol::Function(id)));
        value
    }

    fn size(&self) -> CodeSize {
        CodeSize {
            functions: self.image.function_count(),
            bytes: self.image.code_bytes,
        }
    }

    fn listing(&self) -> &str {
        &self.listing
    }
}

impl Compiler {
    /// The functions in Cranelift's language, after the glue if that is still missing.
    fn describe(
        &mut self,
        runtime: &mut Runtime,
        tables: &Tables,
        functions: &[Function],
    ) -> io::Result<Vec<(LinkSymbol, ir::Function)>> {
        let mut context = FunctionBuilderContext::new();
        let config = self.isa.frontend_config();
        let mut define = |signature, build: &mut dyn FnMut(&mut FunctionBuilder<'_>)| {
            let mut function = ir::Function::with_name_signature(Default::default(), signature);
            let mut builder = FunctionBuilder::new(&mut function, &mut context);
            build(&mut builder);
            builder.seal_all_blocks();
            builder.finalize(config);
            function
        };
        let nursery = runtime.heap.nursery_start;
        let mut described = Vec::new();
        for glue in Glue::ALL
            .into_iter()
            .filter(|_| self.image.function_count() == 0)
        {
            described.push((
                LinkSymbol::Glue(glue),
                define(glue.signature(), &mut |b| glue.build(b, nursery)),
            ));
        }
        let mut surroundings = Surroundings {
            tables,
            constants: &mut self.constants,
            globals: runtime.globals.address(),
            code: &mut runtime.code,
            natives: emit::find_natives(functions, self.settings.natives)?,
            divisors: emit::find_divisors(functions),
            nursery,
        };
        for function in functions {
            let signature = tail_signature(function.blocks[0].params.len());
            let clif = define(signature, &mut |b| {
                emit::function(b, &mut surroundings, function)
            });
            described.push((LinkSymbol::Function(function.id), clif));
        }
        Ok(described)
    }

    fn machine_code(
        &self,
        functions: Vec<(LinkSymbol, ir::Function)>,
    ) -> io::Result<Vec<Compiled>> {
        let work: usize = functions
            .iter()
            .map(|(_, function)| function.dfg.num_insts())
            .sum();
        let mut queue: Vec<_> = functions.into_iter().enumerate().collect();
        queue.sort_by_key(|(_, (_, function))| function.dfg.num_insts());
        let queue = Mutex::new(queue);
        let quick = if work > LARGEST_OPTIMISED {
            host(false)?
        } else {
            self.isa.clone()
        };
        let (thorough, disassemble) = (&self.isa, self.settings.keeps_listing);
        let worker = || {
            let mut context = Context::new();
            let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).pop();
            let compile = |(index, job): (usize, (LinkSymbol, ir::Function))| {
                let isa = if job.1.dfg.num_insts() > LARGEST_OPTIMISED {
                    &quick
                } else {
                    thorough
                };
                (index, compile_one(&mut context, &**isa, job, disassemble))
            };
            std::iter::from_fn(next).map(compile).collect::<Vec<_>>()
        };
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let helpers = if work < WORK_PER_THREAD {
            0
        } else {
            (work / WORK_PER_THREAD).min(cores() - 1)
        };
        let mut done = std::thread::scope(|scope| {
            let start = |_| {
                std::thread::Builder::new()
                    .stack_size(64 << 20)
                    .spawn_scoped(scope, worker)
                    .ok()
            };
            let helpers: Vec<_> = (0..helpers).filter_map(start).collect();
            let mut done = worker();
            for helper in helpers {
                done.extend(
                    helper
                        .join()
                        .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                );
            }
            done
        });
        done.sort_by_key(|(index, _)| *index);
        done.into_iter().map(|(_, compiled)| compiled).collect()
    }

    fn list(&mut self, tables: &Tables, functions: &[Compiled]) {
        for function in functions {
            if let (LinkSymbol::Function(id), Some(text)) = (function.symbol, &function.code.vcode)
            {
                let name = &tables.names[id.0 as usize];
                // Writing to a string cannot fail.
                let _ = writeln!(self.listing, "{name}:\n{text}");
            }
        }
    }
}

fn compile_one(
    context: &mut Context,
    isa: &dyn TargetIsa,
    (symbol, function): (LinkSymbol, ir::Function),
    disassemble: bool,
) -> io::Result<Compiled> {
    context.clear();
    context.set_disasm(disassemble);
    let imports = LinkSymbol::imported_by(&function);
    context.func = function;
    let refused = |reason: &dyn std::fmt::Debug| {
        io::Error::other(format!("cannot generate code: {reason:?}"))
    };
    context
        .compile(isa, &mut ControlPlane::default())
        .map_err(|error| refused(&error.inner))?;
    let code = context
        .take_compiled_code()
        .ok_or_else(|| refused(&symbol))?;
    Ok(Compiled {
        symbol,
        code,
        imports,
    })
}

fn host(optimise: bool) -> io::Result<OwnedTargetIsa> {
    let mut flags = settings::builder();
    for (name, value) in [
        ("opt_level", if optimise { "speed" } else { "none" }),
        (
            "enable_verifier",
            if cfg!(debug_assertions) {
                "true"
            } else {
                "false"
            },
        ),
        ("preserve_frame_pointers", "true"),
        ("enable_pinned_reg", "true"),
        ("unwind_info", "false"),
    ]
    .iter()
    .chain(crate::sys::processor::SETTINGS)
    {
        flags.set(name, value).map_err(io::Error::other)?;
    }
    let isa = crate::sys::processor::instruction_set()?;
    isa.finish(settings::Flags::new(flags))
        .map_err(io::Error::other)
}

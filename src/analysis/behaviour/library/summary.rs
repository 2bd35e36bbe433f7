//! What is known of a value in the library, and how a function's summary is applied.
//!
//! A function is read once, with a symbol for each parameter. A call puts the arguments in place of
//! those symbols, so `List.combine` inherits what its helpers do with the function that it passes.

use crate::analysis::behaviour::refusal::Raised;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::conduct::{Act, Conduct, Deeds, Formal};
use crate::analysis::behaviour::bounds::Arithmetic;
use crate::analysis::behaviour::graph::Awaited;
use crate::source::Span;
use crate::types::typed::{Id, Symbol, TypedModule};

#[derive(Clone)]
pub enum Gist {
    /// A value of no interest. If it is a function, it is taken to return and to do nothing else.
    Opaque,
    /// The result of what does not return.
    Nothing,
    Given(Formal, Relation),
    /// A mutable value that this call has made.
    Fresh,
    /// A file that this call has opened.
    File,
    /// The exception `Invalid_argument`.
    Refusal,
    Function(Arc<Summary>),
    /// A process or an event, or a list of them.
    Process(Arc<Conduct>),
    /// A compilation unit, whose members are read on demand.
    Unit(Id),
    Structure(Arc<FxHashMap<Symbol, Gist>>),
    Functor(Arc<LibraryFunctor>),
}

/// How a value stands to the parameter that it comes from. Going from one to the next through
/// several steps gives the greatest of their relations.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relation {
    Same,
    /// It is made of the parameter's parts, and is no larger.
    Within,
    /// It is a strict part.
    Part,
    /// It may have been reached through mutable fields or calls.
    Reached,
}

#[derive(Clone)]
pub struct Summary {
    pub params: Vec<Formal>,
    /// What it does once it has them all.
    pub conduct: Conduct,
    pub result: Gist,
    pub computes: Option<Arithmetic>,
    /// Whether its last argument may be left unevaluated, as that of `&&`.
    pub short_circuits: bool,
    /// Whether it puts a message into its first argument.
    pub supplies: bool,
}

pub struct LibraryFunctor {
    pub param: Option<Id>,
    pub body: TypedModule,
    /// The arguments of the functors around this one.
    pub captured: Vec<(Id, Gist)>,
}

impl Summary {
    /// The function written at `place`, as yet one that does nothing.
    pub fn new(place: Span, arity: usize) -> Summary {
        Summary {
            params: (0..arity as u32)
                .map(|position| Formal {
                    function: place,
                    position,
                })
                .collect(),
            conduct: Conduct::SKIP,
            result: Gist::Opaque,
            computes: None,
            short_circuits: false,
            supplies: false,
        }
    }
}

impl From<Summary> for Gist {
    fn from(summary: Summary) -> Gist {
        Gist::Function(Arc::new(summary))
    }
}

impl From<Conduct> for Gist {
    fn from(process: Conduct) -> Gist {
        Gist::Process(Arc::new(process))
    }
}

impl Gist {
    /// A function of the program, of which it is only known what it raises.
    pub fn raising(arity: usize, raises: Raised) -> Gist {
        Summary {
            conduct: Conduct::plain(true, raises),
            ..Summary::new(Span::default(), arity)
        }
        .into()
    }

    /// What an application does and gives. `None` is a parameter that is skipped.
    pub fn apply(&self, arguments: &[Option<Gist>]) -> (Conduct, Gist) {
        let function = match self {
            _ if arguments.is_empty() => return (Conduct::SKIP, self.clone()),
            Gist::Function(function) => function,
            _ => return (self.undergo(Act::Call), self.step(Relation::Reached)),
        };
        let given = Substitution {
            params: &function.params,
            arguments,
        };
        let (conduct, result) = (
            given.conduct(&function.conduct),
            given.value(&function.result),
        );
        let missing = function
            .params
            .iter()
            .filter(|param| given.of(**param).is_none());
        let params: Vec<Formal> = missing.copied().collect();
        if !params.is_empty() {
            return (
                Conduct::SKIP,
                Summary {
                    params,
                    conduct,
                    result,
                    computes: None,
                    short_circuits: false,
                    supplies: false,
                }
                .into(),
            );
        }
        let (later, result) = result.apply(&arguments[function.params.len()..]);
        (conduct.then(later), result)
    }

    /// The functions that take the arguments in turn: this one, the one that it gives, and so on.
    pub fn stages(&self) -> impl Iterator<Item = &Summary> {
        std::iter::successors(self.as_function(), |stage| stage.result.as_function())
    }

    pub fn as_function(&self) -> Option<&Summary> {
        match self {
            Gist::Function(summary) => Some(summary),
            _ => None,
        }
    }

    /// What it gives once it has all its arguments, or itself if it is no function.
    pub fn outcome(&self) -> &Gist {
        self.stages().last().map_or(self, |stage| &stage.result)
    }

    /// What it amounts to when this is done to the value.
    pub fn undergo(&self, act: Act) -> Conduct {
        match (self, act) {
            // The library is trusted with the numbers that it works out for itself.
            (Gist::Given(_, relation), Act::Check) if *relation != Relation::Same => Conduct::SKIP,
            (Gist::Given(param, _), _) => Conduct::act(*param, act),
            (Gist::Function(_), Act::Call) => {
                let stages = self.stages().map(|stage| stage.conduct.clone());
                stages.fold(Conduct::SKIP, Conduct::then).or(Conduct::SKIP)
            }
            (Gist::Refusal, Act::Raise) => Conduct::plain(true, Raised::REFUSAL),
            (_, Act::Raise) => Conduct::plain(true, Raised::OTHER),
            _ => Conduct::SKIP,
        }
    }

    /// What running it does. A process of which nothing is known takes time.
    pub fn run(&self) -> Conduct {
        match self.outcome() {
            Gist::Given(param, _) => Conduct::Run(*param),
            Gist::Process(conduct) => (**conduct).clone(),
            _ => Conduct::Wait(Awaited::Partner),
        }
    }

    /// A value that stands in this relation to it.
    pub fn step(&self, relation: Relation) -> Gist {
        match self {
            _ if relation == Relation::Same => self.clone(),
            Gist::Given(param, own) => Gist::Given(*param, relation.max(*own)),
            Gist::Function(_) => self.outcome().clone(),
            Gist::Nothing | Gist::File | Gist::Process(_) => self.clone(),
            _ => Gist::Opaque,
        }
    }

    /// A value that is this one or the other.
    pub fn either(self, other: Gist) -> Gist {
        use Gist as G;
        match (self, other) {
            (G::Nothing, only) | (only, G::Nothing) => only,
            (G::Function(one), G::Function(other)) => {
                let mut both = Arc::unwrap_or_clone(one);
                let params = both
                    .params
                    .iter()
                    .map(|param| Some(G::Given(*param, Relation::Same)));
                let (conduct, result) = G::Function(other).apply(&params.collect::<Vec<_>>());
                both.conduct = both.conduct.or(conduct);
                both.result = both.result.either(result);
                Summary {
                    computes: None,
                    ..both
                }
                .into()
            }
            (function @ G::Function(_), _) | (_, function @ G::Function(_)) => function,
            (one @ G::Process(_), other) | (other, one @ G::Process(_)) => {
                one.run().or(other.run()).into()
            }
            (G::Given(param, one), G::Given(same, other)) if param == same && one == other => {
                G::Given(param, one)
            }
            (G::Given(param, one), G::Given(same, other))
                if param == same && one.max(other) < Relation::Reached =>
            {
                G::Given(param, Relation::Within)
            }
            (G::Given(param, _), _) | (_, G::Given(param, _)) => G::Given(param, Relation::Reached),
            (G::File, _) | (_, G::File) => G::File,
            (G::Fresh, G::Fresh) => G::Fresh,
            _ => G::Opaque,
        }
    }

    /// Whether another round of a recursive definition has taught nothing new.
    pub fn agrees_with(&self, other: &Gist) -> bool {
        match (self, other) {
            (Gist::Function(one), Gist::Function(other)) => {
                let gives_function =
                    one.result.as_function().is_some() && other.result.as_function().is_some();
                one.conduct == other.conduct
                    && (gives_function || one.result.agrees_with(&other.result))
            }
            (Gist::Given(a, one), Gist::Given(b, other)) => (a, one) == (b, other),
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }

    /// The same, with a change to the function that takes the first arguments.
    pub fn amend(self, change: impl FnOnce(&mut Summary)) -> Gist {
        let Gist::Function(mut summary) = self else {
            return self;
        };
        change(Arc::make_mut(&mut summary));
        Gist::Function(summary)
    }

    /// The same, giving another value once it has all its arguments.
    pub fn with_outcome(self, outcome: Gist) -> Gist {
        if self.as_function().is_none() {
            return outcome;
        }
        self.amend(|summary| summary.result = summary.result.clone().with_outcome(outcome))
    }
}

/// Arguments in place of parameters, all at once.
struct Substitution<'a> {
    params: &'a [Formal],
    arguments: &'a [Option<Gist>],
}

impl Substitution<'_> {
    fn of(&self, param: Formal) -> Option<&Gist> {
        let position = self.params.iter().position(|own| *own == param)?;
        self.arguments.get(position)?.as_ref()
    }

    fn value(&self, value: &Gist) -> Gist {
        match value {
            Gist::Given(param, relation) if let Some(argument) = self.of(*param) => {
                argument.step(*relation)
            }
            Gist::Function(inner) => Gist::from(Summary {
                params: inner.params.clone(),
                conduct: self.conduct(&inner.conduct),
                result: self.value(&inner.result),
                ..**inner
            }),
            Gist::Process(conduct) => self.conduct(conduct).into(),
            _ => value.clone(),
        }
    }

    fn conduct(&self, conduct: &Conduct) -> Conduct {
        conduct.map(&|leaf| match leaf {
            Conduct::Plain(deeds) => self.deeds(deeds),
            Conduct::Run(param) if let Some(argument) = self.of(*param) => argument.run(),
            _ => leaf.clone(),
        })
    }

    fn deeds(&self, deeds: &Deeds) -> Conduct {
        let acts = deeds.acts.iter().map(|&(param, act)| match self.of(param) {
            Some(argument) => argument.undergo(act),
            None => Conduct::act(param, act),
        });
        acts.fold(Conduct::SKIP, Conduct::then)
            .then(Conduct::plain(deeds.ends, deeds.raises))
    }
}

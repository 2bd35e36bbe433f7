//! The attributes by which a definition in `lib/` states what its body cannot show.
//!
//! | attribute | states | why the body cannot show it |
//! |---|---|---|
//! | `[@@never_raises]` | its helpers' exceptions cannot happen | conditions are not evaluated |
//! | `[@@synchronises]` | branches are meant to share what it changes | that is its purpose, not its code |
//! | `[@@supplies]` | it puts a message into the mailbox that is its first argument | a message is data like any other |
//! | `[@@spawns]` | its last argument becomes a branch | it goes through a queue |
//! | `[@@rearranges]` | its result is no larger than its last argument, and made of its elements | sizes are not counted |
//! | `[@@computes …]` | it is `minimum`, `maximum`, `absolute` or `power` on numbers | conditions are not evaluated |
//! | `[@@opens]`, `[@@closes]` | it gives a file, or closes its first argument | the file is hidden in a closure |
//! | `[@@behaves …]` | what its process or its event does with time | an event is data that another module interprets |

use super::conduct::{Act, Conduct, Deeds, Formal};
use super::summary::{Gist, Relation, Summary};
use crate::analysis::behaviour::bounds::Arithmetic;
use crate::analysis::behaviour::graph::{Awaited, BehaviourKind};
use crate::analysis::behaviour::refusal::Raised;
use crate::types::typed::Attribute;

/// The attribute that gives a behaviour to a process or an event.
pub const BEHAVES: &str = "behaves";

/// What is known of a value, corrected by an attribute of its definition.
pub fn apply(value: Gist, attribute: &Attribute) -> Gist {
    let word = attribute.arguments.first().map_or("", |word| &*word.text);
    let params: Vec<Formal> = value
        .stages()
        .flat_map(|stage| &stage.params)
        .copied()
        .collect();
    match (&*attribute.name.text, &params[..]) {
        ("never_raises", _) => amend_deeds(value, &|deeds| {
            deeds.raises = Raised::NOTHING;
            deeds
                .acts
                .retain(|(_, act)| !matches!(act, Act::Check | Act::Raise));
        }),
        ("synchronises", _) => amend_deeds(value, &|deeds| {
            deeds
                .acts
                .retain(|(_, act)| !matches!(act, Act::Read | Act::Write))
        }),
        ("rearranges", &[.., last]) => value.with_outcome(Gist::Given(last, Relation::Within)),
        ("computes", _) => value.amend(|summary| summary.computes = Arithmetic::named(word)),
        ("supplies", _) => value.amend(|summary| summary.supplies = true),
        ("spawns", &[.., process]) => value.amend(|summary| {
            let branch = Conduct::node(BehaviourKind::Spawn, vec![Conduct::Run(process)]);
            summary.conduct = summary.conduct.clone().then(branch)
        }),
        ("opens", _) => value.with_outcome(Gist::File),
        ("closes", &[file, ..]) => value.amend(|summary| {
            summary.conduct = Conduct::act(file, Act::Close).then(summary.conduct.clone())
        }),
        (BEHAVES, _) if let Some(conduct) = behaviour(word, &params) => {
            value.with_outcome(conduct.into())
        }
        _ => value,
    }
}

fn behaviour(word: &str, params: &[Formal]) -> Option<Conduct> {
    let preempt = |children| Conduct::node(BehaviourKind::Preempt, children);
    Some(match (word, params) {
        ("at_once", _) => Conduct::SKIP,
        ("for_ever", _) => Conduct::Wait(Awaited::Forever),
        ("partner", _) => Conduct::Wait(Awaited::Partner),
        ("message", _) => Conduct::Wait(Awaited::Message),
        ("timer", _) => Conduct::Wait(Awaited::TIMER),
        // Each argument in turn is called if it is a function, and run if it is or gives a process.
        ("as_given", _) => params.iter().fold(Conduct::SKIP, |before, param| {
            before
                .then(Conduct::act(*param, Act::Call))
                .then(Conduct::Run(*param))
        }),
        ("group", _) => Conduct::node(BehaviourKind::Group, vec![behaviour("as_given", params)?]),
        ("periodic", &[.., body]) => {
            let round = Conduct::Wait(Awaited::TIMER).then(Conduct::Run(body));
            Conduct::node(BehaviourKind::Loop, vec![round])
        }
        ("with_last", &[.., body]) => behaviour("as_given", &[body])?,
        ("race", &[.., all]) => preempt(vec![Conduct::Run(all)]),
        ("time_limit", &[.., body]) => {
            preempt(vec![Conduct::Run(body), Conduct::Wait(Awaited::TIMER)])
        }
        _ => return None,
    })
}

fn amend_deeds(value: Gist, change: &impl Fn(&mut Deeds)) -> Gist {
    if let Gist::Process(conduct) = &value {
        return conduct.amend(change).into();
    }
    value.amend(
        |Summary {
             conduct, result, ..
         }| {
            *conduct = conduct.amend(change);
            *result = amend_deeds(result.clone(), change);
        },
    )
}

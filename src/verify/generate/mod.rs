//! Well-typed programs drawn from a seed, and their shrinking.
//!
//! A program is a tree of text in which each node has a type. It grows by the productions of
//! [`grammar`], and shrinks by putting a smaller tree of the same type in a node's place. Each
//! program uses a random part of the grammar, so that rare constructs meet each other often.

mod grammar;
mod machines;
mod productions;
mod shrink;

use std::fmt;
use std::sync::LazyLock;

use self::grammar::{Family, PRODUCTIONS, Production, TYPES};

/// How many instants a generated program is meant to be run for.
pub const INSTANTS: u64 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "internals"), allow(dead_code))]
pub enum Profile {
    /// The whole language. Every loop pauses. Most programs have a `||` that becomes a machine.
    Full,
    /// No shared effect, and only commutative and associative gathers. One branch prints.
    Confluent,
    /// Signals alone, with loops and recursions that may not pause.
    Unguarded,
}

#[derive(Clone)]
pub struct Generated {
    prelude: String,
    body: Derivation,
}

#[derive(Clone)]
struct Derivation {
    ty: &'static str,
    parts: Vec<Fragment>,
}

#[derive(Clone)]
enum Fragment {
    Text(String),
    Node(Derivation),
}

pub fn generate(seed: u64, profile: Profile) -> Generated {
    let mut random = fastrand::Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let families = families(profile, &mut random);
    let is_static = families.contains(&Family::Machines);
    let rules = RULES.iter().filter(|rule| families.contains(&rule.family));
    let rules = rules.filter(|rule| !(is_static && rule.production.template.contains(" dopar ")));
    let productions = rules
        .filter(|rule| rule.production.weight >= 10 || random.u8(..4) > 0)
        .collect();
    let mut generator = Generator {
        random,
        productions,
        scope: Vec::new(),
        names: 0,
    };
    let mut prelude = String::new();
    for (_, text, variables) in grammar::PRELUDES
        .iter()
        .filter(|(family, ..)| families.contains(family))
    {
        prelude += text;
        generator
            .scope
            .extend(variables.iter().map(|(name, ty)| (name.to_string(), *ty)));
    }
    if is_static {
        // With many outside signals it would not be worth a machine.
        generator
            .scope
            .retain(|(name, _)| !["peak", "items"].contains(&&**name));
    }
    let (template, size) = match profile {
        Profile::Full if is_static => (
            machines::SURROUNDINGS[generator.random.usize(..machines::SURROUNDINGS.len())],
            generator.random.usize(3..30),
        ),
        // Compiling is the main cost of a test, and most faults show in small programs.
        Profile::Full if generator.random.u8(..10) > 0 => (
            grammar::SMALL[generator.random.usize(..grammar::SMALL.len())],
            generator.random.usize(8..32),
        ),
        Profile::Full => (grammar::LARGE, generator.random.usize(30..120)),
        Profile::Confluent => (grammar::CONFLUENT, generator.random.usize(30..120)),
        Profile::Unguarded => (grammar::UNGUARDED, generator.random.usize(4..30)),
    };
    Generated {
        prelude,
        body: generator.expand("program", template, size, true),
    }
}

fn families(profile: Profile, random: &mut fastrand::Rng) -> Vec<Family> {
    use Family::*;
    let chances: &[(Family, u8)] = match profile {
        Profile::Full if random.u8(..100) < 65 => &[
            (Effects, 100),
            (Loops, 100),
            (Machines, 100),
            (Data, 10),
            (Mutation, 30),
            (Exceptions, 12),
            (Hooks, 3),
            (Numeric, 4),
            (Sized, 3),
        ],
        Profile::Full => &[
            (Effects, 100),
            (Data, 40),
            (Mutation, 40),
            (Exceptions, 40),
            (Abortion, 50),
            (Hooks, 20),
            (Channels, 9),
            (Mailboxes, 7),
            (Timers, 15),
            (Loops, 100),
            (Numeric, 25),
            (Sized, 12),
            (Tasks, 20),
        ],
        Profile::Confluent => &[(Data, 30), (Loops, 100)],
        Profile::Unguarded => &[(Unguarded, 100)],
    };
    let drawn = chances
        .iter()
        .filter(|(_, percent)| random.u8(..100) < *percent);
    let mut families: Vec<Family> = [Basic]
        .into_iter()
        .chain(drawn.map(|(family, _)| *family))
        .collect();
    if families.contains(&Channels) || families.contains(&Mailboxes) {
        families.push(Events);
    }
    families
}

/// A production, with what its template says read once.
struct Rule {
    production: &'static Production,
    family: Family,
    holes: usize,
    needs: Vec<&'static str>,
}

static RULES: LazyLock<Vec<Rule>> = LazyLock::new(|| {
    let rules = PRODUCTIONS.iter().flat_map(|&(family, productions)| {
        productions.iter().map(move |production| Rule {
            production,
            family,
            holes: production.holes(),
            needs: production.needs().collect(),
        })
    });
    rules.collect()
});

struct Generator {
    random: fastrand::Rng,
    productions: Vec<&'static Rule>,
    /// The variables, with their types.
    scope: Vec<(String, &'static str)>,
    names: usize,
}

impl Generator {
    /// An expression of about `size` nodes.
    fn node(&mut self, ty: &'static str, size: usize, may_wait: bool) -> Derivation {
        let variable = self.variable(ty);
        let is_general = has_values(ty);
        let fits = |Rule {
                        production,
                        holes,
                        needs,
                        ..
                    }: &&Rule| {
            let has_room = match size {
                0 | 1 => production.is_leaf,
                _ => (1..=size + 1).contains(holes),
            };
            has_room
                && (may_wait || !production.waits)
                && (production.ty == ty || is_general && production.ty == "any")
                && needs
                    .iter()
                    .all(|needed| self.scope.iter().any(|(_, ty)| ty == needed))
        };
        let fitting = self.productions.iter().copied().filter(fits);
        let fitting: Vec<&Production> = fitting.map(|rule| rule.production).collect();
        let total: u32 = fitting.iter().map(|production| production.weight).sum();
        if total == 0 || size == 0 || size == 1 && variable.is_some() && self.random.bool() {
            let smallest = Derivation::smallest(ty);
            return variable.map_or(smallest, |name| Derivation {
                ty,
                parts: vec![Fragment::Text(name)],
            });
        }
        let mut draw = self.random.u32(..total);
        let chosen = fitting.iter().find(|production| {
            draw.checked_sub(production.weight)
                .map(|left| draw = left)
                .is_none()
        });
        self.expand(
            ty,
            chosen.expect("a draw below the total").template,
            size - 1,
            may_wait,
        )
    }

    /// A variable of that type; recent ones are likelier.
    fn variable(&mut self, ty: &str) -> Option<String> {
        let all: Vec<&String> = self
            .scope
            .iter()
            .filter(|(_, own)| *own == ty)
            .map(|(name, _)| name)
            .collect();
        let mut draw = || self.random.usize(..all.len().max(1));
        all.get(draw().max(draw())).map(|name| name.to_string())
    }

    fn expand(
        &mut self,
        ty: &'static str,
        template: &'static str,
        size: usize,
        may_wait: bool,
    ) -> Derivation {
        let (outer, first_name) = (self.scope.len(), self.names);
        self.names += 1;
        let shares: Vec<usize> = grammar::pieces(template)
            .filter_map(|(word, _)| grammar::share(word))
            .map(|share| share * self.random.usize(1..8))
            .collect();
        let total = shares.iter().sum::<usize>().max(1);
        let mut sizes = shares
            .iter()
            .map(|share| (size * share / total).max(size.min(1)));
        let mut parts = Vec::new();
        for (word, text) in grammar::pieces(template) {
            let mut written = String::new();
            match (
                word,
                word.strip_prefix('+')
                    .and_then(|binder| binder.split_once(':')),
            ) {
                (_, Some((name, own))) => self.scope.push((
                    format!("{name}{first_name}"),
                    if own == "any" { ty } else { own },
                )),
                ("", _) => {}
                ("-", _) => self.scope.truncate(outer),
                ("n", _) => written = self.random.u8(..4).to_string(),
                ("tag", _) => written = format!("\" t{first_name}_{}:\"", parts.len()),
                _ if word.len() == 1 => written = format!("{word}{first_name}"),
                _ => {
                    let size = grammar::share(word).and_then(|_| sizes.next()).unwrap_or(0);
                    let (own, waiting) = grammar::hole(word, ty);
                    parts.push(Fragment::Node(self.node(
                        own,
                        size,
                        waiting.unwrap_or(may_wait),
                    )));
                }
            }
            parts.push(Fragment::Text(written + text));
        }
        self.scope.truncate(outer);
        Derivation { ty, parts }
    }
}

impl Derivation {
    fn smallest(ty: &'static str) -> Derivation {
        let found = TYPES.iter().find(|(own, _)| *own == ty);
        Derivation {
            ty,
            parts: found
                .map(|(_, text)| Fragment::Text(text.to_string()))
                .into_iter()
                .collect(),
        }
    }

    fn children(&self) -> impl Iterator<Item = &Derivation> {
        self.parts.iter().filter_map(|part| match part {
            Fragment::Node(node) => Some(node),
            Fragment::Text(_) => None,
        })
    }
}

/// Whether the type has other expressions than variables.
fn has_values(ty: &str) -> bool {
    TYPES.iter().any(|(own, _)| *own == ty) && !matches!(ty, "config" | "pattern")
}

impl fmt::Display for Generated {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}{}", self.prelude, self.body)
    }
}

impl fmt::Display for Derivation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_word = |part: &Fragment| matches!(part, Fragment::Text(text) if !text.contains([' ', '!', '-']));
        let is_bracketed =
            !self.parts.iter().all(is_word) && !matches!(self.ty, "program" | "config");
        let (open, close) = if is_bracketed { ("(", ")") } else { ("", "") };
        out.write_str(open)?;
        self.parts.iter().try_for_each(|part| match part {
            Fragment::Text(text) => out.write_str(text),
            Fragment::Node(node) => node.fmt(out),
        })?;
        out.write_str(close)
    }
}

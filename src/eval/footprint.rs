//! What a step touches, and where the branches of a term stand. With these a search can tell which
//! orders of branches must give the same result.

use super::state::{Rewriter, Stuck};
use super::term::{Condition, Context, Term, Waiting};
use super::value::Address;

/// One read or write of something that branches share.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Touch {
    /// An address, or one of the constants.
    pub object: u32,
    /// The index in an array, or `WHOLE`.
    pub element: u32,
    pub writes: bool,
}

impl Touch {
    pub const WHOLE: u32 = u32::MAX;
    /// What the program has printed.
    pub const OUTPUT: u32 = u32::MAX - 1;
    /// The term itself, beyond the running branch: as an abortion, a spawn or a hook changes it.
    pub const EVERYTHING: u32 = u32::MAX;

    pub fn whole(object: u32, writes: bool) -> Touch {
        Touch {
            object,
            element: Touch::WHOLE,
            writes,
        }
    }

    /// Whether the order of the two can matter, given that they are of one object.
    pub fn clashes(self, other: Touch) -> bool {
        let overlaps =
            self.element == other.element || self.element.max(other.element) == Touch::WHOLE;
        overlaps && (self.writes || other.writes)
    }
}

/// The touches of one step, leaving out the objects that it made itself.
#[derive(Default)]
pub struct StepFootprint {
    /// Each with the number of `||` that the step had ended by then.
    pub touches: Vec<(Touch, usize)>,
    pub joins: usize,
    /// The first address that is new.
    pub(super) fresh: usize,
}

impl StepFootprint {
    pub(super) fn add(&mut self, touch: Touch) {
        let is_shared = (touch.object as usize) < self.fresh || touch.object >= Touch::OUTPUT;
        if is_shared && self.touches.last() != Some(&(touch, self.joins)) {
            self.touches.push((touch, self.joins));
        }
        // A long computation touches the same things over and over.
        if self.touches.len() >= 1024 && self.touches.len() == self.touches.capacity() {
            self.touches.sort_unstable();
            self.touches.dedup();
            self.touches.reserve(self.touches.len());
        }
    }
}

/// A branch or a `||`. A term's sites are listed from the left, each `||` before its operands, so
/// the first is the root.
pub struct TermSite {
    pub standing: Standing,
    pub parent: usize,
    /// The site after the last one within this.
    pub end: usize,
}

pub enum Standing {
    Join,
    /// With its number among the ready branches.
    Ready(usize),
    /// It cannot run until one of these is written.
    Waits(Vec<Address>),
    /// It cannot run before the instant or the fire of a hook ends.
    Asleep,
}

#[derive(Default)]
struct SiteSurvey {
    sites: Vec<TermSite>,
    ready: usize,
    /// The signals of the closed `when`s around the term in hand.
    closed: Vec<Address>,
    /// How many `control`s around it are inactive.
    frozen: usize,
}

impl<'p> Rewriter<'_, 'p> {
    pub fn sites(&mut self) -> Result<Vec<TermSite>, Stuck> {
        let mut survey = SiteSurvey::default();
        self.survey(&self.state.root.clone(), 0, &mut survey)?;
        Ok(survey.sites)
    }

    fn survey(
        &mut self,
        term: &Term<'p>,
        parent: usize,
        survey: &mut SiteSurvey,
    ) -> Result<(), Stuck> {
        let own = survey.sites.len();
        let add = |standing, survey: &mut SiteSurvey| {
            survey.sites.push(TermSite {
                standing,
                parent,
                end: own + 1,
            })
        };
        match term {
            Term::Par(operands) => {
                add(Standing::Join, survey);
                operands
                    .iter()
                    .try_for_each(|operand| self.survey(operand, own, survey))?;
                survey.sites[own].end = survey.sites.len();
            }
            Term::Within(context, inner) => {
                let (closed, frozen) = (survey.closed.len(), survey.frozen);
                match context {
                    _ if self.is_open(context)? => {}
                    Context::When(condition) => signals_of(condition, &mut survey.closed),
                    _ => survey.frozen += 1,
                }
                self.survey(inner, parent, survey)?;
                survey.closed.truncate(closed);
                survey.frozen = frozen;
            }
            branch => add(self.standing(branch, survey)?, survey),
        }
        Ok(())
    }

    fn standing(&mut self, branch: &Term<'p>, survey: &mut SiteSurvey) -> Result<Standing, Stuck> {
        let mut awaited = survey.closed.clone();
        match branch {
            _ if survey.frozen > 0 => return Ok(Standing::Asleep),
            _ if self.is_ready(branch)? => {}
            Term::Waiting(Waiting::Present(condition) | Waiting::Immediate(condition), _) => {
                signals_of(condition, &mut awaited)
            }
            Term::Waiting(Waiting::Ticket(ticket, _), _) => awaited.push(*ticket),
            _ => return Ok(Standing::Asleep),
        }
        if !awaited.is_empty() {
            return Ok(Standing::Waits(awaited));
        }
        survey.ready += 1;
        Ok(Standing::Ready(survey.ready - 1))
    }
}

/// How many sites a term has.
pub fn count_sites(term: &Term<'_>) -> usize {
    match term {
        Term::Par(operands) => {
            1 + operands
                .iter()
                .map(|operand| count_sites(operand))
                .sum::<usize>()
        }
        Term::Within(_, inner) => count_sites(inner),
        _ => 1,
    }
}

fn signals_of(condition: &Condition, signals: &mut Vec<Address>) {
    match condition {
        Condition::Signal(signal) => signals.push(*signal),
        Condition::And(sides) | Condition::Or(sides) => {
            sides.iter().for_each(|side| signals_of(side, signals))
        }
    }
}

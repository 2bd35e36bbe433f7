//! The transitions of a state: what each action of the outside may show, and where it leads.

use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Event {
    Print(u8),
    /// A silent step: this alternative of a choice was taken.
    Choose(u32),
    /// An instant ends with the sight of this number.
    Sight(u32),
    Elapse,
}

/// One way in which an action of the outside can go.
pub struct Trace {
    pub events: Box<[Event]>,
    pub next: StateId,
}

/// All those ways, in the dictionary order of their choices.
pub type Behaviour = Rc<[Trace]>;

pub enum Instants {
    Any(Behaviour),
    /// By what the outside does with this port. The first alternative is to leave it absent.
    Test(usize, Box<[Instants]>),
}

pub struct Moves {
    pub instants: Instants,
    /// `None` if time does not matter, or is not followed any further.
    pub elapse: Option<Behaviour>,
    pub end: Behaviour,
}

pub type StateId = usize;

/// The state after the end of the run, which has no moves.
pub const OVER: StateId = 0;

impl Trace {
    /// The events without the silent steps.
    pub fn visible(&self) -> Vec<Event> {
        self.events
            .iter()
            .copied()
            .filter(|event| !matches!(event, Event::Choose(_)))
            .collect()
    }
}

impl Moves {
    pub fn for_each_behaviour(&self, visit: &mut impl FnMut(&Behaviour)) {
        let mut trees = vec![&self.instants];
        while let Some(tree) = trees.pop() {
            match tree {
                Instants::Any(behaviour) => visit(behaviour),
                Instants::Test(_, sides) => trees.extend(sides.iter()),
            }
        }
        self.elapse.iter().for_each(visit);
    }
}

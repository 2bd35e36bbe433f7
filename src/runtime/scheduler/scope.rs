//! The constructs that enclose running branches, and how a branch enters and leaves one.

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

use super::Scheduler;
use super::node::{Flags, NodeId, Role};
use crate::heap::Word;
use crate::runtime::Interrupts;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Construct {
    Root,
    Task,
    Until,
    When,
    Control,
    Try,
    Protect,
    Escapable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ScopeId(u32);

impl ScopeId {
    /// Encloses everything. As a gate, it is always open.
    pub const ROOT: ScopeId = ScopeId(0);
}

pub(super) struct Scope {
    pub marker: NodeId,
    pub parent: ScopeId,
    /// The innermost `when` or `control` around the contents, which may be this scope.
    pub gate: ScopeId,
    /// The innermost `when` around the contents, which may be this scope.
    when: ScopeId,
    /// The same two, around this scope.
    pub outer_gate: ScopeId,
    pub outer_when: ScopeId,
    pub depth: u32,
    /// The last instant in which this gate and all those around it were seen to be open.
    pub active_at: i64,
    /// For `control`: the state it has, or has from the instant after `toggled_at`.
    pub suspended: bool,
    pub toggled_at: i64,
    /// Branches and inner gates that wait for this gate to open.
    pub parked: Vec<NodeId>,
}

pub(super) struct Scopes {
    table: Vec<Scope>,
    free: Vec<ScopeId>,
    /// The shelved branches that wait for each `control` to resume.
    shelved: FxHashMap<ScopeId, Vec<NodeId>>,
    /// The last instant at whose end a `control` was toggled.
    pub last_toggle: i64,
}

impl Scope {
    fn outermost() -> Scope {
        Scope {
            marker: NodeId::NONE,
            parent: ScopeId::ROOT,
            gate: ScopeId::ROOT,
            when: ScopeId::ROOT,
            outer_gate: ScopeId::ROOT,
            outer_when: ScopeId::ROOT,
            depth: 0,
            active_at: -1,
            suspended: false,
            toggled_at: -1,
            parked: Vec::new(),
        }
    }
}

impl Scopes {
    pub fn new() -> Scopes {
        Scopes {
            table: vec![Scope::outermost()],
            free: Vec::new(),
            shelved: FxHashMap::default(),
            last_toggle: -1,
        }
    }

    pub fn all_parked(&self) -> impl Iterator<Item = NodeId> {
        self.table.iter().flat_map(|scope| &scope.parked).copied()
    }

    pub fn shelve(&mut self, control: ScopeId, branch: NodeId) {
        self.shelved.entry(control).or_default().push(branch);
    }

    #[inline]
    pub fn take_shelved(&mut self, control: ScopeId) -> Option<Vec<NodeId>> {
        if self.shelved.is_empty() {
            None
        } else {
            self.shelved.remove(&control)
        }
    }

    /// The memory that the table has needed so far.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.table[..])
    }

    #[inline]
    fn create(&mut self, parent: ScopeId, construct: Construct) -> ScopeId {
        let id = self.free.pop().unwrap_or_else(|| {
            self.table.push(Scope::outermost());
            ScopeId(self.table.len() as u32 - 1)
        });
        let outer = &self[parent];
        let (depth, around) = (outer.depth + 1, (outer.gate, outer.when));
        let (gate, when) = match construct {
            Construct::When => (id, id),
            Construct::Control => (id, outer.when),
            _ => (outer.gate, outer.when),
        };
        let scope = &mut self[id];
        (scope.parent, scope.depth, scope.gate, scope.when) = (parent, depth, gate, when);
        (scope.outer_gate, scope.outer_when) = around;
        (scope.active_at, scope.suspended, scope.toggled_at) = (-1, false, -1);
        id
    }
}

impl Scheduler {
    /// Puts the running branch inside a new scope. `after` is the frame that follows the construct,
    /// and `function` its selector or clean-up, or `()`.
    pub fn enter(&mut self, construct: Construct, after: Word, function: Word, config: Word) {
        let branch = self.current;
        let nodes = &mut self.nodes;
        let is_gate = matches!(construct, Construct::When | Construct::Control);
        let scope = self.scopes.create(nodes[branch].scope, construct);
        let marker = nodes.create(
            Role::Marker(construct),
            scope,
            nodes[branch].flags.only(Flags::GATED),
        );
        self.scopes[scope].marker = marker;
        nodes.hold(marker, [after, function, config]);
        nodes.link_after(nodes[branch].previous, marker);
        nodes.label(marker, branch, 2);
        nodes[branch].scope = scope;
        if is_gate {
            nodes[branch].flags.set(Flags::GATED);
        }
        if matches!(construct, Construct::Until | Construct::Control) {
            self.watch(marker);
            if self.holds(config) {
                self.decide_later(marker);
            }
        }
    }

    /// The first act of what follows a construct. Says whether the body was aborted; if not, it
    /// has just ended and the branch steps out of the scope.
    pub fn leave(&mut self, interrupts: &Interrupts) -> bool {
        let branch = &mut self.nodes[self.current];
        if branch.flags.take(Flags::ABORTED) {
            return true;
        }
        let scope = branch.scope;
        let marker = self.scopes[scope].marker;
        branch.scope = self.scopes[scope].parent;
        if self.scopes[branch.scope].gate == ScopeId::ROOT {
            branch.flags.take(Flags::GATED);
        }
        if self.nodes[marker].role == Role::Marker(Construct::Protect) {
            interrupts.defer();
        }
        self.retire(marker);
        self.close(scope);
        false
    }

    /// Frees a scope whose contents have ended or were aborted.
    pub(super) fn close(&mut self, scope: ScopeId) {
        while let Some(dead) = self.scopes[scope].parked.pop() {
            self.remove(dead);
        }
        self.scopes.take_shelved(scope);
        self.scopes.free.push(scope);
    }

    /// The innermost gate around a node; for a marker, not counting its own.
    #[inline]
    pub(super) fn gate_around(&self, id: NodeId) -> ScopeId {
        let node = &self.nodes[id];
        let scope = &self.scopes[node.scope];
        if node.is_marker() {
            scope.outer_gate
        } else {
            scope.gate
        }
    }

    /// The scope around a node; for a marker, the one around its own.
    #[inline]
    pub fn enclosing(&self, id: NodeId) -> ScopeId {
        let node = &self.nodes[id];
        if node.is_marker() {
            self.scopes[node.scope].parent
        } else {
            node.scope
        }
    }
}

impl Index<ScopeId> for Scopes {
    type Output = Scope;

    #[inline]
    fn index(&self, id: ScopeId) -> &Scope {
        &self.table[id.0 as usize]
    }
}

impl IndexMut<ScopeId> for Scopes {
    #[inline]
    fn index_mut(&mut self, id: ScopeId) -> &mut Scope {
        &mut self.table[id.0 as usize]
    }
}

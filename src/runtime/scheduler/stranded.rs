//! Branches that can never run again, because nothing that can run reaches what they wait for.
//!
//! A waiter does not keep its own signals, channel or gate alive. A major collection marks a node's
//! values only once it has found a way for that node to go on. Those left over are *stranded*. All
//! that remains of the stranded branches at one place in one live scope is a single halted node
//! with their number, for the note that ends a run.
//!
//! | a node is live if | unless |
//! |---|---|
//! | it is running, queued, timed or a pending clean-up | it is parked on a gate |
//! | it is parked on a live gate | |
//! | it watches signals, and enough of them are marked or present | |
//! | it is blocked on a ticket | it is anchored, and its function is not marked |
//! | it is in the line of a marked channel or mailbox | |
//! | it is a marker with a live node inside, or with nothing inside | |

use rustc_hash::FxHashMap;

use super::Scheduler;
use super::node::{Flags, Node, NodeId, Role};
use super::scope::{Construct, ScopeId};
use super::signal::first_watcher;
use crate::abi::layout::signal::AND;
use crate::heap::{Marks, Shape, Word};
use crate::runtime::code_map::WaitPlaces;
use crate::runtime::{CodeMap, Place};

/// Freeing a waiter pays for a collection of this much heap.
const BYTES_PER_WAITER: usize = 512;
/// Fewer waiters than this are not worth a collection of their own.
const FEW_WAITERS: usize = 1 << 15;

/// Numbers the places of stranded branches, so that a node need not point to them.
#[derive(Default)]
pub(super) struct PlaceSets {
    sets: Vec<WaitPlaces>,
    numbers: FxHashMap<WaitPlaces, usize>,
}

impl PlaceSets {
    fn number(&mut self, places: WaitPlaces) -> usize {
        *self.numbers.entry(places).or_insert_with_key(|places| {
            self.sets.push(places.clone());
            self.sets.len() - 1
        })
    }
}

/// The search for the live nodes.
struct Revival<'a> {
    scheduler: &'a Scheduler,
    marks: &'a mut Marks,
    /// By node number: whether no way has been found yet for it to go on.
    is_doubtful: Vec<bool>,
    /// The doubtful branches that are anchored, by their function.
    anchored: FxHashMap<Word, NodeId>,
    revived: Vec<NodeId>,
}

impl Scheduler {
    /// Where the branches wait, in source order, each place with how many branches it stands for.
    pub fn waiting_places(&self, code: &CodeMap) -> impl Iterator<Item = (Place, usize)> {
        let nodes = &self.nodes;
        std::iter::successors(Some(NodeId::NONE), |&id| {
            (id != NodeId::LAST).then(|| nodes[id].next)
        })
        .map(|id| &nodes[id])
        .filter(|node| !node.is_marker())
        .filter(|node| node.frame.is_object() || node.is_stranded())
        .flat_map(|node| {
            let (places, count) = self.waits_at(node, code);
            places.into_iter().map(move |place| (place, count))
        })
    }

    /// Where a branch waits, or each thread of a machine, and how many such branches it stands for.
    fn waits_at(&self, node: &Node, code: &CodeMap) -> (WaitPlaces, usize) {
        if node.is_stranded() {
            let places = &self.place_sets.sets[node.value.as_int() as usize];
            return (places.clone(), node.config.as_int() as usize);
        }
        // A branch that has not started yet knows only the frame that it will return to.
        let has_started = node.role != Role::Run || node.frame.shape() == Some(Shape::Frame);
        let frame = if has_started { node.frame } else { node.value };
        (code.places_of_frame(frame), 1)
    }

    /// Marks what the nodes can still use, and frees the stranded. All other roots are marked.
    pub(super) fn mark_nodes(&mut self, marks: &mut Marks, code: &CodeMap) {
        let heap_bytes = marks.bytes();
        let postponed = self
            .nodes
            .ids()
            .map(|id| &self.nodes[id])
            .filter(|node| node.role == Role::Postponed);
        postponed
            .flat_map(Node::values)
            .for_each(|root| marks.mark(root));
        let revival = Revival {
            scheduler: self,
            marks,
            is_doubtful: self.doubtful_nodes(),
            anchored: FxHashMap::default(),
            revived: Vec::new(),
        };
        let is_dead = revival.run();
        let before = self.nodes.live();
        if is_dead.contains(&true) {
            self.strand(&is_dead, code);
        }
        // The heap would let more and more of them gather between collections.
        let (live, freed) = (self.nodes.live(), before - self.nodes.live());
        let were_most = freed > live.max(heap_bytes / BYTES_PER_WAITER);
        self.nodes.crowded = if were_most {
            live + freed.max(FEW_WAITERS)
        } else {
            usize::MAX
        };
    }

    /// By node number, whether it needs something else in order to go on.
    fn doubtful_nodes(&self) -> Vec<bool> {
        let mut is_doubtful = vec![false; self.nodes.ids().len()];
        for id in self.nodes.ids().filter(|id| self.nodes[*id].is_in_order()) {
            let node = &self.nodes[id];
            is_doubtful[id.index()] |= node.is_idle();
            let around = self.scopes[self.enclosing(id)].marker;
            is_doubtful[around.index()] |= self.nodes[around].is_idle_scope();
        }
        for id in self.scopes.all_parked() {
            let node = &self.nodes[id];
            is_doubtful[id.index()] =
                node.is_in_order() && node.role != Role::Blocked && !node.flags.has(Flags::BUSY);
        }
        is_doubtful
    }

    fn strand(&mut self, is_dead: &[bool], code: &CodeMap) {
        let dead: Vec<NodeId> = self.nodes.ids().filter(|id| is_dead[id.index()]).collect();
        dead.iter().for_each(|id| self.unwatch(*id));
        let (markers, branches): (Vec<NodeId>, Vec<NodeId>) =
            dead.iter().partition(|id| self.nodes[**id].is_marker());
        let mut kept = FxHashMap::default();
        for &id in &branches {
            let (places, count) = self.waits_at(&self.nodes[id], code);
            let places = self.place_sets.number(places);
            let scope = self.live_scope(self.nodes[id].scope, is_dead);
            let node = &mut self.nodes[id];
            (node.role, node.scope, node.flags) =
                (Role::Halted, scope, node.flags.only(Flags::DIRTY));
            (node.frame, node.value, node.config) = (
                Word::UNIT,
                Word::int(places as i64),
                Word::int(count as i64),
            );
            self.merge_stranded(id, kept.entry((scope, places)).or_insert(id));
        }
        // What is parked on a dead gate is dead too, unless it was aborted before.
        for &marker in &markers {
            let mut parked = std::mem::take(&mut self.scopes[self.nodes[marker].scope].parked);
            parked.retain(|id| !is_dead[id.index()]);
            self.scopes[self.nodes[marker].scope].parked = parked;
        }
        for marker in markers {
            self.close(self.nodes[marker].scope);
            self.remove(marker);
        }
    }

    /// The innermost live scope, from this one outwards. It shortens the way for the next call.
    fn live_scope(&mut self, innermost: ScopeId, is_dead: &[bool]) -> ScopeId {
        let mut live = innermost;
        while is_dead[self.scopes[live].marker.index()] {
            live = self.scopes[live].parent;
        }
        let mut scope = innermost;
        while scope != live {
            scope = std::mem::replace(&mut self.scopes[scope].parent, live);
        }
        live
    }

    /// Adds the count of one stranded node to another's, and keeps the one to the left.
    fn merge_stranded(&mut self, id: NodeId, leftmost: &mut NodeId) {
        if *leftmost != id {
            let is_left = self.nodes[id].label < self.nodes[*leftmost].label;
            let other = if is_left {
                std::mem::replace(leftmost, id)
            } else {
                id
            };
            let count = self.nodes[*leftmost].config.as_int() + self.nodes[other].config.as_int();
            self.nodes[*leftmost].config = Word::int(count);
            self.remove(other);
        }
    }
}

impl Revival<'_> {
    /// Gives, by node number, which are stranded.
    fn run(mut self) -> Vec<bool> {
        let nodes = &self.scheduler.nodes;
        for id in nodes.ids().filter(|id| nodes[*id].is_in_order()) {
            if !self.is_doubtful[id.index()] {
                nodes[id]
                    .values()
                    .into_iter()
                    .for_each(|root| self.marks.mark(root));
                self.revive_neighbours(id);
            }
        }
        for id in nodes.ids() {
            if self.is_doubtful[id.index()] && self.can_go_on(id) {
                self.revive(id);
            } else if self.is_doubtful[id.index()] && nodes[id].role == Role::Blocked {
                self.anchored.insert(nodes[id].value, id);
            }
        }
        let has_lines = nodes
            .ids()
            .any(|id| self.is_doubtful[id.index()] && nodes[id].role == Role::InLine);
        let (mut found, mut in_line) = (Vec::new(), Vec::new());
        while let Some(id) = self.revived.pop() {
            for root in nodes[id].values() {
                self.marks.mark_noting(root, |object, shape| {
                    if shape == Shape::Signal
                        || shape == Shape::Closure && self.anchored.contains_key(&object)
                    {
                        found.push(object);
                    } else if has_lines && shape == Shape::Block {
                        in_line.extend(self.scheduler.line_of(object));
                    }
                });
            }
            self.revive_neighbours(id);
            in_line.drain(..).for_each(|id| self.revive(id));
            found
                .drain(..)
                .for_each(|object| self.revive_waiters(object));
        }
        self.is_doubtful
    }

    fn revive(&mut self, id: NodeId) {
        if std::mem::take(&mut self.is_doubtful[id.index()]) {
            self.revived.push(id);
        }
    }

    /// The scope around a live node, and what is parked on it if it is a gate.
    fn revive_neighbours(&mut self, id: NodeId) {
        let Scheduler { nodes, scopes, .. } = self.scheduler;
        self.revive(scopes[self.scheduler.enclosing(id)].marker);
        if nodes[id].is_marker() {
            scopes[nodes[id].scope]
                .parked
                .iter()
                .for_each(|parked| self.revive(*parked));
        }
    }

    /// Those that wait for a signal or have an anchor, which has just been marked.
    fn revive_waiters(&mut self, object: Word) {
        if let Some(&id) = self.anchored.get(&object) {
            return self.revive(id);
        }
        let mut watcher = first_watcher(object);
        while watcher != NodeId::NONE {
            let node = &self.scheduler.nodes[watcher];
            let owner = if node.role == Role::Link {
                node.previous
            } else {
                watcher
            };
            if self.is_doubtful[owner.index()] && self.can_go_on(owner) {
                self.revive(owner);
            }
            watcher = node.next_watcher;
        }
    }

    fn can_go_on(&self, id: NodeId) -> bool {
        let node = &self.scheduler.nodes[id];
        match node.role {
            Role::Blocked => self.marks.is_live(node.value),
            Role::InLine => self.marks.is_live(node.config),
            _ => node.flags.has(Flags::WATCHING) && self.can_hold(node.config),
        }
    }

    /// A present signal's waiter may be the one whose guard is running.
    fn can_hold(&self, config: Word) -> bool {
        match (config.header().shape(), config.tag()) {
            (Shape::Signal, _) => self.marks.is_live(config) || self.scheduler.is_present(config),
            (_, AND) => config.fields().all(|side| self.can_hold(side)),
            _ => config.fields().any(|side| self.can_hold(side)),
        }
    }
}

impl Node {
    fn values(&self) -> [Word; 3] {
        [self.frame, self.value, self.config]
    }

    /// Whether it is a branch or a marker.
    fn is_in_order(&self) -> bool {
        !matches!(
            self.role,
            Role::Link | Role::Postponed | Role::Dead | Role::Free
        )
    }

    /// Whether it is a branch that nothing will run unless a signal is emitted or it is woken.
    fn is_idle(&self) -> bool {
        let waits = match self.role {
            Role::Await | Role::AwaitImmediate | Role::AwaitValue | Role::AwaitSelect => {
                self.flags.has(Flags::WATCHING)
            }
            Role::Blocked => self.flags.has(Flags::ANCHORED),
            role => role == Role::Halted || role == Role::InLine,
        };
        waits && !self.flags.has(Flags::QUEUED) && !self.flags.has(Flags::BUSY)
    }

    /// Whether it is the marker of a scope that matters only to its contents and its signals.
    fn is_idle_scope(&self) -> bool {
        use Construct::{Control, Escapable, Try, Until, When};
        matches!(
            self.role,
            Role::Marker(Until | When | Control | Try | Escapable)
        ) && !self.flags.has(Flags::QUEUED)
            && !self.flags.has(Flags::BUSY)
    }

    /// Such a node has the number of its places as its value, and its number of branches as its configuration.
    fn is_stranded(&self) -> bool {
        self.role == Role::Halted && self.frame.is_int()
    }
}

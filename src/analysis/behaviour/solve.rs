//! Fixed points and cycles of the graph of behaviours.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::descent;
use super::graph::{BehaviourGraph, BehaviourId, BehaviourKind};

/// A node's fact is left as it is after this many changes, which no monotonic rule comes near
/// unless its facts are large sets.
const MAX_CHANGES: u8 = 64;

/// A fact for each node: the least ones that agree with a rule.
#[derive(Default)]
pub struct Solution<Fact>(Vec<Fact>);

impl<Fact: Default + PartialEq> Solution<Fact> {
    /// Works out the facts of the nodes from index `first` on. Earlier nodes do not reach those.
    pub fn update(
        &mut self,
        graph: &BehaviourGraph,
        first: usize,
        rule: impl Fn(BehaviourId, &Self) -> Fact,
    ) {
        self.0.truncate(first);
        let first = self.0.len();
        self.0.resize_with(graph.nodes.len(), Fact::default);
        let count = self.0.len() - first;
        let mut parents: Vec<SmallVec<[BehaviourId; 2]>> = vec![SmallVec::new(); count];
        for id in graph.nodes_from(first) {
            let children = graph[id]
                .children
                .iter()
                .filter(|child| child.index() >= first);
            children.for_each(|child| parents[child.index() - first].push(id));
        }
        let mut queue = VecDeque::with_capacity(count);
        let mut is_queued = vec![false; count];
        for id in graph.nodes_from(first) {
            children_first(graph, id, first, &mut is_queued, &mut queue);
        }
        let mut changes = vec![0; count];
        while let Some(id) = queue.pop_front() {
            let slot = id.index() - first;
            is_queued[slot] = false;
            let fact = rule(id, self);
            if fact != self.0[id.index()] && changes[slot] < MAX_CHANGES {
                self.0[id.index()] = fact;
                changes[slot] += 1;
                let waiting = parents[slot].iter();
                queue.extend(waiting.filter(|parent| {
                    !std::mem::replace(&mut is_queued[parent.index() - first], true)
                }));
            }
        }
    }
}

impl<Fact> std::ops::Index<BehaviourId> for Solution<Fact> {
    type Output = Fact;

    fn index(&self, id: BehaviourId) -> &Fact {
        &self.0[id.index()]
    }
}

fn children_first(
    graph: &BehaviourGraph,
    id: BehaviourId,
    first: usize,
    seen: &mut [bool],
    order: &mut VecDeque<BehaviourId>,
) {
    if id.index() >= first && !std::mem::replace(&mut seen[id.index() - first], true) {
        for &child in &graph[id].children {
            children_first(graph, child, first, seen, order);
        }
        order.push_back(id);
    }
}

/// The recursions of processes among the nodes from index `first` on, going from each node to its
/// `successors`. Each is a strongly connected set, sorted, less the calls that descend into an argument.
pub fn cycles<'g>(
    graph: &'g BehaviourGraph,
    first: usize,
    successors: impl Fn(BehaviourId) -> &'g [BehaviourId],
) -> Vec<Vec<BehaviourId>> {
    let mut found = Vec::new();
    let mut pending = vec![graph.nodes_from(first).collect::<Vec<_>>()];
    while let Some(nodes) = pending.pop() {
        for mut component in components(&nodes, &successors) {
            if !component.iter().any(|id| {
                matches!(
                    graph[*id].kind,
                    BehaviourKind::Run(_) | BehaviourKind::Spawn
                )
            }) {
                continue;
            }
            component.sort_unstable();
            let finite = shrinking_calls(graph, &component);
            if finite.is_empty() {
                found.push(component);
            } else {
                component.retain(|id| !finite.contains(id));
                pending.push(component);
            }
        }
    }
    found.sort();
    found
}

/// A shortest way within a sorted set of nodes, from a successor of `from` to a `goal`, both included.
pub fn path<'g>(
    within: &[BehaviourId],
    from: BehaviourId,
    successors: impl Fn(BehaviourId) -> &'g [BehaviourId],
    goal: impl Fn(BehaviourId) -> bool,
) -> Vec<BehaviourId> {
    let mut came_from = FxHashMap::default();
    let mut queue = VecDeque::from([from]);
    while let Some(id) = queue.pop_front() {
        for &next in successors(id)
            .iter()
            .filter(|next| within.binary_search(next).is_ok())
        {
            if goal(next) {
                let back = std::iter::successors(Some(id), |id| came_from.get(id).copied());
                let mut way: Vec<BehaviourId> = back.take_while(|id| *id != from).collect();
                way.reverse();
                way.push(next);
                return way;
            }
            came_from.entry(next).or_insert_with(|| {
                queue.push_back(next);
                id
            });
        }
    }
    Vec::new()
}

fn shrinking_calls(graph: &BehaviourGraph, component: &[BehaviourId]) -> FxHashSet<BehaviourId> {
    let mut groups: BTreeMap<_, (Vec<_>, Vec<_>)> = BTreeMap::new();
    for &id in component {
        if let BehaviourKind::Recursive(index) = graph[id].kind {
            let call = &graph.calls[index as usize];
            let (ids, calls) = groups.entry(call.group).or_default();
            ids.push(id);
            calls.push(call);
        }
    }
    let shrinking = groups.values().flat_map(|(ids, calls)| {
        descent::shrinking(calls)
            .into_iter()
            .map(|index| ids[index])
    });
    shrinking.collect()
}

/// Tarjan's strongly connected components of more than one node.
fn components<'g>(
    nodes: &[BehaviourId],
    successors: &impl Fn(BehaviourId) -> &'g [BehaviourId],
) -> Vec<Vec<BehaviourId>> {
    let mut search = Tarjan {
        marks: nodes.iter().map(|id| (*id, Mark::New)).collect(),
        stack: Vec::new(),
        found: Vec::new(),
    };
    nodes
        .iter()
        .for_each(|id| _ = search.visit(*id, successors));
    search.found
}

struct Tarjan {
    marks: FxHashMap<BehaviourId, Mark>,
    stack: Vec<BehaviourId>,
    found: Vec<Vec<BehaviourId>>,
}

#[derive(Clone, Copy)]
enum Mark {
    New,
    OnStack(usize),
}

impl Tarjan {
    /// Gives the lowest place on the stack that the node reaches.
    fn visit<'g>(
        &mut self,
        id: BehaviourId,
        successors: &impl Fn(BehaviourId) -> &'g [BehaviourId],
    ) -> usize {
        let place = self.stack.len();
        match self.marks.get_mut(&id) {
            None => return usize::MAX,
            Some(Mark::OnStack(place)) => return *place,
            Some(mark) => *mark = Mark::OnStack(place),
        }
        self.stack.push(id);
        let lowest = successors(id).iter().fold(place, |lowest, next| {
            lowest.min(self.visit(*next, successors))
        });
        if lowest < place {
            return lowest;
        }
        self.stack[place..]
            .iter()
            .for_each(|id| _ = self.marks.remove(id));
        if self.stack.len() > place + 1 {
            self.found.push(self.stack[place..].to_vec());
        }
        self.stack.truncate(place);
        usize::MAX
    }
}

//! Reduced ordered decision diagrams over the inputs, after Bryant: two functions from input sets
//! to numbers are equal exactly when they are the same node.

use std::rc::Rc;

use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum DecisionDiagram {
    Leaf(u32),
    Node(u32),
}

/// Ports, each with the alternatives that it may take: absence alone, or some in which it is present.
pub type Cube = Vec<(usize, Vec<usize>)>;

type Sides = Rc<[DecisionDiagram]>;

#[derive(Default)]
pub struct Diagrams {
    /// A port, and what follows from each of its alternatives.
    nodes: Vec<(usize, Sides)>,
    known: FxHashMap<(usize, Sides), DecisionDiagram>,
}

impl Diagrams {
    /// The function that is `sides[n]` where the port takes alternative `n`. No side depends on that port.
    pub fn test(&mut self, port: usize, sides: Sides) -> DecisionDiagram {
        if sides.iter().all(|side| *side == sides[0]) {
            return sides[0];
        }
        if let Some(known) = self.known.get(&(port, sides.clone())) {
            return *known;
        }
        let first = sides
            .iter()
            .filter_map(|side| self.node(*side))
            .map(|(port, sides)| (port, sides.len()))
            .min();
        let diagram = match first.filter(|(first, _)| *first < port) {
            Some((first, count)) => {
                let below = (0..count).map(|side| {
                    let restricted = sides.iter().map(|whole| self.restrict(*whole, first, side));
                    self.test(port, restricted.collect())
                });
                let below = below.collect();
                self.test(first, below)
            }
            None => {
                self.nodes.push((port, sides.clone()));
                DecisionDiagram::Node(self.nodes.len() as u32 - 1)
            }
        };
        self.known.insert((port, sides), diagram);
        diagram
    }

    /// For each leaf, in the order of the input sets, cubes that cover the sets that lead to it.
    /// No literal of a cube can be left out.
    pub fn cover(&self, diagram: DecisionDiagram) -> Vec<(u32, Vec<Cube>)> {
        let mut covers: Vec<(u32, Vec<Cube>)> = Vec::new();
        let mut index = FxHashMap::default();
        self.for_each_path(diagram, &mut Vec::new(), &mut |path, leaf| {
            let entry = *index.entry(leaf).or_insert_with(|| {
                covers.push((leaf, Vec::new()));
                covers.len() - 1
            });
            let cubes = &mut covers[entry].1;
            let is_within = |(port, wide): &(usize, Vec<usize>)| {
                path.iter().any(|(other, narrow)| {
                    other == port && narrow.iter().all(|one| wide.contains(one))
                })
            };
            if !cubes.iter().any(|cube| cube.iter().all(is_within)) {
                cubes.push(self.widen(diagram, path.clone(), leaf));
            }
        });
        covers
    }

    fn widen(&self, diagram: DecisionDiagram, mut cube: Cube, leaf: u32) -> Cube {
        for position in (0..cube.len()).rev() {
            let literal = cube.remove(position);
            if !self.always_gives(diagram, &cube, leaf) {
                cube.insert(position, literal);
            }
        }
        cube
    }

    fn always_gives(&self, diagram: DecisionDiagram, cube: &Cube, leaf: u32) -> bool {
        let Some((port, sides)) = self.node(diagram) else {
            return diagram == DecisionDiagram::Leaf(leaf);
        };
        match cube.iter().find(|(known, _)| *known == port) {
            Some((_, some)) => some
                .iter()
                .all(|side| self.always_gives(sides[*side], cube, leaf)),
            None => sides
                .iter()
                .all(|side| self.always_gives(*side, cube, leaf)),
        }
    }

    fn for_each_path(
        &self,
        diagram: DecisionDiagram,
        path: &mut Cube,
        visit: &mut impl FnMut(&Cube, u32),
    ) {
        match diagram {
            DecisionDiagram::Leaf(leaf) => visit(path, leaf),
            DecisionDiagram::Node(node) => {
                let (port, sides) = &self.nodes[node as usize];
                let mut groups = vec![(sides[0], vec![0])];
                for (alternative, side) in sides.iter().enumerate().skip(1) {
                    match groups[1..].iter_mut().find(|(other, _)| other == side) {
                        Some((_, group)) => group.push(alternative),
                        None => groups.push((*side, vec![alternative])),
                    }
                }
                for (side, group) in groups {
                    path.push((*port, group));
                    self.for_each_path(side, path, visit);
                    path.pop();
                }
            }
        }
    }

    fn restrict(&self, diagram: DecisionDiagram, port: usize, side: usize) -> DecisionDiagram {
        self.node(diagram)
            .filter(|(top, _)| *top == port)
            .map_or(diagram, |(_, sides)| sides[side])
    }

    fn node(&self, diagram: DecisionDiagram) -> Option<(usize, Sides)> {
        match diagram {
            DecisionDiagram::Leaf(_) => None,
            DecisionDiagram::Node(node) => Some(self.nodes[node as usize].clone()),
        }
    }
}

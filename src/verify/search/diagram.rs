//! Reduced ordered decision diagrams over the inputs, after Bryant: two functions from input sets
//! to numbers are equal exactly when they are the same node.

use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum DecisionDiagram {
    Leaf(u32),
    Node(u32),
}

/// The inputs that are required to be absent or present.
pub type Cube = Vec<(usize, bool)>;

#[derive(Default)]
pub struct Diagrams {
    /// A port, and what follows when it is absent and when it is present.
    nodes: Vec<(usize, [DecisionDiagram; 2])>,
    known: FxHashMap<(usize, [DecisionDiagram; 2]), DecisionDiagram>,
}

impl Diagrams {
    /// The function that is `sides[1]` where the port is present, and `sides[0]` elsewhere.
    /// Neither side depends on that port.
    pub fn test(&mut self, port: usize, sides: [DecisionDiagram; 2]) -> DecisionDiagram {
        if sides[0] == sides[1] {
            return sides[0];
        }
        if let Some(known) = self.known.get(&(port, sides)) {
            return *known;
        }
        let first = sides
            .iter()
            .filter_map(|side| self.node(*side))
            .map(|(port, _)| port)
            .min();
        let diagram = match first.filter(|first| *first < port) {
            Some(first) => {
                let below = [0, 1].map(|side| {
                    self.test(port, sides.map(|whole| self.restrict(whole, first, side)))
                });
                self.test(first, below)
            }
            None => {
                self.nodes.push((port, sides));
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
            if !cubes
                .iter()
                .any(|cube| cube.iter().all(|literal| path.contains(literal)))
            {
                cubes.push(self.widen(diagram, path.clone(), leaf));
            }
        });
        covers
    }

    fn widen(&self, diagram: DecisionDiagram, mut cube: Cube, leaf: u32) -> Cube {
        for position in (0..cube.len()).rev() {
            cube[position].1 ^= true;
            if self.always_gives(diagram, &cube, leaf) {
                cube.remove(position);
            } else {
                cube[position].1 ^= true;
            }
        }
        cube
    }

    fn always_gives(&self, diagram: DecisionDiagram, cube: &Cube, leaf: u32) -> bool {
        let Some((port, sides)) = self.node(diagram) else {
            return diagram == DecisionDiagram::Leaf(leaf);
        };
        match cube.iter().find(|(known, _)| *known == port) {
            Some((_, is_present)) => self.always_gives(sides[usize::from(*is_present)], cube, leaf),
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
                let (port, sides) = self.nodes[node as usize];
                for (is_present, side) in [false, true].into_iter().zip(sides) {
                    path.push((port, is_present));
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

    fn node(&self, diagram: DecisionDiagram) -> Option<(usize, [DecisionDiagram; 2])> {
        match diagram {
            DecisionDiagram::Leaf(_) => None,
            DecisionDiagram::Node(node) => Some(self.nodes[node as usize]),
        }
    }
}

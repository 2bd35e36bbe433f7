//! Which points of a function are on every path to which others: which *dominate* them.
//!
//! A block has two points, its start and its end. An exception may leave it before any of its
//! instructions has run, so the edge to its handler goes from its start.
//!
//! Only forward edges are followed. That is exact if every backward edge goes to a block that
//! dominates its source, which the caller goes on to check.

use crate::flow::graph::BlockId;

/// The tree in which the parent of a point is the nearest one that dominates it.
pub(super) struct Dominators {
    nodes: Vec<DominatorNode>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct BlockPoint(usize);

#[derive(Clone, Copy, Default)]
struct DominatorNode {
    depth: usize,
    parent: usize,
    /// A further ancestor, chosen so that any ancestor is O(log n) leaps and steps away.
    leap: usize,
}

impl BlockPoint {
    pub fn start(block: BlockId) -> BlockPoint {
        BlockPoint(2 * block.index())
    }

    pub fn end(block: BlockId) -> BlockPoint {
        BlockPoint(2 * block.index() + 1)
    }
}

impl Dominators {
    /// The tree of the entry block alone.
    pub fn new() -> Dominators {
        let mut tree = Dominators {
            nodes: vec![DominatorNode::default()],
        };
        tree.add_child(0);
        tree
    }

    /// Adds the next block, given the nearest point that dominates it.
    pub fn add_block(&mut self, dominator: BlockPoint) {
        self.add_child(dominator.0);
        self.add_child(self.nodes.len() - 1);
    }

    /// A point dominates itself.
    pub fn dominates(&self, above: BlockPoint, below: BlockPoint) -> bool {
        self.ancestor(below.0, self.nodes[above.0].depth) == above.0
    }

    /// The nearest point that dominates both.
    pub fn common(&self, a: BlockPoint, b: BlockPoint) -> BlockPoint {
        let depth = self.nodes[a.0].depth.min(self.nodes[b.0].depth);
        let (mut a, mut b) = (self.ancestor(a.0, depth), self.ancestor(b.0, depth));
        while a != b {
            let (left, right) = (self.nodes[a], self.nodes[b]);
            (a, b) = if left.leap == right.leap {
                (left.parent, right.parent)
            } else {
                (left.leap, right.leap)
            };
        }
        BlockPoint(a)
    }

    /// Two leaps of one length in a row make one long leap.
    fn add_child(&mut self, parent: usize) {
        let near = self.nodes[parent];
        let far = self.nodes[near.leap];
        let are_equal = near.depth - far.depth == far.depth - self.nodes[far.leap].depth;
        self.nodes.push(DominatorNode {
            depth: near.depth + 1,
            parent,
            leap: if are_equal { far.leap } else { parent },
        });
    }

    /// The node itself if it is no deeper than that.
    fn ancestor(&self, mut node: usize, depth: usize) -> usize {
        while self.nodes[node].depth > depth {
            let DominatorNode { parent, leap, .. } = self.nodes[node];
            node = if self.nodes[leap].depth >= depth {
                leap
            } else {
                parent
            };
        }
        node
    }
}

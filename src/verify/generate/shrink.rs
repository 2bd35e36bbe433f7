//! Makes a failing program small.

use super::{Derivation, Fragment, Generated};

impl Generated {
    /// A smaller program that still `fails`. A candidate may be ill-formed, and then must not fail.
    #[must_use]
    pub fn shrink(mut self, mut fails: impl FnMut(&str) -> bool) -> Generated {
        loop {
            let before = self.to_string().len();
            self.shrink_at(&mut Vec::new(), &mut fails);
            if self.to_string().len() == before {
                self.shrink_prelude(&mut fails);
                return self;
            }
        }
    }

    /// Shrinks the node that `path` leads to, and then those below it.
    fn shrink_at(&mut self, path: &mut Vec<usize>, fails: &mut impl FnMut(&str) -> bool) {
        while !path.is_empty() && self.replace(path, fails) {}
        for index in 0..self.node(path).parts.len() {
            if matches!(self.node(path).parts[index], Fragment::Node(_)) {
                path.push(index);
                self.shrink_at(path, fails);
                path.pop();
            }
        }
    }

    fn replace(&mut self, path: &[usize], fails: &mut impl FnMut(&str) -> bool) -> bool {
        let original = self.node(path).clone();
        let mut candidates = vec![Derivation::smallest(original.ty)];
        nearest_of_type(&original, original.ty, &mut candidates);
        let length = original.to_string().len();
        for candidate in candidates
            .into_iter()
            .filter(|node| (1..length).contains(&node.to_string().len()))
        {
            *self.node(path) = candidate;
            if fails(&self.to_string()) {
                return true;
            }
        }
        *self.node(path) = original;
        false
    }

    /// Each line of the prelude is a definition.
    fn shrink_prelude(&mut self, fails: &mut impl FnMut(&str) -> bool) {
        for line in self.prelude.clone().split_inclusive('\n').rev() {
            let shorter = self.prelude.replacen(line, "", 1);
            let longer = std::mem::replace(&mut self.prelude, shorter);
            if !fails(&self.to_string()) {
                self.prelude = longer;
            }
        }
    }

    fn node(&mut self, path: &[usize]) -> &mut Derivation {
        path.iter().fold(&mut self.body, |node, index| {
            match &mut node.parts[*index] {
                Fragment::Node(child) => child,
                Fragment::Text(_) => unreachable!("a path leads through nodes"),
            }
        })
    }
}

fn nearest_of_type(node: &Derivation, ty: &str, found: &mut Vec<Derivation>) {
    for child in node.children() {
        if child.ty == ty {
            found.push(child.clone());
        } else {
            nearest_of_type(child, ty, found);
        }
    }
}

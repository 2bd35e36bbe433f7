//! The variance of type parameters, which the relaxed value restriction relies on.

use rustc_hash::FxHashSet;

use crate::source::{Code, Diagnostic};
use crate::syntax::ast;
use crate::types::typer::Typer;
use crate::types::{DeclKind, Type, TypeCon, TypeDecl, TypeId, Types, Variance};

impl Typer<'_> {
    /// Works out the variance of the types from `first` on: those `written`, then their inline
    /// records. It is the least solution, found by starting from parameters that occur nowhere.
    pub(super) fn settle_variance(&mut self, first: TypeCon, written: &[ast::TypeDefinition]) {
        let group: Vec<TypeCon> = (first.0..self.types.next_con().0)
            .map(TypeCon)
            .filter(|&con| !self.types.decl(con).params.is_empty())
            .collect();
        for &con in &group {
            let decl = self.types.decl_mut(con);
            let is_opaque = matches!(decl.kind, DeclKind::Abstract) && decl.expansion().is_none();
            match written.get((con.0 - first.0) as usize) {
                Some(written) if is_opaque => {
                    decl.variance = written.params.iter().map(declared).collect()
                }
                _ if matches!(decl.kind, DeclKind::Extensible) => {}
                _ => decl.variance.fill(Variance::default()),
            }
        }
        // Both ways, so that news runs along a chain of definitions in one round.
        let round = group.iter().chain(group.iter().rev());
        while round
            .clone()
            .filter(|&&con| self.widen_variance(con))
            .count()
            > 0
        {}
        for (con, decl) in (first.0..).map(TypeCon).zip(written) {
            for (param, found) in decl
                .params
                .iter()
                .zip(self.types.decl(con).variance.clone())
            {
                if !declared(param).allows(found) {
                    let wanted = if declared(param).positive {
                        "covariant"
                    } else {
                        "contravariant"
                    };
                    let error = Diagnostic::error(
                        Code::VARIANCE,
                        format!("the parameter `'{}` is not {wanted}", param.name.text),
                    );
                    self.report(
                        error
                            .primary(param.name.span, format!("declared {wanted} here"))
                            .help("remove the sign before it"),
                    );
                }
            }
        }
    }

    /// Adds what the definition of `con` shows. True if that is news.
    fn widen_variance(&mut self, con: TypeCon) -> bool {
        let decl = self.types.decl(con);
        let found = self.types.variance_in(&decl.params, &parts(decl));
        let widened: Vec<Variance> = decl
            .variance
            .iter()
            .zip(found)
            .map(|(known, found)| known.union(found))
            .collect();
        let changed = widened != decl.variance;
        self.types.decl_mut(con).variance = widened;
        changed
    }
}

impl Types {
    /// The variance of each of `params` in the types `parts`, each at a place of some variance.
    pub(super) fn variance_in(
        &self,
        params: &[TypeId],
        parts: &[(TypeId, Variance)],
    ) -> Vec<Variance> {
        let mut found = vec![Variance::default(); params.len()];
        let (mut pending, mut seen) = (parts.to_vec(), FxHashSet::default());
        while let Some((ty, variance)) = pending.pop() {
            if !seen.insert((ty, variance.positive, variance.negative)) {
                continue;
            }
            match self.get(ty) {
                Type::Var(_) => params
                    .iter()
                    .zip(&mut found)
                    .filter(|(param, _)| **param == ty)
                    .for_each(|(_, known)| *known = known.union(variance)),
                Type::Arrow(_, param, result) => pending.extend([
                    (*param, variance.compose(Variance::CONTRAVARIANT)),
                    (*result, variance),
                ]),
                Type::Tuple(parts) => pending.extend(parts.iter().map(|&part| (part, variance))),
                Type::Con(con, args) => pending.extend(
                    args.iter()
                        .zip(&self.decl(*con).variance)
                        .map(|(&arg, &inner)| (arg, variance.compose(inner))),
                ),
                Type::Error => {}
            }
        }
        found
    }
}

fn declared(param: &ast::TypeParam) -> Variance {
    match param.variance {
        Some(ast::VarianceMark::Covariant) => Variance::COVARIANT,
        Some(ast::VarianceMark::Contravariant) => Variance::CONTRAVARIANT,
        None => Variance::INVARIANT,
    }
}

/// The types that a definition is made of.
fn parts(decl: &TypeDecl) -> Vec<(TypeId, Variance)> {
    let mut parts: Vec<_> = decl
        .manifest
        .iter()
        .map(|&ty| (ty, Variance::COVARIANT))
        .collect();
    match &decl.kind {
        DeclKind::Variant(constructors) => parts.extend(
            constructors
                .iter()
                .flat_map(|info| &info.args)
                .map(|&arg| (arg, Variance::COVARIANT)),
        ),
        DeclKind::Record(fields) => parts.extend(fields.iter().map(|info| {
            (
                info.ty,
                if info.mutable {
                    Variance::INVARIANT
                } else {
                    Variance::COVARIANT
                },
            )
        })),
        DeclKind::Abstract | DeclKind::Extensible => {}
    }
    parts
}

//! The tuned metasubstitution.
//!
//! The argument of a metavariable may land under binders of the term that replaces it. Rather than
//! build the argument and shift it, which is quadratic when metavariables nest, the walk notes the
//! *gap* that those binders make and builds the argument where it lands.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use soas_families::{Index, Metavariable, Mismatch, deep};

use super::Term;
use super::rebuild::Rebuild;
use super::tree::{Symbol, Tree, TreeNode};

impl Term {
    /// Substitutes for some metavariables at once, and keeps the others.
    ///
    /// The term for a metavariable with parameters Π is in Π + Γ, where Γ is this term's context.
    /// Where a metavariable is listed twice, the later entry counts.
    pub fn metasubstitute(&self, zeta: &[(Metavariable, Term)]) -> Result<Term, Mismatch> {
        for (m, image) in zeta {
            Mismatch::contexts(m.parameters(), &self.context, &image.context)?;
            Mismatch::sorts(m.sort(), image.sort())?;
        }
        let images = zeta
            .iter()
            .map(|(m, image)| (m, Image { given: &image.tree, anchored: None }))
            .collect();
        let (ids, done) = Default::default();
        let mut walk =
            Walk { scope: self.context.len(), images, gaps: vec![Gap::default()], ids, done };
        Ok(Term { context: self.context.clone(), tree: walk.visit(&self.tree, 0) })
    }
}

struct Image<'a> {
    given: &'a Tree,
    anchored: Option<Tree>,
}

/// Binders that the result has and the term had not.
#[derive(Clone, Copy, Default)]
struct Gap {
    /// How many of the term's own binders are outside it.
    depth: usize,
    /// Its size, together with all the gaps outside it.
    total: usize,
    /// The same for the same list of gaps.
    id: usize,
}

struct Walk<'a> {
    /// The length of Γ.
    scope: usize,
    images: FxHashMap<&'a Metavariable, Image<'a>>,
    /// The gaps above the current place, outermost first, starting with an empty one.
    gaps: Vec<Gap>,
    ids: FxHashMap<(usize, usize, usize), usize>,
    done: FxHashMap<(usize, usize, usize), Tree>,
}

impl Walk<'_> {
    fn innermost(&self) -> Gap {
        self.gaps[self.gaps.len() - 1]
    }

    fn visit(&mut self, tree: &Tree, depth: usize) -> Tree {
        let gap = self.innermost();
        let crosses_gap = gap.total > 0 && tree.indices() > depth - gap.depth;
        if !crosses_gap && !tree.has_metavariable() {
            return tree.clone();
        }
        let Tree::Node(node) = tree else {
            let index = tree.indices() - 1;
            let outside = self.gaps[1..].partition_point(|gap| gap.depth + index < depth);
            return Tree::Index(Index(index + gap.total - self.gaps[outside].total));
        };
        // At the top an image may go in with outward indices, which would be wrong anywhere else.
        let anywhere = tree.indices() == 0 && depth + gap.total > 0;
        let key = tree.shared().map(|address| {
            if anywhere { (address, usize::MAX, 0) } else { (address, depth, gap.id) }
        });
        if let Some(known) = key.and_then(|key| self.done.get(&key)) {
            return known.clone();
        }
        let result = deep(|| match self.replace(node, depth) {
            Some(replaced) => replaced,
            None => tree.with_children(node, |child, binds| self.visit(child, depth + binds)),
        });
        self.done.extend(key.map(|key| (key, result.clone())));
        result
    }

    /// What `node` becomes, if it is a metavariable that has an image.
    fn replace(&mut self, node: &TreeNode, depth: usize) -> Option<Tree> {
        let Symbol::Metavariable(m) = node.symbol() else { return None };
        let (arguments, scope, has_gaps) = (node.arguments(), self.scope, self.gaps.len() > 1);
        let image = self.images.get_mut(m)?;
        // Applied to exactly the binders above it, as in `lam(x. b[x])`, the image fits as it is.
        let is_own_binder = |(i, argument): (usize, &Tree)| argument.is(&Tree::Index(Index(i)));
        if !has_gaps && depth == arguments.len() && arguments.iter().enumerate().all(is_own_binder)
        {
            return Some(image.given.clone().bind(scope, depth));
        }
        let body = image
            .anchored
            .get_or_insert_with(|| image.given.anchor(scope + arguments.len()))
            .clone();
        let mut first: SmallVec<[Option<(usize, Tree)>; 2]> =
            smallvec::smallvec![None; arguments.len()];
        let mut moved = FxHashMap::default();
        Some(Rebuild::levels(scope).once(&body, |parameter, under| {
            let i = scope + arguments.len() - parameter.levels();
            let (at, built) = first[i]
                .get_or_insert_with(|| (under, self.visit_under(&arguments[i], depth, under)));
            if *at == under || built.indices() == 0 {
                return built.clone();
            }
            moved.entry((i, under)).or_insert_with(|| built.shift(*at, under)).clone()
        }))
    }

    /// [`visit`](Self::visit), for a place under `size` new binders.
    fn visit_under(&mut self, tree: &Tree, depth: usize, size: usize) -> Tree {
        if size == 0 {
            return self.visit(tree, depth);
        }
        let (outer, fresh) = (self.innermost(), self.ids.len() + 1);
        let id = *self.ids.entry((outer.id, depth, size)).or_insert(fresh);
        self.gaps.push(Gap { depth, total: outer.total + size, id });
        let result = self.visit(tree, depth);
        self.gaps.pop();
        result
    }
}

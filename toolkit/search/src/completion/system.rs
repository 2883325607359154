//! The equations found so far, each with its proof, and ordered rewriting with the active ones.
//!
//! A step is taken only if it makes the term smaller. `add(zero, x) = x` always does so from left to
//! right. `add(x, y) = add(y, x)` has no such direction, so each instance is compared: if `a` is less
//! than `b`, it turns `add(b, a)` into `add(a, b)`, and leaves that alone.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use soas_patterns::{Assignment, Expr, ExprHead, ExprPath, LARGEST_INSTANCE, PatternIndex, SortId};

use super::chain::{Chain, Link, Use};

/// Why an equation holds.
pub enum Origin {
    /// It is an instance of the lemma at this position.
    Given(usize),
    /// One side is a name for the other.
    Naming,
    /// These steps prove it.
    Derived(Chain),
}

pub struct KnownEquation {
    pub sides: [Expr; 2],
    pub origin: Origin,
    pub is_active: bool,
    /// For each side, whether every instance of it is greater than the other's.
    decreases: [bool; 2],
}

impl KnownEquation {
    pub fn new(sides: [Expr; 2], origin: Origin) -> KnownEquation {
        // Filling `m[t]` can copy t, so then only an instance can be compared.
        let decreases = [0, 1].map(|from| {
            sides[1 - from].is_pattern() && sides[from].is_greater_than(&sides[1 - from])
        });
        KnownEquation { sides, origin, is_active: false, decreases }
    }

    pub fn variables(&self) -> usize {
        self.sides[0].variables.max(self.sides[1].variables)
    }

    /// The sides that can be matched, and can have an instance greater than the other's.
    pub fn sources(&self) -> impl Iterator<Item = usize> {
        (0..2).filter(|&from| self.sides[from].is_pattern() && !self.decreases[1 - from])
    }
}

pub struct System {
    pub equations: Vec<KnownEquation>,
    index: PatternIndex<Use>,
    /// A term of each sort that a variable can have.
    inhabitants: Vec<Option<Expr>>,
    /// Whether all of them have one.
    is_inhabited: bool,
    /// The normal forms that have been worked out since the active equations last changed.
    normal_forms: RefCell<FxHashMap<Expr, Expr>>,
}

/// The most steps in one reduction. The order is not quite well-founded on terms that are not patterns.
const STEPS: usize = 1_000;
/// The most normal forms that are remembered.
const REMEMBERED: usize = 1 << 16;

impl System {
    pub fn new(inhabitants: Vec<Option<Expr>>) -> System {
        let is_inhabited = inhabitants.iter().all(Option::is_some);
        System {
            equations: vec![],
            index: PatternIndex::default(),
            inhabitants,
            is_inhabited,
            normal_forms: RefCell::default(),
        }
    }

    pub fn set_active(&mut self, equation: usize, is_active: bool) {
        self.equations[equation].is_active = is_active;
        self.normal_forms.get_mut().clear();
        for from in self.equations[equation].sources() {
            let uses = self.index.items(&self.equations[equation].sides[from]);
            uses.retain(|other| *other != Use { equation, from });
            if is_active {
                uses.push(Use { equation, from });
            }
        }
    }

    pub fn inhabitant(&self, sort: SortId) -> Option<Expr> {
        self.inhabitants.get(sort as usize)?.clone()
    }

    /// `expr` with each variable's `image`, or failing that some term of its sort.
    pub fn closed(&self, expr: &Expr, image: impl Fn(usize) -> Option<Expr>) -> Expr {
        expr.substitute(0, &|variable, sort| image(variable).or_else(|| self.inhabitant(sort)))
    }

    /// What `by` makes of `expr`, in whichever direction of the order.
    fn apply(&self, by: Use, expr: &Expr) -> Option<Expr> {
        let equation = &self.equations[by.equation];
        let mut found = Assignment::new(equation.variables());
        if !found.matches(&equation.sides[by.from], expr, 0) {
            return None;
        }
        self.filled(&equation.sides[1 - by.from], &found)
    }

    /// As `apply`, under binders. Their variables, in `scope`, serve for a sort that has no other term.
    pub fn apply_within(&self, by: Use, expr: &Expr, scope: &[Expr]) -> Option<Expr> {
        let equation = &self.equations[by.equation];
        let mut found = Assignment::new(equation.variables());
        if !found.matches(&equation.sides[by.from], expr, 0) {
            return None;
        }
        let to = &equation.sides[1 - by.from];
        to.each(|part, _| {
            if let ExprHead::Variable(variable) = part.head
                && found.get(variable).or_else(|| self.inhabitant(part.sort)).is_none()
                && let Some(index) = scope.iter().position(|bound| bound.sort == part.sort)
            {
                found.set(variable, Expr::bound(part.arguments.len() + index, part.sort));
            }
        });
        self.filled(to, &found)
    }

    /// `expr` with what is `found` for its variables, and any term for the others, if there is one.
    pub fn filled(&self, expr: &Expr, found: &Assignment) -> Option<Expr> {
        if !self.can_fill(expr, &|variable| found.get(variable).is_some()) {
            return None;
        }
        if !expr.is_pattern() && !found.is_small(expr) {
            return None;
        }
        Some(self.closed(expr, |variable| found.get(variable)))
    }

    /// Whether each variable of `expr` is `known`, or of a sort that has a term.
    pub fn can_fill(&self, expr: &Expr, known: &impl Fn(usize) -> bool) -> bool {
        if self.is_inhabited || expr.variables == 0 {
            return true;
        }
        if let ExprHead::Variable(variable) = expr.head
            && !known(variable)
            && self.inhabitant(expr.sort).is_none()
        {
            return false;
        }
        expr.arguments.iter().all(|argument| self.can_fill(argument, known))
    }

    /// What `by` makes of `expr`, if that is smaller.
    pub fn reduce_by(&self, by: Use, expr: &Expr) -> Option<Expr> {
        let result = self.apply(by, expr)?;
        let always_decreases = self.equations[by.equation].decreases[by.from];
        if always_decreases || expr.is_greater_than(&result) { Some(result) } else { None }
    }

    fn reduce_at_root(&self, expr: &Expr) -> Option<(Use, Expr)> {
        self.index.find(expr, |by| Some((by, self.reduce_by(by, expr)?)))
    }

    /// The normal form of `expr`. It is quicker than `reduction`, as it keeps no steps.
    pub fn normal(&self, expr: &Expr) -> Expr {
        let mut steps = STEPS;
        self.normal_within(expr, &mut steps)
    }

    fn normal_within(&self, start: &Expr, steps: &mut usize) -> Expr {
        if start.is_variable() && start.arguments.is_empty() {
            return start.clone();
        }
        if let Some(known) = self.normal_forms.borrow().get(start) {
            return known.clone();
        }
        let arguments: SmallVec<[Expr; 2]> =
            start.arguments.iter().map(|argument| self.normal_within(argument, steps)).collect();
        let mut expr = if arguments == start.arguments {
            start.clone()
        } else {
            Expr::new(start.head, start.sort, arguments)
        };
        if *steps > 0
            && expr.head != ExprHead::Bind
            && let Some((_, smaller)) = self.reduce_at_root(&expr)
        {
            *steps -= 1;
            expr = self.normal_within(&smaller, steps);
        }
        let mut known = self.normal_forms.borrow_mut();
        if known.len() >= REMEMBERED {
            known.clear();
        }
        known.insert(start.clone(), expr.clone());
        expr
    }

    /// The steps to a normal form of `expr`.
    pub fn reduction(&self, expr: &Expr) -> Chain {
        let mut chain = Chain::at(expr);
        while chain.links.len() < STEPS && chain.end().size <= LARGEST_INSTANCE {
            let step = chain.end().find(&mut ExprPath::new(), &mut |part, path| {
                Some((self.reduce_at_root(part)?, path.clone()))
            });
            let Some(((by, smaller), path)) = step else { break };
            chain.links.push(Link { by, to: chain.end().replaced(&path, smaller), path });
        }
        chain
    }

    /// One step from `a` to `b` by an active equation, if they differ by no more than that.
    pub fn bridge(&self, a: &Expr, b: &Expr) -> Option<Chain> {
        let mut path = ExprPath::new();
        loop {
            let x = a.at(&path);
            let y = b.at(&path);
            if let Some(by) = self.step_at_root(x, y) {
                let link = Link { by, path, to: b.clone() };
                return Some(Chain { start: a.clone(), links: vec![link] });
            }
            // A step further down leaves the head and all arguments but one as they are.
            if x.head != y.head {
                return None;
            }
            let mut differing =
                (0..x.arguments.len()).filter(|&i| x.arguments[i] != y.arguments[i]);
            let position = differing.next()?;
            if differing.next().is_some() {
                return None;
            }
            path.push(position);
        }
    }

    /// An active equation, in either direction, that turns the whole of `a` into `b`.
    fn step_at_root(&self, a: &Expr, b: &Expr) -> Option<Use> {
        if a.head == ExprHead::Bind {
            return None;
        }
        let forward = |from: &Expr, to: &Expr| {
            self.index.find(from, |by| self.instance(by, from, to).map(|_| by))
        };
        forward(a, b).or_else(|| forward(b, a).map(Use::reversed))
    }

    /// The instance at which `by` turns `from` into `to`.
    pub fn instance(&self, by: Use, from: &Expr, to: &Expr) -> Option<Assignment> {
        let equation = &self.equations[by.equation];
        let mut found = Assignment::new(equation.variables());
        let pairs = [(&equation.sides[by.from], from), (&equation.sides[1 - by.from], to)];
        for (side, target) in pairs {
            if side.is_pattern() && !found.matches(side, target, 0) {
                return None;
            }
        }
        // A side that is no pattern cannot be matched, so it is filled and compared.
        for (side, target) in pairs {
            if side.is_pattern() {
                continue;
            }
            if !found.is_small(side) || self.closed(side, |variable| found.get(variable)) != *target
            {
                return None;
            }
        }
        Some(found)
    }
}

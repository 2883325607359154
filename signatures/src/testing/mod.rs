//! Choosing sorts and operations for the laws' cases.

pub mod members;
mod menu;

use soas_families::delta::Delta;
use soas_families::testing::{Case, Drawn, Generate, Named, Observe, TestFunctor, Universe};
use soas_families::{Context, Dots, LiteralKind, Sort, SortConstructor};
use soas_laws::{Stop, Trial, Verdict};

use crate::{Argument, ListArity, Node, Operation, Operator, Sigma, Signature};
pub use menu::{Menu, Menus, SHARE, Shares};

impl Signature {
    /// A signature of up to four sort constructors and six operators, of any shape.
    #[doc(hidden)]
    pub fn arbitrary(trial: &mut Trial) -> Signature {
        let sorts = (0..trial.pick(5)).map(|i| match trial.pick(7) {
            5 => SortConstructor::of_literals(format!("S{i}"), LiteralKind::Integers),
            6 => SortConstructor::of_literals(format!("S{i}"), LiteralKind::Strings),
            other => SortConstructor::new(format!("S{i}"), other.saturating_sub(2), None),
        });
        let only_sorts = Signature::new(sorts.collect(), vec![]);
        let mut atoms = vec![Sort::variable("α"), Sort::variable("β")];
        atoms.splice(0..0, only_sorts.base_sorts());
        let sort = |trial: &mut Trial| only_sorts.random_sort(trial, &atoms, 2);
        let operators = (0..trial.pick(7)).map(|i| {
            let arguments = (0..trial.pick(4)).map(|_| {
                let binders: Context =
                    (0..trial.pick(5).saturating_sub(1)).map(|_| ("x", sort(trial))).collect();
                let mut dots = || (trial.pick(6) == 5).then(|| ["n", ""][trial.pick(2)].into());
                let dots = Dots::new(dots(), binders.iter().map(|_| dots()));
                (Argument { binders, sort: sort(trial) }, dots)
            });
            Operator::with_lists(
                format!("f{i}").into(),
                ListArity::new(arguments),
                sort(trial),
                None,
            )
        });
        Signature::new(only_sorts.sorts().to_vec(), operators.collect())
    }

    /// The sorts that enumerated cases range over: the base sorts, and each other constructor
    /// applied to the first of those.
    #[doc(hidden)]
    pub fn exhaustive_sorts(&self) -> Vec<Sort> {
        let mut sorts = self.base_sorts();
        let first = sorts[0].clone();
        let compound = self.sorts().iter().filter(|c| c.arity() > 0);
        sorts.extend(compound.filter_map(|c| c.apply(vec![first.clone(); c.arity()]).ok()));
        sorts
    }

    fn random_sort(&self, trial: &mut Trial, bases: &[Sort], depth: usize) -> Sort {
        trial.begin("sort");
        let constructor =
            (depth > 0 && trial.odds(1, 2)).then(|| trial.pick_from(self.sorts())).flatten();
        let compound = constructor.and_then(|constructor| {
            // One copy of each base sort makes most comparisons of sorts ones of pointers.
            if let Some(base) = bases.iter().find(|base| base.constructor() == Some(constructor)) {
                return Some(base.clone());
            }
            let arguments =
                (0..constructor.arity()).map(|_| self.random_sort(trial, bases, depth - 1));
            constructor.apply(arguments.collect()).ok()
        });
        let sort = compound.unwrap_or_else(|| bases[trial.pick(bases.len())].clone());
        trial.end();
        sort
    }
}

/// A case's sorts are those of one operation and one more, so that its variables fit its terms.
impl Universe for Signature {
    fn sorts(&self, trial: &mut Trial) -> Vec<Sort> {
        if trial.is_exhaustive() {
            let mut sorts = self.exhaustive_sorts();
            sorts.retain(|sort| self.has_variables(sort));
            let main = trial.pick(sorts.len());
            sorts.swap(0, main);
            return sorts;
        }
        let (bases, menus) = (self.bases(), trial.remembered::<Menus>());
        let menu = menus.all(self);
        let mut sorts = vec![];
        let shares = Shares { constants: 1, plain: 4, binders: 5, favours_constructors: false };
        if let Some(chosen) = trial.weighted_groups(&menu.weights(shares)) {
            let operation = menu.get(chosen).operation(&mut || self.random_sort(trial, bases, 2));
            sorts.push(operation.sort().clone());
            sorts.extend(operation.arguments().iter().flat_map(Argument::sorts).cloned());
        } else {
            sorts.push(self.random_sort(trial, bases, 2));
        }
        // Now and then the other sort is the main one, so that a sort with no operator is tested.
        let other = self.random_sort(trial, bases, 2);
        sorts.insert(if trial.odds(1, 9) { 0 } else { sorts.len() }, other);
        let mut distinct = vec![];
        for sort in sorts {
            if !distinct.contains(&sort) && self.has_variables(&sort) {
                distinct.push(sort);
            }
        }
        if distinct.is_empty() {
            distinct.extend(bases.iter().find(|sort| self.has_variables(sort)).cloned());
        }
        distinct
    }

    fn is_reserved(&self, name: &str) -> bool {
        self.operator(name).is_some()
    }
}

/// Records that the case exercises `operation`, if that is a declared operator's.
#[inline]
pub fn cover(trial: &mut Trial, operation: &Operation) {
    if operation.literal().is_none() {
        trial.cover(operation.operator().name());
    }
}

impl Named for Sigma {
    fn name(&self) -> String {
        "Σ".into()
    }
}

/// What is known of a generated element of Σ 𝒳, whatever the family 𝒳 is.
struct Outline {
    operation: Operation,
    signature_binds: bool,
    texts: Vec<String>,
    reach: usize,
    is_nontrivial: bool,
}

impl Outline {
    fn draw(case: &mut Case, sort: &Sort) -> Result<Outline, Stop> {
        let signature: &Signature = case.universe()?;
        let menu = case.remembered::<Menus>().of_sort(signature, sort);
        let shares = Shares { constants: 1, plain: 4, binders: 8, favours_constructors: false };
        let chosen = case.weighted_groups(&menu.weights(shares));
        let chosen = chosen.ok_or(Stop::Discard("the signature has no operator"))?;
        let operation = menu.get(chosen).operation(&mut || case.any_sort());
        let operation = members::sibling(case, operation);
        case.count_node()?;
        cover(case, &operation);
        case.fuel = 1 + case.fuel / (1 + operation.arguments().len());
        Ok(Outline {
            operation,
            signature_binds: signature.binds(),
            texts: vec![],
            reach: 0,
            is_nontrivial: false,
        })
    }

    fn add(&mut self, binders: &Context, text: String, reach: usize) {
        self.is_nontrivial |= reach > 0 && !(self.signature_binds && binders.is_empty());
        self.reach = self.reach.max(reach);
        self.texts.push(text);
    }

    fn finish(self, case: &Case) -> Drawn<()> {
        let text =
            case.text(|| format!("{:?}({})", self.operation.operator(), self.texts.join(", ")));
        let mut drawn = Drawn::new((), text, self.reach);
        drawn.dull = (!self.is_nontrivial).then_some(match self.texts.len() {
            0 => "no operator takes an argument",
            _ => "no argument has a free variable under a binder",
        });
        drawn
    }
}

impl TestFunctor for Sigma {
    fn generate<X: Generate>(
        &self,
        x: &X,
        case: &mut Case,
        sort: &Sort,
        context: &Context,
    ) -> Result<Drawn<Node<X::Element>>, Stop> {
        let mut outline = Outline::draw(case, sort)?;
        let (operation, mut bodies) = (outline.operation.clone(), vec![]);
        for Argument { binders, sort } in operation.arguments() {
            let Drawn { value, text, reach, .. } =
                Delta::generate_under(x, case, binders, sort, context)?;
            outline.add(binders, text, reach);
            bodies.push(value.body().clone());
        }
        let node =
            Node::new(&operation, context, bodies).map_err(|mismatch| case.fail(mismatch))?;
        Ok(outline.finish(case).map(|()| node))
    }

    fn compare<X: Observe>(
        &self,
        x: &X,
        case: &mut Case,
        left: &Node<X::Element>,
        right: &Node<X::Element>,
    ) -> Verdict {
        let (a, b) = (left.operation(), right.operation());
        case.check(a == b, || (format!("{a:?}"), format!("{b:?}")))?;
        left.bodies().zip(right.bodies()).try_for_each(|(a, b)| case.equal(x, a, b))
    }
}

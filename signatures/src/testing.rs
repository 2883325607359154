//! Choosing sorts and operations for the laws' cases.

use soas_families::delta::Delta;
use soas_families::testing::{Case, Drawn, Generate, Named, Observe, TestFunctor, Universe};
use soas_families::{Context, Sort, SortConstructor};
use soas_laws::{Stop, Trial, Verdict};

use crate::{Argument, Node, Operation, Operator, Sigma, Signature};

impl Signature {
    /// A signature of up to four sort constructors and six operators, of any shape.
    #[doc(hidden)]
    pub fn arbitrary(trial: &mut Trial) -> Signature {
        let sorts = (0..trial.pick(5))
            .map(|i| SortConstructor::new(format!("S{i}"), trial.pick(5).saturating_sub(2), None));
        let only_sorts = Signature::new(sorts.collect(), vec![]);
        let mut atoms = vec![Sort::variable("α"), Sort::variable("β")];
        atoms.splice(0..0, only_sorts.base_sorts());
        let sort = |trial: &mut Trial| only_sorts.random_sort(trial, &atoms, 2);
        let operators = (0..trial.pick(7)).map(|i| {
            let arguments = (0..trial.pick(4)).map(|_| {
                let binders =
                    (0..trial.pick(5).saturating_sub(1)).map(|_| ("x", sort(trial))).collect();
                Argument { binders, sort: sort(trial) }
            });
            Operator::new(format!("f{i}"), arguments.collect(), sort(trial), None)
        });
        Signature::new(only_sorts.sorts().to_vec(), operators.collect())
    }

    /// The sorts without parts. Where none is declared, two sort variables serve.
    pub fn base_sorts(&self) -> Vec<Sort> {
        let declared: Vec<_> = self.sorts().iter().filter_map(|c| c.apply(vec![]).ok()).collect();
        if declared.is_empty() {
            vec![Sort::variable("α"), Sort::variable("β")]
        } else {
            declared
        }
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
            let arguments =
                (0..constructor.arity()).map(|_| self.random_sort(trial, bases, depth - 1));
            constructor.apply(arguments.collect()).ok()
        });
        let sort = compound.unwrap_or_else(|| bases[trial.pick(bases.len())].clone());
        trial.end();
        sort
    }

    /// The operators with an operation of `sort`.
    #[doc(hidden)]
    pub fn producers<'a>(&'a self, sort: &'a Sort) -> impl Iterator<Item = &'a Operator> {
        self.operators().iter().filter(move |operator| match operator.parameters() {
            [] => operator.sort() == sort,
            _ => operator.sort().matches(sort, &mut vec![]),
        })
    }
}

/// Weighs operators so that constants, plain operators and binders each get their `share`, however
/// many of a kind there are.
pub fn by_kind<'a>(
    operators: impl Iterator<Item = &'a Operator>,
    shares: [usize; 3],
) -> Vec<(&'a Operator, usize)> {
    let kind = |operator: &Operator| {
        usize::from(!operator.arguments().is_empty()) + usize::from(operator.binds())
    };
    let mut kinds: Vec<_> = operators.map(|operator| (operator, kind(operator))).collect();
    kinds.sort_by_key(|&(_, kind)| kind);
    let mut counts = [0; 3];
    kinds.iter().for_each(|&(_, kind)| counts[kind] += 1);
    kinds
        .into_iter()
        .map(|(operator, kind)| (operator, (shares[kind] * SHARE).div_ceil(counts[kind])))
        .collect()
}

/// The weight that [`by_kind`] divides up for each unit of share.
pub const SHARE: usize = 10_000;

/// An operation of `operator` at `sort`, with the case's sorts for the parameters that leaves open.
pub fn instance(case: &mut Case, operator: &Operator, sort: &Sort) -> Result<Operation, Stop> {
    let mut known = vec![];
    operator.sort().matches(sort, &mut known);
    let sorts = operator.parameters().iter().map(|parameter| {
        match known.iter().find(|(p, _)| p == parameter) {
            Some((_, sort)) => sort.clone(),
            None => case.any_sort(),
        }
    });
    operator.at(sorts.collect()).map_err(|mismatch| case.fail(mismatch))
}

/// A case's sorts are those of one operation and one more, so that its variables fit its terms.
impl Universe for Signature {
    fn sorts(&self, trial: &mut Trial) -> Vec<Sort> {
        if trial.is_exhaustive() {
            let mut sorts = self.exhaustive_sorts();
            let main = trial.pick(sorts.len());
            sorts.swap(0, main);
            return sorts;
        }
        let bases = self.base_sorts();
        let mut sorts = vec![];
        if let Some(operator) = trial.weighted(&by_kind(self.operators().iter(), [1, 4, 5])) {
            let parameters =
                operator.parameters().iter().map(|_| self.random_sort(trial, &bases, 2));
            if let Ok(operation) = operator.at(parameters.collect()) {
                sorts.push(operation.sort().clone());
                sorts.extend(operation.arguments().iter().flat_map(Argument::sorts).cloned());
            }
        }
        // Now and then the other sort is the main one, so that a sort with no operator is tested.
        let other = self.random_sort(trial, &bases, 2);
        sorts.insert(if trial.odds(1, 9) { 0 } else { sorts.len() }, other);
        let mut seen = rustc_hash::FxHashSet::default();
        sorts.retain(|sort| seen.insert(sort.clone()));
        sorts
    }

    fn is_reserved(&self, name: &str) -> bool {
        self.operator(name).is_some()
    }
}

impl Named for Sigma {
    fn name(&self) -> String {
        "Σ".into()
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
        let signature: &Signature = case.universe()?;
        let operator = case.weighted(&by_kind(signature.producers(sort), [1, 4, 8]));
        let operator = operator.ok_or(Stop::Discard("the signature has no operator"))?;
        let operation = instance(case, operator, sort)?;
        case.count_node()?;
        case.cover(operator.name());
        case.fuel = 1 + case.fuel / (1 + operation.arguments().len());
        let (mut bodies, mut texts, mut reach, mut is_nontrivial) = (vec![], vec![], 0, false);
        for Argument { binders, sort } in operation.arguments() {
            let argument = Delta::generate_under(x, case, binders, sort, context)?;
            is_nontrivial |= argument.reach > 0 && !(signature.binds() && binders.is_empty());
            reach = reach.max(argument.reach);
            bodies.push(argument.value.body().clone());
            texts.push(argument.text);
        }
        let node =
            Node::new(&operation, context, bodies).map_err(|mismatch| case.fail(mismatch))?;
        let mut drawn = Drawn::new(
            node,
            case.text(|| format!("{}({})", operation.name(), texts.join(", "))),
            reach,
        );
        drawn.dull = (!is_nontrivial).then_some(match texts.len() {
            0 => "no operator takes an argument",
            _ => "no argument has a free variable under a binder",
        });
        Ok(drawn)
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

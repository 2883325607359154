//! Generating well-sorted terms of any signature. They shrink because their choices do.

use soas_families::testing::{Case, Drawn};
use soas_families::{Context, Name, Sort, Var};
use soas_laws::Stop;
use soas_signatures::testing::{SHARE, by_kind, instance};
use soas_signatures::{Operator, Signature};

use crate::meta_cases::some_metavariable;
use crate::tree::{Symbol, Tree};
use crate::{Head, Term};

/// How far to go through operators in search of a sort that has no variable or constant.
const SEARCH_DEPTH: usize = 6;

/// How deeply metavariables nest in one another's arguments. The term for a metavariable may copy
/// its arguments, so a metasubstitution is exponential in this.
const METAVARIABLE_DEPTH: usize = 3;

/// An operator with more arguments than this gets leaves for all but one.
const WIDE: usize = 8;

/// Makes one term.
pub struct Generator {
    metavariables: bool,
    clashing_names: bool,
    /// The subterms made so far, some of which are used again so that sharing is tested.
    made: Vec<Term>,
    /// The metavariables above the subterm that is being made.
    nesting: usize,
}

#[derive(Clone, Copy)]
enum Choice<'a> {
    Variable(&'a Var),
    Operator(&'a Operator),
    Metavariable { with_parameters: bool },
    Again(&'a Term),
}

impl Generator {
    /// With `metavariables` every sort has terms in every context; without, a case may be discarded.
    pub fn new(metavariables: bool) -> Generator {
        Generator { metavariables, clashing_names: false, made: vec![], nesting: 0 }
    }

    /// Names binders from [`CLASHING_NAMES`], so that an implementation with names has every chance to capture.
    pub fn with_clashing_names(self) -> Generator {
        Generator { clashing_names: true, ..self }
    }

    /// A term of `sort` in `context`.
    pub fn draw(
        mut self,
        case: &mut Case,
        sort: &Sort,
        context: &Context,
    ) -> Result<Drawn<Term>, Stop> {
        let term = case.part("term", case.fuel, |case| self.term(case, sort, context, 0))?;
        describe(case, term)
    }

    fn term(
        &mut self,
        case: &mut Case,
        sort: &Sort,
        context: &Context,
        searched: usize,
    ) -> Result<Term, Stop> {
        let variables: Vec<_> = context.vars().filter(|v| v.sort() == sort).collect();
        let fits = |t: &&Term| {
            t.sort() == sort
                && context.skip(context.len().saturating_sub(t.context().len())) == t.context()
        };
        let earlier = self.made.iter().rfind(fits).filter(|_| !case.is_exhaustive()).cloned();
        let choices = self.choices(case, sort, &variables, earlier.as_ref())?;
        let leaf = choices.first().map(|&(first, _)| first).filter(|first| first.is_leaf());
        let searched = if leaf.is_some() { 0 } else { searched + 1 };
        let choice = case.weighted(&choices).filter(|_| searched <= SEARCH_DEPTH);
        let choice = choice.ok_or(Stop::Discard("no term of the sort could be found"))?;
        let term = match (self.build(case, choice, sort, context, searched), leaf) {
            (Err(Stop::Discard(_)), Some(leaf)) if !case.is_exhaustive() => {
                self.build(case, leaf, sort, context, 0)?
            }
            (built, _) => built?,
        };
        self.made.extend((term.size() > 1).then(|| term.clone()));
        Ok(term)
    }

    /// What a term could start with, leaves first, weighted by how much fuel is left.
    fn choices<'a>(
        &self,
        case: &Case<'a, '_>,
        sort: &'a Sort,
        variables: &'a [Var],
        earlier: Option<&'a Term>,
    ) -> Result<Vec<(Choice<'a>, usize)>, Stop> {
        let eager = if case.wants_metavariables { 3 } else { 1 };
        // Without a variable to end on, a little overdraft gives a chance of reaching one.
        let overdraft = usize::from(variables.is_empty() && case.fuel == 1);
        let [variable, constant, hole, plain, binder, meta, again] = match case.fuel {
            0 | 1 => [12, 3, eager, overdraft, 2 * overdraft, 2 * overdraft, 0],
            _ => [1, 0, 0, 12, 16, 4 * eager, 3],
        };
        let mut operators =
            by_kind(case.universe::<Signature>()?.producers(sort), [constant, plain, binder]);
        if !self.metavariables {
            // With no metavariable to fall back on, favour operators that make the sort from its parts.
            operators
                .iter_mut()
                .filter(|(o, _)| o.sort().constructor().is_some())
                .for_each(|(_, weight)| *weight += 1);
        }
        let (constants, others) =
            operators.split_at(operators.partition_point(|(o, _)| o.arguments().is_empty()));
        let operator = |&(operator, weight)| (Choice::Operator(operator), weight);
        let metavariable = |with_parameters, share| {
            self.metavariables.then_some((Choice::Metavariable { with_parameters }, share * SHARE))
        };
        let mut choices = Vec::from_iter(
            variables.iter().map(|v| (Choice::Variable(v), variable * SHARE / variables.len())),
        );
        choices.extend(constants.iter().map(operator).chain(metavariable(false, hole)));
        // Enumeration has a bound of its own.
        let may_nest = self.nesting < METAVARIABLE_DEPTH || case.is_exhaustive();
        choices.extend(others.iter().map(operator));
        choices.extend(metavariable(true, meta).filter(|_| may_nest));
        choices.extend(earlier.map(|term| (Choice::Again(term), again * SHARE)));
        Ok(choices)
    }

    fn build(
        &mut self,
        case: &mut Case,
        choice: Choice,
        sort: &Sort,
        gamma: &Context,
        searched: usize,
    ) -> Result<Term, Stop> {
        case.count_node()?;
        soas_laws::spend();
        let clashing_names = self.clashing_names;
        let nesting = self.nesting + usize::from(matches!(choice, Choice::Metavariable { .. }));
        let mut arguments = |case: &mut Case, places: Vec<(Context, &Sort)>| {
            let (rest, count) = (case.fuel.saturating_sub(1), places.len());
            // Rounding up so many shares would make the term far larger than its fuel.
            let favourite = (count > WIDE).then(|| case.vary(count));
            let fuel = |position: usize| match favourite {
                None => rest.div_ceil(count),
                Some(favourite) if position == favourite => rest / 2,
                Some(_) => 0,
            };
            let outer = std::mem::replace(&mut self.nesting, nesting);
            let each = places.iter().enumerate().map(|(position, (context, sort))| {
                case.part("term", fuel(position), |case| self.term(case, sort, context, searched))
            });
            let all = each.collect::<Result<Vec<_>, _>>();
            self.nesting = outer;
            all
        };
        let built = match choice {
            // Weakening by nothing changes how a variable is stored, and both ways need testing.
            Choice::Variable(v) if case.vary(3) == 2 => {
                Ok(Term::variable(v).weaken(&Context::EMPTY))
            }
            Choice::Variable(v) => Ok(Term::variable(v)),
            Choice::Again(term) => {
                (1..term.size()).try_for_each(|_| case.count_node())?;
                let inner = gamma.iter().take(gamma.len() - term.context().len());
                let theta: Context =
                    inner.map(|(name, sort)| (name.clone(), sort.clone())).collect();
                Ok(if theta.is_empty() { term.clone() } else { term.weaken(&theta) })
            }
            Choice::Operator(operator) => {
                let mut operation = instance(case, operator, sort)?;
                if operator.binds() {
                    let name =
                        || if clashing_names { clashing_name(case) } else { case.fresh_name() };
                    operation = operation.with_names(std::iter::repeat_with(name));
                }
                let places =
                    operation.arguments().iter().map(|place| (&place.binders + gamma, &place.sort));
                Term::apply(&operation, gamma, arguments(case, places.collect())?)
            }
            Choice::Metavariable { with_parameters } => {
                let m = some_metavariable(case, sort, with_parameters);
                let places = m.parameters().sorts().map(|sort| (gamma.clone(), sort));
                Term::metavariable(&m, gamma, arguments(case, places.collect())?)
            }
        };
        built.map_err(|mismatch| case.fail(mismatch))
    }
}

/// Two names, and the fresh names that people make from them.
pub const CLASHING_NAMES: &[&str] = &["x", "y", "x'", "x1", "y'", "y1", "x0", "x_", "y0", "y_"];

fn clashing_name(case: &mut Case) -> Name {
    let plain = if case.odds(1, 3) { CLASHING_NAMES.len() } else { 2 };
    CLASHING_NAMES[case.pick(plain)].into()
}

impl Choice<'_> {
    fn is_leaf(self) -> bool {
        match self {
            Choice::Operator(operator) => operator.arguments().is_empty(),
            Choice::Metavariable { with_parameters } => !with_parameters,
            Choice::Variable(_) | Choice::Again(_) => true,
        }
    }
}

/// Records the operators that `term` exercises, and says whether it could expose a fault: it must
/// have a free variable, under a binder if the signature has one.
pub fn describe(case: &mut Case, term: Term) -> Result<Drawn<Term>, Stop> {
    let (scope, binds) = (term.context().len(), case.universe::<Signature>()?.binds());
    let (mut reach, mut is_nontrivial) = (0, false);
    walk(term.tree(), 0, &mut |tree, depth| match tree.symbol() {
        Some(Symbol::Operation(operation)) => case.cover(operation.operator().name()),
        Some(Symbol::Metavariable(_)) => {}
        None => {
            if let Some(free) =
                tree.index(scope + depth).and_then(|index| index.0.checked_sub(depth))
            {
                reach = reach.max(free + 1);
                is_nontrivial |= depth > 0 || !binds;
            }
        }
    });
    let variable = if let Head::Variable(v) = term.head() { Some(v.index()) } else { None };
    let text = case.text(|| term.to_string());
    let mut drawn = Drawn::new(term, text, reach);
    drawn.variable = variable;
    drawn.dull =
        drawn.dull.or((!is_nontrivial).then_some("no term has a free variable under a binder"));
    Ok(drawn)
}

/// Calls `visit` on each subtree, with the number of binders above it.
fn walk(tree: &Tree, depth: usize, visit: &mut impl FnMut(&Tree, usize)) {
    soas_laws::spend();
    visit(tree, depth);
    if let Tree::Node(node) = tree {
        tree.descend(|| {
            node.children().for_each(|(child, binds)| walk(child, depth + binds, visit))
        });
    }
}

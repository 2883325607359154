//! Generating well-sorted terms of any signature. They shrink because their choices do.

use std::rc::Rc;

use soas_families::testing::{Case, Drawn};
use soas_families::{Context, Name, Sort};
use soas_laws::{Stop, Verdict};
use soas_signatures::testing::{Menu, Menus, SHARE, Shares, cover, members};
use soas_signatures::{Argument, Signature};

use crate::Term;
use crate::meta_cases::some_metavariable;
use crate::tree::{Symbol, Tree};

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
    /// The names for binders, if they are not to be fresh.
    binder_names: Option<&'static [&'static str]>,
    /// The part of the signature that operators come from, if not from all of it.
    part: Option<Signature>,
    /// The subterms made so far, some of which are used again so that sharing is tested.
    made: Vec<Term>,
    /// The subterms that wait for the node above them.
    finished: Vec<Term>,
    /// The metavariables above the subterm that is being made.
    nesting: usize,
}

/// What a term starts with.
#[derive(Clone, Copy)]
enum Choice {
    /// The variable of its sort that has this many others of that sort inside it.
    Variable(usize),
    /// By its group and position in the [`Menu`].
    Operator(usize, usize),
    Metavariable {
        with_parameters: bool,
    },
    /// A subterm that was made before, by its position.
    Again(usize),
}

/// A subterm that is wanted.
#[derive(Clone, Copy)]
struct Goal<'a> {
    sort: &'a Sort,
    context: &'a Context,
    /// How many operators in a row above it were chosen for want of a leaf.
    searched: usize,
}

impl Generator {
    /// With `metavariables` every sort has terms in every context; without, a case may be discarded.
    pub fn new(metavariables: bool) -> Generator {
        Generator {
            metavariables,
            binder_names: None,
            part: None,
            made: vec![],
            finished: Vec::with_capacity(16),
            nesting: 0,
        }
    }

    /// Gives each binder one of these few `names`, so that an implementation with names has every chance to capture.
    pub fn with_binder_names(self, names: &'static [&'static str]) -> Generator {
        Generator { binder_names: Some(names), ..self }
    }

    /// Uses only the operators of `part`, which is a part of the case's signature.
    pub fn within(self, part: &Signature) -> Generator {
        Generator { part: Some(part.clone()), ..self }
    }

    /// A term of `sort` in `context`.
    pub fn draw(
        mut self,
        case: &mut Case,
        sort: &Sort,
        context: &Context,
    ) -> Result<Drawn<Term>, Stop> {
        let part = self.part.take();
        let operators = match &part {
            Some(signature) => OperatorSupply { signature, menus: Rc::default() },
            None => OperatorSupply { signature: case.universe()?, menus: case.remembered() },
        };
        let goal = Goal { sort, context, searched: 0 };
        case.part("term", case.fuel, |case| self.term(case, &operators, goal))?;
        describe(case, self.finished.pop().expect("a term was made"))
    }

    /// Adds a term to those that are `finished`.
    fn term(&mut self, case: &mut Case, operators: &OperatorSupply, goal: Goal) -> Verdict {
        let menu = operators.menus.of_sort(operators.signature, goal.sort);
        let (choice, leaf) = self.choose(case, &menu, goal);
        let searched = if leaf.is_some() { 0 } else { goal.searched + 1 };
        let choice = choice.filter(|_| searched <= SEARCH_DEPTH);
        let choice = choice.ok_or(Stop::Discard("no term of the sort could be found"))?;
        let (goal, before) = (Goal { searched, ..goal }, self.finished.len());
        match (self.build(case, operators, &menu, choice, goal), leaf) {
            (Err(Stop::Discard(_)), Some(leaf)) if !case.is_exhaustive() => {
                self.finished.truncate(before);
                self.build(case, operators, &menu, leaf, goal)
            }
            (built, _) => built,
        }
    }

    /// What the term starts with, weighted by how much fuel is left; and a leaf to fall back on, if there is one.
    fn choose(
        &self,
        case: &mut Case,
        menu: &Menu,
        Goal { sort, context, .. }: Goal,
    ) -> (Option<Choice>, Option<Choice>) {
        let variables = context.sorts().filter(|own| *own == sort).count();
        let fits = |t: &Term| {
            t.sort() == sort
                && context.skip(context.len().saturating_sub(t.context().len())) == t.context()
        };
        let earlier = self.made.iter().rposition(fits).filter(|_| !case.is_exhaustive());

        let eager = if case.wants_metavariables { 3 } else { 1 };
        // Without a variable to end on, a little overdraft gives a chance of reaching one.
        let overdraft = usize::from(variables == 0 && case.fuel == 1);
        let [variable, constants, hole, plain, binders, meta, again] = match case.fuel {
            0 | 1 => [12, 3, eager, overdraft, 2 * overdraft, 2 * overdraft, 0],
            _ => [1, 0, 0, 12, 16, 4 * eager, 3],
        };
        // With no metavariable to fall back on, favour operators that make the sort from its parts.
        let operators = menu.weights(Shares {
            constants,
            plain,
            binders,
            favours_constructors: !self.metavariables,
        });
        // Enumeration has a bound of its own.
        let may_nest = self.nesting < METAVARIABLE_DEPTH || case.is_exhaustive();
        // The leaves come first, as shrinking moves towards the start.
        const LEAVES: usize = 4;
        let groups = [
            (variables, variable * SHARE / variables.max(1)),
            operators[0],
            operators[1],
            (usize::from(self.metavariables), hole * SHARE),
            operators[2],
            operators[3],
            operators[4],
            operators[5],
            (usize::from(self.metavariables && may_nest), meta * SHARE),
            (usize::from(earlier.is_some()), again * SHARE),
        ];
        let choice = |(group, item)| match group {
            // Counted from outside, a free variable stays the same when shrinking drops a binder.
            0 if self.binder_names.is_some() => Choice::Variable(variables - 1 - item),
            0 => Choice::Variable(item),
            1 | 2 => Choice::Operator(group - 1, item),
            3 => Choice::Metavariable { with_parameters: false },
            4..=7 => Choice::Operator(group - 2, item),
            8 => Choice::Metavariable { with_parameters: true },
            _ => Choice::Again(earlier.unwrap_or(0)),
        };
        let leaf = groups[..LEAVES].iter().position(|&(count, _)| count > 0);
        (case.weighted_groups(&groups).map(choice), leaf.map(|group| choice((group, 0))))
    }

    fn build(
        &mut self,
        case: &mut Case,
        operators: &OperatorSupply,
        menu: &Menu,
        choice: Choice,
        goal: Goal,
    ) -> Verdict {
        case.count_node()?;
        soas_laws::spend();
        let (gamma, first) = (goal.context, self.finished.len());
        let built = match choice {
            Choice::Variable(skipped) => {
                let term = Term::variable(
                    &gamma.nth_of_sort(goal.sort, skipped).expect("they were counted"),
                );
                // Weakening by nothing changes how a variable is stored, and both ways need testing.
                self.finished.push(if case.vary(3) == 2 {
                    term.weaken(&Context::EMPTY)
                } else {
                    term
                });
                return Ok(());
            }
            Choice::Again(position) => {
                let term = &self.made[position];
                (1..term.size()).try_for_each(|_| case.count_node())?;
                let inner = gamma.iter().take(gamma.len() - term.context().len());
                let theta: Context =
                    inner.map(|(name, sort)| (name.clone(), sort.clone())).collect();
                Ok(if theta.is_empty() { term.clone() } else { term.weaken(&theta) })
            }
            Choice::Operator(group, position) => {
                let operation = menu.get((group, position)).operation(&mut || case.any_sort());
                let mut operation = members::sibling(case, operation);
                if operation.operator().binds() {
                    let name = || match self.binder_names {
                        Some(names) => clashing_name(case, names),
                        None => case.fresh_name(),
                    };
                    operation = operation.with_names(std::iter::repeat_with(name));
                }
                let fuel = Fuel::of(case, operation.arguments().len());
                for (position, Argument { binders, sort }) in
                    operation.arguments().iter().enumerate()
                {
                    let context = if binders.is_empty() { gamma } else { &(binders + gamma) };
                    case.part("term", fuel.at(position), |case| {
                        self.term(case, operators, Goal { sort, context, ..goal })
                    })?;
                }
                Term::apply(&operation, gamma, self.finished.drain(first..))
            }
            Choice::Metavariable { with_parameters } => {
                let m = some_metavariable(case, goal.sort, with_parameters);
                let fuel = Fuel::of(case, m.parameters().len());
                self.nesting += 1;
                let made = m.parameters().sorts().enumerate().try_for_each(|(position, sort)| {
                    case.part("term", fuel.at(position), |case| {
                        self.term(case, operators, Goal { sort, ..goal })
                    })
                });
                self.nesting -= 1;
                made?;
                Term::metavariable(&m, gamma, self.finished.drain(first..))
            }
        };
        let term = built.map_err(|mismatch| case.fail(mismatch))?;
        if term.size() > 1 {
            self.made.push(term.clone());
        }
        self.finished.push(term);
        Ok(())
    }
}

/// How the arguments of a node share its fuel.
enum Fuel {
    Each(usize),
    /// Rounding up the shares of very many would make the term far larger than its fuel, so one gets it.
    Only {
        position: usize,
        fuel: usize,
    },
}

impl Fuel {
    fn of(case: &mut Case, arguments: usize) -> Fuel {
        let rest = case.fuel.saturating_sub(1);
        match arguments {
            0 | 1 => Fuel::Each(rest),
            2..=WIDE => Fuel::Each(rest.div_ceil(arguments)),
            _ => Fuel::Only { position: case.vary(arguments), fuel: rest / 2 },
        }
    }

    fn at(&self, argument: usize) -> usize {
        match *self {
            Fuel::Each(fuel) => fuel,
            Fuel::Only { position, fuel } => {
                if position == argument {
                    fuel
                } else {
                    0
                }
            }
        }
    }
}

/// Where the operators of a term come from.
struct OperatorSupply<'a> {
    signature: &'a Signature,
    menus: Rc<Menus>,
}

/// Two names, and the fresh names that people make from them.
pub const CLASHING_NAMES: &[&str] = &["x", "y", "x'", "x1", "y'", "y1", "x0", "x_", "y0", "y_"];

/// One of `names`, and mostly one of the first two.
pub fn clashing_name(case: &mut Case, names: &[&str]) -> Name {
    let count = if case.odds(1, 3) { names.len() } else { 2 };
    names[case.pick(count)].into()
}

/// Records the operators that `term` exercises, and says whether it could expose a fault: it must
/// have a free variable, under a binder if the signature has one.
pub fn describe(case: &mut Case, term: Term) -> Result<Drawn<Term>, Stop> {
    let (scope, binds) = (term.context().len(), case.universe::<Signature>()?.binds());
    let (mut reach, mut is_nontrivial) = (0, false);
    walk(term.tree(), 0, &mut |tree, depth| match tree.symbol() {
        Some(Symbol::Operation(operation)) => cover(case, operation),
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
    let variable = term.tree().index(scope);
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

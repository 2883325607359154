//! Terms that are likely to find bugs.
//!
//! A bug in one arm of a `match` shows only on that operator, and often only under a binder or in the
//! term that is substituted. Random terms of a large language seldom have that, so each operator gets a law
//! whose cases are aimed at it.
//!
//! A case is built around a *chain* of operations, each of which stands somewhere inside the one before.
//! Aimed at `pair`, it might go:
//!
//! ```text
//! operation    pair
//! chain        [lam, pair]                              a binder is put around it
//! context      x, y
//! term         lam(x1. pair(x, x1))                     what is off the chain is random
//! tree_along   the same, in the context x, y, x1        so that there is a free `x1` to capture
//! ```

use std::sync::Arc;

use soas_families::testing::{Case, NAMES, Named, Suite};
use soas_families::{Context, Name, Sort};
use soas_initial::Term;
use soas_initial::testing::{CLASHING_NAMES, Generator, clashing_name};
use soas_initial::tree::Symbol;
use soas_laws::{Stop, Verdict};
use soas_signatures::testing::{cover, members};
use soas_signatures::{Operation, Operator};
use soas_textbook::unchecked::{Scoped, Unchecked};

use crate::routes::Routes;
use crate::subject::{Subject, is_wide};

/// The operators that a case must have one of; none, for any term.
pub type Aim<'a> = &'a [Operator];

const NO_ROOM: Stop = Stop::Discard("the trees cannot hold the operator");

/// The cases of one subject.
#[derive(Clone)]
pub struct Cases {
    pub subject: Arc<Subject>,
    /// The names of variables and binders.
    pub names: &'static [&'static str],
    pub routes: Arc<Routes>,
}

impl Named for Cases {
    fn name(&self) -> String {
        format!("your {}", self.subject.name)
    }
}

impl Cases {
    pub fn new(subject: Arc<Subject>) -> Cases {
        let routes = Arc::new(Routes::of(&subject.universe));
        Cases { subject, names: CLASHING_NAMES, routes }
    }

    /// The same, with no name that looks made up from another.
    pub fn with_plain_names(&self) -> Cases {
        Cases { names: NAMES, ..self.clone() }
    }

    /// A suite whose variables have names that clash.
    pub fn suite(&self) -> Suite {
        let mut suite = Suite::new(self.subject.universe.clone());
        suite.name_variables(CLASHING_NAMES);
        suite
    }

    /// Adds a law for each operator that the subject's trees can hold, whose `body` is given that as its aim.
    pub fn aimed_laws(
        &self,
        suite: &mut Suite,
        statement: &str,
        body: impl Fn(&Cases, &mut Case, Aim) -> Verdict + Clone + Send + Sync + 'static,
    ) {
        for (name, operators) in &self.subject.groups {
            let sort = operators[0].sort();
            if sort.constructor().is_none() || self.roots(sort).next().is_some() {
                let id = format!("{}.{name}", self.subject.name);
                let operators = operators.clone();
                let body = body.clone();
                suite
                    .law(&id, "§3.4", statement)
                    .on(self, move |cases, case| body(cases, case, &operators));
            }
        }
    }

    /// The sorts that the subject's trees may have, and that can hold a term of `sort`.
    fn roots<'a>(&'a self, sort: &'a Sort) -> impl Iterator<Item = &'a Sort> {
        let (first, others) = match &self.subject.terms.sort {
            Some(fixed) => (Some(fixed), &[][..]),
            None if self.subject.has_variables(sort) => {
                (Some(sort), &self.subject.variable_sorts[..])
            }
            None => (None, &self.subject.variable_sorts[..]),
        };
        first.into_iter().chain(others).filter(move |root| self.routes.reaches(root, sort))
    }

    /// One of the `aim`, now and then with a long list.
    pub fn operation(&self, case: &mut Case, aim: Aim) -> Option<Operation> {
        let wants_long = !case.is_exhaustive() && case.odds(1, 9);
        let first_wide = aim.partition_point(|operator| !is_wide(operator));
        let (narrow, wide) = aim.split_at(first_wide);
        let takes_wide = narrow.is_empty() || (wants_long && !wide.is_empty());
        let operator = case.pick_from(if takes_wide { wide } else { narrow })?;
        let given = self.subject.terms.sort.as_ref().and_then(|sort| operator.sorts_for(sort));
        let sorts = given.unwrap_or_else(|| vec![None; operator.parameters().len()]);
        let sorts = sorts.into_iter().map(|sort| sort.unwrap_or_else(|| case.any_sort())).collect();
        let operation = members::sibling(case, operator.at(sorts).ok()?);
        let mut lengths = operation.lengths().to_vec();
        if !lengths.is_empty() && wants_long {
            let long = case.pick(lengths.len());
            let binding = operation.arguments().iter().filter(|place| !place.binders.is_empty());
            // A list of arguments that each bind a list is quadratic.
            lengths[long] = if binding.count() > 1 { 9 } else { [9, 70][case.pick(2)] };
        }
        operation.at_lengths(&lengths).ok()
    }

    /// Operations to stand one inside the next: `aimed`, perhaps under a binder and another operator.
    pub fn chain(
        &self,
        case: &mut Case,
        aimed: Option<Operation>,
        needs_a_binder: bool,
    ) -> Vec<Operation> {
        let mut chain = Vec::from_iter(aimed);
        let may_grow = needs_a_binder || !chain.is_empty();
        let around =
            if may_grow { case.weighted(&[(0, 3), (1, 2), (2, 1)]).unwrap_or(0) } else { 0 };
        if around == 2 {
            self.surround(case, &mut chain, |operator| operator.arguments().len() > 1);
        }
        if around > 0 || needs_a_binder {
            self.surround(case, &mut chain, Operator::binds);
        }
        chain
    }

    /// Puts some operator that is `wanted` at the start of `chain`, if that can hold the rest.
    fn surround(&self, case: &mut Case, chain: &mut Vec<Operation>, wanted: fn(&Operator) -> bool) {
        let candidates =
            Vec::from_iter(self.subject.universe.operators().iter().filter(|o| wanted(o)));
        let inner = match chain.first() {
            Some(first) => first.sort().clone(),
            None => case.sort(),
        };
        let Some(operator) = case.pick_from(&candidates) else { return };
        let Ok(outer) = operator.at(vec![inner.clone(); operator.parameters().len()]) else {
            return;
        };
        let has_room =
            outer.arguments().iter().any(|place| self.routes.reaches(&place.sort, &inner));
        if self.roots(outer.sort()).next().is_some() && (chain.is_empty() || has_room) {
            chain.insert(0, outer);
        }
    }

    /// The sort of a tree that starts with `chain`.
    pub fn root(&self, case: &Case, chain: &[Operation]) -> Result<Sort, Stop> {
        let Some(first) = chain.first() else {
            return Ok(self.subject.terms.sort.clone().unwrap_or_else(|| case.sort()));
        };
        self.roots(first.sort()).next().cloned().ok_or(NO_ROOM)
    }

    /// A context for `chain`, with few names. Its innermost variable is of a sort that is tested.
    pub fn context(&self, case: &mut Case, root: &Sort, chain: &[Operation]) -> Context {
        let mut sorts = vec![];
        let places = chain.iter().flat_map(Operation::arguments).flat_map(|place| place.sorts());
        let others = self.subject.variable_sorts.iter().take(3);
        for sort in [root].into_iter().chain(places).chain(others) {
            if self.subject.has_variables(sort) && !sorts.contains(sort) && sorts.len() < 4 {
                sorts.push(sort.clone());
            }
        }
        let tested = match &self.subject.images.sort {
            Some(sort) => sort.clone(),
            None => sorts[case.pick(sorts.len())].clone(),
        };
        if !sorts.contains(&tested) {
            sorts.push(tested.clone());
        }
        let extra = if case.is_exhaustive() { 0 } else { case.pick(3) };
        for _ in 0..extra {
            let sort = case.any_sort();
            let position = case.pick(sorts.len() + 1);
            sorts.insert(position, sort);
        }
        sorts.insert(0, tested);
        self.named(case, sorts)
    }

    /// A context of these `sorts`. Each namespace takes the names in order, but now and then one out of turn.
    fn named(&self, case: &mut Case, sorts: Vec<Sort>) -> Context {
        let mut earlier = vec![];
        let entry = |sort: Sort| {
            let namespace = self.subject.conventions.namespace(&sort);
            let rank = earlier.iter().filter(|&&seen| seen == namespace).count();
            earlier.push(namespace);
            let offset = if case.vary(4) == 3 { case.vary(self.names.len()) } else { 0 };
            (self.names[(rank + offset) % self.names.len()], sort)
        };
        self.subject.conventions.named(&sorts.into_iter().map(entry).collect())
    }

    /// A tree of the subject's with one of `aim`, in a new context.
    pub fn tree(&self, case: &mut Case, aim: Aim) -> Result<Scoped, Stop> {
        let aimed = self.operation(case, aim);
        let chain = self.chain(case, aimed, false);
        self.tree_along(case, &chain)
    }

    /// A tree of the subject's with the operations of `chain`, in a new context. That also has
    /// variables named like its first binders, so that those can be made to capture.
    pub fn tree_along(&self, case: &mut Case, chain: &[Operation]) -> Result<Scoped, Stop> {
        let root = self.root(case, chain)?;
        let context = case.part("context", 0, |case| self.context(case, &root, chain));
        let fuel = if chain.is_empty() { case.size().min(12) } else { case.little_fuel().min(3) };
        let tree = self.term(case, fuel, chain, &root, &context)?;
        // Some binders must be renamed to be written down, and it is their new names that matter.
        let t = Scoped { context, tree };
        let mut written =
            binders(&self.subject.encode(&self.subject.terms, &t)?.meaning).into_iter();
        let tree = with_binders_renamed(&t.tree, &mut |hint| match written.next() {
            Some((name, _)) => name,
            None => hint.clone(),
        });
        let context = t.context;
        let mut outer: Vec<(Name, Sort)> = vec![];
        for (name, sort) in binders(&tree) {
            let is_new =
                context.find(&name).is_none() && outer.iter().all(|(known, _)| *known != name);
            if is_new && outer.len() < 2 && self.names.contains(&&*name) {
                outer.push((name, sort));
            }
        }
        Ok(Scoped { context: &context + &outer.into_iter().collect::<Context>(), tree })
    }

    /// A term of `sort` with the operations of `chain`, and elsewhere random terms with this much `fuel`.
    pub fn term(
        &self,
        case: &mut Case,
        fuel: usize,
        chain: &[Operation],
        sort: &Sort,
        context: &Context,
    ) -> Result<Unchecked, Stop> {
        let term = case.part("element", fuel, |case| self.along(case, chain, sort, context))?;
        Ok(Unchecked::from(&term))
    }

    /// A term of `sort` that holds the operations of `chain`, one inside the next.
    fn along(
        &self,
        case: &mut Case,
        chain: &[Operation],
        sort: &Sort,
        context: &Context,
    ) -> Result<Term, Stop> {
        let Some((first, rest)) = chain.split_first() else {
            let generator = Generator::new(false).with_binder_names(self.names);
            return Ok(generator.draw(case, sort, context)?.value);
        };
        // The root is the first of the chain, or else a step towards its sort.
        // One argument of the root is to hold the `remaining` operations, by way of the sort `next`.
        let (operation, next, remaining) = match self.routes.first_steps(sort, first.sort()) {
            Some((operators, next)) => {
                let operator = &operators[case.pick(operators.len())];
                (members::sibling(case, operator.generic()), Some(next), chain)
            }
            None => (first.clone(), rest.first().map(Operation::sort), rest),
        };
        let operation =
            operation.with_names(std::iter::repeat_with(|| clashing_name(case, self.names)));
        let places = operation.arguments();
        let chosen = self.leading_argument(case, &operation, next);
        if next.is_some() && chosen.is_none() {
            return Err(NO_ROOM);
        }
        case.count_node()?;
        cover(case, &operation);
        let mut arguments = vec![];
        for (position, place) in places.iter().enumerate() {
            let chain = if chosen == Some(position) { remaining } else { &[] };
            let fuel = if places.len() > 5 { 0 } else { case.fuel };
            let argument = case.part("argument", fuel, |case| {
                self.along(case, chain, &place.sort, &(&place.binders + context))
            })?;
            arguments.push(argument);
        }
        Term::apply(&operation, context, arguments).map_err(|_| NO_ROOM)
    }

    /// The position of some argument of `operation` that can hold a term of the sort `next`.
    fn leading_argument(
        &self,
        case: &mut Case,
        operation: &Operation,
        next: Option<&Sort>,
    ) -> Option<usize> {
        let places = operation.arguments();
        let leads =
            |i: &usize| next.is_some_and(|next| self.routes.reaches(&places[*i].sort, next));
        let mut leading = Vec::from_iter((0..places.len()).filter(leads));
        // Those that bind come first, and are chosen more often.
        leading.sort_by_key(|&i| places[i].binders.is_empty());
        let favoured = if case.vary(2) == 0 { leading.len().min(1) } else { leading.len() };
        case.pick_from(&leading[..favoured]).copied()
    }
}

/// The binders of `t`: those of its root, and then those inside each argument in turn.
pub fn binders(t: &Unchecked) -> Vec<(Name, Sort)> {
    let Unchecked::Node(node) = t else { return vec![] };
    let mut all = vec![];
    for position in 0..node.arguments.len() {
        let bound = node.symbol.binders(position).iter();
        all.extend(bound.map(|(name, sort)| (name.clone(), sort.clone())));
    }
    for argument in &node.arguments {
        all.extend(binders(argument));
    }
    all
}

/// `t` with `rename(name)` as the name of each binder.
pub fn with_binders_renamed(t: &Unchecked, rename: &mut dyn FnMut(&Name) -> Name) -> Unchecked {
    let Unchecked::Node(node) = t else { return t.clone() };
    let Symbol::Operation(operation) = &node.symbol else { return t.clone() };
    let old = operation.arguments().iter().flat_map(|place| place.binders.iter());
    let operation = operation.with_names(old.map(|(name, _)| rename(name)));
    Unchecked::node(
        Symbol::Operation(operation),
        node.arguments.iter().map(|a| with_binders_renamed(a, rename)).collect(),
    )
}

//! Putting definitions in for derived operators.
//!
//! With `letd(a, x. b[x]) = app(lam(x. b[x]), a)`, the term `letd(t, y. y)` becomes `app(lam(x. x), t)`:
//! its arguments are expanded first, and then metasubstituted for `a` and `b`.

use rustc_hash::FxHashMap;
use soas_equational::Equation;
use soas_equational::schema::{Lists, Schema};
use soas_families::{Context, Map, Metavariable, Mismatch, Name, deep};
use soas_initial::Term;
use soas_notation::Names;
use soas_signatures::Operation;

use super::module::Module;
use crate::Place;
use crate::diagnostic::{Diagnostic, Result};
use crate::limits::{EXPANSION_FACTOR, EXPANSION_NODES, LONGEST_LIST};
use crate::problem::Problem;
use crate::vocabulary::Items;

/// The keys of `uses` in an order where each comes after those that it uses.
pub fn in_dependency_order(
    kind: &'static str,
    uses: &Items<(Vec<Name>, &Place)>,
) -> Result<Vec<Name>> {
    let mut order = vec![];
    // False for those on the path.
    let mut finished = FxHashMap::default();
    // Each uses the next, and has how many of its uses have been followed.
    let mut path: Vec<(&Name, usize)> = vec![];
    for root in uses.keys() {
        let mut next = Some(root);
        loop {
            if let Some(name) = next
                && uses.contains_key(name)
            {
                match finished.get(name) {
                    None => {
                        finished.insert(name, false);
                        path.push((name, 0));
                    }
                    Some(false) => {
                        let circle = path.iter().map(|(on, _)| *on).skip_while(|on| *on != name);
                        let names = circle.chain([name]).map(|name| name.to_string()).collect();
                        let error = Diagnostic::from(Problem::Circular { kind, names });
                        return Err(error.at(uses[name].1, ""));
                    }
                    Some(true) => {}
                }
            }
            let Some((name, used)) = path.last_mut() else { break };
            next = uses[*name].0.get(*used);
            *used += 1;
            if next.is_none() {
                finished.insert(*name, true);
                order.push((*name).clone());
                path.pop();
            }
        }
    }
    Ok(order)
}

/// Each defined operator's meaning, in terms that use no defined operator.
#[derive(Default)]
pub struct Expansions(FxHashMap<Name, Meaning>);

enum Meaning {
    One(Expansion),
    /// A definition with lists has a member for each use.
    Many(Schema),
}

struct Expansion {
    /// The operator at the sort variables that `body` uses.
    generic: Operation,
    /// One for each argument.
    parameters: Vec<Metavariable>,
    /// It has no free variable.
    body: Term,
}

impl Expansions {
    pub fn of(module: &Module) -> Result<Expansions> {
        let mut uses = Items::default();
        let mut definitions = FxHashMap::default();
        for (name, item) in module.operators.iter() {
            let Some((definition, place)) = &item.definition else { continue };
            let operations = definition.right().operations();
            let used = operations.iter().map(|o| o.operator().name().clone()).collect();
            uses.insert(name.clone(), (used, place));
            definitions.insert(name, (definition, place));
        }
        let mut expansions = Expansions::default();
        for name in in_dependency_order("definition", &uses)? {
            let (definition, place) = definitions[&name];
            let right = expansions.term(definition.right(), place)?;
            let whole = Equation::new(
                definition.metavariables().to_vec(),
                definition.left().clone(),
                right,
            );
            let whole = whole.map_err(|mismatch| ill_sorted(mismatch, place))?;
            if whole.is_schema() {
                let schema = Schema::Lists(lists(&whole, place)?.into());
                expansions.0.insert(name, Meaning::Many(schema));
            } else if let Some(expansion) = Expansion::new(&whole) {
                expansions.0.insert(name, Meaning::One(expansion));
            }
        }
        Ok(expansions)
    }

    pub fn equation(&self, equation: &Equation, place: &Place) -> Result<Equation> {
        if let Some((operation, computation)) = equation.computation()
            && self.0.contains_key(operation.name())
        {
            let name = operation.name().to_owned();
            let computation = computation.name();
            let error = Diagnostic::from(Problem::CannotCompute { name, computation });
            return Err(error.at(place, "").help("it has a definition"));
        }
        let left = self.term(equation.left(), place)?;
        let right = self.term(equation.right(), place)?;
        let expanded = Equation::new(equation.metavariables().to_vec(), left, right);
        let expanded = expanded.map_err(|mismatch| ill_sorted(mismatch, place))?;
        // A definition may drop the only list that some `...` repeats.
        if !self.0.is_empty() && expanded.is_schema() {
            lists(&expanded, place)?;
        }
        Ok(expanded)
    }

    /// `term`, which was written at `place`, with every definition put in.
    pub fn term(&self, term: &Term, place: &Place) -> Result<Term> {
        if self.0.is_empty() {
            return Ok(term.clone());
        }
        let limit = term.size().saturating_mul(EXPANSION_FACTOR).saturating_add(EXPANSION_NODES);
        self.expand(term, limit, place)
    }

    fn expand(&self, term: &Term, limit: usize, place: &Place) -> Result<Term> {
        let arguments = deep(|| {
            term.arguments().map(|a| self.expand(&a, limit, place)).collect::<Result<Vec<_>>>()
        })?;
        let defined =
            term.operation().and_then(|operation| Some((operation, self.0.get(operation.name())?)));
        let expanded = match defined {
            Some((operation, Meaning::One(expansion))) => {
                expansion.apply(operation, term.context(), arguments)
            }
            Some((operation, Meaning::Many(schema))) => {
                Expansion::member(schema, term, place)?.apply(operation, term.context(), arguments)
            }
            None => term.with_arguments(arguments),
        };
        let expanded = expanded.map_err(|mismatch| ill_sorted(mismatch, place))?;
        if expanded.size() > limit {
            return Err(Diagnostic::from(Problem::Limit {
                limit,
                unit: "nodes when definitions are expanded",
            })
            .at(place, ""));
        }
        Ok(expanded)
    }
}

fn lists(equation: &Equation, place: &Place) -> Result<Lists> {
    Lists::of(equation).map_err(|error| {
        Diagnostic::from(Problem::List(error.misuse)).at(place, "once definitions are expanded")
    })
}

pub fn ill_sorted(mismatch: Mismatch, place: &Place) -> Diagnostic {
    Diagnostic::from(mismatch).at(place, "")
}

impl Expansion {
    /// That of a definition with lists, at the lengths that `term` has.
    fn member(schema: &Schema, term: &Term, place: &Place) -> Result<Expansion> {
        let refusal = |problem| Diagnostic::from(problem).at(place, "");
        if term.tree().arguments().iter().any(|argument| argument.dotted().is_some()) {
            let error =
                refusal(Problem::MisplacedDots { place: "on an argument of a defined operator" });
            return Err(error.help("write what its definition says instead"));
        }
        let member = schema
            .attempts([Some(term), None])
            .flatten()
            .next()
            .and_then(|member| schema.member(&member).ok());
        let too_long = || {
            refusal(Problem::Limit {
                limit: LONGEST_LIST,
                unit: "nodes when definitions are expanded",
            })
        };
        member.as_ref().and_then(Expansion::new).ok_or_else(too_long)
    }

    /// The variables that the operator acts on become metavariables too.
    fn new(definition: &Equation) -> Option<Expansion> {
        let context = definition.context();
        let nothing = &Context::EMPTY;
        let mut names = Names::default();
        for m in definition.metavariables() {
            names.reserve(m.name());
        }
        let acted = context.iter().map(|(hint, sort)| {
            Metavariable::new(names.take(hint).name, Context::EMPTY, sort.clone())
        });
        let holes =
            Map::from_images(context, nothing, acted.map(|m| Term::hole(&m, nothing)).collect())
                .ok()?;
        let parameters = definition
            .left()
            .metavariables()
            .into_iter()
            .chain(holes.images().flat_map(|hole| hole.metavariables()));
        let generic = definition.left().operation()?.clone();
        Some(Expansion {
            generic,
            parameters: parameters.collect(),
            body: definition.right().substitute(&holes).ok()?,
        })
    }

    fn apply(
        &self,
        operation: &Operation,
        context: &Context,
        arguments: Vec<Term>,
    ) -> std::result::Result<Term, Mismatch> {
        let mut sorts =
            self.generic.sorts().iter().cloned().zip(operation.sorts().iter().cloned()).collect();
        let body = self.body.instantiate(&mut sorts).weaken(context);
        let parameters = self.parameters.iter().map(|m| m.map_sorts(|sort| sorts.apply(sort)));
        body.metasubstitute(&parameters.zip(arguments).collect::<Vec<_>>())
    }
}

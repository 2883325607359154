//! The entries of `define` blocks, and putting definitions in for derived operators.

use rustc_hash::FxHashMap;
use soas_equational::Equation;
use soas_families::{Context, Map, Metavariable, Mismatch, Name, Sort, deep};
use soas_initial::Term;
use soas_notation::Names;
use soas_signatures::Operation;

use super::module::Module;
use crate::Place;
use crate::diagnostic::{Diagnostic, Result};
use crate::limits::{EXPANSION_FACTOR, EXPANSION_NODES};
use crate::problem::Problem;
use crate::read::Reader;
use crate::read::sorts::SortReader;
use crate::read::terms::binders;
use crate::text::cursor::Cursor;
use crate::vocabulary::{Items, OperatorItem, Operators, SortDefinition, Sorts};

/// `Option α = 𝟙 ⊕ α`; `None` if the entry's left side is not a derived sort.
pub fn sort(mut text: Cursor, sorts: &Sorts) -> Option<Result<SortDefinition>> {
    let (reader, start) = (SortReader::new(sorts), text);
    let left = reader.written(&mut text).ok().filter(|_| text.sees("="))?;
    sorts.items.get(left.constructor()?.name()).filter(|item| item.derived)?;
    if Sort::variables(left.arguments()) != left.arguments() {
        return Some(Err(start.until(text).error(Problem::SortDefinitionShape)));
    }
    text.eat("=");
    let body = text;
    Some(reader.written(&mut text).and_then(|right| {
        text.finish("the end of the definition")?;
        match Sort::variables([&right]).iter().find(|variable| !left.arguments().contains(variable))
        {
            Some(free) => {
                let error =
                    body.error(Problem::Unknown { kind: "sort", name: free.name().to_string() });
                Err(error.suggest(free.name(), sorts.items.keys().map(|known| &**known)))
            }
            None => Ok(SortDefinition { left, right, place: start.place() }),
        }
    }))
}

/// `letd(a, x. b[x]) = app(lam(x. b[x]), a)`, as the operator's name and an equation.
pub fn operator<'a>(
    mut text: Cursor<'a>,
    sorts: &'a SortReader,
    operators: &'a Operators,
) -> Result<(Name, Equation)> {
    let start = text;
    let whole = { text }.take_while(|c| !c.is_whitespace() && c != '(');
    let name = if operators.contains_key(whole.text()) {
        text.take(whole.text().len())
    } else {
        text.name()
    };
    let item = derived(name, sorts.sorts, operators)?;
    let mut reader = Reader::new(sorts, operators);
    let names = parameters(&mut text, item, &mut reader)?;
    text.expect("=")?;
    let acts: Vec<_> = item.acts.sorts().map(|sort| reader.inference.known(sort)).collect();
    reader.bind(&mut text, name.text(), &acts)?;
    let sort = reader.inference.known(item.operator.sort());
    let right = reader.term(&mut text, sort)?;
    text.finish("the end of the definition")?;
    let builder = &mut reader.builder(&right)?;
    let (right, context) = (right.build(builder)?, &builder.context);
    let holes = builder.metavariables.iter().map(|m| Term::hole(m, context));
    let arguments = holes.chain(context.vars().map(|v| Term::variable(&v)));
    let left = Term::apply(&item.operator.generic().with_names(names), context, arguments);
    match left.and_then(|left| Equation::new(vec![], left, right)) {
        Ok(equation) => Ok((item.operator.name().clone(), equation)),
        Err(mismatch) => Err(start.error(Problem::Mismatch(mismatch))),
    }
}

fn derived<'o>(name: Cursor, sorts: &Sorts, operators: &'o Operators) -> Result<&'o OperatorItem> {
    match operators.get(name.text()) {
        Some(item) if item.derived => Ok(item),
        None if name.is_empty() => Err(name.expected("a derived sort or operator")),
        None if !sorts.items.contains_key(name.text()) => Err(name.unknown(
            "derived sort or operator",
            operators.keys().chain(sorts.items.keys()).map(|known| &**known),
        )),
        _ => Err(name
            .error(Problem::NotDerived { name: name.text().into() })
            .help("put its declaration in braces")),
    }
}

/// Reads `(a, x. b[x])`, declares those metavariables, and returns the names of the binders.
fn parameters(text: &mut Cursor, item: &OperatorItem, reader: &mut Reader) -> Result<Vec<Name>> {
    let mut names = vec![];
    for (i, place) in item.declared().iter().enumerate() {
        text.expect(if i == 0 { "(" } else { "," })?;
        let start = *text;
        let bound = binders(text);
        let name = text.name();
        let applied = text
            .eat("[")
            .then(|| text.before(&["]"]))
            .flatten()
            .filter(|inside| !inside.is_empty());
        let applied = applied.map_or(vec![], |inside| inside.split(&[","]));
        let own = bound.len() == place.binders.len()
            && applied.iter().map(Cursor::text).eq(bound.iter().map(Cursor::text));
        if name.is_empty() || !own || text.sees("(") {
            let names: Vec<_> = (1..=place.binders.len()).map(|i| format!("x{i}")).collect();
            let shape = if names.is_empty() {
                "m".into()
            } else {
                format!("{}. m[{}]", names.join(" "), names.join(", "))
            };
            return Err(start
                .until(*text)
                .error(Problem::DefinitionShape)
                .help(format!("this one has the shape `{shape}`")));
        }
        let arity = reader.inference.known_arity(&place.binders, &place.sort);
        reader.declare_metavariable(name, arity)?;
        names.extend(bound.iter().map(|name| Name::from(name.text())));
    }
    if !item.declared().is_empty() || text.eat("(") {
        text.expect(")")?;
    }
    Ok(names)
}

/// The keys of `uses` in an order where each comes after those that it uses.
pub fn in_dependency_order(
    kind: &'static str,
    uses: &Items<(Vec<Name>, &Place)>,
) -> Result<Vec<Name>> {
    let (mut order, mut finished) = (vec![], FxHashMap::default());
    let mut path: Vec<(&Name, usize)> = vec![];
    for root in uses.keys() {
        let mut next = Some(root);
        loop {
            match next
                .filter(|name| uses.contains_key(*name))
                .map(|name| (name, finished.get(name)))
            {
                Some((name, None)) => {
                    finished.insert(name, false);
                    path.push((name, 0));
                }
                Some((name, Some(false))) => {
                    let circle =
                        path.iter().map(|(on, _)| *on).skip_while(|on| *on != name).chain([name]);
                    let names = circle.map(|name| name.to_string()).collect();
                    return Err(
                        Diagnostic::from(Problem::Circular { kind, names }).at(uses[name].1, "")
                    );
                }
                _ => {}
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
pub struct Expansions(FxHashMap<Name, Expansion>);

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
        let defined = module
            .operators
            .iter()
            .filter_map(|(name, item)| Some((name, item.definition.as_ref()?)));
        let used = |d: &Equation| {
            d.right().operations().iter().map(|o| o.operator().name().clone()).collect()
        };
        let uses = defined
            .clone()
            .map(|(name, (definition, place))| (name.clone(), (used(definition), place)))
            .collect();
        let (definitions, mut expansions): (FxHashMap<_, _>, _) =
            (defined.collect(), Expansions::default());
        for name in in_dependency_order("definition", &uses)? {
            let (definition, place) = definitions[&name];
            let right = expansions.term(definition.right(), place)?;
            expansions
                .0
                .extend(Expansion::new(definition, &right).map(|expansion| (name, expansion)));
        }
        Ok(expansions)
    }

    pub fn equation(&self, equation: &Equation, place: &Place) -> Result<Equation> {
        let (left, right) =
            (self.term(equation.left(), place)?, self.term(equation.right(), place)?);
        Equation::new(equation.metavariables().to_vec(), left, right)
            .map_err(|mismatch| ill_sorted(mismatch, place))
    }

    /// `term`, which was written at `place`, with every definition put in.
    pub fn term(&self, term: &Term, place: &Place) -> Result<Term> {
        if self.0.is_empty() {
            return Ok(term.clone());
        }
        self.expand(
            term,
            term.size().saturating_mul(EXPANSION_FACTOR).saturating_add(EXPANSION_NODES),
            place,
        )
    }

    fn expand(&self, term: &Term, limit: usize, place: &Place) -> Result<Term> {
        let arguments = deep(|| {
            term.arguments().map(|a| self.expand(&a, limit, place)).collect::<Result<Vec<_>>>()
        })?;
        let expanded = match term
            .operation()
            .and_then(|operation| Some((operation, self.0.get(operation.name())?)))
        {
            Some((operation, expansion)) => expansion.apply(operation, term.context(), arguments),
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

pub fn ill_sorted(mismatch: Mismatch, place: &Place) -> Diagnostic {
    Diagnostic::from(mismatch).at(place, "")
}

impl Expansion {
    /// The variables that the operator acts on become metavariables too.
    fn new(definition: &Equation, right: &Term) -> Option<Expansion> {
        let (context, nothing) = (definition.context(), &Context::EMPTY);
        let mut names = Names::default();
        definition.metavariables().iter().for_each(|m| names.reserve(m.name()));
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
            body: right.substitute(&holes).ok()?,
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

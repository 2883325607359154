//! The entries of `define` blocks.

use soas_equational::Equation;
use soas_families::{Context, Dots, Metavariable, Mismatch, Name, Sort};
use soas_inference::Arity;
use soas_initial::Term;
use soas_signatures::ListPlace;

use crate::diagnostic::{Diagnostic, Result};
use crate::problem::Problem;
use crate::read::Reader;
use crate::read::phrase::{Binder, Form, Phrase, PhraseId, Phrases};
use crate::read::sorts::SortReader;
use crate::text::cursor::Cursor;
use crate::vocabulary::{OperatorItem, Operators, SortDefinition, Sorts};

/// `Option α = 𝟙 ⊕ α`; `None` if the entry's left side is not a derived sort.
pub fn sort(mut text: Cursor, sorts: &Sorts) -> Option<Result<SortDefinition>> {
    let reader = SortReader::new(sorts);
    let start = text;
    let left = reader.written(&mut text).ok()?;
    if !text.sees("=") || !sorts.items.get(left.constructor()?.name())?.derived {
        return None;
    }
    if Sort::variables(left.arguments()) != left.arguments() {
        return Some(Err(start.until(text).error(Problem::SortDefinitionShape)));
    }
    text.eat("=");
    let right = right_sort(text, &left, &reader);
    Some(right.map(|right| SortDefinition { left, right, place: start.place() }))
}

/// The right side of a sort's definition, which may have only the variables of the `left`.
fn right_sort(mut text: Cursor, left: &Sort, reader: &SortReader) -> Result<Sort> {
    let start = text;
    let right = reader.written(&mut text)?;
    text.finish("the end of the definition")?;
    for variable in Sort::variables([&right]) {
        if !left.arguments().contains(&variable) {
            let name = variable.name();
            let error = start.error(Problem::Unknown { kind: "sort", name: name.to_string() });
            return Err(error.suggest(name, reader.sorts.items.keys().map(|known| &**known)));
        }
    }
    Ok(right)
}

/// `letd(a, x. b[x]) = app(lam(x. b[x]), a)`, as the operator's name and an equation.
pub fn operator<'a>(
    start: Cursor<'a>,
    sorts: &'a SortReader,
    operators: &'a Operators,
) -> Result<(Name, Equation)> {
    Reader::attempt(sorts, operators, false, |mut reader| {
        let mut text = start;
        reader.declares_by_use = true;
        let (phrases, root) = reader.parse(&mut text, &["="])?;
        reader.declares_by_use = false;
        let phrase = &phrases.nodes[root];
        let item = match &phrase.form {
            Form::Notation(mixfix) => reader.overload(&phrases, (phrase, mixfix), None)?,
            _ => known(phrase.head, sorts.sorts, operators)?,
        };
        if !item.derived {
            return Err(not_derived(phrase.head, item.operator.name()));
        }
        text.expect("=")?;
        let names = parameters(&phrases, phrase, item, &mut reader)?;
        reader.allow_lists();
        let acts = reader.inference.known_arity(&item.acts, item.operator.sort());
        let right = reader.abstraction(&mut text, item.operator.name(), &acts, &[])?;
        text.finish("the end of the definition")?;
        let builder = &mut reader.builder(&right)?;
        let right = right.build(builder)?;
        let equation = left_side(item, names, &builder.metavariables, right.context())
            .and_then(|left| Equation::new(vec![], left, right))
            .map_err(|mismatch| start.error(Problem::Mismatch(mismatch)))?;
        reader.check_lists(&equation, equation.left().size(), start)?;
        Ok((item.operator.name().clone(), equation))
    })
}

/// The operator applied to `metavariables`, and then to the variables that it `acts` on.
fn left_side(
    item: &OperatorItem,
    binders: Vec<Name>,
    metavariables: &[Metavariable],
    acts: &Context,
) -> std::result::Result<Term, Mismatch> {
    let mut holes = vec![];
    for m in metavariables {
        let plain = Term::hole(m, acts);
        let mut parameters = vec![];
        for (position, parameter) in plain.arguments().enumerate() {
            let dots = Dots::new(m.dots().binder(position).cloned(), []);
            parameters.push(parameter.with_dots(&dots)?);
        }
        holes.push(plain.with_arguments(parameters)?.with_dots(m.dots())?);
    }
    let arguments = holes.into_iter().chain(acts.vars().map(|v| Term::variable(&v)));
    Term::apply(&item.operator.generic().with_names(binders), acts, arguments)
}

fn known<'o>(name: Cursor, sorts: &Sorts, operators: &'o Operators) -> Result<&'o OperatorItem> {
    if let Some(item) = operators.get(name.text()) {
        return Ok(item);
    }
    if sorts.items.contains_key(name.text()) {
        return Err(not_derived(name, name.text()));
    }
    let names = operators.keys().chain(sorts.items.keys()).map(|known| &**known);
    Err(name.unknown("derived sort or operator", names))
}

fn not_derived(at: Cursor, name: &str) -> Diagnostic {
    at.error(Problem::NotDerived { name: name.into() }).help("put its declaration in braces")
}

/// Declares the metavariables of `op(a, x. b[x])`, and returns the names of the binders.
fn parameters(
    phrases: &Phrases,
    left: &Phrase,
    item: &OperatorItem,
    reader: &mut Reader,
) -> Result<Vec<Name>> {
    let places = item.places();
    let mut names = vec![];
    if left.parts.len() != places.len() || matches!(left.form, Form::Square) {
        let name = item.operator.name().to_string();
        let expected = places.len();
        let found = left.parts.len();
        let shapes = Vec::from_iter(places.iter().map(shape)).join(", ");
        let help = format!("its left side has the shape `{name}({shapes})`");
        return Err(left.head.error(Problem::Arguments { name, expected, found }).help(help));
    }
    for (&part, place) in left.parts.iter().zip(&places) {
        let argument = phrases.argument(part);
        let body = &phrases.nodes[argument.body];
        let is_its_binder = |(&part, binder): (&PhraseId, &&Binder)| {
            let parameter = phrases.argument(part);
            let Phrase { head, form, .. } = &phrases.nodes[parameter.body];
            matches!(form, Form::Name)
                && head.raw() == binder.name.raw()
                && parameter.dots.is_some() == binder.is_list
                && parameter.binders.is_empty()
        };
        let fits = matches!(body.form, Form::Name | Form::Square)
            && argument.binders.len() == place.binders.len()
            && body.parts.len() == place.binders.len()
            && body.parts.iter().zip(&argument.binders).all(is_its_binder)
            && argument.all_dots() == place.dots.unnamed();
        if !fits {
            let help = format!("this one has the shape `{}`", shape(place));
            return Err(argument.start.error(Problem::DefinitionShape).help(help));
        }
        let arity = reader.inference.known_arity(&place.argument.binders, &place.argument.sort);
        reader.declare_metavariable(body.head, Arity { dots: place.dots.unnamed(), ..arity })?;
        names.extend(argument.binders.iter().map(|binder| Name::from(binder.name.raw())));
    }
    Ok(names)
}

/// `m`, `x1 x2. m[x1, x2]` or the like.
fn shape(place: &ListPlace) -> String {
    let dots = |length: Option<usize>| if length.is_some() { "..." } else { "" };
    let names = Vec::from_iter(
        (1..).zip(&place.binders).map(|(i, &length)| format!("x{i}{}", dots(length))),
    );
    let space = if place.binders.last().is_some_and(Option::is_some) { " " } else { "" };
    if names.is_empty() {
        return format!("m{}", dots(place.repeats));
    }
    format!("{}{space}. m[{}]{}", names.join(" "), names.join(", "), dots(place.repeats))
}

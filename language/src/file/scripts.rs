//! `proof` blocks, as written.

use soas_equational::Equation;
use soas_equational::matching::Hint;
use soas_families::Name;
use soas_initial::Term;

use super::module::Module;
use crate::Place;
use crate::diagnostic::Result;
use crate::read::sorts::SortReader;
use crate::read::{Pending, Reader};
use crate::text::cursor::Cursor;

#[derive(Clone)]
pub struct Script {
    pub lines: Vec<Line>,
    /// The name after `proof`.
    pub place: Place,
}

/// `= term by citations`. The first line of a script is a term alone.
#[derive(Clone)]
pub struct Line {
    pub term: Term,
    pub by: Vec<Citation>,
    pub place: Place,
}

/// `name with m := t, …`.
#[derive(Clone)]
pub struct Citation {
    pub name: Name,
    pub hints: Vec<Hint>,
    pub place: Place,
}

/// What `with` can give a term for, each with its number of parameters.
pub fn assignable(equation: &Equation) -> Vec<(Name, usize)> {
    let metavariables =
        equation.metavariables().iter().map(|m| (m.name().clone(), m.parameters().len()));
    metavariables.chain(equation.context().iter().map(|(name, _)| (name.clone(), 0))).collect()
}

/// The proof of the equation `name`: the one written, or for the right form of a property of a
/// commutative operator, the one that swaps arguments around the left form.
pub fn of(module: &Module, name: &str) -> Option<Script> {
    let item = &module.equations[name];
    item.proof.clone().or_else(|| {
        let [left_form, commutativity] = item.property.as_ref()?.mirrors(module)?;
        let (left, right) = (item.equation.left(), item.equation.right());
        let swapped = |t: &Term| t.with_arguments(t.arguments().rev()).ok();
        // Only distributivity has the operator on its other side too, just under the root.
        let middle = right
            .with_arguments(right.arguments().map(|t| swapped(&t)).collect::<Option<Vec<_>>>()?)
            .ok()?;
        let mut lines = vec![
            (left.clone(), None),
            (swapped(left)?, Some(commutativity)),
            (middle.clone(), Some(left_form)),
        ];
        lines.extend((middle != *right).then(|| (right.clone(), Some(commutativity))));
        let cite =
            |name: &Name| Citation { name: name.clone(), hints: vec![], place: item.place.clone() };
        let line = |(term, by): (Term, Option<&Name>)| Line {
            term,
            by: by.map(cite).into_iter().collect(),
            place: item.place.clone(),
        };
        Some(Script { lines: lines.into_iter().map(line).collect(), place: item.place.clone() })
    })
}

/// A citation whose hints wait for their sorts: (name, place, [(target, term, local variables)]).
type Cited<'a> = (Name, Place, Vec<(Name, Pending<'a>, usize)>);

/// The text after `proof`, as the equation's name and the script.
pub fn read(block: Cursor, module: &Module) -> Result<(Name, Script)> {
    let mut text = block;
    let title = text.word();
    let name = equation(title, module)?;
    let item = &module.equations[&name];
    if !item.derived
        && item.property.as_ref().is_none_or(|property| property.mirrors(module).is_none())
    {
        return Err(title
            .refuse(format!("`{name}` is an axiom"))
            .help("put it in braces to make it a theorem"));
    }
    let sorts = SortReader::new(&module.sorts);
    let mut reader = Reader::new(&sorts, &module.operators);
    reader.enter(&item.equation);
    let sort = reader.known(item.equation.left().sort());
    let mut lines = vec![(reader.term(&mut text, sort)?, vec![])];
    while text.eat("=") {
        let term = reader.term(&mut text, sort)?;
        let by = if text.eat_keyword("by") {
            citations(&mut text, &mut reader, module, &lines[lines.len() - 1].0)?
        } else {
            vec![]
        };
        lines.push((term, by));
    }
    text.finish(if lines.len() == 1 {
        "`=` and the next term"
    } else {
        "`by`, or `=` and the next term"
    })?;
    let lines = reader.build(&lines[0].0, |builder| {
        let line = |(term, by): &(Pending, Vec<Cited>)| {
            let by = by.iter().map(|(name, place, hints)| {
                let hints = hints.iter().map(|(name, term, local)| {
                    Ok(Hint::new(name.clone(), builder.term(term)?, *local))
                });
                Ok(Citation {
                    name: name.clone(),
                    hints: hints.collect::<Result<_>>()?,
                    place: place.clone(),
                })
            });
            Ok(Line {
                by: by.collect::<Result<_>>()?,
                term: builder.term(term)?,
                place: term.text.place(),
            })
        };
        lines.iter().map(line).collect()
    })?;
    Ok((name, Script { lines, place: title.place() }))
}

fn equation(name: Cursor, module: &Module) -> Result<Name> {
    match module.equations.get_key_value(name.text()) {
        Some((name, _)) => Ok(name.clone()),
        None if name.is_empty() => Err(name.expected("the name of an equation")),
        None => Err(name.unknown("equation", module.equations.keys().map(|known| &**known))),
    }
}

fn citations<'a>(
    text: &mut Cursor<'a>,
    reader: &mut Reader<'a>,
    module: &Module,
    previous: &Pending,
) -> Result<Vec<Cited<'a>>> {
    let mut citations = vec![];
    loop {
        // A name may hold commas, so the longest one that is known is taken.
        let word = { *text }.word().text();
        let ends = word.match_indices([',', '=']).map(|(end, _)| end).chain([word.len()]);
        let end =
            ends.clone().rfind(|&end| module.equations.contains_key(&word[..end])).or(ends.min());
        let written = text.take(end.unwrap_or(0));
        let (name, mut hints) = (equation(written, module)?, vec![]);
        let mut more = text.eat_keyword("with");
        while more {
            let (target, assignable) = (text.name(), assignable(&module.equations[&name].equation));
            let unknown =
                || target.unknown("metavariable", assignable.iter().map(|(known, _)| &**known));
            let (target, parameters) = assignable
                .iter()
                .find(|(known, _)| **known == *target.text())
                .ok_or_else(unknown)?;
            text.expect(":=")?;
            let (term, local) = reader.hint(text, target, *parameters, previous)?;
            hints.push((target.clone(), term, local));
            let mut ahead = *text;
            more = ahead.eat(",") && !ahead.name().is_empty() && ahead.sees(":=") && text.eat(",");
        }
        citations.push((name, written.place(), hints));
        if !text.eat(",") {
            return Ok(citations);
        }
    }
}

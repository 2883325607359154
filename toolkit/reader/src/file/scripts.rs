//! `proof` blocks, as written.
//!
//! Each `=` starts a line, which may cite equations and say what their metavariables stand for:
//!
//! ```text
//! proof right_unit
//!     add(a, zero)
//!   = add(zero, a)  by commutative with b := zero
//!   = a             by left_unit
//! ```

use soas_equational::Equation;
use soas_equational::chain::Flaw;
use soas_equational::matching::Hint;
use soas_families::Name;
use soas_inference::Builder;
use soas_initial::Term;

use super::module::Module;
use crate::Place;
use crate::diagnostic::Result;
use crate::mentions::Uses;
use crate::problem::Problem;
use crate::read::sorts::SortReader;
use crate::read::{Pending, Reader};
use crate::text::cursor::Cursor;

#[derive(Clone)]
pub struct WrittenProof {
    pub lines: Vec<Line>,
    /// The name after `proof`.
    pub place: Place,
}

/// `= term by citations`. The first line of a script is a term alone.
#[derive(Clone)]
pub struct Line {
    pub term: Term,
    pub by: Vec<WrittenCitation>,
    pub place: Place,
}

/// `name with m := t, …`.
#[derive(Clone)]
pub struct WrittenCitation {
    pub name: Name,
    pub hints: Vec<Hint>,
    pub place: Place,
}

/// What `with` can give a term for, each with its number of parameters.
pub fn assignable(equation: &Equation) -> Vec<(Name, usize)> {
    let metavariables = equation
        .metavariables()
        .iter()
        .filter(|m| m.dots().is_empty() && equation.computation().is_none());
    let metavariables = metavariables.map(|m| (m.name().clone(), m.parameters().len()));
    metavariables.chain(equation.context().iter().map(|(name, _)| (name.clone(), 0))).collect()
}

/// The proof of the equation `name`: the one written, or for the right form of a property of a
/// commutative operator, the one that swaps arguments around the left form.
pub fn of(module: &Module, name: &str) -> Option<WrittenProof> {
    let item = &module.equations[name];
    if let Some(written) = &item.proof {
        return Some(written.clone());
    }
    let [left_form, commutativity] = item.property.as_ref()?.mirrors(module)?;
    let left = item.equation.left();
    let right = item.equation.right();
    let swapped = |t: &Term| t.with_arguments(t.arguments().rev()).ok();
    // Only distributivity has the operator on its other side too, just under the root.
    let arguments: Vec<_> = right.arguments().map(|t| swapped(&t)).collect::<Option<_>>()?;
    let middle = right.with_arguments(arguments).ok()?;
    let place = &item.place;
    let line = |term: Term, by: &Name| {
        let citation = WrittenCitation { name: by.clone(), hints: vec![], place: place.clone() };
        Line { term, by: vec![citation], place: place.clone() }
    };
    let mut lines = vec![
        Line { term: left.clone(), by: vec![], place: place.clone() },
        line(swapped(left)?, commutativity),
        line(middle.clone(), left_form),
    ];
    if middle != *right {
        lines.push(line(right.clone(), commutativity));
    }
    Some(WrittenProof { lines, place: place.clone() })
}

/// A citation whose hints wait for their sorts.
struct PendingCitation<'a> {
    name: Name,
    place: Place,
    hints: Vec<PendingHint<'a>>,
}

/// The parts of a [`Hint`].
struct PendingHint<'a> {
    target: Name,
    term: Pending<'a>,
    local: usize,
}

impl PendingCitation<'_> {
    fn build(self, builder: &mut Builder) -> Result<WrittenCitation> {
        let hint = |PendingHint { target, term, local }| {
            Ok(Hint::new(target, term.build(builder)?, local))
        };
        let hints = self.hints.into_iter().map(hint).collect::<Result<_>>()?;
        Ok(WrittenCitation { name: self.name, hints, place: self.place })
    }
}

/// The text after `proof`, as the equation's name and the script.
pub fn read(block: Cursor, module: &Module, uses: &Uses) -> Result<(Name, WrittenProof)> {
    let mut text = block;
    let title = text.word();
    let name = equation(title, module)?;
    let item = &module.equations[&name];
    if !item.derived
        && item.property.as_ref().is_none_or(|property| property.mirrors(module).is_none())
    {
        return Err(title
            .error(Problem::ProofOfAxiom { name: name.to_string() })
            .help("put it in braces to make it a theorem"));
    }
    if item.equation.is_schema() {
        return Err(title
            .error(Problem::Flaw(Flaw::Schema))
            .help("state it for lists of particular lengths"));
    }
    let sorts = SortReader::noting(&module.sorts, uses);
    let lines = Reader::attempt(&sorts, &module.operators, false, |reader| {
        lines(text, reader, module, &item.equation)
    })?;
    Ok((name, WrittenProof { lines, place: title.place() }))
}

fn lines<'a>(
    mut text: Cursor<'a>,
    mut reader: Reader<'a>,
    module: &Module,
    goal: &Equation,
) -> Result<Vec<Line>> {
    const ENDINGS: &[&str] = &["=", "by"];
    reader.enter(goal);
    let sort = reader.inference.known(goal.left().sort());
    let mut lines = vec![(reader.term(&mut text, sort, ENDINGS)?, vec![])];
    while text.eat("=") {
        let term = reader.term(&mut text, sort, ENDINGS)?;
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
    let builder = &mut reader.builder(&lines[0].0)?;
    let line = |(term, by): (Pending, Vec<PendingCitation>)| {
        let by = by.into_iter().map(|citation| citation.build(builder)).collect::<Result<_>>()?;
        Ok(Line { by, term: term.build(builder)?, place: term.text.place() })
    };
    lines.into_iter().map(line).collect()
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
) -> Result<Vec<PendingCitation<'a>>> {
    let mut citations = vec![];
    loop {
        // A name may hold commas, so the longest one that is known is taken.
        let mut ahead = *text;
        let word = ahead.word().text();
        let ends = word.match_indices([',', '=']).map(|(end, _)| end).chain([word.len()]);
        let end =
            ends.clone().rfind(|&end| module.equations.contains_key(&word[..end])).or(ends.min());
        let written = text.take(end.unwrap_or(0));
        let name = equation(written, module)?;
        let mut hints = vec![];
        let mut more = text.eat_keyword("with");
        while more {
            let target = text.name();
            let assignable = assignable(&module.equations[&name].equation);
            let unknown =
                || target.unknown("metavariable", assignable.iter().map(|(known, _)| &**known));
            let (target, parameters) = assignable
                .iter()
                .find(|(known, _)| **known == *target.text())
                .ok_or_else(unknown)?;
            text.expect(":=")?;
            let (term, local) = reader.hint(text, target, *parameters, previous)?;
            hints.push(PendingHint { target: target.clone(), term, local });
            let mut ahead = *text;
            more = ahead.eat(",") && !ahead.name().is_empty() && ahead.sees(":=") && text.eat(",");
        }
        citations.push(PendingCitation { name, place: written.place(), hints });
        if !text.eat(",") {
            return Ok(citations);
        }
    }
}

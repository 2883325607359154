//! Reading a rule, a claim or a query, as the equation that [`soas_rules::formula`] describes.

use std::sync::LazyLock;

use soas_equational::Equation;
use soas_families::Name;
use soas_inference::Arity;
use soas_initial::Term;
use soas_rules::formula::{self, Connective};
use soas_rules::{Fault, Flaw};

use super::phrase::Form;
use super::premises::{IMPLIES, Part, PremiseParser, whole};
use super::{Pending, Reader};
use crate::diagnostic::{Diagnostic, Result};
use crate::problem::Problem;
use crate::text::cursor::Cursor;
use crate::text::formulas::Manner;
use crate::vocabulary::OperatorItem;
use crate::{Place, Source};

/// What is being read.
#[derive(Clone, Copy)]
pub enum Shape<'g> {
    /// `P, Q => J`.
    Rule,
    /// `P, Q => A, B or C`.
    Claim,
    /// `P, Q`, with nothing to conclude.
    Premises,
    /// One premise, in which some names are given terms.
    Query(&'g [(&'g str, Term)]),
}

pub struct Formula {
    pub equation: Equation,
    pub parts: PartPlaces,
    pub warnings: Vec<Diagnostic>,
}

/// Where each part of a formula is, by group.
#[derive(Clone, Default)]
pub struct PartPlaces(Vec<Vec<(Place, Mentions)>>);

/// The names in one part that are not declared.
type Mentions = Vec<(Name, Place)>;

impl PartPlaces {
    /// `flaw`, as near to its cause as is known. It is in what is stated at `whole`.
    pub fn diagnostic(&self, flaw: Flaw, whole: &Place) -> Diagnostic {
        let part = flaw.part.and_then(|(group, position)| self.0.get(group)?.get(position));
        let mention = part.and_then(|(_, names)| match &flaw.fault {
            Fault::Unknown(unknown) => names.iter().find(|(name, _)| name == unknown),
            _ => None,
        });
        let place =
            mention.map(|(_, place)| place).or(part.map(|(place, _)| place)).unwrap_or(whole);
        let help = help_for(&flaw);
        let kind = if flaw.is_claim { "claim" } else { "rule" };
        let subject = (!flaw.clause.is_empty()).then(|| format!("the {kind} `{}`", flaw.clause));
        let error = Diagnostic::from(Problem::Formula { subject, fault: flaw.fault }).at(place, "");
        match help {
            Some(help) => error.help(help),
            None => error,
        }
    }
}

fn help_for(flaw: &Flaw) -> Option<&'static str> {
    let help = match flaw.fault {
        Fault::CircularNegation(_) => {
            "`not J` needs a J that does not depend on the judgement being defined"
        }
        Fault::UnknownSort => {
            "write it, as in `x : Tm. …` for a fresh variable, or `e : Tm |> …` for a metavariable"
        }
        Fault::Unknown(_) | Fault::UnknownLength => {
            if flaw.clause.is_empty() {
                "only an output may be left open"
            } else if flaw.is_claim {
                "where it first occurs it means \"there is\", and that reaches no further than the next `or`"
            } else if let Some((0, _)) = flaw.part {
                "premises are solved in order, so an input of the conclusion or an output of an earlier premise must give it"
            } else {
                "an input of the conclusion or an output of a premise must give it, but not under an operator that computes or as `t[s]`"
            }
        }
        _ => return None,
    };
    Some(help)
}

/// A connective, as if it had been declared.
pub(super) fn item(connective: Connective) -> &'static OperatorItem {
    static ITEMS: LazyLock<[OperatorItem; 7]> = LazyLock::new(|| {
        let nowhere = Source::new("", "").place(0..0);
        Connective::ALL
            .map(|connective| OperatorItem::new(connective.operator().clone(), nowhere.clone()))
    });
    &ITEMS[connective as usize]
}

impl<'a> Reader<'a> {
    /// Reads a formula. If some lines stand `above` a bar, `text` is the conclusion; otherwise it is the whole.
    pub fn formula(
        &mut self,
        shape: Shape,
        manner: Manner,
        above: Option<&[Cursor<'a>]>,
        mut text: Cursor<'a>,
    ) -> Result<Formula> {
        let mut above = above.map(<[_]>::to_vec);
        let first = above.as_mut().and_then(|lines| lines.first_mut()).unwrap_or(&mut text);
        match shape {
            Shape::Query(_) => self.contexts(first)?,
            _ => {
                self.allow_lists();
                self.metavariable_context(first)?
            }
        }
        self.declares_by_use = true;
        let endings: &[_] =
            if let Shape::Claim = shape { &[",", "=>", "=", "or"] } else { &[",", "=>", "="] };
        let mut parser =
            PremiseParser { terms: self.parser(text.raw()), manner, endings, count: 0 };
        let groups = parser.groups(shape, above, text)?;
        let mut all = |parts: &Vec<Part>| {
            parser.join(Connective::All, text, parts.iter().map(|part| part.0).collect())
        };
        let premises = all(&groups[0]);
        let alternatives = groups[1..].iter().map(all).collect();
        let roots = [premises, parser.join(Connective::Any, text, alternatives)];
        let mut phrases = parser.terms.phrases;

        let (mentions, warnings) = self.declare_implicit(&mut phrases, &roots);
        if let Shape::Query(given) = shape {
            for (name, term) in given {
                self.give(name, term, text)?;
            }
        }
        let sort = self.inference.known(&formula::sort());
        let mut side = |root| {
            let draft = self.inference.draft(sort);
            self.subterm(&phrases, root, sort).map(|()| Pending { draft, text })
        };
        let left = side(roots[0])?;
        let right = side(roots[1])?;
        let builder = &mut self.builder(&left)?;
        let equation = Equation::new(
            builder.metavariables.clone(),
            left.build(builder)?,
            right.build(builder)?,
        );
        let equation = equation.map_err(|mismatch| text.error(Problem::Mismatch(mismatch)))?;
        self.check_lists(&equation, 0, text)?;
        let place = |(_, part): &Part| {
            let span = part.offset()..part.offset() + part.text().len();
            let inside = mentions.iter().filter(|name| span.contains(&name.offset()));
            (part.place(), inside.map(|name| (name.raw().into(), name.place())).collect())
        };
        let parts =
            PartPlaces(groups.iter().map(|group| group.iter().map(place).collect()).collect());
        Ok(Formula { equation, parts, warnings })
    }

    /// Gives the metavariable `name` the sort of `term`, and its parameters those of the innermost variables.
    fn give(&mut self, name: &str, term: &Term, text: Cursor) -> Result<()> {
        let unknown = || text.error(Problem::Unknown { kind: "metavariable", name: name.into() });
        let Arity { parameters, sort, .. } =
            self.inference.metavariables().get(name).ok_or_else(unknown)?.clone();
        self.inference.ascribe(name, term.sort(), sort).map_err(|error| text.error(error))?;
        for (known, open) in term.context().sorts().zip(parameters) {
            self.inference.ascribe(name, known, open).map_err(|error| text.error(error))?;
        }
        Ok(())
    }
}

impl<'a> PremiseParser<'_, 'a> {
    /// The premises, and then each alternative.
    fn groups(
        &mut self,
        shape: Shape,
        above: Option<Vec<Cursor<'a>>>,
        mut text: Cursor<'a>,
    ) -> Result<Vec<Vec<Part<'a>>>> {
        let mut groups = vec![vec![]];
        for mut line in above.iter().flatten().copied().filter(|line| !line.is_empty()) {
            groups[0].extend(self.line(&mut line)?);
            line.finish("the end of the premise").map_err(|error| {
                error.help("each premise has a line of its own, or commas stand between plain ones")
            })?;
        }
        match shape {
            Shape::Query(_) => {
                groups[0] = self.line(&mut text)?;
                if let Some(&(_, second)) = groups[0].get(1) {
                    return Err(whole(second, "only one judgement"));
                }
            }
            Shape::Premises => groups = vec![self.list(&mut text)?, vec![]],
            Shape::Rule | Shape::Claim => {
                groups.push(self.list(&mut text)?);
                if above.is_none() && self.eat_sign(&mut text, &IMPLIES) {
                    groups.remove(0);
                    groups.push(self.list(&mut text)?);
                }
                while matches!(shape, Shape::Claim) && text.eat_keyword("or") {
                    groups.push(self.list(&mut text)?);
                }
            }
        }
        if let Err(error) = text.finish("the end") {
            let help = if self.eat_sign(&mut text, &IMPLIES) {
                "`or` stands only on the right, and a premise with hypotheses goes in brackets"
            } else {
                "`,` stands for \"and\", and `=>` for \"implies\""
            };
            return Err(error.help(help));
        }
        if let Shape::Rule = shape {
            let expected = "one judgement as the conclusion";
            let (conclusion, written) = groups[1][0];
            let is_repeated = matches!(self.terms.phrases.nodes[conclusion].form, Form::Repeated);
            if let Some(&(_, last)) = groups[1].last()
                && (groups[1].len() > 1 || is_repeated)
            {
                return Err(whole(written.through(last), expected));
            }
            self.check_judgement((conclusion, written), expected)?;
        }
        Ok(groups)
    }
}

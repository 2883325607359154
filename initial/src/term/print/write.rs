//! The printer's walk over a term.

use std::fmt;
use std::ops::Range;

use soas_families::{Context, Dots, Name};
use soas_notation::{Associativity, Fixity, Lease, Notation, Position, Style};
use soas_signatures::{Literal, Operation};

use super::Printer;
use super::sinks::TextSink;
use crate::Term;
use crate::tree::{Symbol, Tree};

/// Where a subterm stands.
#[derive(Clone, Copy)]
struct Spot {
    position: Position,
    is_root: bool,
    /// Whether what is around it says what sort it has.
    has_known_sort: bool,
    /// Whether its operator has lists, so that the number of its binders would not show them from notation.
    is_among_lists: bool,
}

impl Spot {
    /// That of the argument of `symbol` at `index`.
    #[inline]
    fn of(symbol: &Symbol, index: usize, position: Position) -> Spot {
        let (has_known_sort, is_among_lists) = match symbol {
            Symbol::Operation(operation) => {
                let operator = operation.operator();
                (
                    operator.arguments()[index].sort.constructor().is_some(),
                    operator.lists().is_some(),
                )
            }
            Symbol::Metavariable(_) => (true, false),
        };
        Spot { position, is_root: false, has_known_sort, is_among_lists }
    }
}

impl Printer {
    pub(super) fn root(&mut self, out: &mut impl TextSink, term: &Term) -> fmt::Result {
        let extra = term.context.len().saturating_sub(self.scope.len());
        let binders =
            term.context.iter().take(extra).map(|(name, sort)| (name.clone(), sort.clone()));
        let spot = Spot {
            position: Position::Enclosed,
            is_root: true,
            has_known_sort: false,
            is_among_lists: false,
        };
        self.bound(out, &binders.collect(), &Dots::NONE, &term.tree, spot)
    }

    /// The argument of `symbol` at `index`, with its binders, and any `...` that an axiom gives them.
    fn argument(
        &mut self,
        out: &mut impl TextSink,
        symbol: &Symbol,
        (index, tree): (usize, &Tree),
        position: Position,
    ) -> fmt::Result {
        let (binders, spot) = (symbol.binders(index), Spot::of(symbol, index, position));
        let Some((dots, body)) = tree.dotted() else {
            return self.bound(out, binders, &NO_DOTS, tree, spot);
        };
        self.bound(out, binders, dots, body, spot)?;
        out.write_str(&Dots::text(dots.whole()))
    }

    fn bound(
        &mut self,
        out: &mut impl TextSink,
        binders: &Context,
        dots: &Dots,
        body: &Tree,
        spot: Spot,
    ) -> fmt::Result {
        if binders.is_empty() {
            return body.descend(|| self.subterm(out, body, spot));
        }
        // A binder reaches as far right as it can, so it needs brackets anywhere but at that end.
        let bracketed = matches!(
            spot.position,
            Position::Edge(Associativity::Left, _) | Position::Edge(_, Fixity::APPLICATION)
        );
        let leases: Vec<_> = binders.iter().map(|(hint, _)| self.lease(hint, spot)).collect();
        out.write_str(if bracketed { "(" } else { "" })?;
        for (position, (lease, sort)) in leases.iter().zip(binders.sorts()).enumerate() {
            out.write_str(&lease.name)?;
            if self.binder_sorts {
                let end = if position + 1 == leases.len() { "." } else { "," };
                write!(out, "{} : {sort}{end} ", Dots::text(dots.binder(position)))?;
                continue;
            }
            out.write_str(match (dots.binder(position), position + 1 == leases.len()) {
                (None, false) => " ",
                (None, true) => ". ",
                (Some(_), false) => "... ",
                (Some(_), true) => "... . ",
            })?;
        }
        self.scope.extend(leases.iter().rev().map(|lease| lease.name.clone()));
        let inside = if bracketed { Spot { position: Position::Enclosed, ..spot } } else { spot };
        let written = body.descend(|| self.subterm(out, body, inside));
        self.scope.truncate(self.scope.len() - leases.len());
        leases.into_iter().rev().for_each(|lease| self.names.release(lease));
        written.and_then(|()| out.write_str(if bracketed { ")" } else { "" }))
    }

    /// A name for a binder, which could not be taken for part of any notation around it.
    fn lease(&mut self, hint: &Name, spot: Spot) -> Lease {
        let Some(grammar) = &self.grammar else { return self.names.take(hint) };
        let (may_meet_words, avoids_operators) = (
            self.mixfix || spot.is_among_lists,
            self.mixfix && grammar.puts_brackets_after_names(),
        );
        let misleads = |name: &str| {
            grammar.takes_for_a_string(name)
                || may_meet_words && !grammar.may_bind(name)
                || avoids_operators && grammar.is_operator(name)
        };
        self.names.take_if(hint, |name| !misleads(name))
    }

    /// Lists and numerals nest in their last argument, so that is a loop and takes no stack.
    fn subterm(&mut self, out: &mut impl TextSink, tree: &Tree, spot: Spot) -> fmt::Result {
        let (mut next, mut depth) = (Some((tree, spot)), 0);
        while let Some((tree, spot)) = next {
            out.enter();
            (next, depth) = (self.node(out, tree, spot)?, depth + 1);
        }
        for _ in 1..depth {
            out.leave();
            out.write_char(')')?;
        }
        out.leave();
        Ok(())
    }

    /// Writes `tree`, or else all but its last argument and a `)`, and returns that argument.
    #[inline]
    fn node<'t>(
        &mut self,
        out: &mut impl TextSink,
        tree: &'t Tree,
        spot: Spot,
    ) -> Result<Option<(&'t Tree, Spot)>, fmt::Error> {
        let (Some(symbol), arguments) = (tree.symbol(), tree.arguments()) else {
            let name = tree.level(self.scope.len()).map_or("?", |level| &self.scope[level.0]);
            return out.write_str(name).map(|()| None);
        };
        let (name, [open, close], is_hidden) = match symbol {
            Symbol::Metavariable(m) => {
                let name = self.metavariable(m);
                (&**name, ['[', ']'], self.declared[0].contains(name))
            }
            Symbol::Operation(operation) => {
                if let Some(value) = operation.literal() {
                    return self.literal(out, operation, value, spot).map(|()| None);
                }
                if let Some((notation, style)) = self.notation(operation) {
                    return self
                        .in_notation(out, (symbol, operation), arguments, (notation, style), spot)
                        .map(|()| None);
                }
                let needs_brackets =
                    || !operation.lengths().is_empty() || self.is_declared(operation.name());
                (operation.name(), ['(', ')'], arguments.is_empty() && needs_brackets())
            }
        };
        out.write_str(name)?;
        if arguments.is_empty() && !is_hidden {
            return Ok(None);
        }
        out.write_char(open)?;
        if let [before @ .., last] = arguments
            && close == ')'
            && symbol.binds(before.len()) == 0
            && last.dotted().is_none()
        {
            if !before.is_empty() {
                self.list(out, symbol, arguments, 0..before.len())?;
                out.write_str(", ")?;
            }
            return Ok(Some((last, Spot::of(symbol, before.len(), Position::Enclosed))));
        }
        self.list(out, symbol, arguments, 0..arguments.len())?;
        out.write_char(close).map(|()| None)
    }

    fn list(
        &mut self,
        out: &mut impl TextSink,
        symbol: &Symbol,
        arguments: &[Tree],
        span: Range<usize>,
    ) -> fmt::Result {
        for index in span.clone() {
            out.write_str(if index == span.start { "" } else { ", " })?;
            self.argument(out, symbol, (index, &arguments[index]), Position::Enclosed)?;
        }
        Ok(())
    }

    fn is_declared(&self, name: &str) -> bool {
        self.declared.iter().any(|names| names.contains(name))
    }

    /// The notation to write `operation` in, if that is wanted and would read back.
    fn notation<'o>(&self, operation: &'o Operation) -> Option<(&'o Notation, Style)> {
        let operator = operation.operator();
        let notation = operator.notation().filter(|_| self.mixfix)?;
        let places =
            operator.lists().map_or(operator.arguments().len(), |arity| arity.places().len());
        let style =
            operator.grammar().map_or(Style::Plain, |grammar| grammar.style(operator.name()));
        let fits = notation.is_mixfix(places) || !notation.pattern.contains('_');
        let is_hidden = notation.pattern.split('_').any(|word| self.is_declared(word));
        // `c ( )` would be read as the constant `c()`.
        let has_empty_brackets = operation.lengths().contains(&0)
            && notation.pattern.contains(['(', '['])
            && operator.grammar().is_some_and(|grammar| grammar.puts_brackets_after_names());
        (fits && !is_hidden && !has_empty_brackets && style != Style::Prefix)
            .then_some((notation, style))
    }

    fn in_notation(
        &mut self,
        out: &mut impl TextSink,
        (symbol, operation): (&Symbol, &Operation),
        arguments: &[Tree],
        (notation, style): (&Notation, Style),
        spot: Spot,
    ) -> fmt::Result {
        // Around a whole term, only an equation could be waiting for a word.
        let is_alone = spot.is_root && !notation.pattern.split('_').any(|word| word == "=");
        let bracketed = style > Style::Plain && !is_alone;
        let lists = operation.operator().lists();
        let spans = lists.map(|arity| arity.spans(operation.lengths()));
        let places = spans.as_ref().map_or(arguments.len(), Vec::len);
        out.write_str(if bracketed { "(" } else { "" })?;
        let position = if bracketed { Position::Enclosed } else { spot.position };
        let is_empty = |place: usize| spans.as_ref().is_some_and(|spans| spans[place].is_empty());
        notation.write(out, position, places, is_empty, |out, place, position| {
            let span = spans.as_ref().map_or(place..place + 1, |spans| spans[place].clone());
            if lists.is_some_and(|arity| arity.places()[place].repeats.is_some()) {
                return self.list(out, symbol, arguments, span);
            }
            let position = if style == Style::Isolated { Position::ATOM } else { position };
            self.argument(out, symbol, (span.start, &arguments[span.start]), position)
        })?;
        out.write_str(if bracketed { ")" } else { "" })
    }

    fn literal(
        &self,
        out: &mut impl TextSink,
        operation: &Operation,
        value: &Literal,
        spot: Spot,
    ) -> fmt::Result {
        let grammar = operation.operator().grammar().or(self.grammar.as_ref());
        let mut text = value.to_string();
        // A declared name wins, so the literal gives way by a leading zero or an escape.
        while self.names.is_taken(&text) || grammar.is_some_and(|grammar| grammar.declares(&text)) {
            match value {
                Literal::String(string) => {
                    text = format!("\"{}\"", string.escape_unicode());
                    break;
                }
                _ => text.insert(usize::from(text.starts_with('-')), '0'),
            }
        }
        let is_operand = matches!(spot.position, Position::Edge(..));
        if !spot.has_known_sort
            && grammar.is_some_and(|grammar| grammar.needs_sort(operation.sort().name()))
        {
            write!(out, "({text} : {})", operation.sort())
        } else if is_operand && text.starts_with('-') && grammar.is_some_and(|g| g.juxtaposes()) {
            write!(out, "({text})")
        } else {
            out.write_str(&text)
        }
    }
}

static NO_DOTS: Dots = Dots::NONE;

//! Terms in named syntax. No name captures, so what is printed reads back as the same term.

use std::fmt::{self, Write};
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use soas_families::{Context, Metavariable, Name};
use soas_notation::Names;
use soas_notation::{Associativity, Fixity, Position};
use soas_signatures::Operation;

use super::Term;
use super::tree::{Symbol, Tree};

/// Prints terms of one context with one choice of names.
///
/// Variables and metavariables keep their names where they can. A binder is numbered (`x1`) if
/// its name is in scope; a constant or metavariable that a name hides is written `c()` or `m[]`.
pub struct Printer {
    context: Context,
    metavariables: Vec<Metavariable>,
    metavariable_names: FxHashMap<Metavariable, Name>,
    /// The names of the variables in scope, by level.
    scope: Vec<Name>,
    /// The names in the context, and then those of the metavariables.
    declared: [FxHashSet<Name>; 2],
    names: Names,
    mixfix: bool,
}

impl Printer {
    /// A printer for `terms` in `context`, which may also be said to have the metavariables `declared`.
    pub fn new<'a>(
        declared: &[Metavariable],
        context: &Context,
        terms: impl IntoIterator<Item = &'a Term>,
    ) -> Printer {
        let mut names = Names::default();
        let mut scope: Vec<_> = context.iter().map(|(hint, _)| names.take(hint).name).collect();
        scope.reverse();
        let mut occurring = vec![];
        for symbol in terms.into_iter().flat_map(|term| term.tree.symbols(|_| true)) {
            match symbol {
                Symbol::Metavariable(m) => occurring.push(m),
                Symbol::Operation(constant) if constant.arguments().is_empty() => {
                    names.reserve(constant.operator().name());
                    constant
                        .operator()
                        .notation()
                        .inspect(|notation| names.reserve(&notation.pattern));
                }
                Symbol::Operation(_) => {}
            }
        }
        let (mut metavariables, mut metavariable_names, mut own) =
            (vec![], FxHashMap::default(), Names::default());
        for m in declared.iter().chain(occurring) {
            metavariable_names.entry(m.clone()).or_insert_with(|| {
                metavariables.push(m.clone());
                let name = own.take(m.name()).name;
                names.reserve(&name);
                name
            });
        }
        let declared =
            [scope.iter().cloned().collect(), metavariable_names.values().cloned().collect()];
        Printer {
            context: context.clone(),
            metavariables,
            metavariable_names,
            scope,
            declared,
            names,
            mixfix: false,
        }
    }

    /// Whether to use the operators' declared notation, which cannot be read back.
    pub fn mixfix(self, mixfix: bool) -> Printer {
        Printer { mixfix, ..self }
    }

    /// `metavariables |> variables |- `, without the parts that would be empty.
    pub fn contexts(&self) -> String {
        let metavariables = self.metavariables.iter();
        let metavariables =
            metavariables.map(|m| (&self.metavariable_names[m], m.parameters().binding(m.sort())));
        let variables = self.scope.iter().rev().zip(self.context.sorts().map(ToString::to_string));
        groups(metavariables, "|>") + &groups(variables, "|-")
    }

    /// The name given to `m`.
    pub fn metavariable<'a>(&'a self, m: &'a Metavariable) -> &'a Name {
        self.metavariable_names.get(m).unwrap_or(m.name())
    }

    /// One of the printer's terms. Variables beyond the printer's context are written as binders: `x y. t`.
    pub fn print(&mut self, term: &Term) -> String {
        let mut text = String::new();
        self.write(&mut text, term).map(|()| text).unwrap_or_default()
    }

    /// [`print`](Self::print), into `out`.
    pub fn write(&mut self, mut out: &mut dyn Write, term: &Term) -> fmt::Result {
        self.root(&mut out, term)
    }

    /// [`print`](Self::print), with the bytes that each subterm takes, outer and left ones first.
    #[doc(hidden)]
    pub fn print_with_spans(&mut self, term: &Term) -> (String, Vec<Range<usize>>) {
        let mut spans = Spans::default();
        self.root(&mut spans, term).map(|()| (spans.text, spans.spans)).unwrap_or_default()
    }

    fn root(&mut self, out: &mut impl TextSink, term: &Term) -> fmt::Result {
        let extra = term.context.len().saturating_sub(self.scope.len());
        let binders: Context = term
            .context
            .iter()
            .take(extra)
            .map(|(name, sort)| (name.clone(), sort.clone()))
            .collect();
        self.bound(out, &binders, &term.tree, Position::Enclosed)
    }

    fn bound(
        &mut self,
        out: &mut impl TextSink,
        binders: &Context,
        body: &Tree,
        place: Position,
    ) -> fmt::Result {
        if binders.is_empty() {
            return body.descend(|| self.tree(out, body, place));
        }
        // A binder reaches as far right as it can, so it needs brackets anywhere but at that end.
        let bracketed = matches!(
            place,
            Position::Edge(Associativity::Left, _) | Position::Edge(_, Fixity::APPLICATION)
        );
        let leases: Vec<_> = binders.iter().map(|(hint, _)| self.names.take(hint)).collect();
        let names: Vec<_> = leases.iter().map(|lease| &*lease.name).collect();
        write!(out, "{}{}. ", if bracketed { "(" } else { "" }, names.join(" "))?;
        self.scope.extend(leases.iter().rev().map(|lease| lease.name.clone()));
        let written = body
            .descend(|| self.tree(out, body, if bracketed { Position::Enclosed } else { place }));
        self.scope.truncate(self.scope.len() - leases.len());
        leases.into_iter().rev().for_each(|lease| self.names.release(lease));
        written.and_then(|()| out.write_str(if bracketed { ")" } else { "" }))
    }

    fn tree(&mut self, out: &mut impl TextSink, tree: &Tree, place: Position) -> fmt::Result {
        out.subterm(|out| self.node(out, tree, place))
    }

    fn node(&mut self, out: &mut impl TextSink, tree: &Tree, place: Position) -> fmt::Result {
        match tree.symbol() {
            None => out
                .write_str(tree.level(self.scope.len()).map_or("?", |level| &self.scope[level.0])),
            Some(Symbol::Operation(operation)) => {
                self.operation(out, operation, tree.arguments(), place)
            }
            Some(Symbol::Metavariable(m)) => {
                out.write_str(self.metavariable(m))?;
                let hidden = self.declared[0].contains(self.metavariable(m));
                self.list(
                    out,
                    ['[', ']'],
                    hidden,
                    tree.arguments().iter().map(|tree| (&NOTHING, tree)),
                )
            }
        }
    }

    fn operation(
        &mut self,
        out: &mut impl TextSink,
        operation: &Operation,
        arguments: &[Tree],
        place: Position,
    ) -> fmt::Result {
        let places = operation.arguments();
        match operation.operator().notation().filter(|_| self.mixfix) {
            Some(notation)
                if notation.is_mixfix(places.len()) || !notation.pattern.contains('_') =>
            {
                notation.write(out, place, places.len(), |out, i, place| {
                    self.bound(out, &places[i].binders, &arguments[i], place)
                })
            }
            _ => {
                out.write_str(operation.name())?;
                let hidden = places.is_empty()
                    && self.declared.iter().any(|names| names.contains(operation.name()));
                self.list(
                    out,
                    ['(', ')'],
                    hidden,
                    places.iter().map(|place| &place.binders).zip(arguments),
                )
            }
        }
    }

    fn list<'a>(
        &mut self,
        out: &mut impl TextSink,
        [open, close]: [char; 2],
        even_if_empty: bool,
        arguments: impl ExactSizeIterator<Item = (&'a Context, &'a Tree)>,
    ) -> fmt::Result {
        if arguments.len() == 0 && !even_if_empty {
            return Ok(());
        }
        out.write_char(open)?;
        for (i, (binders, tree)) in arguments.enumerate() {
            out.write_str(if i == 0 { "" } else { ", " })?;
            self.bound(out, binders, tree, Position::Enclosed)?;
        }
        out.write_char(close)
    }
}

/// Where a term is written.
trait TextSink: Write {
    /// Runs `write`, which writes one subterm.
    fn subterm(&mut self, write: impl FnOnce(&mut Self) -> fmt::Result) -> fmt::Result {
        write(self)
    }
}

impl TextSink for &mut dyn Write {}

#[derive(Default)]
struct Spans {
    text: String,
    spans: Vec<Range<usize>>,
}

impl Write for Spans {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.text.write_str(text)
    }
}

impl TextSink for Spans {
    fn subterm(&mut self, write: impl FnOnce(&mut Self) -> fmt::Result) -> fmt::Result {
        let (number, start) = (self.spans.len(), self.text.len());
        self.spans.push(start..start);
        write(self).map(|()| self.spans[number].end = self.text.len())
    }
}

static NOTHING: Context = Context::EMPTY;

/// `a b : α  c : β` and then `end`, or nothing at all.
fn groups<'a>(entries: impl Iterator<Item = (&'a Name, String)>, end: &str) -> String {
    let entries: Vec<_> = entries.collect();
    let groups = entries.chunk_by(|a, b| a.1 == b.1).map(|group| {
        let names: Vec<_> = group.iter().map(|(name, _)| &***name).collect();
        format!("{} : {}", names.join(" "), group[0].1)
    });
    if entries.is_empty() {
        String::new()
    } else {
        format!("{} {end} ", groups.collect::<Vec<_>>().join("  "))
    }
}

/// Prefix form, on one line. The alternate flag, `{:#}`, uses the declared notation instead.
impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        Printer::new(&[], &self.context, [self]).mixfix(f.alternate()).write(f, self)
    }
}

/// With its contexts: `m : α.β |> x : α |- m[x]`.
impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut printer = Printer::new(&[], &self.context, [self]);
        f.write_str(&printer.contexts())?;
        printer.write(f, self)
    }
}

//! Terms in named syntax. No name captures, so what is printed reads back as the same term.

mod sinks;
mod write;

use std::fmt::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use soas_families::{Context, Dots, Metavariable, Name};
use soas_notation::{Grammar, Names};

use super::Term;
use super::tree::Symbol;
use sinks::{Buffered, Spans};

/// Prints terms of one context with one choice of names.
///
/// Variables and metavariables keep their names where they can. A binder is numbered (`x1`) if
/// its name is in scope; a constant, metavariable or literal that a name hides is written `c()`, `m[]` or `01`.
pub struct Printer {
    context: Context,
    metavariables: Vec<Metavariable>,
    metavariable_names: FxHashMap<Metavariable, Name>,
    /// The names of the variables in scope, by level.
    scope: Vec<Name>,
    /// The names in the context, and then those of the metavariables.
    declared: [FxHashSet<Name>; 2],
    names: Names,
    /// The notations of the terms' language.
    grammar: Option<Arc<Grammar>>,
    mixfix: bool,
    binder_sorts: bool,
}

impl Printer {
    /// A printer for `terms` in `context`, which may also be said to have the metavariables `declared`.
    pub fn new<'a>(
        declared: &[Metavariable],
        context: &Context,
        terms: impl IntoIterator<Item = &'a Term>,
    ) -> Printer {
        let mut names = Names::default();
        let symbols =
            Vec::from_iter(terms.into_iter().flat_map(|term| term.tree.symbols(|_| true)));
        let grammar = symbols.iter().find_map(|symbol| match symbol {
            Symbol::Operation(operation) => operation.operator().grammar(),
            Symbol::Metavariable(_) => None,
        });
        let suits = |name: &str| !grammar.is_some_and(|grammar| grammar.takes_for_a_string(name));
        let mut scope: Vec<_> =
            context.iter().map(|(hint, _)| names.take_if(hint, suits).name).collect();
        scope.reverse();
        let mut occurring = vec![];
        for symbol in symbols {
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
                let name = own.take_if(m.name(), suits).name;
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
            grammar: grammar.cloned(),
            mixfix: false,
            binder_sorts: false,
        }
    }

    /// Whether to use the operators' declared notation. One that could be misread is left in prefix form.
    pub fn mixfix(self, mixfix: bool) -> Printer {
        // `f (a + b)` and `m [ a ]` would be read as an operator and a metavariable with their arguments.
        let misleads = |grammar: &Grammar| {
            let is_another =
                |name: &Name| grammar.is_operator(name) || self.declared[1].contains(name);
            grammar.puts_brackets_after_names() && self.declared[0].iter().any(is_another)
        };
        Printer { mixfix: mixfix && !self.grammar.as_deref().is_some_and(misleads), ..self }
    }

    /// Whether to write each binder with its sort, which a polymorphic operator may not otherwise show.
    #[doc(hidden)]
    pub fn binder_sorts(self, binder_sorts: bool) -> Printer {
        Printer { binder_sorts, ..self }
    }

    /// `metavariables |> variables |- `, without the parts that would be empty.
    pub fn contexts(&self) -> String {
        let metavariables = self.metavariables.iter();
        let metavariables = metavariables.map(|m| {
            let name = format!("{}{}", self.metavariable_names[m], Dots::text(m.dots().whole()));
            (name, m.parameters().dotted_binding(m.sort(), m.dots()))
        });
        let variables = self.scope.iter().rev().zip(self.context.sorts());
        let variables = variables.map(|(name, sort)| (name.to_string(), sort.to_string()));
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
    pub fn write(&mut self, out: &mut dyn Write, term: &Term) -> fmt::Result {
        let mut buffered = Buffered { text: String::new(), out };
        self.root(&mut buffered, term)?;
        buffered.out.write_str(&buffered.text)
    }

    /// [`print`](Self::print), with the bytes that each subterm takes, outer and left ones first.
    #[doc(hidden)]
    pub fn print_with_spans(&mut self, term: &Term) -> (String, Vec<Range<usize>>) {
        let mut spans = Spans::default();
        self.root(&mut spans, term).map(|()| (spans.text, spans.spans)).unwrap_or_default()
    }
}

/// `a b : α  c : β` and then `end`, or nothing at all.
fn groups(entries: impl Iterator<Item = (String, String)>, end: &str) -> String {
    let entries: Vec<_> = entries.collect();
    let groups = entries.chunk_by(|a, b| a.1 == b.1).map(|group| {
        let names: Vec<_> = group.iter().map(|(name, _)| &**name).collect();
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

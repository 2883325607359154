//! Sorts, contexts and metavariables, written as in a syntax file.

use std::fmt;

use soas_notation::{Names, Position};

use crate::{Context, Dots, Metavariable, Sort, deep};

impl Sort {
    /// `closing` is the next word of a mixfix sort around this one.
    fn write(
        &self,
        out: &mut fmt::Formatter,
        place: Position,
        closing: Option<&str>,
        budget: &mut usize,
    ) -> fmt::Result {
        let (notation, arity) = (self.head().notation(), self.arguments().len());
        let word =
            |i: usize| notation.pattern.split('_').nth(i).filter(|_| notation.is_mixfix(arity));
        // Its first word would be read as the one that is awaited.
        if closing.is_some() && word(0) == Some("") && word(1) == closing {
            out.write_str("(")?;
            self.write(out, Position::Enclosed, None, budget)?;
            return out.write_str(")");
        }
        let Some(left) = budget.checked_sub(1) else { return out.write_str("…") };
        *budget = left;
        let argument = |out: &mut fmt::Formatter, i: usize, place| {
            let closing = if matches!(place, Position::Enclosed) { word(i + 1) } else { closing };
            deep(|| self.arguments()[i].write(out, place, closing, budget))
        };
        notation.write(out, place, arity, |_| false, argument)
    }

    /// The sort, in brackets unless it is a single word.
    pub fn atom(&self) -> impl fmt::Display {
        if self.arguments().is_empty() { self.to_string() } else { format!("({self})") }
    }
}

/// With a precision, as in `{:.40}`, writes `…` after that many nodes.
impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.write(f, Position::Enclosed, None, &mut f.precision().unwrap_or(usize::MAX))
    }
}

impl fmt::Debug for Sort {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{self:.200}")
    }
}

impl Context {
    /// Writes `sort` under these binders as a syntax file does: `β`, `α.β` or `(α, γ).β`.
    pub fn binding(&self, sort: &Sort) -> String {
        self.dotted_binding(sort, &Dots::NONE)
    }

    /// The same, with the `dots` of the binders that are lists: `(α...).β`.
    #[doc(hidden)]
    pub fn dotted_binding(&self, sort: &Sort, dots: &Dots) -> String {
        let binder = |(position, sort): (usize, &Sort)| match dots.binder(position) {
            None => sort.to_string(),
            length => format!("{}{}", sort.atom(), Dots::text(length)),
        };
        match self.sorts().collect::<Vec<_>>()[..] {
            [] => sort.to_string(),
            [only] if !dots.binds_a_list() => format!("{}.{}", only.atom(), sort.atom()),
            _ => {
                let binders: Vec<_> = self.sorts().enumerate().map(binder).collect();
                format!("({}).{}", binders.join(", "), sort.atom())
            }
        }
    }
}

/// As in a syntax file: `x : α  y : β`, with the names made distinct.
impl fmt::Display for Context {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut names = Names::default();
        self.iter().enumerate().try_for_each(|(i, (hint, sort))| {
            write!(f, "{}{} : {sort:.200}", if i == 0 { "" } else { "  " }, names.take(hint).name)
        })
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "[{self}]")
    }
}

/// As declared in a syntax file: `m : α.β`.
impl fmt::Display for Metavariable {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let arity = self.parameters().dotted_binding(self.sort(), self.dots());
        write!(f, "{}{} : {arity}", self.name(), Dots::text(self.dots().whole()))
    }
}

impl fmt::Debug for Metavariable {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

//! Names, and choosing ones that do not clash.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

/// A name that is cheap to copy.
pub type Name = Arc<str>;

/// Whether `c` can be part of a variable's name.
#[inline]
pub fn is_name_character(c: char) -> bool {
    let punctuation = matches!(c, '(' | ')' | '[' | ']' | '{' | '}' | ',' | '.' | ':' | ';');
    !(punctuation || matches!(c, '=' | '|' | '▷' | '⊢') || c.is_whitespace() || c.is_control())
}

/// The names in scope while something is printed.
#[derive(Clone, Default)]
pub struct Names {
    taken: FxHashSet<Name>,
    /// For each stem, a suffix below which all are taken. It keeps deep nesting linear.
    next: FxHashMap<Name, usize>,
}

/// A name taken from [`Names`], to be given back when its scope ends.
#[derive(Clone)]
pub struct Lease {
    /// The name.
    pub name: Name,
    /// The stem that it was made from, and where that stem's count stood before.
    restore: Option<(Name, usize)>,
}

impl Names {
    /// Keeps `name` from being handed out.
    pub fn reserve(&mut self, name: &Name) {
        self.taken.insert(name.clone());
    }

    /// Whether `name` is reserved or in use.
    pub fn is_taken(&self, name: &str) -> bool {
        self.taken.contains(name)
    }

    /// Takes `hint` if it is free, and otherwise `hint` with a number. A hint that could not be
    /// read back as a name counts as `x`.
    pub fn take(&mut self, hint: &Name) -> Lease {
        self.take_if(hint, |_| true)
    }

    /// [`take`](Self::take), for a name that `suits`. It ends only if some numbered name does, such as `x1`.
    pub fn take_if(&mut self, hint: &Name, suits: impl Fn(&str) -> bool) -> Lease {
        // Reading normalises accents and drops invisible marks, so only plain text is safe.
        let plain = |c: char| is_name_character(c) && !is_mark(c);
        let legal = !hint.is_empty() && hint.chars().all(plain) && !hint.contains("--");
        let stem = if legal && suits(hint) { hint.clone() } else { Name::from("x") };
        if suits(&stem) && self.taken.insert(stem.clone()) {
            return Lease { name: stem, restore: None };
        }
        let next = self.next.entry(stem.clone()).or_insert(1);
        let before = *next;
        loop {
            let name = Name::from(format!("{stem}{next}"));
            *next += 1;
            if suits(&name) && self.taken.insert(name.clone()) {
                return Lease { name, restore: Some((stem, before)) };
            }
        }
    }

    /// Gives back the name last taken.
    pub fn release(&mut self, lease: Lease) {
        self.taken.remove(&lease.name);
        if let Some((stem, before)) = lease.restore {
            self.next.insert(stem, before);
        }
    }
}

/// Combining accents, invisible characters and curly quotes.
fn is_mark(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{300}'..='\u{36f}' | '\u{200b}'..='\u{200f}' | '‘' | '’' | '\u{2060}' | '\u{feff}')
}

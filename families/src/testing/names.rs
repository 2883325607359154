//! The names of a case's variables and metavariables.

use std::cell::RefCell;

use super::Universe;
use crate::Name;

/// The names that the cases of one run have used so far, since making a name takes longer than making a variable.
#[derive(Default)]
pub(super) struct KnownNames {
    pub variables: NameSequence,
    pub metavariables: NameSequence,
    pub parameters: NameSequence,
}

/// Some stems, then the stems numbered 1, and so on, without the names that are reserved.
#[derive(Default)]
pub(super) struct NameSequence {
    /// Each name, with how many candidates it took to get that far.
    names: RefCell<Vec<(Name, usize)>>,
}

impl NameSequence {
    pub fn get(&self, position: usize, stems: &[&str], universe: &dyn Universe) -> Name {
        let mut names = self.names.borrow_mut();
        let mut tried = names.last().map_or(0, |(_, tried)| *tried);
        while names.len() <= position {
            let (stem, round) = (stems[tried % stems.len()], tried / stems.len());
            let name = if round == 0 { Name::from(stem) } else { format!("{stem}{round}").into() };
            tried += 1;
            if !universe.is_reserved(&name) {
                names.push((name, tried));
            }
        }
        names[position].0.clone()
    }
}

//! Values for quickcheck's own runner.

use std::fmt;
use std::marker::PhantomData;

use quickcheck::{Arbitrary, Gen};
use soas_ast::{Ast, Bridge};
use soas_initial::Term;
use soas_initial::testing::smaller_terms;
use soas_language::Language;
use soas_laws::{Record, Trial, random_trial};

use crate::input::{Input, draw};

/// A type that names a language, since `Arbitrary` is given no value that could.
pub trait StaticLanguage: 'static {
    /// The language. It is asked for once for each [`Sample`].
    fn language() -> Language;
}

/// An [`Input`] of the language `L`, as a `quickcheck::Arbitrary`. It stays well-sorted as it shrinks.
///
/// quickcheck draws and shrinks each argument of a property on its own, so ask for things that
/// must fit together as one sample of a tuple.
pub struct Sample<L, I> {
    /// The input.
    pub value: I,
    language: Language,
    record: Record,
    named_by: PhantomData<fn() -> L>,
}

impl<L, I: Input> Sample<L, I> {
    fn new(language: &Language, (value, record): (I, Record)) -> Self {
        Sample { value, language: language.clone(), record, named_by: PhantomData }
    }
}

impl<L: StaticLanguage, I: Input> Arbitrary for Sample<L, I> {
    fn arbitrary(generator: &mut Gen) -> Self {
        let language = L::language();
        Sample::new(&language, random(&language, generator))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let smaller = self.record.smaller(|trial| recorded(&self.language, trial));
        let samples = Vec::from_iter(smaller.map(|found| Sample::new(&self.language, found)));
        Box::new(samples.into_iter())
    }
}

fn recorded<I: Input>(language: &Language, mut trial: Trial) -> Option<(I, Record)> {
    let value = draw(language, &mut trial).ok()?;
    Some((value, trial.into()))
}

/// An input whose terms have up to about a quarter as many nodes as the generator's size.
fn random<I: Input>(language: &Language, generator: &mut Gen) -> (I, Record) {
    let size = 1 + usize::from(u16::arbitrary(generator)) % (1 + generator.size() / 4);
    recorded(language, random_trial(generator, size))
        .or_else(|| recorded(language, Record::default().replay()))
        .expect("the simplest choices give variables, of which every context has enough")
}

impl<L, I: Clone> Clone for Sample<L, I> {
    fn clone(&self) -> Self {
        Sample {
            value: self.value.clone(),
            language: self.language.clone(),
            record: self.record.clone(),
            named_by: PhantomData,
        }
    }
}

/// Each part in the language's own syntax, with its context.
impl<L, I: Input> fmt::Debug for Sample<L, I> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let notes = self.record.notes(|trial| drop(draw::<I>(&self.language, trial)));
        let parts = Vec::from_iter(notes.iter().map(|(name, text)| format!("{name} {text}")));
        f.write_str(&parts.join("; "))
    }
}

/// A well-sorted tree of `language`, for your type's `Arbitrary::arbitrary`. It may have free variables.
pub fn arbitrary_tree<T: Ast>(language: &Language, generator: &mut Gen) -> T {
    let (term, _) = random::<Term>(language, generator);
    Bridge::new(language)
        .ast(&term)
        .expect("a term of the language with no metavariable has a tree")
}

/// Smaller well-sorted trees, for your type's `Arbitrary::shrink`. A tree with no sort has none.
pub fn shrink_tree<T: Ast>(language: &Language, tree: &T) -> Box<dyn Iterator<Item = T>> {
    let mut bridge = Bridge::new(language);
    let term = bridge.term(tree).ok();
    // In the iterator, so that they are made only if one is asked for.
    let smaller = term.into_iter().flat_map(|term| smaller_terms(&term));
    Box::new(smaller.filter_map(move |term| bridge.ast(&term).ok()))
}

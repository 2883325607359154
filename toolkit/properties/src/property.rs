//! Properties of a language that is a value.

use std::fmt::Display;

use soas_language::Language;
use soas_laws::{Broken, Law, Settings, Status, Stop, Trial, Verdict};

use crate::input::{Input, draw};

/// What a property returns.
///
/// | value | means |
/// |---|---|
/// | `true`, `()` | it holds; to fail, a property may also panic, as `assert_eq!` does |
/// | `false`, `Err(_)` | it fails |
/// | `None` | it says nothing of this case, which does not count |
/// | `Some(c)`, `Ok(c)` | what `c` means |
pub trait Conclusion {
    #[doc(hidden)]
    fn verdict(self, trial: &mut Trial) -> Verdict;
}

impl Conclusion for () {
    fn verdict(self, _: &mut Trial) -> Verdict {
        Ok(())
    }
}

impl Conclusion for bool {
    fn verdict(self, trial: &mut Trial) -> Verdict {
        if self { Ok(()) } else { Err(trial.fail("it returns false")) }
    }
}

impl<C: Conclusion> Conclusion for Option<C> {
    fn verdict(self, trial: &mut Trial) -> Verdict {
        match self {
            Some(conclusion) => conclusion.verdict(trial),
            None => Err(Stop::Discard("the property returns `None`")),
        }
    }
}

impl<C: Conclusion, E: Display> Conclusion for Result<C, E> {
    fn verdict(self, trial: &mut Trial) -> Verdict {
        match self {
            Ok(conclusion) => conclusion.verdict(trial),
            Err(error) => Err(trial.fail(error)),
        }
    }
}

/// The law called `id` that says `holds` of every [`Input`] of `language`.
///
/// Use this in place of [`for_all`] to choose the seed or the number of cases, or to try every small case.
pub fn property<I: Input, C: Conclusion>(
    id: &str,
    language: &Language,
    holds: impl Fn(I) -> C + Send + Sync + 'static,
) -> Law {
    let language = language.clone();
    Law::new(id, "", "it should hold of every case")
        .on(language.name().to_owned(), move |trial| holds(draw(&language, trial)?).verdict(trial))
}

/// Tests `holds` on 200 [`Input`]s of `language`, the same every time. The error has the smallest
/// failing one that was found. It is an error too if `holds` says nothing of any case.
pub fn for_all<I: Input, C: Conclusion>(
    language: &Language,
    holds: impl Fn(I) -> C + Send + Sync + 'static,
) -> Result<(), Broken> {
    let law = property("the property", language, holds);
    let outcome = law.run(&Settings::default());
    match outcome.status {
        Status::Fail(failure) => Err(Broken::new(law, failure)),
        Status::Vacuous(reason) if outcome.cases == 0 => Err(Broken::untested(law, reason)),
        _ => Ok(()),
    }
}

//! The laws of a user's substitution: single calls beside the right answer, and then the paper's.
//!
//! For `lam(y. x)` with `y` put for `x`, the textbook gives `lam(z. y)`. The term and the image are converted
//! to the user's type, their function is called, and its result is converted back and compared, but for the
//! names of binders. If it is `lam(y1. y)`, it is right, and the function has made up the name `y1`. The
//! case may then be tried again with `y1` in the place of `x`, and of `y`, to see that a made-up name is fresh.

use std::sync::Arc;

use soas_families::coalgebraic::{self, Substitute};
use soas_families::testing::{Case, Named};
use soas_families::{Name, Sort, monoid};
use soas_initial::free;
use soas_laws::{Law, Stop, Verdict};
use soas_signatures::Operation;
use soas_textbook::family::Implementation;
use soas_textbook::unchecked::{Scoped, Unchecked};

use crate::call::{Answer, CallShape, Function, Images, Theirs};
use crate::cases::{Aim, Cases, binders, with_binders_renamed};
use crate::report::Wrong;
use crate::subject::Subject;

/// The ids of the first two laws.
pub const ANY_TERM: &str = "substitution";
pub const VARIABLES: &str = "substitution.variables";

pub fn laws(subject: Arc<Subject>, function: Function) -> Vec<Law> {
    let cases = Cases::new(subject.clone());
    let theirs = Theirs { subject, function };
    let mut suite = cases.suite();
    let statement = "substitution gives the answer that the paper defines";
    let this = theirs.clone();
    // Plain capture is the bug to hear of first, so this law leaves fresh names to the others.
    suite.law(ANY_TERM, "§3.4", statement).on(&cases.with_plain_names(), move |cases, case| {
        let t = cases.tree(case, &[])?;
        let images = this.any_images(cases, case, &t)?;
        this.check(&t, &images)?;
        Ok(())
    });
    let this = theirs.clone();
    suite.law(VARIABLES, "§3.4", "so does putting one variable for another").on(
        &cases,
        move |cases, case| {
            let t = cases.tree(case, &[])?;
            this.with_variables(case, &t)
        },
    );
    let this = theirs.clone();
    cases.aimed_laws(&mut suite, statement, move |cases, case, aim| this.aimed(cases, case, aim));
    // The paper's laws take a variable as a term, so the sort of the trees must have variables.
    if theirs.subject.terms.sort.iter().all(|sort| theirs.subject.variable_sorts.contains(sort)) {
        let family = &Implementation::new(&cases.name(), theirs).without_metavariables();
        monoid::laws(&mut suite, family);
        monoid::compatibility_laws(&mut suite, family);
        coalgebraic::laws(&mut suite, &Substitute(family.clone()));
        free::sigma_monoid_laws(&mut suite, family);
    }
    suite.into_laws()
}

impl Theirs {
    /// Checks calls with one of `aim` in the term or, now and then, in the image.
    fn aimed(&self, cases: &Cases, case: &mut Case, aim: Aim) -> Verdict {
        let aimed = cases.operation(case, aim);
        let wants_it_in_image = case.odds(1, 3);
        let fits_in_image = match (&aimed, &self.subject.images.sort) {
            (Some(aimed), Some(sort)) => cases.routes.reaches(sort, aimed.sort()),
            _ => true,
        };
        if wants_it_in_image && fits_in_image {
            self.aimed_in_image(cases, case, aimed)
        } else {
            self.aimed_in_term(cases, case, aimed)
        }
    }

    fn aimed_in_term(&self, cases: &Cases, case: &mut Case, aimed: Option<Operation>) -> Verdict {
        let chain = cases.chain(case, aimed, false);
        let t = cases.tree_along(case, &chain)?;
        if !case.odds(1, 3) {
            return self.with_variables(case, &t);
        }
        let images = self.any_images(cases, case, &t)?;
        match self.check(&t, &images)? {
            Some(invented) => self.feed_back(&t, &images, &invented),
            None => Ok(()),
        }
    }

    /// The term has a binder, so that the image may have to go under it.
    fn aimed_in_image(&self, cases: &Cases, case: &mut Case, aimed: Option<Operation>) -> Verdict {
        let chain = cases.chain(case, None, true);
        let t = cases.tree_along(case, &chain)?;
        let aimed = Vec::from_iter(aimed);
        let fits = |(index, sort): &(usize, &Sort)| {
            t.tree.mentions(*index) && cases.routes.reaches(sort, aimed[0].sort())
        };
        for (index, sort) in self.replaceable(&t.context).into_iter().filter(fits).take(2) {
            let image = cases.term(case, 1, &aimed, sort, self.gamma(&t.context))?;
            self.check(&t, &vec![(index, image)])?;
        }
        Ok(())
    }

    /// A random image for one variable of `t`, and perhaps for more if the function takes several.
    fn any_images(&self, cases: &Cases, case: &mut Case, t: &Scoped) -> Result<Images, Stop> {
        let mut variables = self.replaceable(&t.context);
        let mut images = vec![];
        let first = case.pick(variables.len());
        variables.rotate_left(first);
        for (index, sort) in variables {
            if images.is_empty()
                || (self.function.shape == CallShape::Simultaneous && case.odds(1, 1))
            {
                let fuel = 1 + case.size() / 4;
                images.push((index, cases.term(case, fuel, &[], sort, self.gamma(&t.context))?));
            }
        }
        Ok(images)
    }

    /// Checks putting a variable `w` for a variable `v`. Capture needs the right two, so each likely pair is tried.
    /// A simultaneous substitution is also asked to swap them.
    fn with_variables(&self, case: &mut Case, t: &Scoped) -> Verdict {
        let gamma = self.gamma(&t.context);
        let bound = binders(&t.tree);
        let is_bound = |name: &Name| bound.iter().any(|(binder, _)| binder == name);
        let mut may_feed_back = case.vary(2) == 0;
        for (v, sort) in self.replaceable(&t.context) {
            let is_relevant = t.tree.mentions(v)
                || t.context.iter().nth(v).is_some_and(|(name, _)| is_bound(name));
            let others = gamma.iter().enumerate().filter(|(_, (_, other))| *other == sort);
            for (rank, (w, (name, _))) in others.enumerate() {
                let is_first = rank == 0 && v == 0;
                let is_near = rank < 2 && v < 2;
                let is_likely = is_first || (is_relevant && (is_near || is_bound(name)));
                if !is_likely {
                    continue;
                }
                let mut images = vec![(v, Unchecked::Var(w))];
                if self.function.shape == CallShape::Simultaneous && v > w {
                    images.push((w, Unchecked::Var(v)));
                }
                let verdict = match self.check(t, &images) {
                    Ok(Some(invented)) if may_feed_back => {
                        may_feed_back = false;
                        self.feed_back(t, &images, &invented)
                    }
                    Ok(_) => Ok(()),
                    Err(stop) => Err(stop),
                };
                if let Err(stop) = verdict {
                    // Only the images that the case stops at count towards its size.
                    for _ in &images {
                        case.count_node()?;
                    }
                    return Err(stop);
                }
            }
        }
        Ok(())
    }

    /// Checks the call again with each of a few names of `t` changed to one that the function `invented`,
    /// since it may make up that name even when it is taken.
    fn feed_back(&self, t: &Scoped, images: &Images, invented: &Name) -> Verdict {
        let mut names = Vec::from_iter(t.context.iter().map(|(name, _)| name.clone()));
        names.extend(binders(&t.tree).into_iter().map(|(name, _)| name));
        names.sort();
        names.dedup();
        for old in names.iter().take(5) {
            let mut rename =
                |name: &Name| if name == old { invented.clone() } else { name.clone() };
            let context =
                t.context.iter().map(|(name, sort)| (rename(name), sort.clone())).collect();
            let tree = with_binders_renamed(&t.tree, &mut rename);
            self.check(&Scoped { context, tree }, images)?;
        }
        Ok(())
    }

    /// Fails unless one call is right. Gives any name that it made up.
    fn check(&self, t: &Scoped, images: &Images) -> Result<Option<Name>, Stop> {
        let Answer { yours, report } = self.call(t, images)?;
        if let Some(report) = report {
            return Err(Wrong::from(report).into());
        }
        let mut old = binders(&t.tree);
        old.extend(images.iter().flat_map(|(_, image)| binders(image)));
        // A name such as `x#1` is taken to be one that no program has.
        let is_invented = |name: &Name| {
            old.iter().all(|(old, _)| old != name)
                && t.context.find(name).is_none()
                && name.chars().all(|c| c.is_alphanumeric() || "_'".contains(c))
        };
        Ok(binders(&yours).into_iter().map(|(name, _)| name).find(is_invented))
    }
}

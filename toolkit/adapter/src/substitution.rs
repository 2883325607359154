//! The laws of a user's substitution: single calls beside the right answer, and then the paper's.

use std::sync::Arc;

use soas_ast::SimpleTree;
use soas_families::coalgebraic::{self, Substitute};
use soas_families::testing::{Case, Named};
use soas_families::{Context, Name, Sort, monoid};
use soas_initial::free;
use soas_laws::{Law, Stop, Verdict};
use soas_textbook::family::Implementation;
use soas_textbook::textbook::{Faultless, Textbook};
use soas_textbook::unchecked::{Scoped, Unchecked};

use crate::cases::{Aim, Cases, binders, with_binders_renamed};
use crate::diagnosis::diagnose;
use crate::report::{Report, Wrong, guarded, remember};
use crate::subject::{Known, Subject, Value};

/// The ids of the first two laws.
pub const ANY_TERM: &str = "substitution";
pub const VARIABLES: &str = "substitution.variables";

/// The three shapes in which people write a substitution.
#[derive(Clone, Copy, PartialEq)]
pub enum CallShape {
    One,
    Simultaneous,
    Innermost,
}

/// The user's function.
#[derive(Clone)]
#[allow(clippy::type_complexity, reason = "two functions")]
pub struct Function {
    pub shape: CallShape,
    pub show_variable: Arc<dyn Fn(&SimpleTree) -> String + Send + Sync>,
    pub call:
        Arc<dyn Fn(&dyn Value, Vec<(&SimpleTree, Box<dyn Value>)>) -> Box<dyn Value> + Send + Sync>,
}

#[derive(Clone)]
struct Theirs {
    subject: Arc<Subject>,
    function: Function,
}

/// Variables, by their indices, and what to put for them.
type Images = Vec<(usize, Unchecked)>;

/// What one call gave.
struct Answer {
    yours: Unchecked,
    /// How that is wrong, if it is.
    report: Option<Report>,
}

pub fn laws(subject: Arc<Subject>, function: Function) -> Vec<Law> {
    let (cases, theirs) = (Cases::new(subject.clone()), Theirs { subject, function });
    let (mut suite, statement) =
        (cases.suite(), "substitution gives the answer that the paper defines");
    let this = theirs.clone();
    // Plain capture is the bug to hear of first, so this law leaves fresh names to the others.
    suite.law(ANY_TERM, "§3.4", statement).on(&cases.with_plain_names(), move |cases, case| {
        let t = cases.tree(case, &[])?;
        this.check(&t, &this.any_images(cases, case, &t)?).map(drop)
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
    // The paper's laws need a variable for a term.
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
    /// The context of the images and the result, for a term in `context`.
    fn gamma<'c>(&self, context: &'c Context) -> &'c Context {
        context.skip(usize::from(self.function.shape == CallShape::Innermost))
    }

    /// The variables of `context` that the function can replace.
    fn replaceable<'c>(&self, context: &'c Context) -> Vec<(usize, &'c Sort)> {
        let most = if self.function.shape == CallShape::Innermost { 1 } else { usize::MAX };
        context
            .sorts()
            .enumerate()
            .take(most)
            .filter(|(_, sort)| self.subject.holds(&self.subject.images, sort))
            .collect()
    }

    fn aimed(&self, cases: &Cases, case: &mut Case, aim: Aim) -> Verdict {
        let (aimed, is_in_image) = (cases.operation(case, aim), case.odds(1, 3));
        let image_sort =
            self.subject.images.sort.as_ref().or(aimed.as_ref().map(|aimed| aimed.sort()));
        if !is_in_image
            || !aimed
                .iter()
                .zip(image_sort)
                .all(|(aimed, sort)| cases.routes.reaches(sort, aimed.sort()))
        {
            let chain = cases.chain(case, aimed, false);
            let t = cases.tree_along(case, &chain)?;
            if !case.odds(1, 3) {
                return self.with_variables(case, &t);
            }
            let images = self.any_images(cases, case, &t)?;
            return self.check_with_their_name(&t, images);
        }
        let chain = cases.chain(case, None, true);
        let (t, aimed) = (cases.tree_along(case, &chain)?, Vec::from_iter(aimed));
        let fits = |(index, sort): &(usize, &Sort)| {
            t.tree.mentions(*index) && cases.routes.reaches(sort, aimed[0].sort())
        };
        for (index, sort) in self.replaceable(&t.context).into_iter().filter(fits).take(2) {
            let image = cases.term(case, 1, &aimed, sort, self.gamma(&t.context))?;
            self.check(&t, &vec![(index, image)])?;
        }
        Ok(())
    }

    fn any_images(&self, cases: &Cases, case: &mut Case, t: &Scoped) -> Result<Images, Stop> {
        let (mut variables, mut images) = (self.replaceable(&t.context), vec![]);
        let first = case.pick(variables.len());
        variables.rotate_left(first);
        for (index, sort) in variables {
            if images.is_empty()
                || self.function.shape == CallShape::Simultaneous && case.odds(1, 1)
            {
                let fuel = 1 + case.size() / 4;
                images.push((index, cases.term(case, fuel, &[], sort, self.gamma(&t.context))?));
            }
        }
        Ok(images)
    }

    /// Capture needs the right two variables, so each pair is tried, and where it can be, swapped.
    fn with_variables(&self, case: &mut Case, t: &Scoped) -> Verdict {
        let (gamma, bound) = (self.gamma(&t.context), binders(&t.tree));
        let is_bound = |name: &Name| bound.iter().any(|(own, _)| own == name);
        let mut feeds_back = case.vary(2) == 0;
        for (v, sort) in self.replaceable(&t.context) {
            let is_relevant = t.tree.mentions(v)
                || t.context.iter().nth(v).is_some_and(|(name, _)| is_bound(name));
            let others = gamma.iter().enumerate().filter(|(_, (_, own))| *own == sort);
            for (rank, (w, (name, _))) in others.enumerate() {
                if rank + v > 0 && !(is_relevant && (rank < 2 && v < 2 || is_bound(name))) {
                    continue;
                }
                let mut images = vec![(v, Unchecked::Var(w))];
                images.extend(
                    (self.function.shape == CallShape::Simultaneous && v > w)
                        .then_some((w, Unchecked::Var(v))),
                );
                let verdict = self.check(t, &images).and_then(|invented| match invented {
                    Some(name) if std::mem::take(&mut feeds_back) => {
                        self.feed_back(t, &images, &name)
                    }
                    _ => Ok(()),
                });
                verdict.or_else(|stop| {
                    images.iter().try_for_each(|_| case.count_node()).and(Err(stop))
                })?;
            }
        }
        Ok(())
    }

    fn check_with_their_name(&self, t: &Scoped, images: Images) -> Verdict {
        self.check(t, &images)?.map_or(Ok(()), |name| self.feed_back(t, &images, &name))
    }

    /// The function made up a name. It may do so again even when that is taken, so each name of the case becomes it in turn.
    fn feed_back(&self, t: &Scoped, images: &Images, invented: &Name) -> Verdict {
        let mut names = Vec::from_iter(
            t.context
                .iter()
                .map(|(name, _)| name.clone())
                .chain(binders(&t.tree).into_iter().map(|(name, _)| name)),
        );
        names.sort();
        names.dedup();
        for old in names.iter().take(5) {
            let mut rename =
                |name: &Name| if name == old { invented.clone() } else { name.clone() };
            let context =
                t.context.iter().map(|(name, sort)| (rename(name), sort.clone())).collect();
            self.check(
                &Scoped { context, tree: with_binders_renamed(&t.tree, &mut rename) },
                images,
            )?;
        }
        Ok(())
    }

    /// Fails unless one call is right. Gives any name that it made up.
    fn check(&self, t: &Scoped, images: &Images) -> Result<Option<Name>, Stop> {
        let Answer { yours, report } = self.call(t, images)?;
        report.map_or(Ok(()), |report| Err(Wrong::from(report)))?;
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

    fn call(&self, t: &Scoped, images: &Images) -> Result<Answer, Wrong> {
        let gamma = self.gamma(&t.context);
        let expected = Scoped { context: gamma.clone(), tree: right_answer(t, images, gamma) };
        let variables = Vec::from_iter(
            images.iter().map(|(index, _)| self.subject.variable(*index, &t.context)),
        );
        let images = Vec::from_iter(images.iter().map(|(index, image)| {
            (*index, Scoped { context: gamma.clone(), tree: image.clone() })
        }));
        // Checking the conversions takes as long as the rest, so they are trusted until something is wrong.
        match self.call_on_trust(t, &variables, &images, &expected) {
            Some(yours) if yours == expected.tree => Ok(Answer { yours, report: None }),
            _ => self.call_with_care(t, &variables, &images, &expected),
        }
    }

    fn call_on_trust(
        &self,
        t: &Scoped,
        variables: &[SimpleTree],
        images: &[(usize, Scoped)],
        expected: &Scoped,
    ) -> Option<Unchecked> {
        let subject = &*self.subject;
        let values =
            images.iter().map(|(_, image)| subject.encode_on_trust(&subject.images, image));
        let assignments = variables.iter().zip(values.collect::<Option<Vec<_>>>()?).collect();
        let given = subject.encode_on_trust(&subject.terms, t)?;
        let result = guarded(|| (self.function.call)(&*given, assignments)).ok()?.ok()?;
        Some(subject.decode(&subject.terms, &*result, expected).ok()?.ok()?.1)
    }

    fn call_with_care(
        &self,
        t: &Scoped,
        variables: &[SimpleTree],
        images: &[(usize, Scoped)],
        expected: &Scoped,
    ) -> Result<Answer, Wrong> {
        let subject = &*self.subject;
        let (given, mut assignments, mut shown, mut named) =
            (subject.encode(&subject.terms, t)?, vec![], vec![], vec![]);
        for (variable, (index, image)) in variables.iter().zip(images) {
            let Known { value, meaning } = subject.encode(&subject.images, image)?;
            shown.push(format!("{value:?}"));
            assignments.push((variable, value));
            named.push((*index, meaning));
        }
        // The same again, with the names that the user's trees got.
        let t = Scoped { context: t.context.clone(), tree: given.meaning };
        let expected =
            &Scoped { tree: right_answer(&t, &named, &expected.context), ..expected.clone() };
        let result = guarded(|| (self.function.call)(&*given.value, assignments))?;
        let report = |why| {
            subject.report(
                self.written(&*given.value, variables, &shown),
                result.as_deref().ok(),
                expected,
                why,
            )
        };
        let decoded = match &result {
            Ok(value) => subject.decode(&subject.terms, &**value, expected)?,
            Err(panic) => Err(panic.clone()),
        };
        match decoded {
            Ok((_, yours)) if yours == expected.tree => Ok(Answer { yours, report: None }),
            Ok((simple, yours)) => {
                let replaced = images
                    .iter()
                    .zip(variables)
                    .map(|((index, _), x)| (*index, x.name()))
                    .collect();
                let why = diagnose(subject, replaced, &t, expected, (&yours, &simple));
                Ok(Answer { report: Some(report(why)?), yours })
            }
            Err(why) => Err(report(why)?.into()),
        }
    }

    /// A call, as the user would write it.
    fn written(&self, t: &dyn Value, variables: &[SimpleTree], images: &[String]) -> String {
        let pairs = variables
            .iter()
            .zip(images)
            .map(|(x, s)| format!("{}, {s}", (self.function.show_variable)(x)));
        let pairs = Vec::from_iter(pairs);
        match self.function.shape {
            CallShape::One => format!("substitute({t:?}, {})", pairs.concat()),
            CallShape::Simultaneous if pairs.is_empty() => format!("substitute({t:?}, [])"),
            CallShape::Simultaneous => format!("substitute({t:?}, [({})])", pairs.join("), (")),
            CallShape::Innermost => format!("instantiate({t:?}, {})", images.concat()),
        }
    }

    /// One step of [`substitute_all`](Textbook::substitute_all): by the user's function, if that is for these
    /// sorts and has something to replace.
    fn step(&self, t: &Scoped, images: &Images) -> Unchecked {
        let is_theirs = images.iter().any(|(index, _)| t.tree.mentions(*index))
            && t.sort().is_some_and(|sort| self.subject.holds(&self.subject.terms, sort))
            && images.iter().all(|(index, _)| {
                t.context
                    .sorts()
                    .nth(*index)
                    .is_some_and(|sort| self.subject.holds(&self.subject.images, sort))
            });
        if !is_theirs {
            return right_answer(t, images, self.gamma(&t.context));
        }
        let answer = self.call(t, images).unwrap_or_else(|wrong| soas_laws::leave(wrong.into()));
        let is_in_scope = answer.yours.bound() <= self.gamma(&t.context).len();
        answer.report.into_iter().for_each(remember);
        if is_in_scope { answer.yours } else { soas_laws::leave(Stop::Fail) }
    }
}

/// `t` with the `images`, which are in `gamma`. Its other variables go down by as many as `gamma` lacks.
fn right_answer(t: &Scoped, images: &Images, gamma: &Context) -> Unchecked {
    let lowered = t.context.len() - gamma.len();
    let image = |i| {
        let given = images.iter().find(|(own, _)| *own == i);
        given.map_or_else(|| Unchecked::Var(i - lowered), |(_, s)| s.clone())
    };
    Faultless.substitute(&t.tree, &Vec::from_iter((0..t.context.len()).map(image)), gamma)
}

/// The laws need a substitution from Γ to Δ. In Γ + Δ no image mentions a variable that is to be
/// replaced, so one variable at a time does the same as all at once.
impl Textbook for Theirs {
    fn substitute_all(&self, t: &Scoped, sigma: &[Unchecked], delta: &Context) -> Unchecked {
        let (mut t, count) =
            (Scoped { context: &t.context + delta, tree: t.tree.clone() }, sigma.len());
        let moved = |image: &Unchecked, by: usize| image.map_free(&mut |index| index + by);
        let images = Vec::from_iter(sigma.iter().map(|image| moved(image, count)).enumerate());
        match self.function.shape {
            CallShape::Simultaneous => {
                let theirs = self.replaceable(&t.context);
                let (theirs, ours): (Images, Images) =
                    images.into_iter().partition(|(i, _)| theirs.iter().any(|(own, _)| own == i));
                t.tree = self.step(&t, &theirs);
                t.tree = right_answer(&t, &ours, &t.context);
            }
            CallShape::One => images.into_iter().for_each(|one| t.tree = self.step(&t, &vec![one])),
            CallShape::Innermost => {
                for (done, image) in sigma.iter().enumerate() {
                    let tree = self.step(&t, &vec![(0, moved(image, count - 1 - done))]);
                    t = Scoped { tree, context: t.context.skip(1).clone() };
                }
                return t.tree;
            }
        }
        // A variable of Γ that is left over is sent out of scope, where it equals nothing.
        t.tree.map_free(&mut |index| index.checked_sub(count).unwrap_or(delta.len() + index))
    }
}

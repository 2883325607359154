//! Calling a user's substitution on terms: once, beside the right answer, or as the steps of a [`Textbook`].

use std::sync::Arc;

use soas_ast::SimpleTree;
use soas_families::{Context, Sort};
use soas_laws::Stop;
use soas_textbook::textbook::{Faultless, Textbook};
use soas_textbook::unchecked::{Scoped, Unchecked};

use crate::diagnosis::{Side, diagnose};
use crate::report::{Report, Wrong, guarded, remember};
use crate::subject::{Known, Subject, Value};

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

/// The user's function, with the conversions that it takes to call it.
#[derive(Clone)]
pub struct Theirs {
    pub subject: Arc<Subject>,
    pub function: Function,
}

/// Variables, by their indices, and what to put for them.
pub type Images = Vec<(usize, Unchecked)>;

/// What one call gave.
pub struct Answer {
    pub yours: Unchecked,
    /// How that is wrong, if it is.
    pub report: Option<Report>,
}

impl Theirs {
    /// The context of the images and the result, for a term in `context`.
    pub fn gamma<'c>(&self, context: &'c Context) -> &'c Context {
        let removed = if self.function.shape == CallShape::Innermost { 1 } else { 0 };
        context.skip(removed)
    }

    /// The variables of `context` that the function can replace.
    pub fn replaceable<'c>(&self, context: &'c Context) -> Vec<(usize, &'c Sort)> {
        let most = if self.function.shape == CallShape::Innermost { 1 } else { usize::MAX };
        context
            .sorts()
            .enumerate()
            .take(most)
            .filter(|(_, sort)| self.subject.holds(&self.subject.images, sort))
            .collect()
    }

    /// Calls the function, and compares what it gives with the right answer.
    pub fn call(&self, t: &Scoped, images: &Images) -> Result<Answer, Wrong> {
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

    /// What the function gives, if nothing goes wrong on the way.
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
        let Ok(Ok(result)) = guarded(|| (self.function.call)(&*given, assignments)) else {
            return None;
        };
        match subject.decode(&subject.terms, &*result, expected) {
            Ok(Ok((_, yours))) => Some(yours),
            _ => None,
        }
    }

    /// The same call, with each conversion checked, and a report on whatever is wrong.
    fn call_with_care(
        &self,
        t: &Scoped,
        variables: &[SimpleTree],
        images: &[(usize, Scoped)],
        expected: &Scoped,
    ) -> Result<Answer, Wrong> {
        let subject = &*self.subject;
        let given = subject.encode(&subject.terms, t)?;
        let mut assignments = vec![];
        let mut shown = vec![];
        let mut named = vec![];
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
            let call = self.written(&*given.value, variables, &shown);
            subject.report(call, result.as_deref().ok(), expected, why)
        };
        let decoded = match &result {
            Ok(value) => subject.decode(&subject.terms, &**value, expected)?,
            Err(panic) => Err(panic.clone()),
        };
        match decoded {
            Ok((_, yours)) if yours == expected.tree => Ok(Answer { yours, report: None }),
            Ok((simple, yours)) => {
                let indices = images.iter().map(|(index, _)| *index);
                let replaced = indices.zip(variables.iter().map(SimpleTree::name)).collect();
                let side = Side { tree: &yours, simple: &simple };
                let why = diagnose(subject, replaced, &t, expected, side);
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
        let subject = &*self.subject;
        let is_replaceable = |index: usize| {
            let sort = t.context.sorts().nth(index);
            sort.is_some_and(|sort| subject.holds(&subject.images, sort))
        };
        let is_theirs = images.iter().any(|(index, _)| t.tree.mentions(*index))
            && t.sort().is_some_and(|sort| subject.holds(&subject.terms, sort))
            && images.iter().all(|(index, _)| is_replaceable(*index));
        if !is_theirs {
            return right_answer(t, images, self.gamma(&t.context));
        }
        let answer = self.call(t, images).unwrap_or_else(|wrong| soas_laws::leave(wrong.into()));
        let is_in_scope = answer.yours.bound() <= self.gamma(&t.context).len();
        if let Some(report) = answer.report {
            remember(report);
        }
        if is_in_scope { answer.yours } else { soas_laws::leave(Stop::Fail) }
    }
}

/// `t` with the `images`, which are in `gamma`. Its other variables go down by as many as `gamma` lacks.
fn right_answer(t: &Scoped, images: &Images, gamma: &Context) -> Unchecked {
    let lowered = t.context.len() - gamma.len();
    let image = |index| match images.iter().find(|(replaced, _)| *replaced == index) {
        Some((_, image)) => image.clone(),
        None => Unchecked::Var(index - lowered),
    };
    Faultless.substitute(&t.tree, &Vec::from_iter((0..t.context.len()).map(image)), gamma)
}

/// The laws need a substitution from Γ to Δ. In Γ + Δ no image mentions a variable that is to be
/// replaced, so one variable at a time does the same as all at once.
impl Textbook for Theirs {
    fn substitute_all(&self, t: &Scoped, sigma: &[Unchecked], delta: &Context) -> Unchecked {
        let mut t = Scoped { context: &t.context + delta, tree: t.tree.clone() };
        let count = sigma.len();
        let moved = |image: &Unchecked, by: usize| image.map_free(&mut |index| index + by);
        let images = Vec::from_iter(sigma.iter().map(|image| moved(image, count)).enumerate());
        match self.function.shape {
            CallShape::Simultaneous => {
                let replaceable = self.replaceable(&t.context);
                let (theirs, ours): (Images, Images) = images
                    .into_iter()
                    .partition(|(i, _)| replaceable.iter().any(|(index, _)| index == i));
                t.tree = self.step(&t, &theirs);
                t.tree = right_answer(&t, &ours, &t.context);
            }
            CallShape::One => {
                for one in images {
                    t.tree = self.step(&t, &vec![one]);
                }
            }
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

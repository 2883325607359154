//! Testing a hand-written substitution against the laws.

use std::sync::Arc;

use soas_ast::{Ast, Importer, Variable, export, variable_names};
use soas_families::coalgebraic::{self, Substitute};
use soas_families::testing::Suite;
use soas_families::{Context, monoid};
use soas_initial::free;
use soas_laws::Law;
use soas_signatures::Signature;

use crate::family::Implementation;
use crate::textbook::{Faultless, Textbook};
use crate::unchecked::{Scoped, Unchecked};

type Assignments<T> = [(<T as Ast>::Variable, T)];

/// A substitution function of your own, in one of the three shapes that people write.
pub struct HandWritten<T: Ast> {
    signature: Signature,
    shape: CallShape,
    #[allow(clippy::type_complexity, reason = "one function")]
    function: Arc<dyn Fn(&T, &Assignments<T>) -> T + Send + Sync>,
}

#[derive(Clone, Copy, PartialEq)]
enum CallShape {
    One,
    Simultaneous,
    Innermost,
}

impl<T: Ast> Clone for HandWritten<T> {
    fn clone(&self) -> Self {
        HandWritten {
            signature: self.signature.clone(),
            shape: self.shape,
            function: self.function.clone(),
        }
    }
}

impl<T: Ast> HandWritten<T> {
    /// `f(t, x, s)` is t[x := s]. With indices, all three are in one context, which stays as it is.
    pub fn one(
        signature: &Signature,
        f: impl Fn(&T, &T::Variable, &T) -> T + Send + Sync + 'static,
    ) -> Self {
        let function = Arc::new(move |t: &T, list: &Assignments<T>| f(t, &list[0].0, &list[0].1));
        HandWritten { signature: signature.clone(), shape: CallShape::One, function }
    }

    /// `f(t, assignments)` is like [`one`](Self::one), for several variables at once.
    pub fn simultaneous(
        signature: &Signature,
        f: impl Fn(&T, &Assignments<T>) -> T + Send + Sync + 'static,
    ) -> Self {
        HandWritten {
            signature: signature.clone(),
            shape: CallShape::Simultaneous,
            function: Arc::new(f),
        }
    }

    /// `f(t, s)` is [s/] t, as in β-reduction: index 0 becomes `s` and the others go down by one.
    pub fn innermost(signature: &Signature, f: impl Fn(&T, &T) -> T + Send + Sync + 'static) -> Self
    where
        T: Ast<Variable = usize>,
    {
        let function = Arc::new(move |t: &T, list: &Assignments<T>| f(t, &list[0].1));
        HandWritten { signature: signature.clone(), shape: CallShape::Innermost, function }
    }

    /// The laws of substitution, on this function. The first compares one call with the right answer.
    pub fn laws(&self) -> Vec<Law> {
        let theirs =
            &Implementation::new("your substitution", self.clone()).without_metavariables();
        let (mut suite, this) = (Suite::new(self.signature.clone()), self.clone());
        suite.name_variables(soas_initial::testing::CLASHING_NAMES);
        suite
            .law("tuned.agrees", "§3.4", "substitution gives the answer that the paper defines")
            .on(theirs, move |x, case| {
                let (t, images, gamma) = if this.shape == CallShape::Innermost {
                    let (t, s) = case.redex(x, 1)?;
                    (t, vec![(0, s[0].tree.clone())], s[0].context.clone())
                } else {
                    let t = case.element("t", x)?;
                    let (gamma, first) = (t.context.clone(), case.pick(t.context.len()));
                    let chosen = gamma.vars().filter(|v| {
                        v.index().0 == first
                            || this.shape == CallShape::Simultaneous && case.odds(1, 1)
                    });
                    let mut images = vec![];
                    for v in chosen.collect::<Vec<_>>() {
                        let image = case.draw(
                            &format!("{} :=", v.name()),
                            x,
                            case.little_fuel(),
                            v.sort(),
                            &gamma,
                        )?;
                        images.push((v.index().0, image.value.tree));
                    }
                    (t, images, gamma)
                };
                let [left, right] = this.beside_the_answer(&t, &images, &gamma);
                case.equal(x, &left, &right)
            });
        if self.shape != CallShape::Innermost {
            // A wrong fresh name shows only when three names clash, so each term gets every chance.
            let this = self.clone();
            suite
                .law(
                    "tuned.variables",
                    "§3.4",
                    "putting one variable for another gives the answer that the paper defines",
                )
                .on(theirs, move |x, case| {
                    let t = case.element("t", x)?;
                    let pairs = t
                        .context
                        .vars()
                        .flat_map(|v| t.context.vars().map(move |w| (v.clone(), w)));
                    for (v, w) in pairs.filter(|(v, w)| v.sort() == w.sort()) {
                        let images = [(v.index().0, Unchecked::Var(w.index().0))];
                        let [left, right] = this.beside_the_answer(&t, &images, &t.context);
                        case.equal(x, &left, &right).inspect_err(|_| {
                            case.note(&format!("{} :=", v.name()), || w.name().to_string())
                        })?;
                    }
                    Ok(())
                });
        }
        substitution_laws(&mut suite, theirs);
        suite.into_laws()
    }

    /// What the function gives, and what it should.
    fn beside_the_answer(
        &self,
        t: &Scoped,
        images: &[(usize, Unchecked)],
        gamma: &Context,
    ) -> [Scoped; 2] {
        let lowered = t.context.len() - gamma.len();
        let image = |i| {
            let given = images.iter().find(|(own, _)| *own == i);
            given.map_or_else(|| Unchecked::Var(i - lowered), |(_, s)| s.clone())
        };
        let sigma = Vec::from_iter((0..t.context.len()).map(image));
        [self.call(t, images, gamma), Faultless.substitute(&t.tree, &sigma, gamma)]
            .map(|tree| Scoped { context: gamma.clone(), tree })
    }

    /// One call of the function, with the `images` and the result in `gamma`.
    /// A tree that does not fit the signature panics, which the runner reports as a failure.
    fn call(&self, t: &Scoped, images: &[(usize, Unchecked)], gamma: &Context) -> Unchecked {
        let tree = |tree: &Unchecked, context| {
            export::<T>(&tree.to_tree(), context, &|_| None)
                .unwrap_or_else(|error| panic!("{error}"))
        };
        let variables = variable_names(&t.context);
        let assignments = images.iter().map(|(index, image)| {
            (T::Variable::new(*index, &variables[*index]), tree(image, gamma))
        });
        let result = (self.function)(&tree(&t.tree, &t.context), &assignments.collect::<Vec<_>>());
        let mut importer = Importer::new(&self.signature);
        importer.free = variable_names(gamma);
        Unchecked::of(&importer.import(&result).unwrap_or_else(|error| panic!("{error}")), 0)
    }
}

/// This is not generic, so that it is compiled once and not for each type of tree.
fn substitution_laws(suite: &mut Suite, theirs: &Implementation) {
    monoid::laws(suite, theirs);
    monoid::compatibility_laws(suite, theirs);
    coalgebraic::laws(suite, &Substitute(theirs.clone()));
    free::sigma_monoid_laws(suite, theirs);
}

/// The laws need a substitution from Γ to Δ. In Γ + Δ no image mentions a variable that is to be
/// replaced, so one variable at a time does the same as all at once.
impl<T: Ast> Textbook for HandWritten<T> {
    fn substitute_all(&self, t: &Scoped, sigma: &[Unchecked], delta: &Context) -> Unchecked {
        let (mut t, count) =
            (Scoped { context: &t.context + delta, tree: t.tree.clone() }, sigma.len());
        let moved = |image: &Unchecked, by: usize| image.map_free(&mut |index| index + by);
        let images = Vec::from_iter(sigma.iter().map(|image| moved(image, count)).enumerate());
        match self.shape {
            CallShape::Simultaneous => t.tree = self.call(&t, &images, &t.context),
            CallShape::One => {
                images.chunks(1).for_each(|one| t.tree = self.call(&t, one, &t.context))
            }
            CallShape::Innermost => {
                for (done, image) in sigma.iter().enumerate() {
                    let rest = t.context.skip(1).clone();
                    t = Scoped {
                        tree: self.call(&t, &[(0, moved(image, count - 1 - done))], &rest),
                        context: rest,
                    };
                }
                return t.tree;
            }
        }
        // A variable of Γ that is left over is sent out of scope, where it equals nothing.
        t.tree.map_free(&mut |index| index.checked_sub(count).unwrap_or(delta.len() + index))
    }
}

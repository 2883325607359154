//! Saying how a type of trees is converted, and which of its operations are to be tested.

use std::any::{Any, type_name};
use std::fmt::Debug;
use std::marker::PhantomData;
use std::sync::Arc;

use soas_ast::{Ast, Binding, DerivedSignature, HasVariables, SimpleTree, Variable, Viewer};
use soas_binding::derived::Part;
use soas_families::Sort;
use soas_laws::Law;
use soas_signatures::Signature;

use crate::call::{CallShape, Function};
use crate::subject::{Conversion, Description, Namespaces, Subject, Value};
use crate::{others, report, substitution};

/// Trees of type `T`, in which the variables of the sort `S` are to be substituted, shifted or listed.
///
/// Each test gives laws for [`check`](soas_laws::check). If the adapter itself is wrong, they fail and say so.
pub struct Adapter<T, S = T> {
    /// What the adapter has been told, or what is wrong with that.
    description: Result<Description, String>,
    types: PhantomData<fn(&T, &S) -> T>,
}

impl<T, S> Clone for Adapter<T, S> {
    fn clone(&self) -> Self {
        Adapter::of(self.description.clone())
    }
}

impl<T: Debug + 'static> Adapter<T> {
    /// Trees that `to` and `from` convert to the terms of `signature` and back.
    ///
    /// `to` sees only what `from` makes and what your functions make of that, so the signature may cover just part
    /// of the type. The sorts that have variables are those that something binds, and any given to [`of_sort`](Self::of_sort).
    pub fn new(
        signature: &Signature,
        to: impl Fn(&T) -> SimpleTree + Send + Sync + 'static,
        from: impl Fn(&SimpleTree) -> T + Send + Sync + 'static,
    ) -> Self {
        let conversion = Conversion::new(move |tree| Ok(to(tree)), move |tree| Ok(from(tree)));
        Adapter::of(Ok(Description::new(signature, conversion)))
    }

    /// The same, where `T` holds the terms of just the sort with this name.
    pub fn of_sort(self, name: &str) -> Self {
        Adapter::of(self.description.and_then(|mut description| {
            let sorts = description.signature.base_sorts();
            let Some(sort) = sorts.into_iter().find(|sort| **sort.name() == *name) else {
                return Err(format!("the signature has no sort `{name}`"));
            };
            description.terms.sort = Some(sort.clone());
            description.images.sort = Some(sort);
            Ok(description)
        }))
    }

    /// Trees that implement [`Ast`]. Every sort has variables, and all share their names or indices.
    pub(crate) fn viewed(signature: &Signature) -> Self
    where
        T: Ast,
    {
        let there = signature.clone();
        let back = signature.clone();
        let to = move |tree: &T| Viewer::new(&there).simple(tree);
        let conversion = Conversion::new(to, move |tree| Viewer::<T>::new(&back).ast(tree));
        Adapter::of(Ok(Description {
            namespaces: Namespaces::Everything,
            ..Description::new(signature, conversion)
        }))
    }
}

impl<T: Binding + Debug, S: HasVariables + Debug> Adapter<T, S> {
    /// Trees that derive [`Binding`], which says all the rest.
    pub fn derived() -> Self {
        Adapter::of(Self::derived_description())
    }

    fn derived_description() -> Result<Description, String> {
        let derived = Arc::new(DerivedSignature::of::<T>().map_err(|error| error.to_string())?);
        let Some(image_sort) = derived.sort_of::<S>() else {
            return Err(format!("`{}` holds no `{}`", type_name::<T>(), type_name::<S>()));
        };
        let images = derived_conversion::<S>(&derived, image_sort);
        let signature = derived.signature();
        let terms = derived_conversion::<T>(&derived, derived.root());
        Ok(Description {
            images,
            namespaces: Namespaces::Derived(derived.clone()),
            ..Description::new(&signature, terms)
        })
    }
}

/// The conversion of `U`, which holds the terms of `sort`.
fn derived_conversion<U: Part + Debug>(derived: &Arc<DerivedSignature>, sort: &Sort) -> Conversion {
    let there = derived.clone();
    let back = derived.clone();
    let conversion =
        Conversion::new(move |tree: &U| there.to_simple(tree), move |tree| back.build(tree));
    Conversion { sort: Some(sort.clone()), ..conversion }
}

impl<T, S> Adapter<T, S> {
    fn of(description: Result<Description, String>) -> Self {
        Adapter { description, types: PhantomData }
    }

    fn changed(mut self, change: impl FnOnce(&mut Description)) -> Self {
        if let Ok(description) = &mut self.description {
            change(description);
        }
        self
    }

    /// The same, where the innermost variable has this index, and not 0.
    pub fn first_index(self, index: usize) -> Self {
        self.changed(|description| description.first_index = index)
    }

    /// The same, where each sort has its own names, or counts only its own binders.
    /// Where several sorts have variables, either this or [`shared_sorts`](Self::shared_sorts) must be said.
    pub fn separate_sorts(self) -> Self {
        self.changed(|description| description.namespaces.say(Namespaces::Separate))
    }

    /// The same, where a binder of any sort hides a name, or counts towards an index.
    pub fn shared_sorts(self) -> Self {
        self.changed(|description| description.namespaces.say(Namespaces::Shared))
    }

    /// The same trees, for testing what is done to the variables of `other`'s sort in them.
    pub fn with_variables_of<V>(&self, other: &Adapter<V>) -> Adapter<T, V> {
        Adapter::of(self.description.clone().and_then(|description| {
            Ok(Description { images: other.description.clone()?.terms, ..description })
        }))
    }

    /// The `laws` of the operation called `name`, or one that fails if the adapter is wrong.
    fn laws(&self, name: &'static str, laws: impl FnOnce(Arc<Subject>) -> Vec<Law>) -> Vec<Law> {
        let subject =
            self.description.clone().and_then(|description| Subject::new(description, name));
        let laws = match subject {
            Ok(subject) => laws(subject.into()),
            Err(problem) => vec![report::unusable(name, problem)],
        };
        laws.into_iter().map(report::as_bug_report).collect()
    }
}

impl<T: Debug + 'static, S: 'static> Adapter<T, S> {
    /// Tests that `f(t, x, s)` is t[x := s]. `x` may be a `&str`, a `&usize`, or any [`Variable`].
    /// With indices, all three are in one context, which stays as it is.
    pub fn substitution<X>(&self, f: impl Fn(&T, &X, &S) -> T + Send + Sync + 'static) -> Vec<Law>
    where
        X: ?Sized + ToOwned<Owned: Variable>,
    {
        self.substituting(CallShape::One, move |t, mut assignments: Vec<(X::Owned, S)>| {
            let (x, s) = assignments.remove(0);
            f(t, std::borrow::Borrow::borrow(&x), &s)
        })
    }

    /// Tests that `f(t, assignments)` is like [`substitution`](Self::substitution), for several variables at once.
    pub fn simultaneous<X: Variable>(
        &self,
        f: impl Fn(&T, &[(X, S)]) -> T + Send + Sync + 'static,
    ) -> Vec<Law> {
        self.substituting(CallShape::Simultaneous, move |t, assignments| f(t, &assignments))
    }

    /// Tests that `f(t, s)` is [s/] t, as in β-reduction: the first index becomes `s`, and the others go down by one.
    pub fn innermost(&self, f: impl Fn(&T, &S) -> T + Send + Sync + 'static) -> Vec<Law> {
        self.substituting(CallShape::Innermost, move |t, assignments: Vec<(usize, S)>| {
            f(t, &assignments[0].1)
        })
    }

    fn substituting<X: Variable>(
        &self,
        shape: CallShape,
        f: impl Fn(&T, Vec<(X, S)>) -> T + Send + Sync + 'static,
    ) -> Vec<Law> {
        let variable = |x: &SimpleTree| X::new(x.index(), x.name());
        let function = Function {
            shape,
            show_variable: Arc::new(move |x| format!("{:?}", variable(x))),
            call: Arc::new(move |t, assignments| {
                let assignments = assignments.into_iter().map(|(x, s)| (variable(x), *downcast(s)));
                Box::new(f(downcast_ref(t), assignments.collect()))
            }),
        };
        self.laws("substitution", |subject| substitution::laws(subject, function))
    }

    /// Tests that `f(t, skipped, by)` adds `by` to each free index but the first `skipped`.
    pub fn shift(&self, f: impl Fn(&T, usize, usize) -> T + Send + Sync + 'static) -> Vec<Law> {
        let call = move |t: &dyn Value, skipped, by| {
            Box::new(f(downcast_ref(t), skipped, by)) as Box<dyn Value>
        };
        self.laws("shift", |subject| others::shift_laws(subject, Arc::new(call)))
    }

    /// Tests that `f(t)` has just the free variables of `t`, in any order and any number of times.
    pub fn free_variables<I>(&self, f: impl Fn(&T) -> I + Send + Sync + 'static) -> Vec<Law>
    where
        I: IntoIterator<Item: Variable>,
    {
        let call = move |t: &dyn Value| {
            f(downcast_ref(t)).into_iter().map(|x| x.reference().into()).collect()
        };
        let key = |x: &SimpleTree| I::Item::new(x.index(), x.name()).reference().into();
        self.laws("free_variables", |subject| {
            others::free_variable_laws(subject, Arc::new(call), key)
        })
    }

    /// Tests that `f(a, b)` holds just when the two differ at most in the names of their binders.
    pub fn alpha_eq(&self, f: impl Fn(&T, &T) -> bool + Send + Sync + 'static) -> Vec<Law> {
        let call = move |a: &dyn Value, b: &dyn Value| f(downcast_ref(a), downcast_ref(b));
        self.laws("alpha_eq", |subject| others::equivalence_laws(subject, Arc::new(call)))
    }
}

const RIGHT_TYPE: &str = "a conversion makes values of its adapter's type";

fn downcast_ref<T: 'static>(value: &dyn Value) -> &T {
    (value as &dyn Any).downcast_ref().expect(RIGHT_TYPE)
}

fn downcast<T: 'static>(value: Box<dyn Value>) -> Box<T> {
    (value as Box<dyn Any>).downcast().expect(RIGHT_TYPE)
}

//! What is under test, with the user's types erased so that the laws are compiled once.
//!
//! A term goes to the user's type and back by way of a simple tree, which has both names and indices:
//!
//! ```text
//! encode:  lam(0)              --export-->  lam(x. x)  --from---->  Lam("x", Var("x"))
//! decode:  Lam("y", Var("y"))  --to------>  lam(y. y)  --import-->  lam(0)
//! ```
//!
//! `from` and `to` are the user's, so `encode` also decodes what it made, and blames them if that differs.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use soas_ast::{Conventions, DerivedSignature, Exporter, Importer, SimpleTree, Slots};
use soas_families::{Context, Name, Sort};
use soas_initial::tree::Symbol;
use soas_language::AstError;
use soas_signatures::{Operation, Operator, Signature};
use soas_textbook::unchecked::{Scoped, Unchecked};

use crate::report::{Report, Wrong, guarded};

/// A tree of the user's.
pub trait Value: Any + Debug {}

impl<T: Any + Debug> Value for T {}

type Converted<T> = Result<T, AstError>;

/// Between one of the user's types and simple trees.
#[derive(Clone)]
#[allow(clippy::type_complexity, reason = "two functions")]
pub struct Conversion {
    /// The sort that the type holds, if just one.
    pub sort: Option<Sort>,
    pub to: Arc<dyn Fn(&dyn Value) -> Converted<SimpleTree> + Send + Sync>,
    pub from: Arc<dyn Fn(&SimpleTree) -> Converted<Box<dyn Value>> + Send + Sync>,
}

impl Conversion {
    pub fn new<T: Value>(
        to: impl Fn(&T) -> Converted<SimpleTree> + Send + Sync + 'static,
        from: impl Fn(&SimpleTree) -> Converted<T> + Send + Sync + 'static,
    ) -> Conversion {
        Conversion {
            sort: None,
            to: Arc::new(move |value| to((value as &dyn Any).downcast_ref().expect("it is a `T`"))),
            from: Arc::new(move |tree| Ok(Box::new(from(tree)?))),
        }
    }
}

/// Which sorts have variables, and which of those share their names or indices.
#[derive(Clone)]
pub enum Namespaces {
    Unsaid,
    Separate,
    Shared,
    /// All sorts have variables, and share them.
    Everything,
    Derived(Arc<DerivedSignature>),
}

impl Namespaces {
    /// Takes what the user has `said`, unless a derived type has settled the matter.
    pub fn say(&mut self, said: Namespaces) {
        if !matches!(self, Namespaces::Derived(_)) {
            *self = said;
        }
    }
}

/// What an adapter has been told.
#[derive(Clone)]
pub struct Description {
    pub signature: Signature,
    pub terms: Conversion,
    /// The conversion for the sort whose variables are tested.
    pub images: Conversion,
    pub first_index: usize,
    pub namespaces: Namespaces,
}

impl Description {
    pub fn new(signature: &Signature, terms: Conversion) -> Description {
        let signature = signature.clone();
        let images = terms.clone();
        Description { signature, terms, images, first_index: 0, namespaces: Namespaces::Unsaid }
    }

    /// The base sorts that have variables.
    fn variable_sorts(&self) -> Vec<Sort> {
        let places = self.signature.operators().iter().flat_map(Operator::arguments);
        let bound = Vec::from_iter(places.flat_map(|place| place.binders.sorts()));
        // A binder whose sort is a sort variable can bind any sort.
        let any_is_bound = bound.iter().any(|sort| sort.constructor().is_none())
            || (bound.is_empty() && self.images.sort.is_none());
        let is_literal = |sort: &Sort| sort.constructor().is_some_and(|c| c.literals().is_some());
        let mut sorts = self.signature.base_sorts();
        sorts.retain(|sort| match &self.namespaces {
            Namespaces::Everything => true,
            Namespaces::Derived(derived) => {
                derived.namespaces().iter().any(|(listed, _)| listed == sort)
            }
            _ => {
                bound.contains(&sort)
                    || self.images.sort.as_ref() == Some(sort)
                    || (any_is_bound && !is_literal(sort))
            }
        });
        sorts
    }
}

/// A description that makes sense.
pub struct Subject {
    /// The operation, as a report calls it.
    pub name: &'static str,
    pub terms: Conversion,
    pub images: Conversion,
    pub conventions: Conventions,
    /// The base sorts that have variables.
    pub variable_sorts: Vec<Sort>,
    /// The operators by the user's names for them; a variant of a derived type has several, the wide ones last.
    pub groups: Vec<(Name, Vec<Operator>)>,
    /// What random terms are made of.
    pub universe: Signature,
    signature: Signature,
    derived: Option<Arc<DerivedSignature>>,
}

/// A value of the user's, and the term that it is, with the names that its binders got.
pub struct Known {
    pub value: Box<dyn Value>,
    pub meaning: Unchecked,
}

impl Subject {
    pub fn new(description: Description, name: &'static str) -> Result<Subject, String> {
        let variable_sorts = description.variable_sorts();
        let Description { signature, terms, images, first_index, namespaces } = description;
        let is_simple =
            signature.operators().iter().all(|operator| operator.parameters().is_empty());
        if variable_sorts.is_empty() {
            return Err("no sort of the signature has variables".into());
        }
        let (namespaces, derived) = match namespaces {
            Namespaces::Unsaid if is_simple && variable_sorts.len() > 1 => {
                return Err(
                    "several sorts have variables; say `.separate_sorts()` or `.shared_sorts()`"
                        .into(),
                );
            }
            Namespaces::Separate if !is_simple => {
                return Err("`.separate_sorts()` needs a signature with no sort variables".into());
            }
            Namespaces::Separate => (variable_sorts.iter().cloned().zip(1..).collect(), None),
            Namespaces::Derived(derived) => (derived.namespaces(), Some(derived)),
            _ => (vec![], None),
        };
        let mut groups: Vec<(Name, Vec<Operator>)> = match &derived {
            Some(derived) => derived.variants.clone(),
            None => {
                signature.operators().iter().map(|o| (o.name().clone(), vec![o.clone()])).collect()
            }
        };
        for (_, operators) in &mut groups {
            operators.sort_by_key(is_wide);
        }
        let universe = if derived.is_some() {
            let operators = groups.iter().flat_map(|(_, operators)| usual(operators));
            Signature::new(signature.sorts().to_vec(), operators.collect())
        } else {
            signature.clone()
        };
        let universe = universe.with_variables_only_of(&variable_sorts);
        let conventions = Conventions { first_index, namespaces };
        Ok(Subject {
            name,
            terms,
            images,
            conventions,
            variable_sorts,
            groups,
            universe,
            signature,
            derived,
        })
    }

    pub fn has_variables(&self, sort: &Sort) -> bool {
        self.universe.has_variables(sort)
    }

    /// Whether `conversion` is for the terms of `sort`.
    pub fn holds(&self, conversion: &Conversion, sort: &Sort) -> bool {
        match &conversion.sort {
            Some(held) => held == sort,
            None => self.has_variables(sort),
        }
    }

    /// `t` as a value of the user's, if that can be made. It may not convert back.
    pub fn encode_on_trust(&self, conversion: &Conversion, t: &Scoped) -> Option<Box<dyn Value>> {
        match guarded(|| (conversion.from)(&self.export(t))) {
            Ok(Ok(Ok(value))) => Some(value),
            _ => None,
        }
    }

    /// `t` as a simple tree, whose variables have both names and indices.
    pub fn export(&self, t: &Scoped) -> SimpleTree {
        self.export_with(t, &|operation| self.derived.as_ref()?.slots(operation))
    }

    fn export_with(&self, t: &Scoped, slots: &dyn Fn(&Operation) -> Option<Slots>) -> SimpleTree {
        Exporter::new(&t.context, &self.conventions).with_slots(slots).export(&t.tree.to_tree())
    }

    /// `t` as a value of the user's, which converts back to it.
    pub fn encode(&self, conversion: &Conversion, t: &Scoped) -> Result<Known, Wrong> {
        let wrong = match self.encode_as(conversion, t, &self.export(t)) {
            Ok(known) => return Ok(known),
            Err(wrong) => wrong,
        };
        // A tree may have one list of names for several arguments. Only a round trip shows that.
        let with_shared_names = self.export_with(t, &by_position);
        self.encode_as(conversion, t, &with_shared_names).map_err(|_| wrong)
    }

    /// The value that is made from `given`, if it converts back to `t`.
    fn encode_as(
        &self,
        conversion: &Conversion,
        t: &Scoped,
        given: &SimpleTree,
    ) -> Result<Known, Wrong> {
        let blame = |lines: &[(&str, String)], why: String| {
            let mut report = Report::default().with("term", format!("{given:?}"));
            for (name, text) in lines {
                report = report.with(name, text);
            }
            report = report.because(format!("the conversions do not fit the signature: {why}"));
            if conversion.sort.is_none() && self.variable_sorts.len() > 1 {
                let help = "if the type holds just one sort, say which by `.of_sort(…)`";
                report = report.with("help", help);
            }
            Wrong::Report(report)
        };
        let value = match guarded(|| (conversion.from)(given))? {
            Ok(Ok(value)) => value,
            Ok(Err(error)) => return Err(blame(&[], error.to_string())),
            Err(panic) => return Err(blame(&[], panic)),
        };
        let shown = || ("your tree", format!("{value:?}"));
        let (simple, meaning) =
            self.decode(conversion, &*value, t)?.map_err(|why| blame(&[shown()], why))?;
        if meaning == t.tree {
            Ok(Known { value, meaning })
        } else if has_large_integer(&t.tree) {
            Err(Wrong::Discard("the tree has no room for such an integer"))
        } else {
            Err(blame(
                &[shown(), ("and back", format!("{simple:?}"))],
                "one does not undo the other".into(),
            ))
        }
    }

    /// What `value` is, where a term of the sort and context of `like` is wanted; or why it is none.
    pub fn decode(
        &self,
        conversion: &Conversion,
        value: &dyn Value,
        like: &Scoped,
    ) -> Result<Result<(SimpleTree, Unchecked), String>, Wrong> {
        let explain = |error: AstError| match error {
            AstError::UnknownOperator(name) if self.derived.is_some() => {
                format!("data was changed or lost, giving `{name}`")
            }
            error => error.to_string(),
        };
        let mut importer = Importer::new(&self.signature, &like.context, &self.conventions);
        let simple = match guarded(|| (conversion.to)(value))? {
            Ok(Ok(simple)) => simple,
            Ok(Err(error)) => return Ok(Err(explain(error))),
            Err(panic) => return Ok(Err(panic)),
        };
        match importer.import(&simple, like.sort()) {
            Ok(tree) => Ok(Ok((simple, Unchecked::of(&tree, 0)))),
            Err(error) => Ok(Err(explain(error))),
        }
    }

    /// The report on a `call` that gave `yours`, if anything, and not `expected`.
    pub fn report(
        &self,
        call: String,
        yours: Option<&dyn Value>,
        expected: &Scoped,
        why: String,
    ) -> Result<Report, Wrong> {
        let yours = yours.map_or("nothing".into(), |value| format!("{value:?}"));
        let expected = format!("{:?}", self.encode(&self.terms, expected)?.value);
        Ok(Report::default()
            .with("call", call)
            .with("yours", yours)
            .with("expected", expected)
            .because(why))
    }

    /// The variable at `index` in `context`, with both its name and its index.
    pub fn variable(&self, index: usize, context: &Context) -> SimpleTree {
        self.export(&Scoped { context: context.clone(), tree: Unchecked::Var(index) })
    }
}

/// Whether it has a long list of arguments or of binders.
pub fn is_wide(operator: &Operator) -> bool {
    const MANY: usize = 6;
    operator.arguments().len() > MANY
        || operator.arguments().iter().any(|place| place.binders.len() > MANY)
}

/// A fixed number of the `operators` of one variant, so that all variants are equally likely.
/// Long lists are left to the laws that aim at them.
fn usual(operators: &[Operator]) -> Vec<Operator> {
    const EACH: usize = 16;
    let narrow = operators.partition_point(|operator| !is_wide(operator)).max(1);
    (0..EACH).map(|i| operators[i * narrow / EACH].clone()).collect()
}

/// The first binders of all arguments share a name, and so do the second, and so on.
fn by_position(operation: &Operation) -> Option<Slots> {
    let numbers = operation.arguments().iter().map(|place| (0..place.binders.len()).collect());
    Some(Slots { numbers: numbers.collect(), groups: vec![] })
}

/// Whether `t` has an integer that some integer type cannot hold.
fn has_large_integer(t: &Unchecked) -> bool {
    let Unchecked::Node(node) = t else { return false };
    let Symbol::Operation(operation) = &node.symbol else { return false };
    let integer = operation.literal().and_then(|value| value.as_integer());
    integer.is_some_and(|n| !i8::try_from(n).is_ok_and(|n| n >= 0))
        || node.arguments.iter().any(has_large_integer)
}

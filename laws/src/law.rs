//! A law, and the instances it is checked on.

use std::sync::Arc;

use crate::trial::{Trial, Verdict};
use crate::{Outcome, Settings};

/// Builds one case, and checks it.
pub type Check = Arc<dyn Fn(&mut Trial) -> Verdict + Send + Sync>;

#[derive(Clone)]
pub(crate) struct Instance {
    pub name: String,
    /// Whether it is the syntax under test, rather than another family that obeys the law.
    pub is_syntax: bool,
    pub check: Check,
}

/// An equation with a stable id, to be checked on one or more instances.
#[derive(Clone)]
pub struct Law {
    /// The stable id, such as `monoid.assoc`.
    pub id: String,
    /// The heading it is summarised under.
    pub group: &'static str,
    /// Where the paper states it.
    pub section: &'static str,
    /// The equation, for people.
    pub statement: String,
    /// Whether no instance can break it, so that it tests soas itself and not the signature.
    #[doc(hidden)]
    pub is_of_framework: bool,
    /// Whether a failure speaks for itself, without the id and the statement.
    pub(crate) is_bug_report: bool,
    pub(crate) instances: Vec<Instance>,
    pub(crate) runner: Option<Arc<dyn Runner>>,
}

/// What makes and checks the cases of a law that has no use for a [`Trial`].
pub trait Runner: Send + Sync {
    /// See [`Law::run`].
    fn run(&self, settings: &Settings) -> Outcome;
    /// See [`Law::exhaust`].
    fn exhaust(&self, size: usize) -> Outcome;
}

impl Law {
    /// A law with no instance yet.
    pub fn new(id: impl Into<String>, section: &'static str, statement: impl Into<String>) -> Law {
        Law {
            id: id.into(),
            group: "",
            section,
            statement: statement.into(),
            is_of_framework: false,
            is_bug_report: false,
            instances: vec![],
            runner: None,
        }
    }

    /// The law with `runner` in place of any instances.
    #[doc(hidden)]
    pub fn run_by(self, runner: impl Runner + 'static) -> Law {
        Law { runner: Some(Arc::new(runner)), ..self }
    }

    /// Adds an instance. Cases go to the instances in turn.
    pub fn on(
        self,
        instance: impl Into<String>,
        check: impl Fn(&mut Trial) -> Verdict + Send + Sync + 'static,
    ) -> Law {
        self.on_instance(instance.into(), false, Arc::new(check))
    }

    /// [`on`](Self::on), saying whether the instance is the syntax under test. If any is, the law
    /// is vacuous unless one such gets a non-trivial case.
    #[doc(hidden)]
    pub fn on_instance(mut self, name: String, is_syntax: bool, check: Check) -> Law {
        self.instances.push(Instance { name, is_syntax, check });
        self
    }

    /// The law with each case checked through `report`, whose notes say all there is to say of a failure.
    #[doc(hidden)]
    pub fn with_bug_reports(mut self, report: fn(&Check, &mut Trial) -> Verdict) -> Law {
        for Instance { check, .. } in &mut self.instances {
            let plain = check.clone();
            *check = Arc::new(move |trial| report(&plain, trial));
        }
        Law { is_bug_report: true, ..self }
    }

    /// Adds the instances of `other`.
    #[doc(hidden)]
    pub fn absorb(&mut self, other: Law) {
        self.instances.extend(other.instances);
    }

    /// The names of the instances.
    pub fn instances(&self) -> impl Iterator<Item = &str> {
        self.instances.iter().map(|instance| instance.name.as_str())
    }

    /// The law once for each of its instances.
    #[doc(hidden)]
    pub fn split(&self) -> impl Iterator<Item = Law> {
        self.instances
            .iter()
            .map(|instance| Law { instances: vec![instance.clone()], ..self.clone() })
    }
}

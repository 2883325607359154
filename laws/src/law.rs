//! A law, and the instances it is checked on.

use std::sync::Arc;

use crate::trial::{Trial, Verdict};

pub(crate) type Check = Arc<dyn Fn(&mut Trial) -> Verdict + Send + Sync>;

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
    pub(crate) instances: Vec<(String, Check)>,
}

impl Law {
    /// A law with no instance yet.
    pub fn new(id: impl Into<String>, section: &'static str, statement: impl Into<String>) -> Law {
        Law { id: id.into(), group: "", section, statement: statement.into(), instances: vec![] }
    }

    /// Adds an instance. Cases go to the instances in turn.
    pub fn on(
        mut self,
        instance: impl Into<String>,
        check: impl Fn(&mut Trial) -> Verdict + Send + Sync + 'static,
    ) -> Law {
        self.instances.push((instance.into(), Arc::new(check)));
        self
    }

    /// Adds the instances of `other`.
    #[doc(hidden)]
    pub fn absorb(&mut self, other: Law) {
        self.instances.extend(other.instances);
    }

    /// The names of the instances.
    pub fn instances(&self) -> impl Iterator<Item = &str> {
        self.instances.iter().map(|(name, _)| name.as_str())
    }

    /// The law once for each of its instances.
    #[doc(hidden)]
    pub fn split(&self) -> impl Iterator<Item = Law> {
        self.instances
            .iter()
            .map(|instance| Law { instances: vec![instance.clone()], ..self.clone() })
    }
}

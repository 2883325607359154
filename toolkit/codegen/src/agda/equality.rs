//! `Equality.agda`. A proof is the kernel's derivation, rule for rule, so Agda checks the kernel.
//!
//! Only the outermost uses of `tr` are laid out, as a chain. Where the kernel proves `a = c` by
//! `tr (ax p) (sy (ax q))`, through `b`, the theorem `l` is defined by:
//!
//! ```text
//! l =
//!   a
//!     ≈⟨ ax p ⟩
//!   b
//!     ≈⟨ sy (ax q) ⟩
//!   c ∎
//! ```

use rustc_hash::{FxHashMap, FxHashSet};
use soas_equational::kernel::Rule;
use soas_equational::{Equation, Lemma, Theorem, closed_forms};
use soas_families::{Name, Sort, deep};
use soas_language::Standing;

use super::EQUALITY;
use super::terms::{LARGEST, Writer, atom, list, nth};
use crate::fill;

/// How a proof refers to a theorem that has been written.
struct Citation {
    name: String,
    /// What to give for its sort variables.
    sorts: Vec<Sort>,
}

/// The theorems that have names, by their addresses.
type Named = FxHashMap<usize, Citation>;

/// An equation's parts, as Agda expressions.
struct Parts {
    metavariables: String,
    context: String,
    sort: String,
    left: String,
    right: String,
}

impl Parts {
    /// Each in brackets, unless it is one word.
    fn atoms(self) -> Parts {
        Parts {
            metavariables: atom(self.metavariables),
            context: atom(self.context),
            sort: atom(self.sort),
            left: atom(self.left),
            right: atom(self.right),
        }
    }
}

fn is_too_large(lemma: &Lemma) -> bool {
    let equation = lemma.equation();
    equation.left().size().max(equation.right().size()) > LARGEST
        || equation.sorts().iter().any(|sort| sort.size() > LARGEST)
        || lemma.steps().is_some_and(|steps| steps.iter().any(|step| step.term.size() > LARGEST))
}

/// The lemmas to write for the equation called `name`, or why it is left out.
fn lemmas_for(name: &Name, standing: &Standing) -> Result<Vec<Lemma>, String> {
    let lemmas = match standing {
        Standing::Holds(lemma) => lemma.dependencies(),
        Standing::Waiting(undefined) => return Err(format!("`{undefined}` has no definition")),
        Standing::Wrong(_) => return Err("its proof is wrong".into()),
        _ => return Err("it has no proof".into()),
    };
    if let Some(schema) = lemmas.iter().find(|lemma| lemma.schema().is_some()) {
        let what = if schema.equation().computation().is_some() { "computes" } else { "has lists" };
        if schema.name() == name {
            return Err(format!("it {what}"));
        }
        return Err(format!("it needs `{}`, which {what}", schema.name()));
    }
    if lemmas.iter().any(is_too_large) {
        return Err("it is too large".into());
    }
    Ok(lemmas)
}

impl Writer<'_> {
    pub fn equality(&mut self, warnings: &mut Vec<String>) -> String {
        let language = self.language;
        let mut axioms = String::new();
        let mut theorems = String::new();
        let mut named = Named::default();
        let mut written = FxHashSet::default();
        for (name, standing) in language.proofs().iter() {
            let lemmas = match lemmas_for(name, standing) {
                Ok(lemmas) => lemmas,
                Err(reason) => {
                    warnings.push(format!("the equation `{name}` is left out: {reason}"));
                    continue;
                }
            };
            for lemma in &lemmas {
                if !written.insert(lemma.name().clone()) {
                    continue;
                }
                let name = self.names.equations[lemma.name()].clone();
                match lemma.steps() {
                    Some(_) => theorems += &self.theorem(&name, lemma.theorem(), &mut named),
                    None => axioms += &self.axiom(&name, lemma.equation()),
                }
                // Proofs cite its closed form, which has metavariables for its variables, at various sorts.
                let (closed, instances) = closed_forms(lemma);
                if !instances.is_empty() && closed.address() != lemma.theorem().address() {
                    let name = self.names.fresh(&format!("{name}-closed"));
                    theorems += &self.theorem(&name, &closed, &mut named);
                }
                let Some(citation) = named.get(&closed.address()) else { continue };
                let name = citation.name.clone();
                for (sorts, instance) in instances {
                    named.insert(instance.address(), Citation { name: name.clone(), sorts });
                }
            }
        }
        fill(
            EQUALITY,
            &[("module", &self.names.module), ("axioms", &axioms), ("theorems", &theorems)],
        )
    }

    fn parts(&mut self, e: &Equation) -> Parts {
        let left = self.term(e.left(), e.metavariables());
        let right = self.term(e.right(), e.metavariables());
        Parts {
            metavariables: self.metavariables(e.metavariables()),
            context: self.context(e.context(), "∅"),
            sort: self.bare_sort(e.left().sort()),
            left,
            right,
        }
    }

    fn axiom(&mut self, name: &str, e: &Equation) -> String {
        let for_all = self.for_all(&e.sort_variables(), &[]);
        let Parts { metavariables, context, sort, left, right } = self.parts(e).atoms();
        format!(
            "  {name} : {for_all}Axiom {metavariables} {context} {sort}\n    {left}\n    {right}\n"
        )
    }

    /// The statement, and the proof as a chain.
    fn theorem(&mut self, name: &str, theorem: &Theorem, named: &mut Named) -> String {
        let e = theorem.equation();
        let variables = e.sort_variables();
        let for_all = self.for_all(&variables, &[]);
        let Parts { metavariables, context, sort, left, right } = self.parts(e);
        let mut text = format!(
            "{name} : {for_all}{metavariables} ▷ {context} ⊢ {} ∋\n  {left} ≈ {right}\n",
            atom(sort)
        );
        text += &format!("{} =\n", self.at_sorts(name, &variables));
        let mut pending = vec![theorem];
        while let Some(link) = pending.pop() {
            if *link.rule() == Rule::Tr && !named.contains_key(&link.address()) {
                pending.extend(link.premises().iter().rev());
            } else {
                text += &format!(
                    "  {}\n    ≈⟨ {} ⟩\n",
                    self.term(link.equation().left(), e.metavariables()),
                    self.proof(link, true, named)
                );
            }
        }
        named.insert(theorem.address(), Citation { name: name.into(), sorts: variables });
        format!("{text}  {right} ∎\n\n")
    }

    /// If `expected`, Agda knows the contexts and the sort from where the proof stands.
    fn proof(&mut self, theorem: &Theorem, expected: bool, named: &Named) -> String {
        if let Some(Citation { name, sorts }) = named.get(&theorem.address()) {
            return self.at_sorts(name, sorts);
        }
        let e = theorem.equation();
        let premises = theorem.premises();
        let premise = |this: &mut Self, number: usize, expected| {
            deep(|| this.proof(&premises[number], expected, named))
        };
        match theorem.rule() {
            Rule::Eq if expected => format!("eq {}", atom(self.term(e.left(), e.metavariables()))),
            Rule::Eq => {
                let Parts { metavariables, context, sort, left, .. } = self.parts(e).atoms();
                format!("eq-in {metavariables} {context} {sort} {left}")
            }
            Rule::Sy => format!("sy {}", atom(premise(self, 0, expected))),
            Rule::Tr => {
                let first = atom(premise(self, 0, expected));
                let second = atom(premise(self, 1, expected));
                format!("tr {first} {second}")
            }
            Rule::Ax(position, sorts) => {
                let name = self.names.equations[&theorem.theory().axioms()[*position].0].clone();
                format!("ax {}", atom(self.at_sorts(&name, sorts)))
            }
            Rule::Ms(rho) => {
                let first = atom(premise(self, 0, false));
                let instances = (1..premises.len()).map(|number| premise(self, number, true));
                let instances = atom(list(instances));
                let rule = if expected {
                    "ms".into()
                } else {
                    let Parts { metavariables, context, .. } = self.parts(e).atoms();
                    format!("ms-in {metavariables} {context}")
                };
                let renaming = atom(list(rho.iter().map(|index| nth(index.0, "new", "old"))));
                format!("{rule} {first} {renaming} {instances}")
            }
        }
    }
}

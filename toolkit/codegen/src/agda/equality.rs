//! `Equality.agda`. A proof is the kernel's derivation, rule for rule, so Agda checks the kernel.

use rustc_hash::{FxHashMap, FxHashSet};
use soas_equational::kernel::Rule;
use soas_equational::{Equation, Lemma, Theorem, closed_forms};
use soas_families::{Sort, deep};
use soas_language::Standing;

use super::EQUALITY;
use super::terms::{LARGEST, Writer, atom, list, nth};
use crate::fill;

/// The theorems that have names, by their addresses: the name, and the sorts to give it.
type Named = FxHashMap<usize, (String, Vec<Sort>)>;

fn is_too_large(equation: &Equation) -> bool {
    equation.left().size().max(equation.right().size()) > LARGEST
        || equation.sorts().iter().any(|sort| sort.size() > LARGEST)
}

impl Writer<'_> {
    pub fn equality(&mut self, warnings: &mut Vec<String>) -> String {
        let (language, mut axioms, mut theorems) = (self.language, String::new(), String::new());
        let (mut named, mut written) = (Named::default(), FxHashSet::default());
        for (name, standing) in language.proofs().iter() {
            let lemmas =
                if let Standing::Holds(lemma) = standing { lemma.dependencies() } else { vec![] };
            let is_large = |lemma: &Lemma| {
                is_too_large(lemma.equation())
                    || lemma.steps().into_iter().flatten().any(|step| step.term.size() > LARGEST)
            };
            let schema = lemmas.iter().find(|lemma| lemma.schema().is_some()).map(|lemma| {
                let what =
                    if lemma.equation().computation().is_some() { "computes" } else { "has lists" };
                if lemma.name() == name {
                    format!("it {what}")
                } else {
                    format!("it needs `{}`, which {what}", lemma.name())
                }
            });
            let reason = match standing {
                Standing::Holds(_) if schema.is_some() => schema,
                Standing::Holds(_) => lemmas.iter().any(is_large).then(|| "it is too large".into()),
                Standing::Waiting(undefined) => Some(format!("`{undefined}` has no definition")),
                Standing::Wrong(_) => Some("its proof is wrong".into()),
                _ => Some("it has no proof".into()),
            };
            if let Some(reason) = reason {
                warnings.push(format!("the equation `{name}` is left out: {reason}"));
                continue;
            }
            for lemma in lemmas.iter().filter(|lemma| written.insert(lemma.name().clone())) {
                let (name, e) = (self.names.equations[lemma.name()].clone(), lemma.equation());
                match lemma.steps() {
                    Some(_) => theorems += &self.theorem(&name, lemma.theorem(), &mut named),
                    None => {
                        let (for_all, [metavariables, context, sort, left, right]) =
                            (self.for_all(&e.sort_variables(), &[]), self.parts(e).map(atom));
                        axioms += &format!(
                            "  {name} : {for_all}Axiom {metavariables} {context} {sort}\n    {left}\n    {right}\n"
                        );
                    }
                }
                // Where it is cited, it has metavariables for its variables, and some sorts.
                let (closed, instances) = closed_forms(lemma);
                if !instances.is_empty() && closed.address() != lemma.theorem().address() {
                    let name = self.names.fresh(&format!("{name}-closed"));
                    theorems += &self.theorem(&name, &closed, &mut named);
                }
                if let Some((name, _)) = named.get(&closed.address()).cloned() {
                    named.extend(
                        instances
                            .into_iter()
                            .map(|(sorts, instance)| (instance.address(), (name.clone(), sorts))),
                    );
                }
            }
        }
        fill(
            EQUALITY,
            &[("module", &self.names.module), ("axioms", &axioms), ("theorems", &theorems)],
        )
    }

    /// Its metavariables, context, sort and two sides.
    fn parts(&mut self, e: &Equation) -> [String; 5] {
        let [left, right] = [e.left(), e.right()].map(|side| self.term(side, e.metavariables()));
        [
            self.metavariables(e.metavariables()),
            self.context(e.context(), "∅"),
            self.bare_sort(e.left().sort()),
            left,
            right,
        ]
    }

    /// The statement, and the proof as a chain.
    fn theorem(&mut self, name: &str, theorem: &Theorem, named: &mut Named) -> String {
        let (e, variables) = (theorem.equation(), theorem.equation().sort_variables());
        let (for_all, [metavariables, context, sort, left, right]) =
            (self.for_all(&variables, &[]), self.parts(e));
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
        named.insert(theorem.address(), (name.into(), variables));
        format!("{text}  {right} ∎\n\n")
    }

    /// If `expected`, Agda knows the contexts and the sort from where the proof stands.
    fn proof(&mut self, theorem: &Theorem, expected: bool, named: &Named) -> String {
        if let Some((name, sorts)) = named.get(&theorem.address()) {
            return self.at_sorts(name, sorts);
        }
        let (e, premises) = (theorem.equation(), theorem.premises());
        let premise = |this: &mut Self, number: usize, expected| {
            deep(|| this.proof(&premises[number], expected, named))
        };
        match theorem.rule() {
            Rule::Eq if expected => format!("eq {}", atom(self.term(e.left(), e.metavariables()))),
            Rule::Eq => format!("eq-in {}", self.parts(e).map(atom)[..4].join(" ")),
            Rule::Sy => format!("sy {}", atom(premise(self, 0, expected))),
            Rule::Tr => format!(
                "tr {} {}",
                atom(premise(self, 0, expected)),
                atom(premise(self, 1, expected))
            ),
            Rule::Ax(position, sorts) => {
                let name = self.names.equations[&theorem.theory().axioms()[*position].0].clone();
                format!("ax {}", atom(self.at_sorts(&name, sorts)))
            }
            Rule::Ms(rho) => {
                let (first, instances) = (
                    atom(premise(self, 0, false)),
                    list(
                        (1..premises.len())
                            .map(|number| premise(self, number, true))
                            .collect::<Vec<_>>(),
                    ),
                );
                let rule = if expected {
                    "ms".into()
                } else {
                    format!("ms-in {}", self.parts(e).map(atom)[..2].join(" "))
                };
                format!(
                    "{rule} {first} {} {}",
                    atom(list(rho.iter().map(|index| nth(index.0, "new", "old")))),
                    atom(instances)
                )
            }
        }
    }
}

//! Which rules and hypotheses could apply to a goal, by what its arguments start with.

use soas_rules::pattern::{Item, Pattern, Rule, bit};

use super::{Assumption, Head, Id, Machine, Scope, Tables};

/// The rules for one judgement.
pub struct Definition {
    pub rules: Vec<Rule>,
    /// For the inputs and for the outputs, an entry for each of the first few positions.
    positions: [Vec<Position>; 2],
}

/// Sets of rules, as bits modulo 64.
struct Position {
    /// Those that could take anything here.
    flexible: u64,
    literals: u64,
    /// Those that could take each symbol.
    by_symbol: Vec<u64>,
}

#[derive(Clone, Copy)]
pub enum Candidate<'p> {
    Hypothesis { inputs: Id, outputs: Id },
    Rule(&'p Rule),
}

impl Definition {
    pub fn new(rules: Vec<Rule>, tables: &Tables) -> Definition {
        let positions = [
            positions(rules.iter().map(|rule| &rule.conclusion.inputs[..]), tables),
            positions(rules.iter().map(|rule| &rule.conclusion.outputs[..]), tables),
        ];
        Definition { rules, positions }
    }

    #[inline]
    fn among(&self, bits: u64) -> impl Iterator<Item = &Rule> {
        self.rules.chunks(64).flat_map(move |chunk| {
            let rest = |&bits: &u64| Some(bits & bits.wrapping_sub(1));
            let sets = std::iter::successors(Some(bits), rest);
            sets.map_while(|bits| chunk.get(bits.trailing_zeros() as usize))
        })
    }
}

fn positions<'a>(
    rules: impl Iterator<Item = &'a [Item]> + Clone,
    tables: &Tables,
) -> Vec<Position> {
    let fixed = |items: &[Item]| items.iter().take_while(|item| item.repeats.is_none()).count();
    let position = |at: usize| {
        let (mut flexible, mut literals, mut by_symbol) = (0, 0, vec![0; tables.symbols()]);
        for (number, items) in rules.clone().enumerate() {
            *match &items[at] {
                Item { binders, .. } if !binders.is_empty() => &mut flexible,
                Item { body: Pattern::Literal(_), .. } => &mut literals,
                Item { body: Pattern::Node { symbol, computes: false, .. }, .. } => {
                    &mut by_symbol[*symbol as usize]
                }
                _ => &mut flexible,
            } |= bit(number as u32);
        }
        Position { flexible, literals, by_symbol }
    };
    (0..rules.clone().map(fixed).min().unwrap_or(0)).map(position).collect()
}

impl<'p> Machine<'p> {
    /// Tells `found` what could derive a goal, hypotheses first. `tuples` are its inputs, and perhaps its outputs.
    #[inline]
    pub fn candidates(
        &self,
        (relation, scope): (u32, Scope),
        tuples: &[Id],
        mut found: impl FnMut(Candidate<'p>),
    ) {
        let hypotheses = self.assumptions(scope).filter_map(|assumption| match assumption {
            Assumption::Hypothesis { relation: own, inputs, outputs } if own == relation => {
                let mut pairs = tuples.iter().zip([inputs, outputs]);
                let fits = pairs.all(|(&a, b)| self.could_be_alike(a, b));
                fits.then_some(Candidate::Hypothesis { inputs, outputs })
            }
            _ => None,
        });
        hypotheses.for_each(&mut found);
        let (definition, mut bits) = (&self.system.definitions[relation as usize], !0);
        for (&tuple, positions) in tuples.iter().zip(&definition.positions) {
            for (&child, position) in self.heap.children(tuple).iter().zip(positions) {
                bits &= position.flexible
                    | match self.head(child) {
                        Head::Symbol(s) => position.by_symbol.get(s as usize).copied().unwrap_or(0),
                        Head::Literal(_) => position.literals,
                        Head::Free(_) => 0,
                        _ => !0,
                    };
            }
        }
        definition.among(bits).map(Candidate::Rule).for_each(found);
    }

    #[inline]
    fn could_be_alike(&self, a: Id, b: Id) -> bool {
        let mut pairs = self.heap.children(a).iter().zip(self.heap.children(b));
        pairs.all(|(&a, &b)| match (self.head(a), self.head(b)) {
            (Head::Hole(_) | Head::Binder(_), _) | (_, Head::Hole(_)) => true,
            (a, b) => a == b,
        })
    }
}

//! Making a failing or undecided case smaller, one change at a time.
//!
//! Most changes to one part spoil a premise: a type, say, is written in several places. So each is
//! also tried on all the copies of that part at once.

use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};
use soas_families::{Context, Sort, deep};
use soas_initial::Term;
use soas_rules::derivation::Assignment;
use soas_signatures::{Literal, Operator, Signature};

use super::judge::{Doubt, Effort, Tester, Verdict};

/// The most changes that are tried on one case.
const TRIES: usize = 5_000;
/// The same for one that is undecided, where many of them use up all their fuel.
const UNDECIDED_TRIES: usize = 600;

fn terms(case: &Assignment) -> impl Iterator<Item = &Term> {
    case.values.iter().flatten().flatten()
}

pub fn size(case: &Assignment) -> usize {
    terms(case).map(Term::size).sum()
}

/// The parts of `case`, each before its own.
pub fn parts(case: &Assignment) -> Vec<Term> {
    let (mut parts, mut pending) = (vec![], Vec::from_iter(terms(case).cloned()));
    pending.reverse();
    while let Some(part) = pending.pop() {
        pending.extend(part.arguments().rev());
        parts.push(part);
    }
    parts
}

/// `case` with what `change` gives for a part, which comes with its position among [`parts`].
fn changed(
    case: &Assignment,
    change: &impl Fn(usize, &Term) -> Option<Term>,
) -> Option<Assignment> {
    fn walk(
        term: &Term,
        next: &mut usize,
        change: &impl Fn(usize, &Term) -> Option<Term>,
    ) -> Option<Term> {
        if let Some(new) = change(*next, term) {
            *next += term.size();
            return Some(new);
        }
        *next += 1;
        let arguments = term.arguments().map(|argument| deep(|| walk(&argument, next, change)));
        term.with_arguments(arguments.collect::<Option<Vec<_>>>()?).ok()
    }
    let (mut case, mut next) = (case.clone(), 0);
    for term in case.values.iter_mut().flatten().flatten() {
        *term = walk(term, &mut next, change)?;
    }
    Some(case)
}

/// `term`, if it is closed, in `context`.
fn moved(term: &Term, context: &Context) -> Option<Term> {
    Some(term.strengthen(term.context().len())?.weaken(context))
}

/// `case` with each term that is offered `instead_of` a part: for all the copies of that, and for it alone.
fn with_each_change(
    case: &Assignment,
    mut instead_of: impl FnMut(&Term) -> Vec<Term>,
) -> impl Iterator<Item = Assignment> {
    let changes = parts(case).into_iter().enumerate().flat_map(move |(position, old)| {
        instead_of(&old).into_iter().map(move |new| (position, old.clone(), new))
    });
    let cases = changes.flat_map(|(position, old, new)| {
        let closed = moved(&old, &Context::EMPTY);
        let everywhere = |_, part: &Term| {
            let is_copy =
                part.size() == old.size() && moved(part, &Context::EMPTY)? == *closed.as_ref()?;
            if is_copy { moved(&new, part.context()) } else { None }
        };
        let here = |at, _: &Term| if at == position { Some(new.clone()) } else { None };
        [changed(case, &everywhere), changed(case, &here)]
    });
    cases.flatten()
}

/// If `term` is a literal, some that are nearer to 0 or to "a", the nearest first.
fn simpler_literals(term: &Term) -> Vec<Term> {
    let mut values = Vec::<Literal>::new();
    match term.literal() {
        Some(Literal::Integer(n)) => {
            let mut all = Vec::from([0, 1, 2, -1].map(BigInt::from));
            all.push(-n);
            // Each step halves the digits, or else the distance to what is left.
            all.push(n / (BigInt::from(1) << (n.bits() / 2)));
            all.extend((1..n.bits().min(20)).map(|shift| n - n / (BigInt::from(1) << shift)));
            let rank = |n: &BigInt| (*n < BigInt::ZERO, n.magnitude().clone());
            values.extend(all.into_iter().filter(|own| rank(own) < rank(n)).map(Literal::from));
        }
        Some(Literal::String(text)) if text != "a" => {
            values.push("a".into());
            if text.chars().count() > 1 {
                values.push("b".into());
                for (at, c) in text.char_indices() {
                    values.push([&text[..at], &text[at + c.len_utf8()..]].concat().into());
                }
            }
        }
        _ => {}
    }
    let with = |value| {
        let operator = term.operation()?.operator().with_literal(value)?;
        Term::apply(&operator.generic(), term.context(), []).ok()
    };
    values.into_iter().filter_map(with).collect()
}

impl Tester<'_> {
    /// A small case that fails, as `case` does.
    pub fn shrunk(&self, case: Assignment) -> Assignment {
        self.shrunk_while(case, TRIES, |verdict| matches!(verdict, Verdict::Fails(())))
    }

    /// A small case that is undecided, and as suspect as `case` is.
    pub fn shrunk_undecided(&self, case: Assignment, doubt: Doubt) -> Assignment {
        self.shrunk_while(case, UNDECIDED_TRIES, |verdict| {
            matches!(verdict, Verdict::Undecided(own, _) if own.is_suspect == doubt.is_suspect)
        })
    }

    fn shrunk_while(
        &self,
        mut case: Assignment,
        most_tries: usize,
        is_alike: impl Fn(&Verdict<()>) -> bool,
    ) -> Assignment {
        let mut spares = Spares { signature: &self.system.signature, known: FxHashMap::default() };
        let mut machine = self.machine(Effort::USUAL);
        let mut tried = FxHashSet::default();
        loop {
            let mut next = None;
            for other in self.simpler(&case, &mut spares) {
                if tried.len() >= most_tries || self.is_late() {
                    break;
                }
                let is_new = tried.insert((other.lengths.clone(), other.values.clone()));
                if is_new && is_alike(&self.verdict(&mut machine, &other)) {
                    next = Some(other);
                    break;
                }
            }
            match next {
                Some(next) => case = next,
                None => return case,
            }
        }
    }

    /// The cases that are one change from `case`: first those with fewer nodes, and then those with simpler literals.
    fn simpler(&self, case: &Assignment, spares: &mut Spares) -> impl Iterator<Item = Assignment> {
        let shorter = (0..case.lengths.len()).flat_map(|length| self.shorter(case, length));
        let nodes = size(case);
        let smaller = with_each_change(case, |part| spares.instead_of(part));
        let smaller = smaller.filter(move |other| size(other) < nodes);
        shorter.chain(smaller).chain(with_each_change(case, simpler_literals))
    }

    /// `case` without one element of the claim's own lists of this `length`.
    fn shorter(&self, case: &Assignment, length: usize) -> Vec<Assignment> {
        let clause = &self.claim.clause;
        let slot = Some(clause.length_slots().start + length as u32);
        let binds =
            clause.metavariables.iter().flat_map(|m| &m.parameters).any(|own| own.length == slot);
        let count = case.lengths[length].filter(|_| !binds).unwrap_or(0);
        let without = |element: usize| {
            let mut case = case.clone();
            case.lengths[length] = Some(count - 1);
            let lists = clause.metavariables.iter().zip(&mut case.values);
            lists
                .filter(|(m, _)| m.applied.length == slot)
                .for_each(|(_, list)| drop(list.remove(element)));
            case
        };
        (0..count).map(without).collect()
    }
}

/// Small closed terms of each sort.
struct Spares<'a> {
    signature: &'a Signature,
    known: FxHashMap<(Sort, usize), Vec<Term>>,
}

impl Spares<'_> {
    /// Smaller terms that could stand where `term` does, the smallest first.
    fn instead_of(&mut self, term: &Term) -> Vec<Term> {
        let (context, mut inside) = (term.context(), Vec::from_iter(term.arguments()));
        let mut found =
            Vec::from_iter(self.of(term.sort(), 3).iter().map(|spare| spare.weaken(context)));
        found.extend(context.vars().map(|v| Term::variable(&v)));
        found.extend(with_shorter_lists(term));
        while let Some(part) = inside.pop() {
            inside.extend(part.arguments());
            found.extend(part.strengthen(part.context().len() - context.len()));
        }
        found.retain(|other| other.sort() == term.sort() && other.size() < term.size());
        found.sort_by_key(Term::size);
        found
    }

    /// One for each operator, of at most this `depth`, the smallest first.
    fn of(&mut self, sort: &Sort, depth: usize) -> Vec<Term> {
        let (key, signature) = ((sort.clone(), depth), self.signature);
        if depth > 0 && !self.known.contains_key(&key) {
            let literal = signature.literal(sort, 0).or_else(|| signature.literal(sort, "a"));
            let mut found =
                Vec::from_iter(literal.and_then(|own| Term::apply(&own, &Context::EMPTY, []).ok()));
            if found.is_empty() {
                found.extend(
                    signature.operators().iter().filter_map(|own| self.applied(own, sort, depth)),
                );
            }
            found.sort_by_key(Term::size);
            self.known.insert(key.clone(), found);
        }
        self.known.get(&key).cloned().unwrap_or_default()
    }

    fn applied(&mut self, operator: &Operator, sort: &Sort, depth: usize) -> Option<Term> {
        let sorts = operator.sorts_for(sort)?.into_iter().collect::<Option<_>>()?;
        let operation =
            operator.at_lengths(&vec![0; operator.lengths().len()]).ok()?.at(sorts).ok()?;
        let arguments = operation.arguments().iter().map(|place| {
            let own =
                place.binders.vars().find(|v| *v.sort() == place.sort).map(|v| Term::variable(&v));
            own.or_else(|| Some(self.of(&place.sort, depth - 1).first()?.weaken(&place.binders)))
        });
        Term::apply(&operation, &Context::EMPTY, arguments.collect::<Option<Vec<_>>>()?).ok()
    }
}

/// `term` without one element of its operator's lists, where that takes no binder away.
fn with_shorter_lists(term: &Term) -> Vec<Term> {
    let Some((operation, arity)) =
        term.operation().and_then(|own| Some((own, own.operator().lists()?)))
    else {
        return vec![];
    };
    let (lengths, spans) = (operation.lengths(), arity.spans(operation.lengths()));
    let without = |(length, element): (usize, usize)| {
        let mut shorter = lengths.to_vec();
        shorter[length] -= 1;
        let lists =
            arity.places().iter().zip(&spans).filter(|(place, _)| place.repeats == Some(length));
        let dropped = Vec::from_iter(lists.map(|(_, span)| span.start + element));
        let kept = term.arguments().enumerate().filter(|(position, _)| !dropped.contains(position));
        let kept = Vec::from_iter(kept.map(|(_, argument)| argument));
        Term::apply(&operation.at_lengths(&shorter).ok()?, term.context(), kept).ok()
    };
    let elements = lengths
        .iter()
        .enumerate()
        .flat_map(|(length, &count)| (0..count).map(move |i| (length, i)));
    elements.filter_map(without).collect()
}

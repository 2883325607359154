//! From a term in the graph to a [`Term`], through the checked constructors. What is shared in
//! the graph is built once for each way that its variables are numbered.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use soas_families::{Context, Index};
use soas_initial::Term;
use soas_initial::tree::Symbol;

use super::evaluate::Until;
use super::heap::{Ref, Tag};
use super::{Machine, Result};

/// Under a binder, a term of up to this many nodes is built again sooner than it is recognised.
const SMALL: usize = 32;

/// A shared node, with the de Bruijn index of each variable of its support.
type Occurrence = (Ref, SmallVec<[u32; 2]>);

struct Built {
    /// The length of the whole term's context.
    outer: usize,
    /// The size of each shared node that has been built.
    sizes: FxHashMap<Ref, usize>,
    terms: FxHashMap<Occurrence, Term>,
}

impl Machine<'_> {
    pub fn read_back(&mut self, normal: Ref, context: &Context) -> Result<Term> {
        self.result_nodes = 0;
        let (sizes, terms) = Default::default();
        self.term(normal, context, &mut Built { outer: context.len(), sizes, terms })
    }

    fn term(&mut self, object: Ref, context: &Context, built: &mut Built) -> Result<Term> {
        let object = self.force(object, Until::Visible)?;
        let variable = |level: u32| {
            let v = context.var(Index(context.len() - 1 - level as usize));
            Term::variable(&v.expect("rules let no variable escape"))
        };
        match self.heap.tag(object) {
            Tag::Bound => Ok(variable(self.heap.word(object))),
            // Weakening stores it as a level, which is the same under any binder.
            Tag::Free => Ok(variable(self.heap.word(object)).weaken(&Context::EMPTY)),
            Tag::Shared => self.shared_node(object, context, built),
            _ => self.new_node(object, context, built),
        }
    }

    fn shared_node(&mut self, node: Ref, context: &Context, built: &mut Built) -> Result<Term> {
        let is_worth_keeping = |size: usize| size > SMALL || context.len() == built.outer;
        let (outer, size) = (built.outer, built.sizes.get(&node).copied());
        if size.is_some_and(is_worth_keeping) {
            let known = built.terms.get(&self.occurrence(node, context.len(), outer)?);
            if let Some(term) = known.and_then(|term| term.stored_alike_in(context)) {
                return Ok(term);
            }
        }
        let term = self.new_node(node, context, built)?;
        built.sizes.insert(node, term.size());
        if term.size() > SMALL || context.len() == outer {
            let occurrence = self.occurrence(node, context.len(), outer)?;
            self.result_nodes += 1 + occurrence.1.len() / 32;
            built.terms.insert(occurrence, term.clone());
        }
        Ok(term)
    }

    fn occurrence(&mut self, node: Ref, scope: usize, outer: usize) -> Result<Occurrence> {
        if scope == outer {
            return Ok((node, SmallVec::new()));
        }
        let support = self.support(node)?;
        self.spend(1 + support.len())?;
        let index = |&variable: &Ref| (scope as u32 - 1).wrapping_sub(self.heap.word(variable));
        Ok((node, support.iter().map(index).collect()))
    }

    fn new_node(&mut self, node: Ref, context: &Context, built: &mut Built) -> Result<Term> {
        let symbol = self.program.held(self.heap.word(node));
        let (arity, mut arguments) = (self.heap.fields(node).len(), SmallVec::<[Term; 2]>::new());
        self.result_nodes += 1 + arity / 8;
        self.spend(1 + arity)?;
        for position in 0..arity {
            let (argument, count) = (self.heap.field(node, position), symbol.binds(position));
            arguments.push(match &*symbol {
                Symbol::Operation(operation) if count > 0 => {
                    let binder = self.opened(argument);
                    for i in 0..count {
                        self.heap.set_word(self.heap.field(binder, i), (context.len() + i) as u32);
                    }
                    let inside = &operation.arguments()[position].binders + context;
                    self.descend(|this| this.term(this.heap.body(binder), &inside, built))?
                }
                _ => self.descend(|this| this.term(argument, context, built))?,
            });
        }
        let term = match &*symbol {
            Symbol::Operation(operation) => Term::apply(operation, context, arguments),
            Symbol::Metavariable(m) => Term::metavariable(m, context, arguments),
        };
        Ok(term.expect("rules preserve sorts"))
    }
}

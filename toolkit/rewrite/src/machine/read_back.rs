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

/// Under a binder, it is quicker to build a term of up to this many nodes again than to look it up.
const SMALL: usize = 32;

/// A shared node, with the de Bruijn index of each variable of its support.
type Occurrence = (Ref, SmallVec<[u32; 2]>);

/// The state of the walk. A result may be a list of millions, so it does not use the call stack.
struct Walk {
    /// The nodes above, each with the position of its argument that is next.
    above: Vec<(Ref, u32)>,
    /// Their arguments that are done.
    done: Vec<Term>,
    /// The whole term's context, and then the one under each binder above.
    contexts: Vec<Context>,
    /// The size of each shared node that has been built.
    sizes: FxHashMap<Ref, usize>,
    terms: FxHashMap<Occurrence, Term>,
}

impl Walk {
    fn context(&self) -> &Context {
        &self.contexts[self.contexts.len() - 1]
    }

    fn is_under_a_binder(&self) -> bool {
        self.contexts.len() > 1
    }

    fn is_worth_keeping(&self, size: usize) -> bool {
        size > SMALL || !self.is_under_a_binder()
    }
}

impl Machine<'_> {
    pub fn read_back(&mut self, normal: Ref, context: &Context) -> Result<Term> {
        self.result_nodes = 0;
        let walk = &mut Walk {
            above: Vec::with_capacity(SMALL),
            done: Vec::with_capacity(SMALL),
            contexts: Vec::with_capacity(SMALL),
            sizes: FxHashMap::default(),
            terms: FxHashMap::default(),
        };
        walk.contexts.push(context.clone());
        self.visit(normal, walk)?;
        while let Some(&mut (node, ref mut next)) = walk.above.last_mut() {
            let position = *next as usize;
            *next += 1;
            let symbol = self.program.held(self.heap.word(node));
            if position > 0 && symbol.binds(position - 1) > 0 {
                walk.contexts.pop();
            }
            let Some(mut argument) = self.heap.fields(node).get(position).copied() else {
                walk.above.pop();
                self.build(node, &symbol, walk)?;
                continue;
            };
            let binders = symbol.binders(position);
            if !binders.is_empty() {
                let binder = self.opened(argument);
                let scope = walk.context().len();
                for i in 0..binders.len() {
                    self.heap.set_word(self.heap.field(binder, i), (scope + i) as u32);
                }
                walk.contexts.push(binders + walk.context());
                argument = self.heap.body(binder);
            }
            self.visit(argument, walk)?;
        }
        Ok(walk.done.swap_remove(0))
    }

    /// Makes `object` done if it is a variable or has been built, and otherwise goes down into it.
    fn visit(&mut self, object: Ref, walk: &mut Walk) -> Result<()> {
        let object = self.force(object, Until::Visible)?;
        let context = walk.context();
        let variable = |level: u32| {
            let v = context.var(Index(context.len() - 1 - level as usize));
            Term::variable(&v.expect("rules let no variable escape"))
        };
        let term = match self.heap.tag(object) {
            Tag::Bound => Some(variable(self.heap.word(object))),
            // Weakening stores it as a level, which is the same under any binder.
            Tag::Free => Some(variable(self.heap.word(object)).weaken(&Context::EMPTY)),
            Tag::Shared
                if walk.sizes.get(&object).is_some_and(|&size| walk.is_worth_keeping(size)) =>
            {
                let known = walk.terms.get(&self.occurrence(object, walk)?);
                known.and_then(|term| term.stored_alike_in(context))
            }
            _ => None,
        };
        let Some(term) = term else {
            let arity = self.heap.fields(object).len();
            walk.above.push((object, 0));
            self.result_nodes += 1 + arity / 8;
            return self.spend(1 + arity);
        };
        walk.done.push(term);
        Ok(())
    }

    /// Makes `node` done, from its arguments.
    fn build(&mut self, node: Ref, symbol: &Symbol, walk: &mut Walk) -> Result<()> {
        let context = &walk.contexts[walk.contexts.len() - 1];
        let arguments = walk.done.drain(walk.done.len() - self.heap.fields(node).len()..);
        let term = match symbol {
            Symbol::Operation(operation) => Term::apply(operation, context, arguments),
            Symbol::Metavariable(m) => Term::metavariable(m, context, arguments),
        };
        let term = term.expect("rules preserve sorts");
        if self.heap.tag(node) == Tag::Shared {
            walk.sizes.insert(node, term.size());
            if walk.is_worth_keeping(term.size()) {
                let occurrence = self.occurrence(node, walk)?;
                self.result_nodes += 1 + occurrence.1.len() / 32;
                walk.terms.insert(occurrence, term.clone());
            }
        }
        walk.done.push(term);
        Ok(())
    }

    fn occurrence(&mut self, node: Ref, walk: &Walk) -> Result<Occurrence> {
        if !walk.is_under_a_binder() {
            return Ok((node, SmallVec::new()));
        }
        let support = self.support(node)?;
        let scope = walk.context().len();
        self.spend(1 + support.len())?;
        let index = |&variable: &Ref| (scope as u32 - 1).wrapping_sub(self.heap.word(variable));
        Ok((node, support.iter().map(index).collect()))
    }
}

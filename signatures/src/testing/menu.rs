//! The operators that a case can choose from, and their operations.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use soas_families::Sort;

use crate::{Operation, Operator, Signature};

/// The weight that a [`Menu`] divides up for each unit of share.
pub const SHARE: usize = 10_000;

/// How much of the weight goes to each kind of operator, however many of a kind there are.
#[derive(Clone, Copy)]
pub struct Shares {
    /// For those with no arguments.
    pub constants: usize,
    /// For those that have arguments and bind nothing.
    pub plain: usize,
    /// For those that bind.
    pub binders: usize,
    /// Whether an operator that makes its sort from the sort's parts has a chance even with no share.
    pub favours_constructors: bool,
}

/// Operators in six groups: constants, plain operators and binders; and of each kind, first those whose
/// sort starts with a constructor.
#[derive(Default)]
pub struct Menu([Vec<Producer>; Menu::GROUPS]);

/// An operator, with the sorts that the wanted result gives to some of its parameters.
pub struct Producer {
    operator: Operator,
    sorts: Vec<Option<Sort>>,
    /// Its operation, if there are no other parameters.
    only: OnceCell<Operation>,
    /// Its operations so far, by the sorts of the other parameters.
    operations: RefCell<FxHashMap<SmallVec<[Sort; 2]>, Operation>>,
}

/// The menus that the cases of one run have asked for, by sort.
#[derive(Default)]
pub struct Menus {
    all: OnceCell<Menu>,
    by_sort: RefCell<FxHashMap<Sort, Rc<Menu>>>,
}

impl Menus {
    /// All the operators of `signature`.
    pub fn all(&self, signature: &Signature) -> &Menu {
        self.all.get_or_init(|| Menu::new(signature, None))
    }

    /// The operators of `signature` that have an operation of `sort`.
    #[inline]
    pub fn of_sort(&self, signature: &Signature, sort: &Sort) -> Rc<Menu> {
        let mut known = self.by_sort.borrow_mut();
        match known.get(sort) {
            Some(menu) => menu.clone(),
            None => {
                known.entry(sort.clone()).or_insert(Menu::new(signature, Some(sort)).into()).clone()
            }
        }
    }
}

impl Menu {
    /// The number of groups. The first two are the constants.
    pub const GROUPS: usize = 6;

    fn new(signature: &Signature, sort: Option<&Sort>) -> Menu {
        let mut menu = Menu::default();
        for operator in signature.operators().iter().chain(signature.literals()) {
            let Some(sorts) = sort.map_or_else(
                || Some(vec![None; operator.parameters().len()]),
                |sort| operator.sorts_for(sort),
            ) else {
                continue;
            };
            let kind =
                usize::from(!operator.arguments().is_empty()) + usize::from(operator.binds());
            let group = 2 * kind + usize::from(operator.sort().constructor().is_none());
            let only = OnceCell::new();
            menu.0[group].push(Producer {
                operator: operator.clone(),
                sorts,
                only,
                operations: RefCell::default(),
            });
        }
        menu
    }

    /// For each group, how many operators it has and the weight of each.
    #[inline]
    pub fn weights(&self, shares: Shares) -> [(usize, usize); Menu::GROUPS] {
        let mut weights = [(0, 0); Menu::GROUPS];
        for (kind, share) in
            [shares.constants, shares.plain, shares.binders].into_iter().enumerate()
        {
            let (constructors, others) = (self.0[2 * kind].len(), self.0[2 * kind + 1].len());
            let each = (share * SHARE).div_ceil((constructors + others).max(1));
            weights[2 * kind] = (constructors, each + usize::from(shares.favours_constructors));
            weights[2 * kind + 1] = (others, each);
        }
        weights
    }

    /// The operator at this position of this group.
    #[inline]
    pub fn get(&self, (group, position): (usize, usize)) -> &Producer {
        &self.0[group][position]
    }
}

impl Producer {
    /// Its operation of the wanted sort, with `any()` for each parameter that this leaves open.
    #[inline]
    pub fn operation(&self, any: &mut dyn FnMut() -> Sort) -> Operation {
        if self.sorts.iter().all(Option::is_some) {
            return self.only.get_or_init(|| self.at(&[])).clone();
        }
        let open = self.sorts.iter().filter(|sort| sort.is_none()).map(|_| any()).collect();
        self.operations.borrow_mut().entry(open).or_insert_with_key(|open| self.at(open)).clone()
    }

    fn at(&self, open: &[Sort]) -> Operation {
        let mut open = open.iter();
        let sorts = self.sorts.iter().filter_map(|known| known.as_ref().or_else(|| open.next()));
        self.operator.at(sorts.cloned().collect()).expect("there is a sort for each parameter")
    }
}

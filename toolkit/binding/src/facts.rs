//! What is known of a type when the program is compiled.

use crate::variables::VariableKind;

/// The variables of one type.
#[derive(Debug)]
pub struct VariableSort {
    /// The type, with its module.
    pub path: &'static str,
    /// A hash of the path, since constants cannot compare `TypeId`s.
    pub(crate) id: u64,
    /// A number that is equal for sorts that share their names or indices.
    pub namespace: u64,
    /// Whether they are de Bruijn indices.
    pub is_indexed: bool,
}

impl VariableSort {
    /// The sort of the type at `path`, whose variables are `V`s.
    pub const fn new<V: VariableKind>(path: &'static str) -> VariableSort {
        // FNV-1a.
        let mut id = 0xcbf2_9ce4_8422_2325_u64;
        let mut rest = path.as_bytes();
        while let [byte, others @ ..] = rest {
            id = (id ^ *byte as u64).wrapping_mul(0x100_0000_01b3);
            rest = others;
        }
        VariableSort { path, id, namespace: id, is_indexed: V::IS_INDEX }
    }

    /// The same sort, with the names or indices of `other`.
    pub const fn sharing(self, other: &VariableSort) -> VariableSort {
        assert!(
            self.is_indexed == other.is_indexed,
            "names cannot be shared with de Bruijn indices; write just `#[soas(variable)]`"
        );
        VariableSort { namespace: other.namespace, ..self }
    }
}

/// The sorts that a type holds, not counting those inside other sorts.
#[derive(Clone, Copy)]
enum Sorts {
    None,
    One(&'static VariableSort),
    Several,
}

impl Sorts {
    const fn and(self, other: Sorts) -> Sorts {
        match (self, other) {
            (Sorts::None, only) | (only, Sorts::None) => only,
            (Sorts::One(a), Sorts::One(b)) if a.id == b.id => self,
            _ => Sorts::Several,
        }
    }
}

/// What a type holds.
#[derive(Clone, Copy)]
pub struct Facts {
    sorts: Sorts,
    /// Whether it has names in standard containers, which bind if its field is marked.
    pub has_names: bool,
    /// Whether it is a pattern: it has marked binders, but not their scope.
    pub has_binders: bool,
    /// Whether some of those have no name, and leave their sort to the scope.
    pub has_nameless: bool,
    /// Whether it holds tuples whose binders are just in their first parts.
    pub has_arms: bool,
}

impl Facts {
    /// The facts of plain data.
    pub const DATA: Facts = Facts {
        sorts: Sorts::None,
        has_names: false,
        has_binders: false,
        has_nameless: false,
        has_arms: false,
    };
    /// The facts of a name.
    pub const NAME: Facts = Facts { has_names: true, ..Facts::DATA };

    /// The facts of a type with variables.
    pub const fn of_sort(sort: &'static VariableSort) -> Facts {
        Facts { sorts: Sorts::One(sort), ..Facts::DATA }
    }

    /// The facts of a derived type that has no variables.
    pub const fn of_node(has_binders: bool, has_nameless: bool) -> Facts {
        Facts { has_binders, has_nameless, ..Facts::DATA }
    }

    /// Adds a field of a derived type, whose binders count if they are `exported`.
    pub const fn with_field(self, field: Facts, exported: bool) -> Facts {
        let binders = Facts::of_node(exported && field.has_binders, exported && field.has_nameless);
        self.and(Facts { sorts: field.sorts, ..binders })
    }

    /// The facts of a container or a tuple of these parts.
    pub const fn of_parts(parts: &[Facts]) -> Facts {
        match parts {
            [] => Facts::DATA,
            [only] => *only,
            [first, rest @ ..] => {
                let rest = Facts::of_parts(rest);
                Facts {
                    has_arms: (first.has_names || first.has_binders) && !rest.has_binders,
                    ..first.and(rest)
                }
            }
        }
    }

    const fn and(self, other: Facts) -> Facts {
        Facts {
            sorts: self.sorts.and(other.sorts),
            has_names: self.has_names || other.has_names,
            has_binders: self.has_binders || other.has_binders,
            has_nameless: self.has_nameless || other.has_nameless,
            has_arms: false,
        }
    }

    /// The sort of its trees, if they have just one.
    pub const fn only_sort(self) -> Option<&'static VariableSort> {
        if let Sorts::One(sort) = self.sorts { Some(sort) } else { None }
    }

    /// Whether its trees are of `sort`, and of no other.
    pub(crate) const fn is_of(self, sort: &VariableSort) -> bool {
        matches!(self.only_sort(), Some(only) if only.id == sort.id)
    }
}

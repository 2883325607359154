//! What the attributes of a type mean, and the misuses that show in its own text.
//!
//! In `Let(#[soas(binder)] Pattern, Box<Expr>, #[soas(scope)] Box<Expr>)`, field 2 *sees* field 0, and the
//! others see nothing. The variant `Name(#[soas(binder)] String)` of `Pattern` has no scope, so it *exports*
//! its binder, to be seen wherever the whole pattern is.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::spanned::Spanned;
use syn::{Data, DeriveInput, Error, Fields, Ident, Member, Result, Type};

use crate::attributes::{Marks, ON_A_FIELD, ON_A_STRUCT, ON_A_VARIANT};

/// An enum, or a struct as an enum of one variant.
pub struct Shape<'a> {
    pub name: &'a Ident,
    pub variants: Vec<Variant<'a>>,
    pub is_struct: bool,
}

pub struct Variant<'a> {
    pub name: &'a Ident,
    /// `Self` or `Self::Name`.
    pub path: TokenStream,
    pub marks: Marks,
    pub fields: Vec<Field<'a>>,
}

pub struct Field<'a> {
    pub member: Member,
    pub ty: &'a Type,
    pub marks: Marks,
    /// The positions of the fields whose binders it is in the scope of.
    pub sees: Vec<usize>,
}

impl<'a> Shape<'a> {
    pub fn of(input: &'a DeriveInput) -> Result<Shape<'a>> {
        let variants = match &input.data {
            Data::Struct(data) => {
                let marks = Marks::read(&input.attrs, "struct", ON_A_STRUCT)?;
                vec![Variant::new(&input.ident, quote!(Self), marks, &data.fields)?]
            }
            Data::Enum(data) => {
                let mut variants = vec![];
                for syn::Variant { attrs, ident, fields, .. } in &data.variants {
                    let marks = Marks::read(attrs, "variant", ON_A_VARIANT)?;
                    variants.push(Variant::new(ident, quote!(Self::#ident), marks, fields)?);
                }
                variants
            }
            Data::Union(_) => {
                return Err(Error::new(input.ident.span(), "use an enum or a struct"));
            }
        };
        let is_struct = matches!(input.data, Data::Struct(_));
        let shape = Shape { name: &input.ident, variants, is_struct };
        shape.check()?;
        Ok(shape)
    }

    fn check(&self) -> Result<()> {
        let mut variables = self.variants.iter().filter_map(|v| v.marks.find("variable"));
        let is_sort = variables.next().is_some();
        let is_pattern = self.variants.iter().any(|variant| variant.exported_binder().is_some());
        if let Some(idle) =
            self.variants.iter().find_map(|variant| variant.idle_binder(is_pattern && !is_sort))
        {
            let message = "this binds in no other field; name it in a `scope`, or add `export` if it binds \
                           further out, as an item does in a block";
            return Err(Error::new(idle.span(), message));
        }
        if !is_sort {
            return Ok(());
        }
        if let Some(second) = variables.next() {
            let message = "a type has one `variable` variant; give another sort of variable a type \
                           of its own, or remove this mark to have it compared as data";
            return Err(Error::new(second, message));
        }
        match self.variants.iter().find_map(Variant::exported_binder) {
            Some(binder) => Err(Error::new(
                binder,
                "a type with variables cannot hand a binder outwards; mark the fields that it binds in with `#[soas(scope)]`",
            )),
            None => Ok(()),
        }
    }

    /// The position of the variant that is a variable, that variant, and the field with its name or index.
    pub fn variable(&self) -> Option<(usize, &Variant<'a>, &Field<'a>)> {
        let position = self.variants.iter().position(|variant| variant.marks.has("variable"))?;
        let variant = &self.variants[position];
        Some((position, variant, variant.parts().next()?))
    }

    /// Whether the binders of `variant` have their scope in it, as they must in a type with variables.
    pub fn keeps_binders(&self, variant: &Variant) -> bool {
        variant.has_scope() || self.variable().is_some()
    }

    /// The one field that counts, if this is a struct that only adds something like a span to it.
    pub fn wrapped(&self) -> Option<&Field<'a>> {
        let variant = self.variants.first()?;
        if !self.is_struct || !variant.marks.is_empty() {
            return None;
        }
        let mut counted = variant.fields.iter().filter(|field| !field.marks.has("ignore"));
        let only = counted.next()?;
        if counted.next().is_some() || !only.marks.is_empty() {
            return None;
        }
        let is_many = ["Vec", "Option", "BTreeMap", "(", "["].iter().any(|w| only.has_in_type(w));
        if is_many { None } else { Some(only) }
    }
}

impl<'a> Variant<'a> {
    fn new(name: &'a Ident, path: TokenStream, marks: Marks, fields: &'a Fields) -> Result<Self> {
        let mut variant = Variant { name, path, marks, fields: vec![] };
        for (field, member) in fields.iter().zip(fields.members()) {
            let marks = Marks::read(&field.attrs, "field", ON_A_FIELD)?;
            let field = Field { member, ty: &field.ty, marks, sees: vec![] };
            field.check()?;
            variant.fields.push(field);
        }
        variant.marks.goes_only_with("variable", &[])?;
        variant.check_variable()?;
        variant.check_scopes()?;
        for position in 0..variant.fields.len() {
            variant.fields[position].sees = variant.binders_seen_by(&variant.fields[position])?;
        }
        Ok(variant)
    }

    /// The fields that may hold variables or binders.
    pub fn parts(&self) -> impl Iterator<Item = &Field<'a>> {
        self.fields.iter().filter(|field| field.is_part())
    }

    /// Whether its binders have their scope in it. If not, it is a pattern, and hands them outwards.
    pub fn has_scope(&self) -> bool {
        self.fields.iter().any(|field| field.marks.has("scope") || field.marks.has("sequential"))
    }

    /// The mark of a binder that has its scope further out.
    pub fn exported_binder(&self) -> Option<Span> {
        let marked = self.fields.iter().find(|field| self.exports(field) && field.is_binder());
        self.marks.find("binder").or(marked.map(Field::span))
    }

    /// Whether any binders in `field` have a scope further out.
    pub fn exports(&self, field: &Field) -> bool {
        !self.has_scope() || field.marks.has("export")
    }

    /// A binder that no field sees. If `among_patterns`, a field that sees itself does not count.
    fn idle_binder(&self, among_patterns: bool) -> Option<&Field<'a>> {
        for (position, field) in self.fields.iter().enumerate() {
            if !field.is_binder() || field.marks.has("sequential") || self.exports(field) {
                continue;
            }
            let is_seen = self.fields.iter().enumerate().any(|(viewer, other)| {
                other.sees.contains(&position) && (viewer != position || !among_patterns)
            });
            if !is_seen {
                return Some(field);
            }
        }
        None
    }

    fn check_variable(&self) -> Result<()> {
        let Some(mark) = self.marks.find("variable") else { return Ok(()) };
        let mut counted = self.fields.iter().filter(|field| !field.marks.has("ignore"));
        let message = "a variable has one unmarked field, its name or index; mark a span with `#[soas(ignore)]`, and move any subtrees to another variant";
        let span = match (counted.next(), counted.next()) {
            (Some(only), None) if only.marks.is_empty() => return Ok(()),
            (_, Some(second)) => second.span(),
            (Some(marked), None) => marked.span(),
            (None, None) => mark,
        };
        Err(Error::new(span, message))
    }

    fn check_scopes(&self) -> Result<()> {
        if self.has_scope()
            && let Some(mark) = self.marks.find("binder")
        {
            let message = "this marks a pattern that binds one de Bruijn index; move it to the field with the name";
            return Err(Error::new(mark, message));
        }
        // In `Case(e, x, left, y, right)`, either scope could be meant to see either binder.
        let is_vague = |field: &&Field| field.marks.has("scope") && field.marks.seen.is_none();
        if self.alternates()
            && let Some(vague) = self.fields.iter().find(is_vague)
        {
            let first = self.fields.iter().find(|field| field.is_binder());
            let example = first.map(|field| &field.member).to_token_stream();
            let message = format!(
                "binders and scopes alternate here, so say which binders each scope has, as in `#[soas(scope({example}))]`"
            );
            return Err(Error::new(vague.span(), message));
        }
        Ok(())
    }

    /// Whether it has a binder, a scope, a binder and a scope, in that order.
    fn alternates(&self) -> bool {
        let is_scope = |field: &Field| !field.is_binder() && field.marks.has("scope");
        // Each search goes on from where the last one stopped.
        let mut rest = self.fields.iter();
        rest.any(Field::is_binder)
            && rest.any(is_scope)
            && rest.any(Field::is_binder)
            && rest.any(is_scope)
    }

    fn binders_seen_by(&self, field: &Field) -> Result<Vec<usize>> {
        if !field.marks.has("scope") {
            return Ok(vec![]);
        }
        let mut binders =
            Vec::from_iter((0..self.fields.len()).filter(|&i| self.fields[i].is_binder()));
        if !binders.is_empty()
            && (field.marks.has("binds") || !field.is_binder() && field.marks.sort.is_some())
        {
            let message = "another field says what this scope binds; write just `#[soas(scope)]`, and give the sort there";
            return Err(Error::new(field.span(), message));
        }
        if let Some(seen) = &field.marks.seen {
            let is_binder =
                |member: &&Member| binders.iter().any(|&i| self.fields[i].member == **member);
            if let Some(other) = seen.iter().find(|member| !is_binder(member)) {
                return Err(Error::new(
                    other.span(),
                    "name a field that is marked `#[soas(binder)]`",
                ));
            }
            binders.retain(|&i| seen.contains(&self.fields[i].member));
        }
        Ok(binders)
    }
}

impl Field<'_> {
    fn check(&self) -> Result<()> {
        let marks = &self.marks;
        marks.goes_only_with("data", &["examples"])?;
        marks.goes_only_with("ignore", &["examples"])?;
        marks.goes_only_with("arms", &["scope"])?;
        marks.goes_only_with("sequential", &["binder", "export"])?;
        marks.goes_only_with("count", &["scope", "export"])?;
        let message = if marks.has("examples") && self.is_part() {
            "`examples` goes with `data` or `ignore`, as in `#[soas(data, examples = […])]`"
        } else if marks.has("binds") && !marks.has("scope") {
            "`binds` goes with `scope`, as in `#[soas(scope, binds = 2)]`"
        } else if marks.has("export") && !self.is_binder() {
            "`export` goes with `binder`, as in `#[soas(binder, export)]`"
        } else if marks.has("arms") && !self.has_in_type("(") {
            "`arms` is for tuples, as in `Vec<(Pattern, Expr)>`; in a struct, mark the fields with `binder` and `scope`"
        } else {
            return Ok(());
        };
        Err(Error::new(self.span(), message))
    }

    pub fn span(&self) -> Span {
        self.ty.span()
    }

    /// Whether it may hold variables or binders.
    pub fn is_part(&self) -> bool {
        !self.marks.has("data") && !self.marks.has("ignore")
    }

    pub fn is_binder(&self) -> bool {
        ["binder", "sequential", "count"].iter().any(|word| self.marks.has(word))
    }

    /// How many de Bruijn indices it binds by itself, as a scope with no binder beside it.
    pub fn nameless_binders(&self) -> Option<usize> {
        let is_alone = self.marks.has("scope") && self.sees.is_empty() && self.marks.seen.is_none();
        is_alone.then(|| self.marks.binds.unwrap_or(1))
    }

    /// Whether its type is written with `word`, which is a name or an opening bracket.
    pub fn has_in_type(&self, word: &str) -> bool {
        fn has(tokens: TokenStream, word: &str) -> bool {
            tokens.into_iter().any(|token| match token {
                TokenTree::Group(group) => {
                    let bracket = match group.delimiter() {
                        proc_macro2::Delimiter::Parenthesis => "(",
                        proc_macro2::Delimiter::Bracket => "[",
                        _ => "",
                    };
                    bracket == word || has(group.stream(), word)
                }
                TokenTree::Ident(name) => name == word,
                _ => false,
            })
        }
        has(self.ty.to_token_stream(), word)
    }
}

//! The code of the walks over a value, which are methods of `Part` in `soas-binding`.
//!
//! | walk | what it does |
//! |---|---|
//! | `visit` | tells the walker all that is in the value |
//! | `map` | rebuilds it with the walker's changes; `None` means no change, so that nothing is copied |
//! | `binders` | lists the binders that it *exports*, as a pattern does, to a scope outside it |
//! | `duplicate` | clones it |
//! | `build` | makes a value from the walker's choices, for tests |
//!
//! A *part* is a field that may hold variables or binders: one not marked `data` or `ignore`. A *wrapper*
//! is a struct that only adds something like a span to one part, and is no node of its own. A `Role` is
//! handed down each walk, since a `String` cannot know whether it is a variable, a binder or plain text.
//!
//! With paths left out, this is `visit` for `Lam(#[soas(binder)] String, #[soas(scope)] Box<Expr>)`, if that
//! is variant 1 of a type with variables:
//!
//! ```text
//! walker.open::<Self>(1, role);
//! visit(field0, Role::Binder(SORT), walker);
//! binders(field0, Role::Binder(SORT), &mut |binder| walker.enter(binder));
//! visit(field1, Role::Plain, walker);
//! binders(field0, Role::Binder(SORT), &mut |binder| walker.leave(binder));
//! walker.close();
//! ```

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use crate::facts::bound_sort;
use crate::shape::{Field, Shape, Variant};

/// A name that none of the user's can meet.
fn local(name: &str) -> Ident {
    Ident::new(name, Span::mixed_site())
}

/// The name of the field at `position`, or with `new_`, of what `map` made of it.
fn field_name(prefix: &str, position: usize) -> Ident {
    format_ident!("{prefix}field{position}", span = Span::mixed_site())
}

/// The walks of one variant.
struct Walks<'a> {
    shape: &'a Shape<'a>,
    variant: &'a Variant<'a>,
    number: usize,
    /// The arguments of the methods.
    role: Ident,
    walker: Ident,
}

/// The methods of `Part` that walk.
pub fn methods(shape: &Shape) -> TokenStream {
    let role = local("role");
    let walker = local("walker");
    let mut all = vec![];
    for (number, variant) in shape.variants.iter().enumerate() {
        all.push(Walks { shape, variant, number, role: role.clone(), walker: walker.clone() });
    }
    let by_variant = |body: fn(&Walks) -> TokenStream| {
        let patterns = all.iter().map(Walks::pattern);
        let bodies = all.iter().map(body);
        quote!(match *self { #(#patterns => { #bodies })* })
    };
    let visit = by_variant(|walks| walks.visit());
    let map = by_variant(|walks| walks.map());
    let binders = by_variant(|walks| walks.binders());
    let duplicate = by_variant(|walks| walks.duplicate());
    let numbers = 0..all.len();
    let built = all.iter().map(Walks::build);
    let value = local("value");
    let build = match shape.wrapped() {
        Some(_) => quote!(::core::option::Option::Some(#(#built)*)),
        None => quote! {
            let #value = match #walker.open(<Self as __soas::Node>::node_type(), #role)? {
                #(#numbers => #built,)*
                _ => return ::core::option::Option::None,
            };
            #walker.close();
            ::core::option::Option::Some(#value)
        },
    };
    // With these inlined, the recursion goes from pointer to pointer, with one call for each node.
    let inline = quote!(#[cfg_attr(not(debug_assertions), inline(always))]);
    let part = quote!(__soas);
    let role = quote!(#role: __soas::Role);
    // Mentioning `CHECKS` makes the compiler evaluate it, and so refuse marks that do not fit their fields.
    quote! {
        #inline
        fn visit<'soas>(&'soas self, #role, #walker: &mut impl #part::Visitor<'soas>) {
            let () = <Self as #part::Part>::CHECKS;
            #visit
        }

        #inline
        fn map<'soas>(&'soas self, #role, #walker: &mut impl #part::Mapper<'soas>) -> ::core::option::Option<Self> {
            let () = <Self as #part::Part>::CHECKS;
            #map
        }

        #[inline]
        fn binders<'soas>(&'soas self, #role, #walker: &mut impl FnMut(#part::Binder<'soas>)) {
            #binders
        }

        fn duplicate(&self) -> Self {
            #duplicate
        }

        fn build(#role, #walker: &mut dyn #part::Source) -> ::core::option::Option<Self> {
            #build
        }
    }
}

impl<'a> Walks<'a> {
    fn fields(&self) -> impl Iterator<Item = (usize, Ident, &'a Field<'a>)> {
        let fields = self.variant.fields.iter().enumerate();
        fields.map(|(position, field)| (position, field_name("", position), field))
    }

    /// The variant with `each(position, name, field)` in its fields.
    fn with_fields(&self, each: impl Fn(usize, Ident, &Field) -> TokenStream) -> TokenStream {
        let path = &self.variant.path;
        let members = self.variant.fields.iter().map(|field| &field.member);
        let values = self.fields().map(|(position, name, field)| each(position, name, field));
        quote!(#path { #(#members: #values),* })
    }

    fn pattern(&self) -> TokenStream {
        self.with_fields(|_, name, _| quote!(ref #name))
    }

    /// The `Role` of the names in `field`: whether they are variables, binders or neither.
    fn role_of(&self, field: &Field) -> TokenStream {
        let role = &self.role;
        // If not, the variant is a pattern: whether its names bind depends on the role that it is given.
        let keeps_binders = self.shape.keeps_binders(self.variant);
        if self.shape.wrapped().is_some() {
            quote!(#role)
        } else if self.variant.marks.has("variable") {
            quote!(__soas::Role::Variable(<Self as __soas::HasVariables>::SORT))
        } else if field.marks.has("arms") {
            // As in `Vec<(Pattern, Expr)>`, where the first of each tuple binds in the rest.
            let sort = bound_sort(self.shape, self.variant, field);
            quote!(__soas::Role::Arms(#sort))
        } else if field.marks.has("count") {
            quote!(__soas::Role::Count)
        } else if field.is_binder() && keeps_binders {
            let sort = bound_sort(self.shape, self.variant, field);
            quote!(__soas::Role::Binder(#sort))
        } else if field.is_binder() {
            self.exported_role(field.marks.sort.as_ref())
        } else if keeps_binders {
            quote!(__soas::Role::Plain)
        } else {
            quote!(#role.unmarked())
        }
    }

    /// The role of a binder in a pattern, which may have a `sort` of its own.
    fn exported_role(&self, sort: Option<&syn::Type>) -> TokenStream {
        let role = &self.role;
        match sort {
            Some(sort) => quote!(#role.marked_as(<#sort as __soas::HasVariables>::SORT)),
            None => quote!(#role.marked()),
        }
    }

    /// Calls `each` on the binders of the field at `position`.
    fn for_binders_of(&self, position: usize, each: &TokenStream) -> TokenStream {
        let name = field_name("", position);
        let field = &self.variant.fields[position];
        if !field.marks.has("count") {
            let role = self.role_of(field);
            return quote_spanned!(field.span()=> __soas::Part::binders(#name, #role, #each););
        }
        // The field is a number, which says how many de Bruijn indices are bound.
        let role = if self.variant.has_scope() {
            let sort = bound_sort(self.shape, self.variant, field);
            quote!(__soas::Role::Binder(#sort))
        } else {
            self.exported_role(field.marks.sort.as_ref())
        };
        quote_spanned!(field.span()=> #role.bind_nameless(__soas::Count::count(#name), #each);)
    }

    /// `statement`, between entering and leaving the binders that `field` sees.
    fn in_scope(&self, field: &Field, statement: TokenStream) -> TokenStream {
        let enter = self.for_binders_seen_by(field, quote!(enter));
        let leave = self.for_binders_seen_by(field, quote!(leave));
        quote!(#enter #statement #leave)
    }

    /// Calls the walker's `method` on each binder that `field` sees.
    fn for_binders_seen_by(&self, field: &Field, method: TokenStream) -> TokenStream {
        let walker = &self.walker;
        let binder = local("binder");
        let each = quote!(&mut |#binder| #walker.#method(#binder));
        let mut statements = TokenStream::new();
        if let Some(count) = field.nameless_binders() {
            let sort = bound_sort(self.shape, self.variant, field);
            statements.extend(quote!(__soas::Role::Binder(#sort).bind_nameless(#count, #each);));
        }
        for &position in &field.sees {
            statements.extend(self.for_binders_of(position, &each));
        }
        statements
    }

    /// A call of `visit` or `map` on a field.
    fn walk(&self, method: &str, name: &Ident, field: &Field) -> TokenStream {
        let role = self.role_of(field);
        let walker = &self.walker;
        // In a `sequential` list, each element is in the scope of the binders before it.
        let is_sequential = field.marks.has("sequential");
        let owner = if is_sequential { quote!(Sequence) } else { quote!(Part) };
        let suffix = if is_sequential { "_in_sequence" } else { "" };
        let method = format_ident!("{method}{suffix}");
        quote_spanned!(field.span()=> __soas::#owner::#method(#name, #role, #walker))
    }

    fn visit(&self) -> TokenStream {
        let Walks { role, walker, number, .. } = self;
        let mut fields = vec![];
        for (_, name, field) in self.fields() {
            if field.is_part() {
                let call = self.walk("visit", &name, field);
                fields.push(self.in_scope(field, quote!(#call;)));
            } else if field.marks.has("data") {
                let ty = field.ty;
                let value = local("value");
                let examples = examples(field);
                let datum = quote_spanned! {field.span()=>
                    __soas::Datum::new::<#ty>(#name, |#value| __soas::Datum::position::<#ty>(#value, #examples))
                };
                fields.push(quote!(#walker.datum(#datum);));
            }
        }
        match self.shape.wrapped() {
            Some(_) => quote!(#(#fields)*),
            None => quote!(#walker.open::<Self>(#number, #role); #(#fields)* #walker.close();),
        }
    }

    fn map(&self) -> TokenStream {
        let mut mapped = vec![];
        let mut new_fields = vec![];
        for (position, name, field) in self.fields() {
            if field.is_part() {
                let new = field_name("new_", position);
                let call = self.walk("map", &name, field);
                mapped.push(self.in_scope(field, quote!(let #new = #call;)));
                new_fields.push(new);
            }
        }
        let rebuilt = self.with_fields(|position, name, field| {
            if field.is_part() {
                let new = field_name("new_", position);
                quote!(__soas::or_old(#new, #name))
            } else {
                copy(&name, field)
            }
        });
        let walker = &self.walker;
        let image = local("image");
        let may_be_a_variable =
            self.variant.marks.has("variable") || self.shape.wrapped().is_some();
        let replace = if may_be_a_variable {
            quote! {
                if let #image @ ::core::option::Option::Some(_) = #walker.replace(self) {
                    return #image;
                }
            }
        } else {
            quote!()
        };
        // The `true` keeps the condition well formed for a variant with no parts.
        quote! {
            #replace
            #(#mapped)*
            if true #(&& #new_fields.is_none())* {
                return ::core::option::Option::None;
            }
            ::core::option::Option::Some(#rebuilt)
        }
    }

    fn binders(&self) -> TokenStream {
        // A type with variables exports nothing: `shape` refuses one that tries.
        if self.shape.variable().is_some() {
            return quote!();
        }
        let Walks { role, walker, .. } = self;
        let mut statements = vec![];
        if self.variant.marks.has("binder") {
            let role = self.exported_role(self.variant.marks.sort.as_ref());
            statements.push(quote!(#role.bind_nameless(1, #walker);));
        }
        for (position, _, field) in self.fields() {
            if field.is_part() && self.variant.exports(field) {
                statements.push(self.for_binders_of(position, &quote!(#walker)));
            }
        }
        quote!(if #role.is_in_a_binder() { #(#statements)* })
    }

    fn duplicate(&self) -> TokenStream {
        self.with_fields(|_, name, field| copy(&name, field))
    }

    fn build(&self) -> TokenStream {
        let source = &self.walker;
        self.with_fields(|_, _, field| {
            let ty = field.ty;
            if field.is_part() {
                let role = self.role_of(field);
                quote_spanned!(field.span()=> <#ty as __soas::Part>::build(#role, #source)?)
            } else {
                let examples = examples(field);
                let is_compared = field.marks.has("data");
                quote!(__soas::one_of::<#ty>(#examples, #is_compared, #source)?)
            }
        })
    }
}

/// A copy of a field, which for a tree must not overflow the stack as `clone` would.
fn copy(name: &Ident, field: &Field) -> TokenStream {
    let ty = field.ty;
    if field.is_part() {
        quote_spanned!(field.span()=> <#ty as __soas::Part>::duplicate(#name))
    } else {
        quote_spanned!(field.span()=> <#ty as ::core::clone::Clone>::clone(#name))
    }
}

/// The values that tests give a field: those that were listed or, if it is ignored, its default.
/// One value of data would leave most of the user's code untested, with nothing to say so.
fn examples(field: &Field) -> TokenStream {
    let ty = field.ty;
    match &field.marks.examples {
        Some(listed) => quote!(::std::vec::Vec::from(#listed)),
        None if field.marks.has("data") => quote!(::std::vec::Vec::new()),
        // A macro cannot see whether a type has a default, so method resolution picks one of two traits.
        None => quote!({
            use __soas::{WithDefault as _, WithoutDefault as _};
            (&__soas::Probe::<#ty>::NEW).examples()
        }),
    }
}

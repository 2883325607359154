//! The walks over a value: `visit`, `map`, `binders`, `duplicate` and `build`.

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
    let (role, walker) = (local("role"), local("walker"));
    let all = Vec::from_iter(shape.variants.iter().enumerate().map(|(number, variant)| Walks {
        shape,
        variant,
        number,
        role: role.clone(),
        walker: walker.clone(),
    }));
    let by_variant = |body: fn(&Walks) -> TokenStream| {
        let (patterns, bodies) = (all.iter().map(Walks::pattern), all.iter().map(body));
        quote!(match *self { #(#patterns => { #bodies })* })
    };
    let [visit, map, binders, duplicate] = [
        by_variant(|walks| walks.visit()),
        by_variant(|walks| walks.map()),
        by_variant(|walks| walks.binders()),
        by_variant(|walks| walks.duplicate()),
    ];
    let (numbers, built) = (0..all.len(), all.iter().map(Walks::build));
    let value = local("value");
    let build = match shape.wrapped() {
        Some(_) => quote!(::core::option::Option::Some(#(#built)*)),
        None => quote! {
            let #value = match #walker.open(<Self as ::soas::derived::Node>::node_type(), #role)? {
                #(#numbers => #built,)*
                _ => return ::core::option::Option::None,
            };
            #walker.close();
            ::core::option::Option::Some(#value)
        },
    };
    // The recursion then goes from pointer to pointer, with one call for each node.
    let inline = quote!(#[cfg_attr(not(debug_assertions), inline(always))]);
    let (part, role) = (quote!(::soas::derived), quote!(#role: ::soas::derived::Role));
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
    fn literal(&self, each: impl Fn(usize, Ident, &Field) -> TokenStream) -> TokenStream {
        let (path, members) = (&self.variant.path, self.variant.fields.iter().map(|f| &f.member));
        let values = self.fields().map(|(position, name, field)| each(position, name, field));
        quote!(#path { #(#members: #values),* })
    }

    fn pattern(&self) -> TokenStream {
        self.literal(|_, name, _| quote!(ref #name))
    }

    /// What the names in `field` are.
    fn role_of(&self, field: &Field) -> TokenStream {
        let (role, sort) = (&self.role, || bound_sort(self.shape, self.variant, field));
        let own = |name: &str| {
            let (name, sort) = (format_ident!("{name}"), sort());
            quote!(::soas::derived::Role::#name(#sort))
        };
        let is_owner = self.variant.has_scope() || self.shape.variable().is_some();
        if self.shape.wrapped().is_some() {
            quote!(#role)
        } else if self.variant.marks.has("variable") {
            quote!(::soas::derived::Role::Variable(<Self as ::soas::derived::HasVariables>::SORT))
        } else if field.marks.has("arms") {
            own("Arms")
        } else if field.marks.has("count") {
            quote!(::soas::derived::Role::Count)
        } else if field.is_binder() {
            if is_owner { own("Binder") } else { self.exported(field.marks.sort.as_ref()) }
        } else if is_owner {
            quote!(::soas::derived::Role::Plain)
        } else {
            quote!(#role.unmarked())
        }
    }

    /// The role of a binder in a pattern, which may have a `sort` of its own.
    fn exported(&self, sort: Option<&syn::Type>) -> TokenStream {
        let role = &self.role;
        match sort {
            Some(sort) => quote!(#role.marked_as(<#sort as ::soas::derived::HasVariables>::SORT)),
            None => quote!(#role.marked()),
        }
    }

    /// Calls `each` on the binders of the field at `position`.
    fn announce(&self, position: usize, each: &TokenStream) -> TokenStream {
        let (name, field) = (field_name("", position), &self.variant.fields[position]);
        if !field.marks.has("count") {
            let role = self.role_of(field);
            return quote_spanned!(field.span()=> ::soas::derived::Part::binders(#name, #role, #each););
        }
        let role = if self.variant.has_scope() {
            let sort = bound_sort(self.shape, self.variant, field);
            quote!(::soas::derived::Role::Binder(#sort))
        } else {
            self.exported(field.marks.sort.as_ref())
        };
        quote_spanned!(field.span()=> #role.bind_nameless(::soas::derived::Count::count(#name), #each);)
    }

    /// `statement`, between entering and leaving the binders that `field` sees.
    fn in_scope(&self, field: &Field, statement: TokenStream) -> TokenStream {
        let (walker, binder) = (&self.walker, local("binder"));
        let [enter, leave] = [quote!(enter), quote!(leave)].map(|method| {
            let each = quote!(&mut |#binder| #walker.#method(#binder));
            let nameless = field.nameless_binders().map(|count| {
                let sort = bound_sort(self.shape, self.variant, field);
                quote!(::soas::derived::Role::Binder(#sort).bind_nameless(#count, #each);)
            });
            let named = field.sees.iter().map(|&position| self.announce(position, &each));
            quote!(#nameless #(#named)*)
        });
        quote!(#enter #statement #leave)
    }

    /// A call of `visit` or `map` on a field.
    fn walk(&self, method: &str, name: &Ident, field: &Field) -> TokenStream {
        let (role, walker) = (self.role_of(field), &self.walker);
        let (owner, method) = match field.marks.has("sequential") {
            true => (quote!(Sequence), format_ident!("{method}_in_sequence")),
            false => (quote!(Part), format_ident!("{method}")),
        };
        quote_spanned!(field.span()=> ::soas::derived::#owner::#method(#name, #role, #walker))
    }

    fn visit(&self) -> TokenStream {
        let (role, walker, number) = (&self.role, &self.walker, self.number);
        let fields = self.fields().map(|(_, name, field)| {
            if field.is_part() {
                let call = self.walk("visit", &name, field);
                return self.in_scope(field, quote!(#call;));
            }
            let (ty, value, examples) = (field.ty, local("value"), examples(field));
            let datum = quote_spanned! {field.span()=>
                ::soas::derived::Datum::new::<#ty>(#name, |#value| ::soas::derived::Datum::position::<#ty>(#value, #examples))
            };
            if field.marks.has("data") { quote!(#walker.datum(#datum);) } else { quote!() }
        });
        match self.shape.wrapped() {
            Some(_) => quote!(#(#fields)*),
            None => quote!(#walker.open::<Self>(#number, #role); #(#fields)* #walker.close();),
        }
    }

    fn map(&self) -> TokenStream {
        let parts = || self.fields().filter(|(.., field)| field.is_part());
        let mapped = parts().map(|(position, name, field)| {
            let (new, call) = (field_name("new_", position), self.walk("map", &name, field));
            self.in_scope(field, quote!(let #new = #call;))
        });
        let new = parts().map(|(position, ..)| field_name("new_", position));
        let rebuilt = self.literal(|position, name, field| {
            let (new, copy) = (field_name("new_", position), copy(&name, field));
            if field.is_part() { quote!(::soas::derived::or_old(#new, #name)) } else { copy }
        });
        let (walker, image) = (&self.walker, local("image"));
        let may_be_a_variable =
            self.variant.marks.has("variable") || self.shape.wrapped().is_some();
        let replace = may_be_a_variable.then(|| {
            quote! {
                if let #image @ ::core::option::Option::Some(_) = #walker.replace(self) {
                    return #image;
                }
            }
        });
        quote! {
            #replace
            #(#mapped)*
            if true #(&& #new.is_none())* {
                return ::core::option::Option::None;
            }
            ::core::option::Option::Some(#rebuilt)
        }
    }

    fn binders(&self) -> TokenStream {
        if self.shape.variable().is_some() {
            return quote!();
        }
        let (role, walker) = (&self.role, &self.walker);
        let own = self.variant.marks.has("binder").then(|| {
            let role = self.exported(self.variant.marks.sort.as_ref());
            quote!(#role.bind_nameless(1, #walker);)
        });
        let is_exported = |field: &Field| field.is_part() && self.variant.exports(field);
        let parts = self.fields().filter(|(.., field)| is_exported(field));
        let inside = parts.map(|(position, ..)| self.announce(position, &quote!(#walker)));
        quote!(if #role.is_in_a_binder() { #own #(#inside)* })
    }

    fn duplicate(&self) -> TokenStream {
        self.literal(|_, name, field| copy(&name, field))
    }

    fn build(&self) -> TokenStream {
        let source = &self.walker;
        self.literal(|_, _, field| {
            let (ty, role, examples) = (field.ty, self.role_of(field), examples(field));
            match (field.is_part(), field.marks.has("data")) {
                (true, _) => quote_spanned!(field.span()=> <#ty as ::soas::derived::Part>::build(#role, #source)?),
                (_, is_compared) => quote!(::soas::derived::one_of::<#ty>(#examples, #is_compared, #source)?),
            }
        })
    }
}

/// A copy of a field, which for a tree must not overflow the stack as `clone` would.
fn copy(name: &Ident, field: &Field) -> TokenStream {
    let ty = field.ty;
    match field.is_part() {
        true => quote_spanned!(field.span()=> <#ty as ::soas::derived::Part>::duplicate(#name)),
        false => quote_spanned!(field.span()=> <#ty as ::core::clone::Clone>::clone(#name)),
    }
}

/// The values that tests give a field: those that were listed or, if it is ignored, its default.
/// One value of data would leave most of the user's code untested, with nothing to say so.
fn examples(field: &Field) -> TokenStream {
    let ty = field.ty;
    match &field.marks.examples {
        Some(listed) => quote!(::std::vec::Vec::from(#listed)),
        None if field.marks.has("data") => quote!(::std::vec::Vec::new()),
        None => quote!({
            use ::soas::derived::{WithDefault as _, WithoutDefault as _};
            (&::soas::derived::Probe::<#ty>::NEW).examples()
        }),
    }
}

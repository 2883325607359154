//! The constants of a type. A macro sees one type only, so what depends on others is left to the
//! compiler: which sort a binder binds, and whether the marks fit the fields' types.
//!
//! A constant cannot depend on itself, so the facts of a recursive type come in levels, each made from the
//! level before. With paths left out, `enum Pattern { Name(#[soas(binder)] String), Many(Vec<Pattern>) }` has:
//!
//! ```text
//! const FACTS: Facts = Facts::of_node(true, false);
//! const FACTS_1: Facts = Self::FACTS.with_field(<String>::FACTS, true).with_field(<Vec<Pattern>>::FACTS, true);
//! const FACTS_2: Facts = Self::FACTS.with_field(<String>::FACTS_1, true).with_field(<Vec<Pattern>>::FACTS_1, true);
//! ```

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

use crate::shape::{Field, Shape, Variant};

/// The constants of `Part` that look ever deeper into a type.
pub fn levels() -> [Ident; 5] {
    ["FACTS", "FACTS_1", "FACTS_2", "FACTS_3", "FACTS_4"]
        .map(|name| Ident::new(name, Span::call_site()))
}

/// The `Facts` of the field's type, at a level.
pub fn facts_at(field: &Field, level: &Ident) -> TokenStream {
    let ty = field.ty;
    quote_spanned!(field.span()=> <#ty as __soas::Part>::#level)
}

/// All that can be known of the field's type.
fn facts_of(field: &Field) -> TokenStream {
    let [.., deepest] = levels();
    facts_at(field, &deepest)
}

/// The sort that `field` binds, where `variant` has the scope of that binder.
pub fn bound_sort(shape: &Shape, variant: &Variant, field: &Field) -> TokenStream {
    if let Some(sort) = &field.marks.sort {
        return quote!(<#sort as __soas::HasVariables>::SORT);
    }
    if shape.variable().is_some() {
        return quote!(<Self as __soas::HasVariables>::SORT);
    }
    let is_scope = |other: &&Field| {
        if field.marks.has("arms") {
            other.member == field.member
        } else {
            other.marks.has("scope") || other.marks.has("sequential")
        }
    };
    let scopes = variant.fields.iter().filter(is_scope).map(facts_of);
    let words = ["sequential", "binder", "count", "arms"];
    let word = words.into_iter().find(|word| field.marks.has(word)).unwrap_or("scope");
    let message = format!("say which type's variables this binds, as in `#[soas({word} = Expr)]`");
    quote_spanned! {field.span()=>
        const {
            match __soas::Facts::of_parts(&[#(#scopes),*]).only_sort() {
                ::core::option::Option::Some(sort) => sort,
                ::core::option::Option::None => ::core::panic!(#message),
            }
        }
    }
}

/// The constants of `Part`, for a type that is no wrapper.
pub fn constants(shape: &Shape) -> TokenStream {
    let mut assertions = TokenStream::new();
    for variant in &shape.variants {
        for field in variant.parts() {
            assertions.extend(checks(shape, variant, field));
        }
    }
    let checks = quote!(const CHECKS: () = { #assertions };);
    if shape.variable().is_some() {
        return quote! {
            const FACTS: __soas::Facts =
                __soas::Facts::of_sort(<Self as __soas::HasVariables>::SORT);
            #checks
        };
    }
    let exports = shape.variants.iter().any(|variant| variant.exported_binder().is_some());
    let has_nameless = shape.variants.iter().any(exports_nameless);
    let levels = levels();
    let mut deeper = vec![];
    for (before, level) in levels.iter().zip(&levels[1..]) {
        let mut fields = vec![];
        for variant in &shape.variants {
            for field in variant.parts() {
                let facts = facts_at(field, before);
                let exported = variant.exports(field) && !field.marks.has("arms");
                fields.push(quote!(.with_field(#facts, #exported)));
            }
        }
        deeper.push(quote!(const #level: __soas::Facts = Self::FACTS #(#fields)*;));
    }
    quote! {
        const FACTS: __soas::Facts = __soas::Facts::of_node(#exports, #has_nameless);
        #(#deeper)*
        #checks
    }
}

/// Whether `variant` hands outwards a binder that has no name, and does not say its sort.
fn exports_nameless(variant: &Variant) -> bool {
    if variant.marks.has("binder") && variant.marks.sort.is_none() {
        return true;
    }
    !variant.has_scope()
        && variant.parts().any(|field| field.marks.has("count") && field.marks.sort.is_none())
}

/// Statements that stop the compiler, at `field`, if its marks do not fit its type.
fn checks(shape: &Shape, variant: &Variant, field: &Field) -> TokenStream {
    let facts = facts_of(field);
    let mut checks = vec![];
    let is_owner = shape.keeps_binders(variant);
    let binds_indices = field.marks.has("count") || field.nameless_binders().is_some();
    if binds_indices && (is_owner || field.marks.sort.is_some()) {
        let sort = bound_sort(shape, variant, field);
        let message = "these variables have names, so mark the field with the bound name or pattern with `#[soas(binder)]`";
        checks.push((quote!(#sort.is_indexed), message));
    }
    if field.marks.has("count") {
        let message = "this has names or patterns, which count themselves; write `#[soas(binder)]`";
        checks.push((quote!(!#facts.has_names && !#facts.has_binders), message));
    } else if field.marks.has("arms") {
        let message = "the binders of each tuple must be in its first part; otherwise use a struct, with \
                       `#[soas(binder)]` and `#[soas(scope)]`";
        checks.push((quote!(#facts.has_arms), message));
    } else if field.is_binder() {
        let message = "this binds nothing. A binder is a name, such as a `String`, or holds names that are marked \
                       `#[soas(binder)]`; where those have a scope of their own too, `#[soas(binder, export)]`. \
                       For a number of de Bruijn indices, write `#[soas(count)]`";
        checks.push((quote!(#facts.has_names || #facts.has_binders), message));
    } else if is_owner {
        let message = "this holds binders that have no scope. Mark it with `#[soas(binder)]` and their scope with \
                       `#[soas(scope)]`; for tuples such as `(Pattern, Expr)`, write `#[soas(arms)]`";
        checks.push((quote!(!#facts.has_binders), message));
    }
    if field.marks.has("arms") || field.is_binder() && is_owner {
        let sort = bound_sort(shape, variant, field);
        let message = "these variables have names, so in this pattern, move `#[soas(binder)]` from the variant to the field with the name";
        checks.push((quote!(#sort.is_indexed || !#facts.has_nameless), message));
    }
    let checks = checks.into_iter().map(
        |(holds, message)| quote_spanned!(field.span()=> if !(#holds) { ::core::panic!(#message) }),
    );
    quote!(#(#checks)*)
}

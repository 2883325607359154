//! The constants of a type. A macro sees one type only, so what depends on others is left to the
//! compiler: which sort a binder binds, and whether the marks fit the fields' types.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use crate::shape::{Field, Shape, Variant};

/// `Facts` of the field's type itself, or else of what is one level `inside` it too.
fn facts_of(field: &Field, inside: bool) -> TokenStream {
    let ty = field.ty;
    match inside {
        true => quote_spanned!(field.span()=> <#ty as ::soas::derived::Part>::FACTS_INSIDE),
        false => quote_spanned!(field.span()=> <#ty as ::soas::derived::Part>::FACTS),
    }
}

/// The sort that `field` binds, where `variant` has the scope of that binder.
pub fn bound_sort(shape: &Shape, variant: &Variant, field: &Field) -> TokenStream {
    if let Some(sort) = &field.marks.sort {
        return quote!(<#sort as ::soas::derived::HasVariables>::SORT);
    }
    if shape.variable().is_some() {
        return quote!(<Self as ::soas::derived::HasVariables>::SORT);
    }
    let is_scope = |other: &&Field| match field.marks.has("arms") {
        true => other.member == field.member,
        false => other.marks.has("scope") || other.marks.has("sequential"),
    };
    let [near, far] = [false, true].map(|inside| {
        Vec::from_iter(variant.fields.iter().filter(is_scope).map(|scope| facts_of(scope, inside)))
    });
    let words = ["sequential", "binder", "count", "arms"];
    let word = words.into_iter().find(|word| field.marks.has(word)).unwrap_or("scope");
    let message = format!("say which type's variables this binds, as in `#[soas({word} = Expr)]`");
    quote_spanned! {field.span()=>
        const {
            match ::soas::derived::Facts::only_sort(&[#(#near),*], &[#(#far),*]) {
                ::core::option::Option::Some(sort) => sort,
                ::core::option::Option::None => ::core::panic!(#message),
            }
        }
    }
}

/// The constants of `Part`, for a type that is no wrapper.
pub fn constants(shape: &Shape) -> TokenStream {
    let checks = shape
        .variants
        .iter()
        .flat_map(|variant| variant.parts().map(move |field| checks(shape, variant, field)));
    let checks = quote!(const CHECKS: () = { #(#checks)* };);
    if shape.variable().is_some() {
        return quote! {
            const FACTS: ::soas::derived::Facts =
                ::soas::derived::Facts::of_sort(<Self as ::soas::derived::HasVariables>::SORT);
            #checks
        };
    }
    let exports = shape.variants.iter().any(|variant| variant.exported_binder().is_some());
    let inside = shape.variants.iter().flat_map(|variant| {
        variant.parts().map(|field| {
            let (facts, is_open) =
                (facts_of(field, false), !variant.has_scope() && !field.marks.has("arms"));
            quote!(.with_field(#facts, #is_open))
        })
    });
    quote! {
        const FACTS: ::soas::derived::Facts = ::soas::derived::Facts::of_node(#exports);
        const FACTS_INSIDE: ::soas::derived::Facts = Self::FACTS #(#inside)*;
        #checks
    }
}

fn checks(shape: &Shape, variant: &Variant, field: &Field) -> TokenStream {
    let (facts, mut checks) = (facts_of(field, true), vec![]);
    let is_owner = variant.has_scope() || shape.variable().is_some();
    let sort = || bound_sort(shape, variant, field);
    if field.marks.has("count") || field.nameless_binders().is_some() {
        let message = "these variables have names, so mark the field with the bound name or pattern with `#[soas(binder)]`";
        let sort = is_owner.then(sort);
        checks.extend(sort.map(|sort| (quote!(#sort.is_indexed), message)));
    }
    if field.marks.has("arms") || field.is_binder() && !field.marks.has("count") {
        let message = "this binds nothing. Mark the names or the subpatterns in its type with `#[soas(binder)]`; \
                       for a number of de Bruijn indices, write `#[soas(count)]`";
        checks.push((quote!(#facts.has_names || #facts.has_binders), message));
        if variant.has_scope() || field.marks.has("arms") {
            let sort = sort();
            checks.push((quote!({ let _ = #sort; true }), ""));
        }
    } else if is_owner && !field.is_binder() {
        let message = "this holds binders that have no scope. Mark it with `#[soas(binder)]` and their scope with \
                       `#[soas(scope)]`; for tuples such as `(Pattern, Expr)`, write `#[soas(arms)]`";
        checks.push((quote!(!#facts.has_binders), message));
    }
    let checks = checks.into_iter().map(
        |(holds, message)| quote_spanned!(field.span()=> if !(#holds) { ::core::panic!(#message) }),
    );
    quote!(#(#checks)*)
}

//! The traits that a type gets.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Data, DeriveInput, Error, Generics, Result, parse_quote};

use crate::attributes::{Marks, ON_A_STRUCT, ON_AN_ENUM};
use crate::shape::{Field, Shape};
use crate::{bounds, facts, walks};

/// What wrappers and nodes implement differently.
struct Items {
    /// The items of `Part`, other than the walks.
    of_part: TokenStream,
    /// The implementations of other traits.
    other_traits: TokenStream,
}

pub fn derive(input: &DeriveInput) -> Result<TokenStream> {
    let name = &input.ident;
    if let Some(lifetime) = input.generics.lifetimes().next() {
        let message = "substitution makes new names, so a tree must own its parts; use `String` or `Rc<str>`, and `Box` or `Rc`";
        return Err(Error::new(lifetime.span(), message));
    }
    let marks = match input.data {
        Data::Struct(_) => Marks::read(&input.attrs, "struct", ON_A_STRUCT)?,
        _ => Marks::read(&input.attrs, "type", ON_AN_ENUM)?,
    };
    if marks.has("name") {
        marks.goes_only_with("name", &[])?;
        return Ok(quote_spanned!(name.span()=> __soas::impl_name!(#name);));
    }
    let shape = Shape::of(input)?;
    let generics = bounds::bounded(&input.generics, &shape);
    let Items { of_part, other_traits } = match shape.wrapped() {
        Some(field) => wrapper(&shape, &generics, field),
        None => node(&shape, &generics),
    };
    let walks = walks::methods(&shape);
    let part = implement(&shape, &generics, quote!(Part), quote!(#of_part #walks));
    let binding = implement(&shape, &generics, quote!(Derived), quote!());
    // A generic type is checked where it is used.
    let checks = if generics.params.is_empty() {
        quote!(const _: () = <#name as __soas::Part>::CHECKS;)
    } else {
        quote!()
    };
    Ok(quote!(#part #binding #other_traits #checks))
}

fn implement(
    shape: &Shape,
    generics: &Generics,
    name: TokenStream,
    items: TokenStream,
) -> TokenStream {
    let ty = shape.name;
    let (parameters, arguments, conditions) = generics.split_for_impl();
    quote! {
        #[automatically_derived]
        #[allow(unused, clippy::all, clippy::pedantic)]
        impl #parameters __soas::#name for #ty #arguments #conditions { #items }
    }
}

/// For a struct that is whatever its `field` is.
fn wrapper(shape: &Shape, generics: &Generics, field: &Field) -> Items {
    let ty = field.ty;
    let member = &field.member;
    let levels = facts::levels();
    let facts = levels.iter().map(|level| facts::facts_at(field, level));
    let of_part = quote! {
        #(const #levels: __soas::Facts = #facts;)*

        #[inline]
        fn reference(&self) -> ::core::option::Option<__soas::Reference<'_>> {
            __soas::Part::reference(&self.#member)
        }

        #[inline]
        fn inner_layer<SoasLayer: 'static>(&self) -> ::core::option::Option<&SoasLayer> {
            __soas::Part::layer(&self.#member)
        }
    };
    let inherit = |name: TokenStream, more: TokenStream| {
        // With `for`, a condition that never holds is no error.
        let mut generics = generics.clone();
        generics.make_where_clause().predicates.push(parse_quote!(for<'soas> #ty: __soas::#name));
        let variable = quote!(type Variable = <#ty as __soas::#name>::Variable;);
        implement(shape, &generics, name, quote!(#variable #more))
    };
    let sort = quote! {
        const SORT: &'static __soas::VariableSort = <#ty as __soas::HasVariables>::SORT;
    };
    let has_variables = inherit(quote!(HasVariables), sort);
    let identifier = inherit(quote!(Identifier), quote!());
    Items { of_part, other_traits: quote!(#has_variables #identifier) }
}

/// For a type that is no wrapper.
fn node(shape: &Shape, generics: &Generics) -> Items {
    let mut of_part = facts::constants(shape);
    let mut other_traits = quote!();
    let mut variable = quote!(::core::option::Option::None);
    if let Some((position, variant, field)) = shape.variable() {
        let path = &variant.path;
        let member = &field.member;
        let ty = field.ty;
        let name = shape.name.to_string();
        of_part.extend(quote! {
            #[inline]
            fn reference(&self) -> ::core::option::Option<__soas::Reference<'_>> {
                match self {
                    #path { #member: name, .. } => __soas::Part::reference(name),
                    _ => ::core::option::Option::None,
                }
            }
        });
        let shared = variant.marks.sort.as_ref().map(
            |other| quote_spanned!(other.span()=> .sharing(<#other as __soas::HasVariables>::SORT)),
        );
        let kind = quote_spanned!(field.span()=> <#ty as __soas::Identifier>::Variable);
        let sort = quote! {
            type Variable = #kind;
            const SORT: &'static __soas::VariableSort =
                &__soas::VariableSort::new::<#kind>(::core::concat!(::core::module_path!(), "::", #name)) #shared;
        };
        other_traits = implement(shape, generics, quote!(HasVariables), sort);
        variable =
            quote!(::core::option::Option::Some((#position, <Self as __soas::HasVariables>::SORT)));
    }
    let names = shape
        .variants
        .iter()
        .map(|v| if shape.is_struct { String::new() } else { v.name.to_string() });
    let node_type = quote! {
        fn node_type() -> __soas::NodeType {
            __soas::NodeType::of::<Self>(&[#(#names),*], #variable)
        }
    };
    other_traits.extend(implement(shape, generics, quote!(Node), node_type));
    Items { of_part, other_traits }
}

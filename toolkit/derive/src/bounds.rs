//! What a type parameter must implement follows from the fields that it stands in.

use syn::{GenericArgument, Generics, Ident, PathArguments, Type, parse_quote};

use crate::shape::Shape;

/// `generics` with the bounds that the fields of `shape` need.
pub fn bounded(generics: &Generics, shape: &Shape) -> Generics {
    let mut bounded = generics.clone();
    let predicates = &mut bounded.make_where_clause().predicates;
    for parameter in generics.type_params().map(|parameter| &parameter.ident) {
        predicates.push(parse_quote!(#parameter: 'static));
        for variant in &shape.variants {
            for field in &variant.fields {
                let ty = field.ty;
                if !field.has_in_type(&parameter.to_string()) {
                    continue;
                }
                if field.marks.has("data") {
                    predicates
                        .push(parse_quote!(#ty: ::core::clone::Clone + ::core::cmp::PartialEq));
                } else if field.marks.has("ignore") {
                    predicates.push(parse_quote!(#ty: ::core::clone::Clone));
                } else if variant.marks.has("variable") {
                    predicates.push(parse_quote!(#ty: __soas::Identifier));
                } else if holds(ty, parameter) {
                    predicates.push(parse_quote!(#parameter: __soas::Part));
                }
            }
        }
    }
    bounded
}

/// Whether `ty` is `parameter`, in any standard containers. A bound on any other type could be circular.
fn holds(ty: &Type, parameter: &Ident) -> bool {
    match ty {
        Type::Path(path) if path.path.is_ident(parameter) => true,
        Type::Path(path) => {
            let Some(last) = path.path.segments.last() else { return false };
            let PathArguments::AngleBracketed(inside) = &last.arguments else { return false };
            let containers = ["Box", "Rc", "Arc", "Vec", "Option", "BTreeMap"];
            if !containers.iter().any(|name| last.ident == name) {
                return false;
            }
            inside.args.iter().any(|argument| match argument {
                GenericArgument::Type(ty) => holds(ty, parameter),
                _ => false,
            })
        }
        Type::Tuple(tuple) => tuple.elems.iter().any(|ty| holds(ty, parameter)),
        Type::Group(group) => holds(&group.elem, parameter),
        Type::Paren(inside) => holds(&inside.elem, parameter),
        Type::Slice(slice) => holds(&slice.elem, parameter),
        _ => false,
    }
}

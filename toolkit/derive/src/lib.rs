//! `#[derive(Binding)]`. It only says where a type has its variables, binders and scopes; the
//! operations are written once, in `soas-ast`'s `binding`.
//!
//! | file | holds |
//! |---|---|
//! | `attributes` | reading `#[soas(…)]` |
//! | `shape` | what the attributes of a type mean, and the misuses that show in its own text |
//! | `facts` | constants, which let the compiler find the misuses that depend on other types |
//! | `walks` | the walks over a value |
//! | `bounds` | what a type parameter must implement |
//! | `impls` | putting those together |

mod attributes;
mod bounds;
mod facts;
mod impls;
mod shape;
mod walks;

/// Implements `Binding`. That trait's page lists the attributes.
#[proc_macro_derive(Binding, attributes(soas))]
pub fn derive_binding(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let input = syn::parse_macro_input!(input as syn::DeriveInput);
    impls::derive(&input).unwrap_or_else(syn::Error::into_compile_error).into()
}

//! `#[derive(Binding)]`. It only says where a type has its variables, binders and scopes; the
//! operations are written once, in `soas-binding`.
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

use proc_macro::TokenStream;
use quote::quote;

/// Implements `Binding`. That trait's page lists the attributes.
#[proc_macro_derive(Binding, attributes(soas))]
pub fn derive_binding(input: TokenStream) -> TokenStream {
    derive(input, quote!(::soas_binding))
}

/// Implements `Binding`. That trait's page lists the attributes.
// `soas` exports this as its `Binding`, since its users need not depend on `soas-binding` by name.
#[proc_macro_derive(BindingThroughSoas, attributes(soas))]
pub fn derive_binding_through_soas(input: TokenStream) -> TokenStream {
    derive(input, quote!(::soas))
}

/// The code calls the hidden module of `library` `__soas`.
fn derive(input: TokenStream, library: proc_macro2::TokenStream) -> TokenStream {
    let input = syn::parse_macro_input!(input as syn::DeriveInput);
    match impls::derive(&input) {
        Ok(code) => quote!(const _: () = { use #library::derived as __soas; #code };).into(),
        Err(error) => error.into_compile_error().into(),
    }
}

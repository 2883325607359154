//! Reading `#[soas(…)]`.

use proc_macro2::Span;
use syn::meta::ParseNestedMeta;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Attribute, Error, Expr, LitInt, Member, Result, Token, Type};

/// What a field may be marked with.
pub const ON_A_FIELD: &[&str] = &[
    "binder",
    "scope",
    "export",
    "sequential",
    "arms",
    "count",
    "binds",
    "data",
    "ignore",
    "examples",
];
/// What a variant may be marked with.
pub const ON_A_VARIANT: &[&str] = &["variable", "binder"];
/// What a struct may be marked with.
pub const ON_A_STRUCT: &[&str] = &["variable", "binder", "name"];
/// What an enum may be marked with.
pub const ON_AN_ENUM: &[&str] = &["name"];

/// The marks on one item.
#[derive(Default)]
pub struct Marks {
    words: Vec<(&'static str, Span)>,
    /// The `Type` of `binder = Type`, or of another word that takes one.
    pub sort: Option<Type>,
    /// The binders that `scope(a, b)` names.
    pub seen: Option<Vec<Member>>,
    /// The number of `binds = 2`.
    pub binds: Option<usize>,
    /// The array of `examples = […]`.
    pub examples: Option<Expr>,
}

impl Marks {
    /// The marks among `attributes`, which are on a `place` that takes the `allowed` ones.
    pub fn read(attributes: &[Attribute], place: &str, allowed: &[&'static str]) -> Result<Marks> {
        let mut marks = Marks::default();
        for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("soas")) {
            attribute.parse_nested_meta(|meta| {
                match allowed.iter().find(|word| meta.path.is_ident(word)) {
                    Some(word) => marks.add(word, &meta),
                    None => Err(misplaced(&meta, place, allowed)),
                }
            })?;
        }
        Ok(marks)
    }

    fn add(&mut self, word: &'static str, meta: &ParseNestedMeta) -> Result<()> {
        if self.has(word) {
            return Err(meta.error(format!("`{word}` is given twice; keep one")));
        }
        self.words.push((word, meta.path.span()));
        match word {
            "binds" => self.binds = Some(meta.value()?.parse::<LitInt>()?.base10_parse()?),
            "examples" => self.examples = Some(meta.value()?.parse()?),
            "scope" if meta.input.peek(syn::token::Paren) => {
                let inside;
                syn::parenthesized!(inside in meta.input);
                let members = Punctuated::<Member, Token![,]>::parse_terminated(&inside)?;
                self.seen = Some(members.into_iter().collect());
            }
            "variable" | "binder" | "scope" | "sequential" | "arms" | "count"
                if meta.input.peek(Token![=]) =>
            {
                let value = meta.value()?;
                if value.peek(syn::Lit) {
                    return Err(value.error(format!("write a type, as in `{word} = Type`")));
                }
                self.sort = Some(value.parse()?);
            }
            _ => {}
        }
        if meta.input.is_empty() || meta.input.peek(Token![,]) {
            Ok(())
        } else {
            Err(meta.error(format!("write just `{word}`")))
        }
    }

    /// Where `word` stands, if it does.
    pub fn find(&self, word: &str) -> Option<Span> {
        self.words.iter().find(|(given, _)| *given == word).map(|(_, span)| *span)
    }

    pub fn has(&self, word: &str) -> bool {
        self.find(word).is_some()
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// Refuses `word` together with any but its `companions`.
    pub fn goes_only_with(&self, word: &str, companions: &[&str]) -> Result<()> {
        if !self.has(word) {
            return Ok(());
        }
        for (other, span) in &self.words {
            if *other != word && !companions.contains(other) {
                let message = format!("`{other}` does not go with `{word}`; keep one");
                return Err(Error::new(*span, message));
            }
        }
        Ok(())
    }
}

/// The error for a word that `place` does not take. It says where the word belongs, if anywhere.
fn misplaced(meta: &ParseNestedMeta, place: &str, allowed: &[&str]) -> Error {
    if meta.path.is_ident("variable") {
        return meta.error(format!(
            "move `#[soas(variable)]` from the {place} to the variant; to use a name as a variable among \
             other fields, give it a type, as in `#[soas(variable)] struct Channel(String)`"
        ));
    }
    for (home, words) in [("variant", ON_A_VARIANT), ("field", ON_A_FIELD), ("type", ON_AN_ENUM)] {
        if let Some(word) = words.iter().find(|word| meta.path.is_ident(word)) {
            return meta.error(format!("move `#[soas({word})]` from the {place} to the {home}"));
        }
    }
    meta.error(format!("unknown attribute; on a {place}, write one of `{}`", allowed.join("`, `")))
}

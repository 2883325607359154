//! Small pieces of Rust text.

use soas_signatures::Operator;

/// `item(0), item(1), …`.
pub fn each(count: usize, item: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(item)).join(", ")
}

/// The same in brackets, or nothing.
pub fn bracketed([open, close]: [&str; 2], count: usize, item: impl Fn(usize) -> String) -> String {
    if count == 0 { String::new() } else { format!("{open}{}{close}", each(count, item)) }
}

pub const ROUND: [&str; 2] = ["(", ")"];
pub const ANGLE: [&str; 2] = ["<", ">"];

/// A doc comment that shows `text` as code, whatever it has in it.
pub fn doc(text: &str) -> String {
    let visible = |c: char| {
        if c == '`' || !c.is_ascii() && c.escape_debug().len() > 1 || c.is_control() {
            c.escape_unicode().to_string()
        } else {
            c.into()
        }
    };
    format!("/// `{}`\n", text.chars().map(visible).collect::<String>())
}

/// The doc comment of what is made for `operator`.
pub fn declaration(operator: &Operator) -> String {
    if operator.literal().is_some() {
        return doc(operator.name());
    }
    let arity = operator.arity();
    let places: String = arity.places().iter().map(|place| format!("{place}  ")).collect();
    let arrow = if places.is_empty() { "" } else { "-> " };
    let text = doc(&format!("{} : {places}{arrow}{}", operator.name(), operator.sort()));
    let counts = "///\n/// A number says how many variables a list of binders has.\n";
    if arity.binder_lengths().next().is_some() { text + counts } else { text }
}

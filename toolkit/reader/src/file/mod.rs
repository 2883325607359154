//! From a file's entries and imports to a [`module::Module`].

mod assemble;
pub mod declarations;
mod definitions;
mod errors;
pub mod expansions;
mod header;
mod imports;
mod judgements;
pub mod loader;
pub mod module;
pub mod properties;
pub mod scripts;
mod translate;

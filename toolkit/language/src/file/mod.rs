//! From a file's entries and imports to a [`module::Module`].

mod assemble;
mod declarations;
pub mod definitions;
mod header;
mod imports;
pub mod loader;
pub mod module;
pub mod properties;
pub mod scripts;
mod translate;

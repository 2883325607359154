//! The tests of the library and of both programs, as one program that is linked once.

#[path = "../common/mod.rs"]
mod common;

mod commands;
mod drawings;
mod generating;
mod laws;
mod limits;
mod manual;
mod mistakes;
mod models;
mod mutants;
mod named_trees;
mod own_ast;
mod own_family;
mod proofs;
mod properties;
mod random_rules;
mod reading;
mod rewriting;
mod scale;
mod searching;
mod substitution;

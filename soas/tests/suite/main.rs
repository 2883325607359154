//! The tests of the library and of both programs, as one program that is linked once.

#![allow(clippy::disallowed_methods, reason = "tests use files and run programs")]

#[path = "../common/mod.rs"]
mod common;

mod commands;
mod drawings;
mod errors;
mod generating;
mod laws;
mod limits;
mod lists;
mod literals;
mod manual;
mod mistakes;
mod models;
mod modulo;
mod mutants;
mod notation;
mod own_family;
mod own_trees;
mod proofs;
mod properties;
mod random_judgements;
mod random_notation;
mod random_rules;
mod random_verdicts;
mod reading;
mod refuting;
mod rewriting;
mod rules;
mod scale;
mod searching;
mod steps;
mod substitution;
mod verdicts;
mod workbench;

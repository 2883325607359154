//! Judgements, rules and claims.

mod claims;
mod commands;
mod deriving;
mod drawn;
mod evidence;
mod explaining;
mod reading;

use soas::Language;
use soas::rewrite::Limits;
use soas::rules::Report;
use soas::testing::Settings;

use crate::common::parse;

/// Operators for the tests' own rules.
const GRAMMAR: &str = "
type
  Tm  : 0-ary
  Int : integers
term
  z    : Tm
  s    : Tm -> Tm
  pair : Tm  Tm -> Tm
  lam  : Tm.Tm -> Tm
  list : Tm... -> Tm
  fun  : (Tm...).Tm -> Tm
  num  : Int -> Tm
  plus : Int  Int -> Int
  div  : Int  Int -> Int
theory
  'div' computes division
  'plus' computes addition
";

/// [`GRAMMAR`] with these blocks, in which `;` starts a new entry.
fn text(judgements: &str, rules: &str) -> String {
    format!("judgement\n {judgements}\nrules\n {rules}\n{GRAMMAR}").replace(';', "\n ")
}

fn system(judgements: &str, rules: &str) -> Language {
    parse(&text(judgements, rules))
}

/// Every answer, between semicolons; with `?` last if the search was cut short.
fn answers(language: &Language, query: &str) -> String {
    let found = language.query(query).unwrap().all(&Limits::steps(20_000));
    let texts = found.derivations.iter().map(|tree| tree.conclusion(false));
    Vec::from_iter(texts.chain(found.cut.map(|_| "?".into()))).join("; ")
}

fn test(language: &Language, claim: &str, cases: usize) -> Report {
    language.claim(claim).unwrap().test(&Settings::new(0, cases))
}

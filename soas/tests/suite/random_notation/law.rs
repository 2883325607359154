//! The round trip through text, on a random language. The fuzz target `notation` runs this too.

use soas_families::testing::Suite;
use soas_language::{Language, in_notation, notation_laws, round_trip_laws};
use soas_laws::{Law, Settings, Status, Trial};

/// Words that are also punctuation, names, literals, or parts of one another.
const WORDS: [&str; 32] = [
    "+", "-", "if", "then", "else", ",", "(", ")", "[", "]", "⟨", "⟩", "λ", "!", "|", "=", "==",
    ":", ";", "++", "x", "x1", "m", "o0", "o1", "0", "-1", "'", "{", "]]", "\"", "",
];
const PLACES: [&str; 10] = ["T", "T", "T", "T", "T.T", "α", "I", "S", "T...", "(T...).T"];
const FIXITIES: [&str; 8] = ["", "l10", "r10", "10", "l20", "r20", "l30", "r30"];

/// Declarations that people write, and that compete for brackets and commas.
const USUAL: [&str; 9] = [
    "T  T  ->  T  | __ l30",
    "T  T  ->  T  | _,_ r10",
    "T  T  ->  T  | (_,_)",
    "T  T  ->  T  | _(_) l30",
    "T  T  ->  T  | _[_] l30",
    "T  ->  T  | [_]",
    "T...  ->  T  | (_)",
    "T...  ->  T  | [_]",
    "T  T...  ->  T  | _(_) l30",
];

fn declaration(trial: &mut Trial, words: &[&str]) -> String {
    if trial.odds(1, 3) {
        return USUAL[trial.pick(USUAL.len())].into();
    }
    let mut places = Vec::from_iter(
        (0..[2, 1, 2, 0, 3][trial.pick(5)]).map(|_| PLACES[trial.pick(PLACES.len())]),
    );
    // Two lists of arguments would have no lengths.
    let first_list = places.iter().position(|place| *place == "T...");
    places
        .iter_mut()
        .skip(first_list.map_or(usize::MAX, |i| i + 1))
        .filter(|p| p.contains("..."))
        .for_each(|p| *p = "T");
    let holes = if trial.odds(1, 9) { trial.pick(3) } else { places.len() };
    let word = |i| {
        if holes > 0 && (i == 0 || i == holes) && trial.odds(1, 1) {
            ""
        } else {
            words[trial.pick(words.len())]
        }
    };
    let pattern = Vec::from_iter((0..=holes).map(word)).join("_");
    let (arrow, sort) =
        (if places.is_empty() { "" } else { "->" }, ["T", "T", "T", "α", "I"][trial.pick(5)]);
    let notation = if pattern.is_empty() {
        pattern
    } else {
        format!("| {pattern} {}", FIXITIES[trial.pick(8)])
    };
    format!("{}  {arrow}  {sort}  {notation}", places.join("  "))
}

pub fn law() -> Law {
    Law::new("text.random", "§4.4", "a printed term reads back, whatever the notations").on(
        "random notations",
        |trial| {
            // With few words, notations share them often.
            let words =
                Vec::from_iter((0..2 + trial.pick(5)).map(|_| WORDS[trial.pick(WORDS.len())]));
            let literals = [
                "I : 0-ary\n S : 0-ary",
                "I : integers\n S : strings",
                "I : integers\n S : integers",
            ];
            let mut file = format!("type\n T : 0-ary\n {}\nterm", literals[trial.pick(3)]);
            for number in 0..1 + trial.pick(6) {
                trial.begin("operator");
                file += &format!("\n o{number} : {}", declaration(trial, &words));
                trial.end();
            }
            trial.note("file", || file.clone());
            let language = Language::parse("random", &file).map_err(|error| trial.fail(error))?;
            let mut suite = Suite::new(language.signature().clone());
            notation_laws(&mut suite, &language, in_notation);
            round_trip_laws(&mut suite, &language, |term| format!("{term:?}"));
            let seed = trial.pick(256) as u64;
            for (law, cases) in suite.into_laws().iter().zip([40, 10]) {
                match law.run(&Settings::new(seed, cases)).status {
                    Status::Fail(failure) => return Err(trial.fail(failure)),
                    status => trial.needs(status == Status::Pass, "no term was printed and read"),
                }
            }
            Ok(())
        },
    )
}

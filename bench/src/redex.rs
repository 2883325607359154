//! How long it takes to find a bug in a language's rules: beside PLT Redex on its own benchmark, and in F<:.

#[path = "../../soas/tests/common/bugs.rs"]
mod bugs;

use std::process::Command;
use std::time::{Duration, Instant};

use soas::Language;
use soas::rules::Claim;
use soas::testing::Settings;

use crate::Result;
use crate::measure::{milliseconds, process, table};
use bugs::{Bug, seeded};

/// The name of each model, where Redex has it, and our rules for it.
const MODELS: [(&str, &str, &str); 2] = [
    ("stlc", "stlc+lists", include_str!("../redex/stlc.soas")),
    ("poly-stlc", "poly-stlc", include_str!("../redex/poly-stlc.soas")),
];

/// Redex's bugs 1 to 9, for either model.
#[rustfmt::skip]
const BUGS: [Bug; 9] = [
    ("the argument has the result's type", &[("of(e, a) => of(app", "of(e, b) => of(app")]),
    ("a pair is no value", &[("(v-cons2)", "--")]),
    ("the function's arrow is turned round", &[("of(f, arrow(a, b))", "of(f, arrow(b, a))")]),
    ("cons gives an element", &[
        ("arrow(ints, ints)))", "arrow(ints, int)))"),
        ("arrow(list(a), list(a))))", "arrow(list(a), a)))"),
    ]),
    ("tl gives the head", &[("w)), w)", "w)), v)")]),
    ("hd takes half a pair", &[
        (", value(w) => step(app(hd, app(app(cons, v), w))", " => step(app(hd, app(cons, v))"),
        (", value(w) => step(app(hd(a), app(app(cons(a), v), w))", " => step(app(hd(a), app(cons(a), v))"),
    ]),
    ("arguments are not evaluated", &[("(s-arg)", "--"), ("(e-arg)", "--")]),
    ("every variable is an integer", &[("has(x, a) => of(x, a)", "has(x, _) => of(x, int)")]),
    // No lookup is written, so the type of the innermost binder is passed down as `g`.
    ("a variable has the innermost type", &[
        ("of       : Tm", "of : Ty  Tm"),
        (" of(", " of(g, "),
        ("of(g, e[x]", "of(a, e[x]"),
        ("of(g, e, t)", "of(int, e, t)"),
        ("of(g, d, t)", "of(int, d, t)"),
        ("has(x, a) => of(g, x, a)", "has(x, _) => of(g, x, g)"),
    ]),
];

const GENERATORS: [&str; 4] = ["typed", "adhoc", "enum", "ordered"];
/// How long each of Redex's generators gets for each bug.
const SECONDS: u32 = 15;
const SEEDS: u32 = 200;

/// The mean and the longest time that `soas test` takes to find a counterexample, over some seeds.
fn search(text: &str, seeds: u32, shrink: bool) -> Result<[Duration; 2]> {
    let claims = Vec::from_iter(Language::parse("seeded", text)?.rules().claims());
    let time = |seed: u32| {
        let start = Instant::now();
        let reports = Claim::test_in_rounds(&claims, seed.into(), shrink);
        let is_found = reports.iter().any(|report| report.counterexample.is_some());
        is_found.then(|| start.elapsed()).ok_or(format!("seed {seed} finds no counterexample"))
    };
    let times = (0..seeds).map(time).collect::<std::result::Result<Vec<_>, _>>()?;
    Ok([times.iter().sum::<Duration>() / seeds, times.into_iter().max().unwrap_or_default()])
}

/// The mean time for one of Redex's generators, unless it never found the bug.
fn redex(module: &str, generator: &str) -> Result<Option<Duration>> {
    let mut racket = Command::new("racket");
    racket.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/redex/search.rkt"));
    racket.args([module, &format!("{generator}-mod"), &SECONDS.to_string()]);
    let output = process(&mut racket, false)?.output;
    let (found, seconds) = output.trim().split_once(' ').ok_or("search.rkt gave no result")?;
    Ok(Duration::from_secs_f64(seconds.parse()?).checked_div(found.parse()?))
}

pub fn compare() -> Result<()> {
    let header = ["bug"].into_iter().chain(GENERATORS).chain(["soas", "best ÷ soas"]);
    let mut rows = vec![Vec::from_iter(header.map(String::from))];
    for (model, folder, text) in MODELS {
        let sound = Language::parse(model, text)?;
        if !sound.rules().claims().all(|claim| claim.test(&Settings::new(0, 10_000)).passed()) {
            return Err(format!("{model} fails with no bug").into());
        }
        for (number, bug) in (1..).zip(&BUGS) {
            let module = format!("redex/benchmark/models/{folder}/{model}-{number}.rkt");
            let theirs =
                GENERATORS.iter().map(|own| redex(&module, own)).collect::<Result<Vec<_>>>()?;
            let [ours, _] = search(&seeded(text, bug), SEEDS, false)?;
            let ratio = |best: Duration| format!("{:.0}", best.as_secs_f64() / ours.as_secs_f64());
            let at_least = || format!("> {}", ratio(Duration::from_secs(SECONDS.into())));
            let mut row = vec![format!("{model} {number}: {}", bug.0)];
            row.extend(theirs.iter().map(|time| time.map_or("—".into(), milliseconds)));
            row.extend([
                milliseconds(ours),
                theirs.iter().flatten().min().copied().map_or_else(at_least, ratio),
            ]);
            rows.push(row);
        }
    }
    table("Mean time to a counterexample, in ms", &rows);
    Ok(())
}

/// As `soas test` would find each bug: with all the claims, and with shrinking.
pub fn fsub() -> Result<()> {
    let text = soas::examples::text("fsub").ok_or("there is no example fsub")?;
    let mut rows = vec![["bug", "mean", "longest"].map(String::from).into()];
    for bug in &bugs::FSUB {
        let times =
            search(&seeded(text, bug), 3, true).map_err(|error| format!("{}: {error}", bug.0))?;
        rows.push([bug.0.to_owned()].into_iter().chain(times.map(milliseconds)).collect());
    }
    table("Time to a shrunk counterexample in F<:, in ms", &rows);
    Ok(())
}

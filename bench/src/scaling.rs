//! How renaming, substitution and metasubstitution grow with the size of a term.

use std::time::Duration;

use soas::{Map, Source, Term};

use crate::Result;
use crate::measure::{best, milliseconds, table};

/// Every leaf has a free variable and a metavariable, so no operation can skip anything.
fn wide(nodes: usize) -> String {
    if nodes <= 4 {
        "m[a]".into()
    } else {
        format!("app({}, {})", wide(nodes / 2), wide(nodes - 1 - nodes / 2))
    }
}

fn deep(nodes: usize) -> String {
    format!("{}a{}", "lam(x. app(x, m[".repeat(nodes / 4), "]))".repeat(nodes / 4))
}

pub fn run() -> Result<()> {
    let utlc = soas::examples::load("utlc")?;
    let mut rows = vec![["", "10⁴ nodes", "10⁵", "10⁶"].map(String::from).to_vec()];
    for (shape, text) in [("wide", wide as fn(usize) -> String), ("deep", deep)] {
        let mut times: [Vec<(Duration, usize)>; 3] = Default::default();
        for nodes in [10_000, 100_000, 1_000_000] {
            let source = Source::new("term", &format!("m : *.* |> a b |- {}", text(nodes)));
            let (input, zeta) =
                utlc.metasubstitution(&source, &[Source::new("ζ", "m := p. lam(y. app(p, b))")])?;
            let (term, gamma) = (&input.term, input.term.context());
            let swap = Map::from_images(gamma, gamma, gamma.vars().rev().collect())?;
            let sigma = Map::from_images(gamma, gamma, vec![utlc.term("a b |- app(b, a)")?; 2])?;
            let operations: [&dyn Fn() -> std::result::Result<Term, soas::Mismatch>; 3] =
                [&|| term.rename(&swap), &|| term.substitute(&sigma), &|| {
                    term.metasubstitute(&zeta)
                }];
            for (times, operation) in times.iter_mut().zip(operations) {
                let (time, result) = best(true, operation);
                times.push(result.map(|_| (time, term.size()))?);
            }
        }
        for (operation, times) in ["renaming", "substitution", "metasubstitution"].iter().zip(times)
        {
            // The sizes are only nearly ten times each other, so the growth is scaled to exactly that.
            let each = |(time, nodes): (Duration, usize)| time.as_secs_f64() / nodes as f64;
            let later = times.windows(2).map(|pair| {
                format!(
                    "{} ({:.1}×)",
                    milliseconds(pair[1].0),
                    10.0 * each(pair[1]) / each(pair[0])
                )
            });
            rows.push(
                [format!("{operation}, {shape}"), format!("{:.2}", times[0].0.as_secs_f64() * 1e3)]
                    .into_iter()
                    .chain(later)
                    .collect(),
            );
        }
    }
    table("Time in ms (growth for ten times the nodes)", &rows);
    Ok(())
}

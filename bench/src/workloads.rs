//! The inputs: `X.terms` has a term a line. They are λ-terms, unless `X.soas` gives another language.

use std::path::{Path, PathBuf};

use soas::rewrite::{Limits, Rewriter};

use crate::Result;
use crate::lambda::Lambda;

pub fn name(workload: &Path) -> String {
    workload.file_stem().unwrap_or_default().to_string_lossy().into()
}

pub fn find<'a>(folders: impl Iterator<Item = &'a Path>) -> Result<Vec<PathBuf>> {
    let mut all = vec![];
    for folder in folders {
        let mut paths = std::fs::read_dir(folder)?
            .map(|entry| Ok(entry?.path()))
            .collect::<Result<Vec<_>>>()?;
        paths.retain(|path| {
            path.extension().is_some_and(|ending| ending == "terms") && !name(path).ends_with(".nf")
        });
        paths.sort();
        all.extend(paths);
    }
    Ok(all)
}

pub fn generate(folder: &Path) -> Result<()> {
    std::fs::write(folder.join("church.terms"), church())?;
    std::fs::write(folder.join("redexes.terms"), redexes()?)?;
    std::fs::write(folder.join("sorting.soas"), SORTING)?;
    let mut random = fastrand::Rng::with_seed(1);
    let list = (0..400).fold("nil".into(), |rest: String, _| {
        format!("cons({}, {rest})", numeral("s(", "z", random.usize(..200)))
    });
    std::fs::write(folder.join("sorting.terms"), format!("sort({list})\n"))?;
    let atoms = Vec::from_iter((0..1_000).map(|number| format!("a{number}")));
    let ring = RING.replace("ATOMS", &atoms.join(" : R\n  "));
    for (name, term) in [("cancelling", cancelling(&atoms)), ("polynomials", polynomials(&atoms))] {
        std::fs::write(folder.join(name).with_extension("soas"), &ring)?;
        std::fs::write(folder.join(name).with_extension("terms"), term + "\n")?;
    }
    Ok(())
}

fn nested(operator: &str, operands: impl DoubleEndedIterator<Item = String>) -> String {
    operands.rev().reduce(|rest, first| format!("{operator}({first}, {rest})")).unwrap_or_default()
}

/// The sum of `atoms` and their negatives, shuffled.
fn cancelling(atoms: &[String]) -> String {
    let mut operands = Vec::from_iter(atoms.iter().flat_map(|a| [a.clone(), format!("neg({a})")]));
    fastrand::Rng::with_seed(1).shuffle(&mut operands);
    nested("add", operands.into_iter())
}

/// (a + b + c + d)⁵ − (d + c + b + a)⁵, where each power has 1,024 monomials.
fn polynomials(atoms: &[String]) -> String {
    let power = |base: String| nested("mult", std::iter::repeat_n(base, 5));
    let four = || atoms[..4].iter().cloned();
    format!("add({}, neg({}))", power(nested("add", four())), power(nested("add", four().rev())))
}

fn numeral(successor: &str, zero: &str, n: usize) -> String {
    format!("{}{zero}{}", successor.repeat(n), ")".repeat(n))
}

/// 3⁴ − 60 on Church numerals, whose predecessor takes linear time.
fn church() -> String {
    let number = |n| format!("lam(f. lam(x. {}))", numeral("app(f, ", "x", n));
    let predecessor = "lam(n. lam(f. lam(x. app(app(app(n, lam(g. lam(h. app(h, app(g, f))))), lam(u. x)), lam(u. u)))))";
    format!("app(app({}, {predecessor}), app({}, {}))\n", number(60), number(4), number(3))
}

/// Random terms with many redexes under binders, kept if they take some work and have a small normal form.
fn redexes() -> Result<String> {
    fn term(random: &mut fastrand::Rng, size: usize, scope: usize) -> Lambda {
        let left = random.usize(..size.max(1));
        match random.u8(..10) {
            _ if size < 2 && scope > 0 => Lambda::Var(random.usize(..scope)),
            choice if choice < 3 || scope < 4 => {
                Lambda::lam(term(random, size.saturating_sub(1), scope + 1))
            }
            choice if choice < 8 => Lambda::app(
                Lambda::lam(term(random, size - left / 2 - 1, scope + 1)),
                term(random, left / 2, scope),
            ),
            _ => Lambda::app(term(random, left, scope), term(random, size - left - 1, scope)),
        }
    }
    let (utlc, mut random, mut kept) =
        (soas::examples::load("utlc")?, fastrand::Rng::with_seed(1), vec![]);
    let rewriter = Rewriter::new(utlc.proofs().lemma("beta").cloned());
    while kept.len() < 100 {
        let text = term(&mut random, 150, 0).to_string();
        let (input, within) = (utlc.term(&text)?, Limits::steps);
        if rewriter.normalize(&input, &within(15)).is_err()
            && rewriter.normalize(&input, &within(60)).is_ok_and(|normal| normal.size() < 200)
        {
            kept.push(text + "\n");
        }
    }
    Ok(kept.concat())
}

const SORTING: &str = "
type
  N : 0-ary
  L : 0-ary
term
  z : N
  s : N -> N
  nil : L
  cons : N  L -> L
  sort : L -> L
  insert : N  L -> L
  place : N  N  N  N  L -> L
theory
  (sort0) |> sort(nil) = nil
  (sort1) x : N  l : L |> sort(cons(x, l)) = insert(x, sort(l))
  (insert0) x : N |> insert(x, nil) = cons(x, nil)
  (insert1) x y : N  l : L |> insert(x, cons(y, l)) = place(x, y, x, y, l)
  (place0) j x y : N  l : L |> place(z, j, x, y, l) = cons(x, cons(y, l))
  (place1) i x y : N  l : L |> place(s(i), z, x, y, l) = cons(y, insert(x, l))
  (place2) i j x y : N  l : L |> place(s(i), s(j), x, y, l) = place(i, j, x, y, l)
";

const RING: &str = "
type
  R : 0-ary
term
  ATOMS : R
  zero : R
  neg : R -> R
  add : R  R -> R
  mult : R  R -> R
theory
  'add' associative, commutative
  'mult' associative, commutative
  (unit) x : R |> add(zero, x) = x
  (cancel) x : R |> add(x, neg(x)) = zero
  (spread) x y z : R |> mult(x, add(y, z)) = add(mult(x, y), mult(x, z))
  (negate) x y : R |> neg(add(x, y)) = add(neg(x), neg(y))
";

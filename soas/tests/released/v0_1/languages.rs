//! Reading files and terms, what goes wrong with that, and generating code.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use soas::generate::{Library, Output, WriteError, agda, rust};
use soas::language::{Disk, Files, Place, Problem, Severity, limits};
use soas::{Diagnostic, Judgement, Language, Source, Statement};

use super::{Done, joined, stored};

struct OneFile;

impl Files for OneFile {
    fn open(&self, path: &Path) -> io::Result<(PathBuf, Box<dyn Read + '_>)> {
        Ok((path.into(), Box::new("term\n  c : *\n {d : *}".as_bytes())))
    }
}

#[test]
fn a_language_says_what_its_file_does() -> Done {
    let shapes = stored("shapes");
    assert_eq!((shapes.name(), shapes.short_name(), shapes.warnings().len()), ("Shapes", Some("S"), 0));
    assert_eq!(joined(shapes.sorts().map(|(sort, derived)| format!("{}:{derived}", sort.name()))), "N:false _⊗_:false Point:true");
    assert_eq!(joined(shapes.sort_definitions().map(|(left, right)| format!("{left} = {right}"))), "Point = N ⊗ N");
    assert_eq!(joined(shapes.operators().filter(|(_, derived)| *derived).map(|(o, _)| o.name().clone())), "swap");
    assert_eq!(shapes.definition("swap").unwrap().right().to_string(), "split(p, x y. pair(y, x))");
    assert_eq!((shapes.signature().operators().len(), shapes.theory().axioms().len(), shapes.axioms().len()), (5, 4, 4));
    let Statement { name, equation, is_axiom, waits_for, place, .. } = shapes.statement("swap-pair").unwrap();
    assert_eq!((&**name, *is_axiom, waits_for, shapes.waits_for(equation)), ("swap-pair", false, &None, None));
    assert!(place.file().ends_with("shapes.soas") && place.line() > 1 && place.column() > 1);
    assert_eq!((shapes.statements().count(), shapes.sort("Point")?.to_string()), (5, "N ⊗ N".into()));
    assert_eq!(Language::parse("again", &shapes.to_string())?.to_string(), shapes.to_string());
    Ok(())
}

#[test]
fn terms_and_assignments_are_read() -> Done {
    let (stlc, source) = (stored("stlc"), |text: &str| Source::new("input", text));
    let judgement: Judgement = stlc.judgement(&Source::read("input", "m n : N |> x : N |- m".as_bytes())?)?;
    assert_eq!((judgement.metavariables.len(), judgement.term.to_string()), (2, "m".into()));
    assert_eq!(judgement.printer([&judgement.term]).contexts(), "m n : N |> x : N |- ");
    let lines = source("lam(x. x)\n\nf : N ↣ N |- f");
    assert_eq!((stlc.judgements(&lines).collect::<Result<Vec<_>, _>>()?.len(), lines.name()), (2, "input"));
    assert_eq!(stlc.equation("x : N |- x = x")?, stlc.equation_from(&source("y : N |- y = y"))?);
    let (judgement, sigma) = stlc.substitution(&source("x y : N |- lam(y. x)"), &[source("x := y")])?;
    assert_eq!(judgement.term.replace(&sigma)?.to_string(), "lam(y1. y)");
    let (judgement, zeta) = stlc.metasubstitution(&source("m : N.N |> lam(y. m[y])"), &[source("m := x. x")])?;
    assert_eq!(judgement.term.metasubstitute(&zeta)?.to_string(), "lam(y. y)");
    Ok(())
}

#[test]
fn problems_are_data() -> Done {
    let error: Diagnostic = stored("stlc").term("lam(x. ap(x, x))").unwrap_err();
    assert!(matches!(error.problem(), Problem::Unknown { kind: "operator", name } if name == "ap"));
    let place: &Place = error.place().unwrap();
    assert_eq!((error.severity(), place.line(), place.column()), (Severity::Error, 1, 8));
    assert_eq!(error.render(false), error.to_string());
    assert!(matches!(stored("stlc").term("lam(x. app(x))").unwrap_err().problem(), Problem::Arguments { expected: 2, found: 1, .. }));
    assert!(matches!(Language::load_from(&Disk, "no such file").unwrap_err().problem(), Problem::Unreadable { .. }));
    let own = Diagnostic::from(Problem::Other("mine".into())).help("advice").suggest("lamm", ["lam"]).to_string();
    assert!(["mine", "advice", "`lam`"].iter().all(|part| own.contains(part)));

    let language = Language::load_from(&OneFile, "any")?;
    assert_eq!(language.warnings()[0].severity(), Severity::Warning);
    assert!(matches!(language.warnings()[0].problem(), Problem::Undefined { kind: "operator", .. }));
    assert_eq!(Language::load_from(&[("a", "syntax A extends b"), ("b", "term\n c : *")], "a")?.operators().count(), 1);
    let now = [limits::INPUT_BYTES, limits::FREE_VARIABLES, limits::IMPORT_DEPTH, limits::SORT_NODES, limits::EXPANSION_NODES, limits::EXPANSION_FACTOR];
    assert!(now.iter().zip([64 << 20, 1 << 22, 1_000, 10_000, 1_000_000, 16]).all(|(now, then)| *now >= then));
    Ok(())
}

#[test]
fn the_bundled_examples_are_there() -> Done {
    let then = "stlc utlc computational lambda-mu monoid commutative-monoid group semiring ring commutative-ring \
                partial-differentiation boolean first-order-logic";
    for name in then.split(' ') {
        assert!(soas::examples::names().any(|now| now == name) && soas::examples::text(name).is_some(), "{name}");
        soas::examples::load(name)?;
    }
    let redex = soas::examples::load("stlc")?.term("app(lam(x. x), lam(y. y))")?;
    let next = soas::examples::steps(&redex)?;
    assert!(!soas::examples::is_value(&redex) && soas::examples::is_value(&next[0]));
    Ok(())
}

#[test]
fn code_is_generated_and_written() -> Done {
    let (shapes, folder) = (stored("shapes"), crate::common::folder(&[("src/lib.rs", b"// Mine.")]));
    let has = |output: &Output, path: &str| output.files.iter().any(|(own, _)| own == Path::new(path));
    let output = rust(&shapes, &Library::Git("https://example.invalid/soas".into()));
    assert!(has(&output, "Cargo.toml") && has(&rust(&shapes, &Library::Path("soas".into())), "src/typed.rs"));
    assert!(has(&agda(&shapes), "Shapes/Equality.agda") && agda(&shapes).warnings.is_empty());
    assert!(matches!(output.write(folder.path(), false), Err(WriteError::Foreign(path)) if path.ends_with("src/lib.rs")));
    Ok(output.write(folder.path(), true)?)
}

//! Deep terms and shared terms. These tests have the default stack, and would not end if sharing were lost.

use std::hash::{BuildHasher, RandomState};

use crate::common::{example, load, parse, sources};
use soas::language::Problem;
use soas::{Context, Language, Map, Source, Term};

const DEPTH: usize = 200_000;

fn nested(open: &str, core: &str, close: &str) -> String {
    format!("{}{core}{}", open.repeat(DEPTH), close.repeat(DEPTH))
}

#[test]
#[ignore = "slow"]
fn a_deep_term_is_read_substituted_into_printed_and_compared() {
    for (name, variables) in [("utlc", "f a"), ("stlc", "f : N ↣ N  a : N")] {
        let language = example(name);
        let text = Source::new("deep", &format!("{variables} |- {}", nested("lam(x. ", "a", ")")));
        let (input, sigma) = language.substitution(&text, &sources(&["a := app(f, a)"])).unwrap();
        let result = input.term.replace(&sigma).unwrap();
        assert_eq!((result.size(), result.free_variables().len()), (DEPTH + 3, 2));
        let again = language.term(&format!("{result:?}")).unwrap();
        assert!(again == result && again != input.term);
        let state = RandomState::new();
        assert_eq!(state.hash_one(&again), state.hash_one(&result));
        assert!(result.sort().to_string().ends_with(['*', 'N']));
    }
}

#[test]
#[ignore = "slow"]
fn nested_metavariables_take_linear_time() {
    let text = Source::new("deep", &format!("m : *.* |> lam(x. {})", nested("m[", "x", "]")));
    let (input, zeta) =
        example("utlc").metasubstitution(&text, &sources(&["m := p. lam(y. p)"])).unwrap();
    let expected =
        example("utlc").term(&format!("lam(x. {})", nested("lam(y. ", "x", ")"))).unwrap();
    assert!(input.term.metasubstitute(&zeta).unwrap() == expected);
}

#[test]
#[ignore = "slow"]
fn nested_definitions_take_linear_time() {
    let term =
        example("utlc").term(&format!("a |- {}", nested("let(a, x. ", "app(a, x)", ")"))).unwrap();
    assert_eq!(term.size(), 3 * DEPTH + 3);
}

#[test]
#[ignore = "slow"]
fn a_deep_error_is_reported_briefly() {
    let error = example("stlc").term(&nested("lam(x. ", "app(x, y)", ")")).unwrap_err();
    assert_eq!(error.place().unwrap().column(), 7 * DEPTH + 8);
    assert!(
        error.to_string().len() < 1000
            && error.to_string().contains(&format!(":1:{}", 7 * DEPTH + 8))
    );
}

/// `app(t, t)` a hundred times over: 2¹⁰¹ nodes in print.
fn doubled(language: &Language, leaf: &str) -> Term {
    let app = language.signature().operator("app").unwrap().generic();
    (0..100).fold(language.term(leaf).unwrap(), |t, _| {
        Term::apply(&app, t.context(), [t.clone(), t.clone()]).unwrap()
    })
}

#[test]
fn a_term_shared_many_times_is_rebuilt_once() {
    let utlc = example("utlc");
    let read = |text: &str| utlc.term(&format!("m : *.* |> x y |- {text}")).unwrap();
    let double = |text: &str| doubled(&utlc, &format!("m : *.* |> x y |- {text}"));
    let (term, gamma) = (double("lam(z. m[x])"), read("x").context().clone());
    let y = gamma.find("y").unwrap();
    let renamed = term.rename(&Map::new(&gamma, &gamma, move |_| y.clone())).unwrap();
    assert!(renamed.argument(0).unwrap().is_shared_with(&renamed.argument(1).unwrap()));
    assert!(renamed == double("lam(z. m[y])"));
    assert!(
        term.replace(&[(gamma.find("x").unwrap(), read("app(y, y)"))]).unwrap()
            == double("lam(z. m[app(y, y)])")
    );
    let image = read("lam(p. lam(q. p))").argument(0).unwrap();
    assert!(
        term.metasubstitute(&[(term.metavariables()[0].clone(), image)]).unwrap()
            == double("lam(z. lam(q. x))")
    );
    let state = RandomState::new();
    assert_eq!(state.hash_one(term.weaken(&Context::EMPTY)), state.hash_one(&term));
    assert_eq!((term.free_variables().len(), term.size()), (1, usize::MAX));
}

#[test]
fn untouched_subterms_are_shared() {
    let utlc = example("utlc");
    let text = Source::new("test", "m |> x y |- app(app(x, m), lam(z. app(z, y)))");
    let (input, sigma) = utlc.substitution(&text, &sources(&["x := y"])).unwrap();
    let (_, zeta) = utlc.metasubstitution(&text, &sources(&["m := y"])).unwrap();
    for result in [input.term.replace(&sigma).unwrap(), input.term.metasubstitute(&zeta).unwrap()] {
        assert!(result.argument(1).unwrap().is_shared_with(&input.term.argument(1).unwrap()));
        assert!(!result.is_shared_with(&input.term));
    }
}

#[test]
fn an_exponential_sort_stays_a_graph() {
    let lets: String = (0..100).map(|i| format!("let(pair(x{i}, x{i}), x{}. ", i + 1)).collect();
    let text = format!("x0 : N |- {lets}x100{}", ")".repeat(100));
    let read = || example("computational").term(&text).unwrap();
    assert_eq!(read().sort().size(), usize::MAX);
    assert!(read() == read());
}

#[test]
fn definitions_that_explode_are_refused() {
    let each = |line: &dyn Fn(usize) -> String| (1..80).map(line).collect::<String>();
    let operators = each(&|i| format!(" {{c{i} : *}}\n"));
    let text = format!(
        "term\n f : *  * -> *\n c0 : *\n{operators}define\n{}",
        each(&|i| format!(" c{i} = f(c{0}, c{0})\n", i - 1))
    );
    assert!(matches!(Language::parse("test", &text).unwrap_err().problem(), Problem::Limit { .. }));
    let sorts = each(&|i| format!(" {{S{i} : 0-ary}}\n"));
    let text = format!(
        "type\n P : 2-ary\n S0 : 0-ary\n{sorts}define\n{}",
        each(&|i| format!(" S{i} = P S{0} S{0}\n", i - 1))
    );
    assert!(matches!(Language::parse("test", &text).unwrap_err().problem(), Problem::Limit { .. }));
    let text = format!("term\n c : {}", nested("(", "*", ")"));
    assert_eq!(parse(&text).signature().operators().len(), 1);
}

#[test]
fn a_chain_of_diamonds_is_not_exponential() {
    let files: [_; 60] = std::array::from_fn(|i| {
        let imports =
            if i < 58 { format!("extends f{}, f{}", i + 1, i + 2) } else { String::new() };
        (
            format!("f{i}"),
            format!("syntax F {imports}\nterm\n o{i} : *  * -> *\ntheory\n 'o{i}' associative"),
        )
    });
    let language = load(files.each_ref().map(|(name, text)| (&**name, &**text))).unwrap();
    assert_eq!((language.operators().count(), language.statements().count()), (60, 60));
}

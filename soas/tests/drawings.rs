//! What a drawing shows, and where.

mod common;

use common::{example, nested, parse};
use soas::proof::Derivation;
use soas::rewrite::Limits;
use soas::{Language, Lemma};

fn trace(language: &Language, term: &str) -> Lemma {
    let term = language.term(term).unwrap();
    language.rewriter().trace(language.theory(), "t", &[], &term, &Limits::steps(2_000)).unwrap()
}

/// The value of the attribute `name` in an element.
fn number(element: &str, name: &str) -> f64 {
    let (_, rest) = element.split_once(&format!(" {name}=\"")).unwrap();
    rest.split('"').next().unwrap().parse().unwrap()
}

/// The left, top, right and bottom of each box.
fn boxes(svg: &str) -> Vec<[f64; 4]> {
    let sides = |line: &str| {
        let rectangle = line.split_once("<rect")?.1;
        let [x, y, width, height] =
            ["x", "y", "width", "height"].map(|name| number(rectangle, name));
        Some([x, y, x + width, y + height])
    };
    svg.lines().filter(|line| line.starts_with("<g>")).filter_map(sides).collect()
}

/// The marked text of each box.
fn redexes(svg: &str) -> Vec<String> {
    let marked = |run: &str| run.split(['>', '<']).nth(1).unwrap().to_owned();
    svg.split("<g>")
        .skip(1)
        .map(|group| group.split("<tspan").skip(1).map(marked).collect())
        .collect()
}

#[test]
fn a_long_reduction_reads_straight_down() {
    let lemma = trace(&example("computational"), &format!("plus({}, ze)", nested("su", 200, "ze")));
    let svg = Derivation::of_steps(&lemma).svg().unwrap();
    let all = boxes(&svg);
    assert!(all.len() == 205 && number(&svg, "width") < 800.0 && number(&svg, "height") < 30_000.0);
    assert!(all.windows(2).all(|pair| pair[0][0] == pair[1][0] && pair[0][3] < pair[1][1]));
    assert_eq!(svg.matches(">by nrec-su<").count(), 200);
    // However much of a term is cut, its redex shows.
    assert!(redexes(&svg)[2..203].iter().all(|redex| redex.starts_with("nrec(")));
}

#[test]
fn the_redex_is_marked() {
    let lemma = trace(&example("utlc"), "f |- app(f, lam(z. app(app(lam(x. x), f), z)))");
    let derivation = Derivation::of_steps(&lemma);
    let lines = &redexes(&derivation.svg().unwrap())[2..5];
    assert_eq!(lines, ["(ƛ z. (ƛ x. x) · f · z)", "((ƛ x. x) · f)", ""]);
    assert!(derivation.dot().contains(r#"label=" ((ƛ x. x) · f)\l by beta\l""#));
}

#[test]
fn no_box_covers_another() {
    let language = example("partial-differentiation");
    let chain_rule = language.proofs().lemma("∂Ch₁").unwrap();
    let typing = |term: &str| Derivation::of_sorts(&language.term(term).unwrap()).unwrap();
    let wide = (0..7).fold("x".to_owned(), |t, _| format!("add({t}, {t})"));
    for derivation in [
        Derivation::of_steps(chain_rule),
        Derivation::of_rules(chain_rule),
        typing("x |- add(pd(w. mult(w, x), one), neg(x))"),
        typing(&format!("x |- {wide}")),
    ] {
        let svg = derivation.svg().unwrap();
        let (all, graph) = (boxes(&svg), derivation.graph());
        assert_eq!(
            (all.len(), svg.matches("<polyline").count()),
            (graph.node_count(), graph.edge_count())
        );
        for (i, a) in all.iter().enumerate() {
            assert!(
                a[0] >= 0.0
                    && a[2] <= number(&svg, "width").min(2_100.0)
                    && a[3] <= number(&svg, "height")
            );
            assert!(
                all[..i].iter().all(|b| a[2] < b[0] || b[2] < a[0] || a[3] < b[1] || b[3] < a[1])
            );
        }
        assert!(
            graph
                .raw_edges()
                .iter()
                .all(|edge| all[edge.source().index()][3] < all[edge.target().index()][1])
        );
    }
}

#[test]
fn a_long_word_is_broken_and_cut() {
    let name = "é".repeat(17_000);
    let language =
        parse(&format!("term\n c : *\n {name} : * -> *\ntheory\n ({name}) x |> {name}(x) = x"));
    let derivation = Derivation::of_steps(&trace(&language, &format!("{name}(c)")));
    // Graphviz refuses a string of over 16,384 bytes.
    assert!(derivation.dot().lines().all(|line| line.len() < 2_000));
    assert!(number(&derivation.svg().unwrap(), "width") < 800.0);
}

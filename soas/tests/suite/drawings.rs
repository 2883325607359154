//! What a drawing shows, and where.

use std::path::Path;

use crate::common::{SOAS, attempt, example, folder, nested, parse, run_in};
use soas::petgraph::graph::NodeIndex;
use soas::petgraph::visit::EdgeRef;
use soas::proof::{Derivation, Edge, Kind, Subject};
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

#[test]
fn a_lemma_used_twice_is_one_vertex() {
    let language = attempt(
        &example("partial-differentiation"),
        "|> x |- d0(d0(zero)) = zero",
        "d0(d0(zero)) = d0(zero) by ∂𝟘 = zero by ∂𝟘",
    );
    let lemma = language.proofs().lemma("goal").unwrap();
    for derivation in [Derivation::of_steps(lemma), Derivation::of_rules(lemma)] {
        let graph = derivation.graph();
        assert_eq!(graph.node_weights().filter(|vertex| vertex.title.starts_with("∂𝟘")).count(), 1);
        assert_eq!(graph.node_weights().filter(|vertex| vertex.kind == Kind::Given).count(), 2);
    }
    assert!(
        Derivation::of_steps(lemma)
            .graph()
            .node_weights()
            .any(|vertex| vertex.text == "= ∂ w. 𝟘 ∣ x")
    );
}

#[test]
fn a_name_stays_text_in_a_graph() {
    let files = folder(&[("f", "term\n a<b>&\"\\N : *.* -> *".as_bytes())]);
    let draw = |name: &str| {
        assert_eq!(
            run_in(files.path(), SOAS, &["sort", "f", "a<b>&\"\\N(x. x)", "--graph", name], "")
                .status,
            0
        );
        std::fs::read_to_string(files.path().join(name)).unwrap()
    };
    assert!(draw("g.svg").contains(">⊢ a&lt;b&gt;&amp;\"\\N(x. x) : *</text>"));
    assert!(draw("g.dot").contains(r#"label="a<b>&amp;\"\\N\n⊢ a<b>&amp;\"\\N(x. x) : *""#));
    assert_eq!(
        run_in(Path::new("."), SOAS, &["sort", "utlc", "lam(x. x)", "--graph", "g.png"], "").status,
        2
    );
}

#[test]
fn the_edges_of_a_written_proof_carry_its_steps() {
    let monoid = example("monoid");
    for lines in [
        "mult(one, mult(a, one)) = mult(a, one) by 𝟙U⊗ᴸ = a by 𝟙U⊗ᴿ",
        "a = mult(a, one) by 𝟙U⊗ᴿ = mult(one, mult(a, one)) by 𝟙U⊗ᴸ",
    ] {
        let language = parse(&format!(
            "{monoid}\ntheory\n {{(t) a |> mult(one, mult(a, one)) = a}}\nproof t\n {lines}"
        ));
        let lemma = language.proofs().lemma("t").unwrap();
        let graph = Derivation::of_steps(lemma).labelled_graph();
        let mut labels = vec![];
        for edge in graph.edge_references() {
            let (from, to) = (&graph[edge.source()], &graph[edge.target()]);
            match (edge.weight(), &from.subject, &to.subject) {
                (Edge::Step(step), Subject::Term(a), Subject::Term(b)) => {
                    assert_eq!((step.equation().left(), step.equation().right()), (a, b))
                }
                (Edge::Cited(cited), Subject::Lemma(axiom), _) => {
                    assert_eq!(cited.equation(), axiom.equation())
                }
                (Edge::Concludes, ..) => {
                    assert_eq!(to.theorem().unwrap().equation(), lemma.equation())
                }
                other => panic!("{other:?}"),
            }
            labels.push(edge.weight().to_string());
        }
        assert_eq!(labels, ["=", "by 𝟙U⊗ᴸ", "=", "by 𝟙U⊗ᴿ", "proves"]);
    }
}

#[test]
fn the_edges_of_a_kernel_proof_are_the_premises_of_its_rules() {
    let language = example("partial-differentiation");
    let graph = Derivation::of_rules(language.proofs().lemma("∂Ch₁").unwrap()).labelled_graph();
    let theorem = |vertex: NodeIndex| graph[vertex].theorem().unwrap();
    for edge in graph.edge_references() {
        let (Edge::Premise { rule, position }, conclusion) =
            (edge.weight(), theorem(edge.target()))
        else {
            panic!()
        };
        assert_eq!(rule, conclusion.rule());
        assert_eq!(conclusion.premises()[*position].equation(), theorem(edge.source()).equation());
    }
    let premises = graph.node_indices().map(|vertex| theorem(vertex).premises().len());
    assert_eq!(premises.sum::<usize>(), graph.edge_count());
    assert!(soas::petgraph::algo::toposort(&graph, None).is_ok());
}

#[test]
fn the_vertices_of_a_typing_derivation_are_the_subterms() {
    let term = example("stlc").term("lam(f. app(f, lam(x. x)))").unwrap();
    let graph = Derivation::of_sorts(&term).unwrap().labelled_graph();
    for edge in graph.edge_references() {
        let ends = (&graph[edge.source()].subject, &graph[edge.target()].subject);
        let (Edge::Argument(position), (Subject::Term(part), Subject::Term(whole))) =
            (edge.weight(), ends)
        else {
            panic!()
        };
        assert_eq!(whole.argument(*position).as_ref(), Some(part));
    }
    assert_eq!(graph.edge_count(), term.size() - 1);
}

#[test]
fn a_string_keeps_its_spaces() {
    let language = parse("type\n S : strings\nterm\n f : S -> S\ntheory\n (e) s |> f(s) = s");
    let string = format!("\"a    b{}\"", " word".repeat(30));
    let derivation = Derivation::of_steps(&trace(&language, &format!("f({string})")));
    assert!(derivation.dot().replace("\\n", "").replace("\\\"", "\"").contains(&string));
    let svg = derivation.svg().unwrap();
    let mut shown = String::new();
    for element in svg.lines().filter(|line| line.starts_with("<text")) {
        assert!(element.contains("xml:space=\"preserve\""));
        let line =
            String::from_iter(element.split('<').filter_map(|part| Some(part.split_once('>')?.1)));
        assert_eq!(line, line.trim());
        shown += &line.replace("&quot;", "\"");
    }
    assert!(shown.contains(&string), "{shown}");
}

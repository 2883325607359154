//! Instances of the traits in `soas::paper`.

mod family {
    use soas::paper::coalgebra::{self, Coalgebra, PointedCoalgebra};
    use soas::paper::family::{Element, Family};
    use soas::paper::monoid::{self, CoalgebraicMonoid, Monoid};
    use soas::paper::Suite;
    use soas::testing::{Case, Drawn, Generate, Named, Observe, Stop, Verdict, check};
    use soas::{Context, Map, Renaming, Sort, Var};

    /// A count for each variable of the context, innermost first.
    #[derive(Clone, Debug, PartialEq)]
    struct Uses(Context, Vec<usize>);

    impl Element for Uses {
        fn context(&self) -> &Context {
            &self.0
        }
    }

    /// The family, with a way to combine the counts of two variables that become one.
    #[derive(Clone)]
    struct Usage(fn(usize, usize) -> usize);

    impl Family for Usage {
        type Element = Uses;
    }

    impl Coalgebra for Usage {
        fn rename(&self, uses: &Uses, rho: &Renaming) -> Uses {
            let mut counts = vec![0; rho.codomain().len()];
            for (image, &count) in rho.images().zip(&uses.1) {
                counts[image.index().0] = self.0(counts[image.index().0], count);
            }
            Uses(rho.codomain().clone(), counts)
        }
    }

    impl Monoid for Usage {
        fn unit(&self, v: &Var) -> Uses {
            Uses(v.context().clone(), v.context().vars().map(|w| usize::from(w == *v)).collect())
        }

        fn substitute(&self, uses: &Uses, sigma: &Map<Uses>) -> Uses {
            let total = |i: usize| sigma.images().zip(&uses.1).map(|(image, count)| count * image.1[i]).sum();
            Uses(sigma.codomain().clone(), (0..sigma.codomain().len()).map(total).collect())
        }
    }

    // These two claim that the variables are elements, and that renaming is substitution of variables.
    impl PointedCoalgebra for Usage {
        fn point(&self, v: &Var) -> Uses {
            self.unit(v)
        }
    }

    impl CoalgebraicMonoid for Usage {}

    impl Named for Usage {
        fn name(&self) -> String {
            "usage".into()
        }
    }

    impl Observe for Usage {
        fn compare(&self, case: &mut Case, left: &Uses, right: &Uses) -> Verdict {
            case.check(left == right, || (format!("{:?}", left.1), format!("{:?}", right.1)))
        }
    }

    impl Generate for Usage {
        // Every choice comes from the case, so shrinking needs no code of ours.
        fn generate(&self, case: &mut Case, _: &Sort, context: &Context) -> Result<Drawn<Uses>, Stop> {
            let counts: Vec<_> = context.vars().map(|_| case.pick(3)).collect();
            let reach = counts.iter().rposition(|&count| count > 0).map_or(0, |index| index + 1);
            let text = case.text(|| format!("{counts:?}"));
            Ok(Drawn::new(Uses(context.clone(), counts), text, reach))
        }
    }

    #[test]
    fn laws_hold() -> super::super::Done {
        // The cases take their sorts from a signature.
        let stlc = soas::examples::load("stlc")?;
        let laws = |usage| {
            let mut suite = Suite::new(stlc.signature().clone());
            coalgebra::laws(&mut suite, &usage);
            coalgebra::pointed_laws(&mut suite, &usage);
            monoid::laws(&mut suite, &usage);
            monoid::compatibility_laws(&mut suite, &usage);
            suite.into_laws()
        };
        check(laws(Usage(|a, b| a + b)))?;

        // If the later count replaces the earlier, two renamings are not their composite.
        assert_eq!(check(laws(Usage(|_, b| b))).unwrap_err().id, "coalgebra.comult");
        Ok(())
    }
}

mod strength {
    use soas::paper::algebra::Terms;
    use soas::paper::coalgebraic::{self, Substitute};
    use soas::paper::strength::{self, Delta, Sigma};
    use soas::paper::tensor::{self, left_unitor, right_unitor};
    use soas::paper::{Suite, hom};

    #[test]
    fn laws_hold() -> super::super::Done {
        let utlc = soas::examples::load("utlc")?;
        let x = utlc.term("x y |- x")?.free_variables().remove(0);
        assert_eq!(left_unitor(&right_unitor(&x)), x);

        let mut suite = Suite::new(utlc.signature().clone());
        hom::laws(&mut suite, &Terms);
        tensor::laws(&mut suite, &Terms);
        coalgebraic::laws(&mut suite, &Substitute(Terms));
        strength::laws(&mut suite, &Delta, &Terms);
        strength::laws(&mut suite, &Sigma, &Terms);
        Ok(soas::testing::check(suite.into_laws())?)
    }
}

mod initiality {
    use soas::paper::algebra::{self, Algebra, Initial, Layer, MetaAlgebra, Terms, sem};
    use soas::paper::family::{Element, Family, Variables};
    use soas::paper::monoid::Monoid;
    use soas::paper::strength::Node;
    use soas::paper::traversal::{self, Derived, Traversal};
    use soas::paper::Suite;
    use soas::testing::{Case, Drawn, Generate, Named, Observe, Stop, Verdict, check};
    use soas::{Context, Index, Map, Metavariable, Operation, Renaming, Sort, Var};

    #[derive(Clone, Debug, PartialEq)]
    struct Tree(Context, Shape);

    #[derive(Clone, Debug, PartialEq)]
    enum Shape {
        Variable(Index),
        Operation(Operation, Vec<Tree>),
        Metavariable(Metavariable, Vec<Tree>),
    }

    impl Element for Tree {
        fn context(&self) -> &Context {
            &self.0
        }
    }

    #[derive(Clone)]
    struct Trees;

    impl Family for Trees {
        type Element = Tree;
    }

    impl Algebra for Trees {
        fn alg(&self, node: &Node<Tree>) -> Tree {
            Tree(node.context().clone(), Shape::Operation(node.operation().clone(), node.bodies().cloned().collect()))
        }
    }

    impl MetaAlgebra for Trees {
        fn var(&self, v: &Var) -> Tree {
            Tree(v.context().clone(), Shape::Variable(v.index()))
        }

        fn mvar(&self, m: &Metavariable, arguments: &Map<Tree>) -> Tree {
            Tree(arguments.codomain().clone(), Shape::Metavariable(m.clone(), arguments.images().collect()))
        }
    }

    impl Initial for Trees {
        fn unfold(&self, Tree(context, shape): &Tree) -> Layer<Tree> {
            match shape.clone() {
                Shape::Variable(index) => Layer::Variable(context.var(index).unwrap()),
                Shape::Operation(operation, bodies) => Layer::Operation(Node::new(&operation, context, bodies).unwrap()),
                Shape::Metavariable(m, arguments) => {
                    let arguments = Map::from_images(m.parameters(), context, arguments).unwrap();
                    Layer::Metavariable(m, arguments)
                }
            }
        }
    }

    impl Named for Trees {
        fn name(&self) -> String {
            "trees".into()
        }
    }

    // `sem` converts between two initial meta-algebras, so the library's terms can print and generate ours.
    impl Observe for Trees {
        fn compare(&self, case: &mut Case, left: &Tree, right: &Tree) -> Verdict {
            case.check(left == right, || (sem(self, &Terms, left), sem(self, &Terms, right)))
        }
    }

    impl Generate for Trees {
        fn generate(&self, case: &mut Case, sort: &Sort, context: &Context) -> Result<Drawn<Tree>, Stop> {
            Ok(Terms.generate(case, sort, context)?.map(|term| sem(&Terms, self, &term)))
        }
    }

    #[test]
    fn laws_hold() -> super::super::Done {
        let utlc = soas::examples::load("utlc")?;
        let tree = |text| sem(&Terms, &Trees, &utlc.term(text).unwrap());

        // The traversal that carries variables, here under one more of them.
        let (t, z) = (tree("y |- lam(x. y)"), tree("z |- z"));
        let renaming = Traversal { parameter: Variables, target: Trees, phi: Trees::var };
        assert_eq!(sem(&Trees, &renaming, &t).apply(&Renaming::right(&z.0, &t.0)), tree("z y |- lam(x. y)"));

        // Substitution does not capture.
        let substituted = Derived(Trees).substitute_one(&tree("y |- y"), &tree("x y |- lam(y. x)"));
        assert_eq!(substituted, tree("y |- lam(z. y)"));

        // `sem` is a homomorphism, and Theorem 3.1 holds: the trees are a Σ-monoid.
        let mut suite = Suite::new(utlc.signature().clone());
        algebra::laws(&mut suite, &Trees, &Terms);
        traversal::laws(&mut suite, &Trees);
        Ok(check(suite.into_laws())?)
    }
}

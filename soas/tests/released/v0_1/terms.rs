//! Sorts, contexts, signatures and terms, built by hand.

use soas::language::{Associativity, Fixity, Notation};
use soas::{
    Argument, Context, Head, Index, Instantiation, Level, Map, Metavariable, Mismatch, Name,
    Operation, Operator, Printer, Renaming, Signature, Sort, SortConstructor, Substitution, Term, Var,
};

use super::{Done, joined, stored};

fn arrow() -> SortConstructor {
    SortConstructor::new("_↣_", 2, Some(Fixity { level: 30, associativity: Associativity::Right }))
}

/// `lam` and `app`.
fn operators() -> Result<[Operator; 2], Mismatch> {
    let (a, b) = (Sort::variable("α"), Sort::variable("β"));
    let function = arrow().apply(vec![a.clone(), b.clone()])?;
    let plain = |sort: &Sort| Argument { binders: Context::EMPTY, sort: sort.clone() };
    let body = Argument { binders: Context::EMPTY.with("x", a.clone()), sort: b.clone() };
    let dollar = Notation { pattern: Name::from("_$_"), fixity: Fixity::parse("l20") };
    Ok([
        Operator::new("lam", vec![body], function.clone(), None),
        Operator::new("app", vec![plain(&function), plain(&a)], b, Some(dollar)),
    ])
}

#[test]
fn sorts() -> Done {
    let (n, a) = (Sort::base("N"), Sort::variable("α"));
    let sort = arrow().apply(vec![a.clone(), n.clone()])?;
    assert_eq!((sort.to_string(), sort.atom().to_string()), ("α ↣ N".into(), "(α ↣ N)".into()));
    assert_eq!((&**sort.name(), sort.size(), sort.arguments()), ("_↣_", 3, &[a.clone(), n.clone()][..]));
    assert_eq!((sort.constructor(), a.constructor()), (Some(&arrow()), None));
    assert_eq!((Sort::parts([&sort]).len(), Sort::variables([&sort])), (3, vec![a.clone()]));
    let ground = sort.substitute(&[a.clone()], &[n.clone()]);
    assert_eq!(ground, sort.rewrite(&mut |part| (*part == a).then(|| n.clone())));
    let mut found = vec![];
    assert!(sort.matches(&ground, &mut found) && !ground.matches(&sort, &mut vec![]));
    let mut instantiation: Instantiation = found.into_iter().collect();
    assert!(!instantiation.is_identity() && instantiation.apply(&sort) == ground);
    assert!(matches!(arrow().apply(vec![]), Err(Mismatch::Count { expected: 2, found: 0 })));

    let constructor = arrow();
    let Notation { pattern, fixity } = constructor.notation();
    assert_eq!((pattern, constructor.arity()), (constructor.name(), 2));
    assert_eq!((constructor.notation().symbol(), constructor.notation().binding(2)), ("↣".into(), *fixity));
    assert!(constructor.notation().is_mixfix(2) && Fixity::APPLICATION.level > 30);
    let side = match fixity.unwrap().associativity {
        Associativity::Left => "l",
        Associativity::Right => "r",
        Associativity::Neither => "",
    };
    assert_eq!(fixity.unwrap().to_string(), format!("{side}30"));
    Ok(())
}

#[test]
fn contexts_and_maps() -> Done {
    let (n, b) = (Sort::base("N"), Sort::base("B"));
    let gamma: Context = [("x", n.clone()), ("y", b.clone())].into_iter().collect();
    let delta = Context::default().with("z", n.clone());
    let sum = &gamma + &delta;
    assert_eq!((sum.to_string(), sum.len(), sum.is_empty()), ("x : N  y : B  z : N".into(), 3, false));
    assert_eq!((sum.skip(2), joined(sum.sorts()), joined(sum.iter().map(|(name, _)| name))), (&delta, "N B N".into(), "x y z".into()));
    assert_eq!((gamma.binding(&n), sum.get(Index(1)).unwrap().1), ("(N, B).N".into(), &b));
    assert_eq!(joined(sum.map_sorts(|_| b.clone()).sorts()), "B B B");
    let z: Var = sum.find("z").unwrap();
    assert_eq!((z.index(), z.level(), &**z.name(), z.sort()), (Index(2), Level(0), "z", &n));
    assert!(matches!(sum.var(Index(3)), Err(Mismatch::Scope { index: 3, length: 3 })));

    let (left, right): (Renaming, Renaming) = (Map::left(&gamma, &delta), Map::right(&gamma, &delta));
    let indices = |rho: &Renaming| joined(rho.images().map(|v| v.index().0));
    assert_eq!((left.domain(), left.codomain()), (&gamma, &sum));
    assert_eq!(indices(&left.copair(&right)), indices(&Map::identity(&sum)));
    assert_eq!(indices(&Map::identity(&sum).after(&right)), "2");
    assert_eq!(indices(&right.add(&delta, &sum.var(Index(0))?)), "0 2");
    assert_eq!(right.map(Term::variable).at(&delta.vars().next().unwrap()).to_string(), "z");
    assert_eq!(left.map_into(&sum, Var::clone).images().count(), 2);
    Ok(())
}

#[test]
fn signatures_and_terms() -> Done {
    let [lam, app] = operators()?;
    let signature = Signature::new(vec![arrow()], vec![lam.clone(), app.clone()]);
    assert!(signature.binds() && lam.binds() && !app.binds() && !lam.is_variant_of(&app));
    assert_eq!((signature.operator("app"), signature.operators().len(), signature.sorts()), (Some(&app), 2, &[arrow()][..]));
    assert_eq!((joined(signature.base_sorts()), joined(app.parameters())), ("α β".into(), "α β".into()));
    assert_eq!((&**app.name(), app.arguments().len(), app.sort().to_string()), ("app", 2, "β".into()));
    assert_eq!(app.notation().unwrap().symbol(), "$");

    let n = Sort::base("N");
    let at_n = |operator: &Operator| operator.at(vec![n.clone(), n.clone()]);
    let (lam_n, app_n): (Operation, Operation) = (at_n(&lam)?.with_names([Name::from("y")]), at_n(&app)?);
    let mut sorts: Instantiation = lam.parameters().iter().map(|p| (p.clone(), n.clone())).collect();
    assert_eq!(lam.generic().instantiate(&mut sorts), lam_n);
    assert_eq!((lam_n.operator(), lam_n.name(), joined(lam_n.sorts())), (&lam, "lam", "N N".into()));
    assert_eq!(joined(lam_n.arguments()[0].map_sorts(Sort::clone).sorts()), "N N");

    let gamma = Context::EMPTY.with("v", n.clone());
    let m = Metavariable::new("m", Context::EMPTY.with("x", n.clone()), n.clone());
    let function = Term::apply(&lam_n, &gamma, [Term::hole(&m, &gamma)])?;
    let v = Term::variable(&gamma.var(Index(0))?);
    let term = Term::apply(&app_n, &gamma, [function.clone(), Term::metavariable(&m, &gamma, [v.clone()])?])?;
    assert_eq!(format!("{term}; {term:#}"), "app(lam(y. m[y]), m[v]); lam(y. m[y]) $ m[v]");
    assert_eq!((term.sort(), term.context(), term.size(), term.operation()), (app_n.sort(), &gamma, 6, Some(&app_n)));
    assert_eq!((term.metavariables(), term.operations().len(), term.free_variables().len()), (vec![m.clone()], 2, 1));
    assert_eq!((&**m.name(), m.parameters().len(), m.sort(), m.map_sorts(Sort::clone)), ("m", 1, &n, m.clone()));
    let head = |term: &Term| match term.head() {
        Head::Variable(v) => v.name().to_string(),
        Head::Operation(operation) => operation.name().to_string(),
        Head::Metavariable(m) => m.name().to_string(),
    };
    assert_eq!(joined(term.arguments().rev().chain([v.clone()]).map(|t| head(&t))), "m lam v");
    assert_eq!((term.argument(0), term.argument(2)), (Some(function.clone()), None));
    assert_eq!(term.with_arguments([function, v.clone()])?.to_string(), "app(lam(y. m[y]), v)");
    assert!(matches!(term.with_arguments([v.clone(), v]), Err(Mismatch::Sort { .. })));

    let mut printer = Printer::new(&[m.clone()], &gamma, [&term]).mixfix(false);
    let mut text = printer.contexts();
    printer.write(&mut text, &term)?;
    assert_eq!(text, "m : N.N |> v : N |- app(lam(y. m[y]), m[v])");
    assert_eq!((printer.print(&term), &**printer.metavariable(&m)), (term.to_string(), "m"));
    Ok(())
}

#[test]
fn substitution() -> Done {
    let stlc = stored("stlc");
    let body = stlc.term("x y : N |- lam(y. x)")?;
    let (gamma, y) = (body.context().clone(), stlc.term("y : N |- y")?);
    assert_eq!(body.substitute_one(&y)?.to_string(), "lam(y1. y)");
    assert_eq!(body.weaken(y.context()).substitute_two(&y, &y)?, body.substitute_one(&y)?);
    assert_eq!(body.weaken(&gamma).strengthen(2), Some(body.clone()));
    assert_eq!(body.strengthen(1), None);
    let swap: Renaming = Map::from_images(&gamma, &gamma, gamma.vars().rev().collect())?;
    let sigma: Substitution = Map::new(&gamma, &gamma, { let swap = swap.clone(); move |v| Term::variable(&swap.at(v)) });
    assert_eq!(body.rename(&swap)?, body.substitute(&sigma)?);
    let x = gamma.var(Index(0))?;
    assert_eq!(body.replace(&[(x.clone(), sigma.at(&x))])?, body.rename(&swap)?);
    assert!(matches!(y.substitute(&sigma), Err(Mismatch::Context { .. })));

    let open = stlc.term("m : N.N |> z : N |- lam(y. m[y])")?;
    let zeta = [(open.metavariables()[0].clone(), stlc.term("p z : N |- z")?)];
    assert_eq!(open.metasubstitute(&zeta)?.to_string(), "lam(y. z)");
    let mut sorts: Instantiation = [(Sort::variable("α"), Sort::base("N"))].into_iter().collect();
    assert_eq!(stlc.term("lam(x. x)")?.instantiate(&mut sorts).sort().to_string(), "N ↣ N");
    Ok(())
}

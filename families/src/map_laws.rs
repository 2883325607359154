//! The laws of context maps (§2.1.1, §4.3). They stand apart from [`map`](crate::map), since the
//! cases of every law are built from maps.

use crate::testing::{Generate, Suite};
use crate::{Map, Variables};

/// Contexts and renamings form a category.
pub fn category_laws(suite: &mut Suite) {
    let statement = "(τ ∘ ϱ) ∘ ρ = τ ∘ (ϱ ∘ ρ), and id ∘ ρ = ρ = ρ ∘ id";
    suite.framework_law("renaming.category", "§2.1.1", statement).on(&Variables, |x, case| {
        let gamma = case.context()?;
        let rho = case.renaming("ρ", &gamma)?;
        let varrho = case.renaming("ϱ", rho.codomain())?;
        let tau = case.renaming("τ", varrho.codomain())?;
        case.equal_maps(x, &tau.after(&varrho).after(&rho), &tau.after(&varrho.after(&rho)))?;
        case.equal_maps(x, &Map::identity(rho.codomain()).after(&rho), &rho)?;
        case.equal_maps(x, &rho.after(&Map::identity(&gamma)), &rho)
    });
}

/// Concatenation is a coproduct for maps into `x`, and those maps are tables.
pub fn laws<X: Generate>(suite: &mut Suite, x: &X) {
    suite.framework_law("copair.injections", "§2.1.1", "[σ, ς] ∘ inl = σ and [σ, ς] ∘ inr = ς").on(
        x,
        |x, case| {
            let (gamma, delta) = (case.context()?, case.context()?);
            let theta = case.context_for(x, (&gamma + &delta).sorts())?;
            let sigma = case.map_between("σ", x, &gamma, &theta)?;
            let varsigma = case.map_between("ς", x, &delta, &theta)?;
            case.equal_maps(x, &sigma.copair(&varsigma).after(&Map::left(&gamma, &delta)), &sigma)?;
            case.equal_maps(
                x,
                &sigma.copair(&varsigma).after(&Map::right(&gamma, &delta)),
                &varsigma,
            )
        },
    );
    suite.framework_law("copair.unique", "§2.1.1", "[σ ∘ inl, σ ∘ inr] = σ").on(x, |x, case| {
        let (gamma, delta) = (case.binders()?, case.binders()?);
        let sigma = case.map("σ", x, &(&gamma + &delta))?;
        let (inl, inr) = (Map::left(&gamma, &delta), Map::right(&gamma, &delta));
        case.equal_maps(x, &sigma.after(&inl).copair(&sigma.after(&inr)), &sigma)
    });
    suite.framework_law("map.tabulate", "§4.3", "lookup and tabulate are inverse").on(
        x,
        |x, case| {
            let gamma = case.context()?;
            let sigma = case.map("σ", x, &gamma)?;
            // A composite computes its images, so this goes from a table to a function and back.
            let computed = sigma.after(&Map::identity(&gamma));
            case.equal_maps(x, &computed.tabulate(), &computed)?;
            case.equal_maps(x, &computed.tabulate(), &sigma)
        },
    );
}

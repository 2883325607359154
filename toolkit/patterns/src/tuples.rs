//! Counting through choices.

/// Each way to pick one item for every place, where `counts` says how many there are to pick from.
/// For `[2, 2]` they are `[0, 0]`, `[0, 1]`, `[1, 0]` and `[1, 1]`, in that order.
pub fn tuples(counts: Vec<usize>) -> impl Iterator<Item = Vec<usize>> {
    let first = counts.iter().all(|&count| count > 0).then(|| vec![0; counts.len()]);
    std::iter::successors(first, move |tuple| {
        let place = (0..tuple.len()).rfind(|&place| tuple[place] + 1 < counts[place])?;
        Some([&tuple[..place], &[tuple[place] + 1], &vec![0; tuple.len() - place - 1]].concat())
    })
}

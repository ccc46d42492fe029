//! Making a choice at each of many points, where changing it has a price.

/// The choice at each point that costs least in all, changes included (Viterbi's algorithm).
pub(crate) fn cheapest_path(
    points: usize,
    choices: usize,
    change_price: f32,
    mut cost: impl FnMut(usize, usize) -> f32,
) -> Vec<usize> {
    let cheapest = |totals: &[f32]| (0..choices).min_by(|&a, &b| totals[a].total_cmp(&totals[b]));
    let mut totals = vec![0.0; choices];
    let mut came_from = Vec::with_capacity(points * choices);
    for point in 0..points {
        let leader = cheapest(&totals).unwrap_or(0);
        let after_change = totals[leader] + change_price;
        for (choice, total) in totals.iter_mut().enumerate() {
            came_from.push(if *total <= after_change { choice } else { leader });
            *total = total.min(after_change) + cost(point, choice);
        }
    }
    let mut path = vec![cheapest(&totals).unwrap_or(0); points];
    for point in (1..points).rev() {
        path[point - 1] = came_from[point * choices + path[point]];
    }
    path
}

//! The best code with no codeword over a limit: Larmore and Hirschberg's package-merge.

/// The code lengths of least cost, none over `limit`. There must be 2 to `2^limit` weights.
///
/// Each symbol has one coin for each bit that its codeword may have. A level lists the coins for
/// one bit, merged by weight with packages, which are pairs from the level below. The lightest
/// `2n - 2` entries of the top level are the cheapest set of coins that makes a complete code.
pub(super) fn lengths(weights: &[u64], limit: u8) -> Vec<u8> {
    let mut order: Vec<usize> = (0..weights.len()).collect();
    order.sort_unstable_by_key(|&symbol| (weights[symbol], symbol));
    let mut coins: Vec<u64> = order.iter().map(|&symbol| weights[symbol]).collect();
    coins.push(u64::MAX);

    let width = 2 * weights.len();
    let mut is_coin = vec![false; usize::from(limit) * width];
    let (mut packages, mut level) = (vec![u64::MAX], Vec::with_capacity(width));
    for is_coin in is_coin.chunks_mut(width) {
        let (mut coin, mut package) = (0, 0);
        level.clear();
        level.extend(is_coin[..coins.len() + packages.len() - 2].iter_mut().map(|is_coin| {
            *is_coin = coins[coin] <= packages[package];
            let weight = coins[coin].min(packages[package]);
            coin += usize::from(*is_coin);
            package += usize::from(!*is_coin);
            weight
        }));
        packages.clear();
        packages.extend(level.as_chunks().0.iter().map(|[a, b]| a + b).chain([u64::MAX]));
    }

    let mut lengths = vec![0; weights.len()];
    let mut taken = width - 2;
    for is_coin in is_coin.chunks(width).rev() {
        let coins = is_coin[..taken].iter().filter(|&&is_coin| is_coin).count();
        order[..coins].iter().for_each(|&symbol| lengths[symbol] += 1);
        taken = 2 * (taken - coins);
    }
    lengths
}

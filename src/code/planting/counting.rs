//! Sizes of the groups and spaces that weights are made of.

use std::sync::OnceLock;

use crate::code::Block;

/// From this gap on, 1 − q^(−gap) rounds to 1.
const NEGLIGIBLE_GAP: usize = 64;
const MAX_Q: usize = 256;

/// log₂ (1 − q^(−gap)) for each gap: the share of a space that lies outside a subspace of that codimension. A search asks
/// for these millions of times.
fn log2_shares_outside(q: usize) -> &'static [f64; NEGLIGIBLE_GAP] {
    static TABLES: [OnceLock<Box<[f64; NEGLIGIBLE_GAP]>>; MAX_Q + 1] = [const { OnceLock::new() }; MAX_Q + 1];
    let share = |gap: usize| libm::log2(1.0 - libm::pow(q as f64, -(gap as f64)));
    TABLES[q].get_or_init(|| Box::new(std::array::from_fn(share)))
}

/// log₂ of the number of lists of `count` independent vectors in F_q^`dim`.
pub fn log2_independent(q: usize, dim: usize, count: usize) -> f64 {
    let shares = log2_shares_outside(q);
    let log2_share: f64 = (0..count).filter_map(|earlier| shares.get(dim.saturating_sub(earlier))).sum();
    log2_power(q, dim * count) + log2_share
}

pub fn log2_invertible(q: usize, dim: usize) -> f64 {
    log2_independent(q, dim, dim)
}

pub fn log2_subspaces(q: usize, ambient: usize, dim: usize) -> f64 {
    log2_independent(q, ambient, dim) - log2_invertible(q, dim)
}

/// log₂ of q^`exponent`.
pub fn log2_power(q: usize, exponent: usize) -> f64 {
    let bits_per_digit = if q.is_power_of_two() { q.ilog2().into() } else { libm::log2(q as f64) };
    bits_per_digit * exponent as f64
}

/// log₂ of what turns a count of triples (witness, x, basis of A) into a weight: A has so many bases, and a line
/// beyond E has (q − 1)·q^r elements x.
pub fn log2_repetitions(q: usize, m: usize, Block { r, d }: Block) -> f64 {
    log2_independent(q, m, d) + libm::log2(q as f64 - 1.0) + log2_power(q, r)
}

//! Sizes of the groups and spaces that weights are made of.

use crate::code::Block;

/// log₂ of the number of lists of `count` independent vectors in F_q^`dim`.
pub fn log2_independent(q: usize, dim: usize, count: usize) -> f64 {
    let factor = |i: usize| libm::log2(1.0 - libm::pow(q as f64, i as f64 - dim as f64));
    libm::log2(q as f64) * (dim * count) as f64 + (0..count).map(factor).sum::<f64>()
}

pub fn log2_invertible(q: usize, dim: usize) -> f64 {
    log2_independent(q, dim, dim)
}

pub fn log2_subspaces(q: usize, ambient: usize, dim: usize) -> f64 {
    log2_independent(q, ambient, dim) - log2_invertible(q, dim)
}

/// log₂ of q^`exponent`.
pub fn log2_power(q: usize, exponent: usize) -> f64 {
    libm::log2(q as f64) * exponent as f64
}

/// log₂ of what turns a count of triples (witness, x, basis of A) into a weight: A has so many bases, and a line
/// beyond E has (q − 1)·q^r elements x.
pub fn log2_repetitions(q: usize, m: usize, Block { r, d }: Block) -> f64 {
    log2_independent(q, m, d) + libm::log2(q as f64 - 1.0) + log2_power(q, r)
}

//! Strays that need an E with structure of its own. Such an E is rare, but then asks less of A.
//!
//! Every planted family draws E uniformly, so these strays are only bounded. Both bounds come from counting parameters:
//! see "Strays that need a special E" in docs/planted.md.

use super::counting::{log2_power, log2_subspaces};
use crate::code::{Block, CodeParameters};
use crate::stats::LogNumber;

/// The weights of the two kinds among uniform supports.
pub struct SpecialErrors {
    /// E holds a multiple of a space within a subfield, and V lies in a small space over that subfield.
    pub subfield: LogNumber,
    /// E holds a multiple of a hyperplane of ⟨1, y, …, y^u⟩, and V satisfies relations of low degree in y.
    pub progression: LogNumber,
}

impl SpecialErrors {
    pub fn of_order(q: usize, m: usize, block: Block, order: usize) -> Self {
        Self { subfield: subfield(q, m, block, order), progression: progression(q, m, block, order) }
    }

    /// The weights for the whole A of one block among several. The stray may have any order on the block's own products,
    /// if each of its other multiples falls among the products of all blocks by chance.
    pub fn of_block(code: &CodeParameters, block: Block) -> Self {
        let CodeParameters { q, m, .. } = *code;
        let by_chance = |order: usize| LogNumber::power(q, -(((m - code.rd()) * (block.d - order)) as f64));
        let total = |weight: fn(usize, usize, Block, usize) -> LogNumber| {
            (1..=block.d).map(|order| weight(q, m, block, order) * by_chance(order)).sum()
        };
        Self { subfield: total(subfield), progression: total(progression) }
    }
}

/// The sum over the subfields F_(q^g) and the dimensions u of the space in one, with t = ρ − ⌊ρu / g⌋ conditions on V.
fn subfield(q: usize, m: usize, block: Block, order: usize) -> LogNumber {
    let mut weight = LogNumber::ZERO;
    for g in (3..m).filter(|&g| m.is_multiple_of(g)) {
        for u in 2..=block.r.min(g - 1) {
            let t = order - order * u / g;
            if t < order {
                let multiples = log2_nonzero(q, m) - log2_nonzero(q, g);
                let relations = log2_subspaces_over_extension(q, g, order, t);
                weight = weight
                    + placed(q, m, block, order, u, t)
                        * LogNumber::from_log2(log2_subspaces(q, g, u) + multiples + relations);
            }
        }
    }
    weight
}

/// The sum over the even lengths u of the progression, with t = ⌈2ρ / (u + 2)⌉ conditions on V.
fn progression(q: usize, m: usize, block: Block, order: usize) -> LogNumber {
    let term = |u: usize| {
        let t = (2 * order).div_ceil(u + 2);
        (t > 0 && 2 * t <= order).then(|| {
            // The group PGL₂, of order q³ − q, moves y and keeps the progression.
            let spaces = log2_power(q, 2 * m + u) - libm::log2((q * q * q - q) as f64);
            placed(q, m, block, order, u, t) * LogNumber::from_log2(spaces + log2_power(q, order * order - t * t))
        })
    };
    (4..=block.r).step_by(2).filter_map(term).sum()
}

/// [r u] / [m u] · [d ρ] · q^(−mt): E holds a given space of dimension u, and some V meets t given conditions.
fn placed(q: usize, m: usize, Block { r, d }: Block, order: usize, u: usize, t: usize) -> LogNumber {
    let in_e = log2_subspaces(q, r, u) - log2_subspaces(q, m, u);
    LogNumber::from_log2(in_e + log2_subspaces(q, d, order) - log2_power(q, m * t))
}

/// log₂ (q^dim − 1)
fn log2_nonzero(q: usize, dim: usize) -> f64 {
    log2_power(q, dim) + libm::log2(1.0 - libm::exp2(-log2_power(q, dim)))
}

/// log₂ of the Gaussian binomial [ambient dim] over F_(q^g), whose size may fit no integer.
fn log2_subspaces_over_extension(q: usize, g: usize, ambient: usize, dim: usize) -> f64 {
    (0..dim).map(|i| log2_nonzero(q, g * (ambient - i)) - log2_nonzero(q, g * (i + 1))).sum()
}

//! The paper's Algorithm 1 as printed: count the multiset Z of all s·a⁻¹, and keep its frequent elements.
//!
//! It takes q^(rd−c+d) products, so it serves small parameters, and as the oracle for `multiset`.

use rustc_hash::FxHashMap;

use super::kept_set::{self, KeptSet};
use crate::algebra::{Field, Vector, elements};
use crate::cost::{COLD_HASH_INSERTION, Cost};
use crate::decoder::{About, Attempt, Decoder, GaveUp, Options, Problem, ProblemSize};

pub const ABOUT: About =
    About { name: "multiset-literal", cost, faster_equivalent: Some("multiset"), ..kept_set::ABOUT };

pub struct MultisetLiteral<F: Field> {
    pub(super) kept: KeptSet<F>,
}

impl<F: Field> MultisetLiteral<F> {
    pub fn new(_: &F, _: usize, options: &Options) -> Self {
        Self { kept: KeptSet::new(options) }
    }
}

impl<F: Field> Decoder<F> for MultisetLiteral<F> {
    fn decode(&mut self, problem: &Problem<F>, attempt: &mut Attempt<F>) -> Result<(), GaveUp> {
        let ProblemSize { q, d, c, .. } = problem.size();
        self.kept.begin(problem)?;
        for (z, multiplicity) in multiplicities(problem) {
            if multiplicity >= (q as u64).pow((d - c) as u32) - 1 {
                self.kept.insert(z, attempt)?;
            }
        }
        self.kept.finish(problem, attempt)
    }
}

/// The multiset Z.
pub(super) fn multiplicities<F: Field>(problem: &Problem<F>) -> FxHashMap<F::Element, u64> {
    let field = problem.field;
    let mut z = FxHashMap::default();
    let syndrome_elements: Vec<_> = elements(field, problem.syndrome_space.basis()).collect();
    for a in elements(field, problem.parity_support().basis()).filter(|a| !a.is_zero()) {
        let inverse = field.inverse(&a);
        for s in &syndrome_elements {
            *z.entry(field.mul(s, &inverse)).or_default() += 1;
        }
    }
    z
}

fn cost(options: &Options, size: &ProblemSize) -> Cost {
    /// A hash table holds its old room and twice as much.
    const ROOM_WHILE_GROWING: f64 = 3.0;
    if kept_set::declines(size) {
        return Cost::default();
    }
    let unit = size.unit_costs();
    let products = size.power((size.r * size.d - size.c + size.d) as i64);
    let bytes =
        products.min(size.power(size.m as i64)) * ROOM_WHILE_GROWING * (unit.element_bytes + size_of::<u64>() as f64);
    Cost { seconds: products * (unit.product + COLD_HASH_INSERTION), bytes } + kept_set::cost(options, size)
}

//! The paper's Algorithm 1 without its multiset.
//!
//! By Theorem 1, x occurs at least q^(d−c) − 1 times in Z exactly when x ∈ (S : V) for some V ⊆ A of
//! dimension d − c. So the kept set is the union of those colon spaces.

use super::kept_set::{self, KeptSet};
use crate::algebra::{Colons, Field, Vector, nonzero_elements, subspace_count};
use crate::cost::{Cost, HASH_INSERTION};
use crate::decoder::{About, Attempt, Decoder, GaveUp, Options, Problem, ProblemSize};

pub const ABOUT: About = About { name: "multiset", alias: Some("alg1"), cost, ..kept_set::ABOUT };

pub struct Multiset<F: Field> {
    colons: Colons<F>,
    pub(super) kept: KeptSet<F>,
}

impl<F: Field> Multiset<F> {
    pub fn new(field: &F, d: usize, options: &Options) -> Self {
        Self { colons: Colons::new(field, d), kept: KeptSet::new(options) }
    }
}

impl<F: Field> Decoder<F> for Multiset<F> {
    fn decode(&mut self, problem: &Problem<F>, attempt: &mut Attempt<F>) -> Result<(), GaveUp> {
        let ProblemSize { d, c, .. } = problem.size();
        self.kept.begin(problem)?;
        self.colons.set(problem.syndrome_space, problem.parity_support());
        // Zero lies in every colon space, so it is kept once here.
        self.kept.insert(F::Element::ZERO, attempt)?;
        let mut union = self.colons.union_by_all(d - c);
        while let Some(part) = union.advance() {
            for x in nonzero_elements(problem.field, part.basis) {
                self.kept.insert(x, attempt)?;
            }
        }
        self.kept.finish(problem, attempt)
    }
}

fn cost(options: &Options, size: &ProblemSize) -> Cost {
    if kept_set::declines(size) {
        return Cost::default();
    }
    let dim = size.d - size.c;
    // An element is listed once for each V that it belongs to, until the set is full.
    let spaces = subspace_count(size.q, size.d, dim);
    let strays = (spaces * size.power(size.stray_exponent(dim))).min(options.step_limit() as f64);
    let listed = spaces * size.power(size.genuine_exponent(dim)) + strays;
    let per_element = size.r as f64 * size.unit_costs().addition + HASH_INSERTION;
    let walk = size.walk_cost(dim, options.step_limit() as f64 / size.power(size.stray_exponent(dim)));
    walk + Cost::time(size.whole_colon_seconds() + listed * per_element) + kept_set::cost(options, size)
}

//! Expansion by S ← S + ((S + αᵢαⱼ⁻¹S) ∩ (S + αₖαₗ⁻¹S)). It needs m ≥ 3rd − 2.

use super::expansion::{expand, pairs};
use crate::algebra::{Colons, Field, Subspace};
use crate::cost::Cost;
use crate::decoder::{About, Attempt, Decoder, GaveUp, Guarantee, Options, Problem, ProblemSize};

pub const ABOUT: About =
    About { cost, guarantee: |_, size| Guarantee::at_codimension_0(size), ..About::named("expand-decode") };

pub struct ExpandDecode<F: Field> {
    colons: Colons<F>,
}

impl<F: Field> ExpandDecode<F> {
    pub fn new(field: &F, d: usize, _: &Options) -> Self {
        Self { colons: Colons::new(field, d) }
    }
}

impl<F: Field> Decoder<F> for ExpandDecode<F> {
    fn decode(&mut self, problem: &Problem<F>, attempt: &mut Attempt<F>) -> Result<(), GaveUp> {
        let field = problem.field;
        let alpha = problem.parity_support().basis();
        let inverses: Vec<_> = alpha.iter().map(|a| field.inverse(a)).collect();
        let with_multiple = |space: &Subspace<_>, (i, j): (usize, usize)| {
            let mut sum = space.clone();
            sum.extend_by_products(field, &[field.mul(&alpha[i], &inverses[j])], space.basis());
            sum
        };
        let d = alpha.len();
        let moves = pairs(d)
            .flat_map(|first| pairs(d).filter(move |&second| second != first).map(move |second| [first, second]));
        // Both sums hold S, so their intersection does too.
        expand(problem, attempt, &mut self.colons, moves, |&[first, second], space, _| {
            with_multiple(space, first).intersection(field, &with_multiple(space, second))
        })
    }
}

fn cost(_: &Options, size: &ProblemSize) -> Cost {
    let unit = size.unit_costs();
    let d = size.d as f64;
    let moves = if size.c == 0 { 0.0 } else { d.powi(4) };
    // Each of a move's two sums is made by one elimination, and intersected by another.
    let per_move = 2.0 * ((size.r * size.d).min(size.m) as f64 * unit.product + 2.0 * unit.elimination);
    Cost::time(moves * per_move + d * unit.elimination + size.whole_colon_seconds())
}

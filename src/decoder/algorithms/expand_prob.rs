//! Expansion by S ← S + A·(S : ⟨αᵢ, αⱼ⟩). It needs m ≥ 2rd − r.

use super::expansion::{expand, pairs};
use crate::algebra::{Colons, Field, Vector};
use crate::cost::Cost;
use crate::decoder::{About, Attempt, Decoder, GaveUp, Guarantee, Options, Problem, ProblemSize};

pub const ABOUT: About =
    About { cost, guarantee: |_, size| Guarantee::at_codimension_0(size), ..About::named("expand-prob") };

pub struct ExpandProb<F: Field> {
    colons: Colons<F>,
}

impl<F: Field> ExpandProb<F> {
    pub fn new(field: &F, d: usize, _: &Options) -> Self {
        Self { colons: Colons::new(field, d) }
    }
}

impl<F: Field> Decoder<F> for ExpandProb<F> {
    fn decode(&mut self, problem: &Problem<F>, attempt: &mut Attempt<F>) -> Result<(), GaveUp> {
        let alpha = problem.parity_support().basis();
        expand(problem, attempt, &mut self.colons, pairs(alpha.len()), |&(i, j), space, colons| {
            let plane = [i.min(j), i.max(j)].map(F::Element::unit);
            let mut larger = space.clone();
            larger.extend_by_products(problem.field, alpha, colons.by_echelon(&plane));
            larger
        })
    }
}

fn cost(_: &Options, size: &ProblemSize) -> Cost {
    // A second pass finds that nothing more can be added.
    cost_of_moves(size, 2 * size.d * size.d)
}

/// The cost of adding A·(S : ⟨αᵢ, αⱼ⟩) to S so many times, and taking (S : A).
pub fn cost_of_moves(size: &ProblemSize, moves: usize) -> Cost {
    let unit = size.unit_costs();
    let moves = if size.c == 0 { 0.0 } else { moves as f64 };
    let products = size.d as f64 * size.stray_exponent(2).clamp(size.r as i64, size.m as i64) as f64;
    let per_move = products * (unit.product + size.m as f64 * unit.addition) + unit.elimination;
    Cost::time(moves * per_move + size.whole_colon_seconds())
}

//! Expansion by S ← S + A·(S : ⟨αᵢ, αⱼ⟩). It needs m ≥ 2rd − r.

use super::expansion::{expand, pairs};
use super::{About, Attempt, Decoder, Options, Problem, Settings, Size, Stop};
use crate::algebra::{Colons, Cost, Field, Vector};

pub const ABOUT: About = About { name: "expand-prob", alias: None, resolve: |_, _| Options::default(), cost };

pub struct ExpandProb<F: Field> {
    colons: Colons<F>,
}

impl<F: Field> Decoder<F> for ExpandProb<F> {
    fn new(field: &F, d: usize, _: &Settings) -> Self {
        Self { colons: Colons::new(field, d) }
    }

    fn decode(&mut self, problem: &Problem<F>, attempt: &mut Attempt<F>) -> Result<(), Stop> {
        let alpha = problem.parity_support.basis();
        expand(problem, attempt, &mut self.colons, pairs(alpha.len()), |&(i, j), space, colons| {
            let plane = [i.min(j), i.max(j)].map(F::Element::unit);
            let mut larger = space.clone();
            larger.extend_by_products(problem.field, alpha, colons.by_echelon(&plane));
            larger
        })
    }
}

fn cost(_: &Settings, size: &Size) -> Cost {
    let (unit, d) = (size.unit_costs(), size.d as f64);
    let moves = if size.c == 0 { 0.0 } else { 2.0 * d * d };
    let colon_dim = size.stray_exponent(2).clamp(size.r as i64, size.m as i64) as f64;
    let per_move = d * colon_dim * (unit.product + size.m as f64 * unit.addition) + unit.elimination;
    Cost::time(moves * per_move + size.whole_colon_seconds())
}

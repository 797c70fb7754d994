//! The decoder that ROLLO shipped in 2019, as its public code defines it: one pass of expansions, then intersections.

use super::{About, Attempt, Decoder, Guarantee, Problem, Settings, Stop, expand_prob};
use crate::algebra::{Colons, Field, Vector};

pub const ABOUT: About = About {
    cost: |_, size| expand_prob::cost_of_moves(size, 3 * size.d),
    guarantee: |_, size| Guarantee::at_codimension_0(size),
    ..About::named("expand-once")
};

pub struct ExpandOnce<F: Field> {
    colons: Colons<F>,
}

impl<F: Field> ExpandOnce<F> {
    pub fn new(field: &F, d: usize, _: &Settings) -> Self {
        Self { colons: Colons::new(field, d) }
    }
}

impl<F: Field> Decoder<F> for ExpandOnce<F> {
    fn decode(&mut self, problem: &Problem<F>, attempt: &mut Attempt<F>) -> Result<(), Stop> {
        let (field, a, r) = (problem.field, problem.parity_support(), problem.r);
        let (d, mut space) = (a.dim(), problem.syndrome_space.clone());
        // The colon spaces are always those of the first S.
        self.colons.set(&space, a);
        for i in 0..d.saturating_sub(2) {
            // No space of dimension at most rd is larger.
            if space.dim() == r * d {
                break;
            }
            attempt.step()?;
            let mut found = Vec::new();
            for pair in [[i, i + 1], [i + 1, i + 2], [i, i + 2]] {
                found.extend_from_slice(self.colons.by_echelon(&pair.map(F::Element::unit)));
            }
            let mut larger = space.clone();
            larger.extend_by_products(field, a.basis(), &found);
            attempt.note(&found, || format!("index {i} would take dim S from {} to {}", space.dim(), larger.dim()));
            if larger.dim() <= r * d {
                space = larger;
            }
        }

        attempt.step()?;
        self.colons.set(&space, a);
        let units: Vec<_> = (0..d).map(F::Element::unit).collect();
        let used = (2..d).find(|&used| self.colons.by_echelon(&units[..used]).len() <= r).unwrap_or(d);
        let colon = self.colons.by_echelon(&units[..used]);
        attempt.support.set_span(field, colon);
        attempt.note(colon, || {
            format!("with dim S = {}, {used} quotients meet in dimension {}", space.dim(), colon.len())
        });
        Ok(())
    }
}

//! The decoder that ROLLO shipped in 2019, as its public code defines it: one pass of expansions, then intersections.

use super::expand_prob;
use crate::algebra::{Colons, Field, Vector, subspace_count};
use crate::decoder::{About, Attempt, Decoder, GaveUp, Guarantee, Options, Problem, ProblemSize};
use crate::stats::LogNumber;

pub const ABOUT: About = About {
    cost: |_, size| expand_prob::cost_of_moves(size, 3 * size.d),
    guarantee: |_, size| match size {
        ProblemSize { c: 1, d: 3.., .. } => Guarantee::Exactly { order: 2, otherwise: stuck_at_codimension_1(size) },
        _ => Guarantee::at_codimension_0(size),
    },
    ..About::named("expand-once")
};

/// S is the kernel of a form on A·E, which is d forms on E. The pass completes S unless each pair of them that it
/// tries spans what all d span, a line or a plane. This is the exact chance of that.
fn stuck_at_codimension_1(&ProblemSize { q, r, d, .. }: &ProblemSize) -> LogNumber {
    let units = q as f64 - 1.0;
    // On a line, no two of three consecutive forms are zero.
    let mut on_line = vec![1.0, units + 1.0, units * (units + 2.0)];
    for length in 3..=d {
        on_line.push(units * on_line[length - 1] + units * units * on_line[length - 3]);
    }
    // In a plane, each form is a multiple of neither of the two before it.
    let in_plane = q as f64 * subspace_count(q, r - 1, 1) * libm::pow(units, (2 * d - 2) as f64);
    let each_form = LogNumber::power(q, -((r * d) as f64));
    let stuck = LogNumber::new(subspace_count(q, r, 1)) * LogNumber::new(on_line[d] + in_plane) * each_form;
    (stuck / LogNumber::new(each_form.complement())).capped()
}

pub struct ExpandOnce<F: Field> {
    colons: Colons<F>,
}

impl<F: Field> ExpandOnce<F> {
    pub fn new(field: &F, d: usize, _: &Options) -> Self {
        Self { colons: Colons::new(field, d) }
    }
}

impl<F: Field> Decoder<F> for ExpandOnce<F> {
    fn decode(&mut self, problem: &Problem<F>, attempt: &mut Attempt<F>) -> Result<(), GaveUp> {
        let field = problem.field;
        let a = problem.parity_support();
        let r = problem.r;
        let d = a.dim();
        let mut space = problem.syndrome_space.clone();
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

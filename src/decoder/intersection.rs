//! The paper's Algorithm 2: add up the intersections S·a₁⁻¹ ∩ … ∩ S·aₜ⁻¹ for random elements of A.
//!
//! Such an intersection is the colon space (S : V), for the span V of the elements. The paper leaves open
//! how they are drawn, and `Draw::Distinct` is the reading that reproduces its Table 1.

use super::{About, Attempt, Decoder, Options, Problem, Settings, Size, Stop};
use crate::algebra::{Colons, Cost, Draw, Field, subspace_count};

pub const ABOUT: About = About {
    name: "intersection",
    alias: Some("alg2"),
    resolve: |given, _| Options {
        t: given.t,
        draw: given.draw.or(Some(Draw::Distinct)),
        max_steps: given.max_steps.or(Some(10_000)),
        ..Options::default()
    },
    cost,
};

/// The paper's t = q^⌈log_q(r/c)⌉, kept between 2 and the most that `draw` allows. It has none at codimension 0.
pub fn default_t(&Size { q, r, d, c, .. }: &Size, draw: Draw) -> Option<usize> {
    let t = (0..).map(|exponent| q.pow(exponent)).find(|t| c == 0 || t * c >= r)?;
    (c > 0).then_some(t.max(2).min(draw.most(q, d)))
}

pub struct Intersection<F: Field> {
    t: Option<usize>,
    draw: Draw,
    colons: Colons<F>,
}

impl<F: Field> Decoder<F> for Intersection<F> {
    fn new(field: &F, d: usize, settings: &Settings) -> Self {
        let draw = settings.options.draw.expect("`resolve` sets it");
        Self { t: settings.options.t, draw, colons: Colons::new(field, d) }
    }

    fn decode(&mut self, problem: &Problem<F>, attempt: &mut Attempt<F>) -> Result<(), Stop> {
        let (field, size) = (problem.field, problem.size());
        if size.c >= size.d {
            return Err(Stop::Declined("the codimension is not below d"));
        }
        let t = self.t.or_else(|| default_t(&size, self.draw));
        self.colons.set(problem.syndrome_space, problem.parity_support);

        while attempt.support.dim() < size.r {
            attempt.step()?;
            let (rank, colon) = match t {
                Some(t) => self.colons.by_random(t, self.draw, &mut attempt.choices),
                None => (size.d, self.colons.by_whole()),
            };
            let before = attempt.support.dim();
            attempt.support.extend(field, colon);

            let after = attempt.support.dim();
            attempt.note(if after > before { colon } else { &[] }, || {
                format!("dim V = {rank}, dim (S : V) = {}, adds {}, total {after}", colon.len(), after - before)
            });
        }
        Ok(())
    }
}

fn cost(settings: &Settings, size: &Size) -> Cost {
    // At codimension 0 the first round finds all of E, and from d on there is none.
    let rounds = if (1..size.d).contains(&size.c) { settings.max_steps() as f64 } else { 1.0 };
    let t = settings.options.t.unwrap_or(size.d).min(size.d);
    // Without a table of the spans, each draw costs a small elimination. Each colon space is found once.
    let draws = rounds * if size.power(size.d as i64) <= 64.0 { 3e-8 } else { 2e-7 * t as f64 };
    let colons = |dim| rounds.min(subspace_count(size.q, size.d - t + dim, dim)) * size.colon_seconds(dim);
    Cost::time(size.whole_colon_seconds() + draws + (1..=t).map(colons).sum::<f64>())
}

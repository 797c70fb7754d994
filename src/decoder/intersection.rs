//! The paper's Algorithm 2: add up the intersections S·a₁⁻¹ ∩ … ∩ S·aₜ⁻¹ for random elements of A.
//!
//! Such an intersection is the colon space (S : V), for the span V of the elements.

use super::{About, Attempt, Decoder, Options, Problem, Settings, Size, Stop};
use crate::algebra::{Colons, Cost, Divisor, Field, Stream, Vector, subspace_count};
use crate::keyword::keyword_enum;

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

keyword_enum! {
    /// How the t nonzero elements of a round are drawn. The paper leaves it open.
    pub enum Draw {
        /// No two are equal. This reading reproduces Table 1.
        Distinct = "distinct",
        Replacement = "replacement",
        /// They are linearly independent.
        Independent = "independent",
    }
}

impl Draw {
    /// How many elements can be drawn from a space of dimension `d`.
    pub fn most(self, q: usize, d: usize) -> usize {
        match self {
            Self::Distinct => q.saturating_pow(d as u32) - 1,
            Self::Replacement => usize::MAX,
            Self::Independent => d,
        }
    }

    /// The paper's t = q^⌈log_q(r/c)⌉, kept between 2 and `most`. It has none at codimension 0.
    pub fn default_t(self, &Size { q, r, d, c, .. }: &Size) -> Option<usize> {
        let t = (0..).map(|exponent| q.pow(exponent)).find(|t| c == 0 || t * c >= r)?;
        (c > 0).then_some(t.max(2).min(self.most(q, d)))
    }
}

pub struct Intersection<F: Field> {
    t: Option<usize>,
    draw: Draw,
    colons: Colons<F>,
    drawn: Vec<F::Element>,
}

impl<F: Field> Decoder<F> for Intersection<F> {
    fn new(field: &F, d: usize, settings: &Settings) -> Self {
        let draw = settings.options.draw.expect("`resolve` sets it");
        Self { t: settings.options.t, draw, colons: Colons::new(field, d), drawn: Vec::new() }
    }

    fn decode(&mut self, problem: &Problem<F>, attempt: &mut Attempt<F>) -> Result<(), Stop> {
        let (field, size) = (problem.field, problem.size());
        if size.c >= size.d {
            return Err(Stop::Declined("the codimension is not below d"));
        }
        let t = self.t.or_else(|| self.draw.default_t(&size));
        self.colons.set(problem.syndrome_space, problem.parity_support);

        while attempt.support.dim() < size.r {
            attempt.step()?;
            let mut v = self.colons.divisor();
            match t {
                Some(t) => draw_into(&mut v, self.draw, t, &mut self.drawn, problem, &mut attempt.choices),
                None => (0..size.d).for_each(|position| _ = v.insert(&F::Element::unit(position))),
            }
            let (rank, colon, before) = (v.dim(), v.colon(), attempt.support.dim());
            attempt.support.extend(field, colon);

            let after = attempt.support.dim();
            attempt.note(if after > before { colon } else { &[] }, || {
                format!("dim V = {rank}, dim (S : V) = {}, adds {}, total {after}", colon.len(), after - before)
            });
        }
        Ok(())
    }
}

/// Draws t nonzero elements of A into `v`, as coordinates. It stops early once they span A.
#[inline]
fn draw_into<F: Field>(
    v: &mut Divisor<F>,
    draw: Draw,
    t: usize,
    drawn: &mut Vec<F::Element>,
    problem: &Problem<F>,
    choices: &mut Stream,
) {
    let d = problem.parity_support.dim();
    drawn.clear();
    while drawn.len() < t && (drawn.len() < d || v.dim() < d) {
        let element = problem.field.random_vector(choices, d);
        let counts = v.insert(&element)
            || match draw {
                Draw::Distinct => !element.is_zero() && !drawn.contains(&element),
                Draw::Replacement => !element.is_zero(),
                Draw::Independent => false,
            };
        if counts {
            drawn.push(element);
        }
    }
}

fn cost(settings: &Settings, size: &Size) -> Cost {
    let (rounds, d) = (settings.max_steps() as f64, size.d as f64);
    // Each colon space is found once, and without a table of the spans each draw costs a small elimination.
    let spans = d * subspace_count(size.q, size.d, size.d / 2);
    let per_round = if size.power(size.d as i64) <= 81.0 { 5e-8 } else { 2e-7 * d };
    Cost::time(rounds * per_round + (rounds.min(spans) + 2.0 * d) * size.unit_costs().elimination)
}

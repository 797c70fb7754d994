//! The paper's Algorithm 2: add up the intersections S·a₁⁻¹ ∩ … ∩ S·aₜ⁻¹ for random elements of A.
//!
//! Such an intersection is the colon space (S : V), for the span V of the elements. The paper leaves open
//! how they are drawn, and `Draw::Distinct` is the reading that reproduces its Table 1.

use crate::algebra::{Colons, Draw, Field, subspace_count};
use crate::cost::{Cost, ELIMINATION_SETUP};
use crate::decoder::{About, Attempt, Decoder, GaveUp, Guarantee, Options, Problem, ProblemSize, Rounds};
use crate::stats::LogNumber;

pub const ABOUT: About = About {
    alias: Some("alg2"),
    resolve: |given, _| Options {
        t: given.t,
        draw: given.draw.or(Some(Draw::Distinct)),
        max_steps: given.max_steps.or(Some(10_000)),
        ..Options::default()
    },
    cost,
    guarantee,
    rounds,
    declines: Some("unless the codimension is below d"),
    ..About::named("intersection")
};

/// The paper's t = q^⌈log_q(r/c)⌉, kept between 2 and the most that `draw` allows. There is none at codimension 0.
pub fn default_t(&ProblemSize { q, r, d, c, .. }: &ProblemSize, draw: Draw) -> Option<usize> {
    let t = (0..).map(|exponent| q.pow(exponent)).find(|t| c == 0 || t * c >= r)?;
    (c > 0).then_some(t.max(2).min(draw.most(q, d)))
}

/// `None` where S is complete and no t is given, since a round then takes all of A.
fn rounds(options: &Options, size: &ProblemSize) -> Option<Rounds> {
    let draw = options.draw.expect("`resolve` sets it");
    let t = options.t.or(default_t(size, draw))?;
    Some(Rounds { t, draw })
}

pub struct Intersection<F: Field> {
    t: Option<usize>,
    draw: Draw,
    colons: Colons<F>,
}

impl<F: Field> Intersection<F> {
    pub fn new(field: &F, d: usize, options: &Options) -> Self {
        let draw = options.draw.expect("`resolve` sets it");
        Self { t: options.t, draw, colons: Colons::new(field, d) }
    }
}

impl<F: Field> Decoder<F> for Intersection<F> {
    fn decode(&mut self, problem: &Problem<F>, attempt: &mut Attempt<F>) -> Result<(), GaveUp> {
        let field = problem.field;
        let size = problem.size();
        if size.c >= size.d {
            return Err(GaveUp::Declined("the codimension is not below d".into()));
        }
        self.colons.set(problem.syndrome_space, problem.parity_support());
        let Some(t) = self.t.or_else(|| default_t(&size, self.draw)) else {
            // S is complete, so each round takes all of A.
            while attempt.support.dim() < size.r {
                attempt.step()?;
                add_round(field, size.d, self.colons.by_whole(), attempt);
            }
            return Ok(());
        };
        let mut rounds = self.colons.by_random(t, self.draw, attempt.choices.clone());
        while attempt.support.dim() < size.r {
            attempt.step()?;
            let (rank, colon) = rounds.advance();
            add_round(field, rank, colon, attempt);
        }
        Ok(())
    }
}

#[inline]
fn add_round<F: Field>(field: &F, rank: usize, colon: &[F::Element], attempt: &mut Attempt<F>) {
    let before = attempt.support.dim();
    attempt.support.extend(field, colon);
    let after = attempt.support.dim();
    attempt.note(if after > before { colon } else { &[] }, || {
        format!("dim V = {rank}, dim (S : V) = {}, adds {}, total {after}", colon.len(), after - before)
    });
}

/// Each x of a basis of E has x·V ⊆ S for some V of dimension d − c, and is found by any draw within that V.
fn guarantee(options: &Options, size: &ProblemSize) -> Guarantee {
    let ProblemSize { q, r, d, c, .. } = *size;
    match rounds(options, size) {
        _ if c >= d => Guarantee::AlwaysFails,
        None => Guarantee::at_codimension_0(size),
        Some(Rounds { t, draw }) => {
            let missed = LogNumber::never_in(draw.chance_within(q, t, d - c, d), options.step_limit() as f64);
            Guarantee::MisledOnlyBy {
                order: draw.least_rank(q, t),
                otherwise: (LogNumber::new(r as f64) * missed).capped(),
            }
        }
    }
}

fn cost(options: &Options, size: &ProblemSize) -> Cost {
    /// Seconds for a round's draw, where all the spans are in a table. Without a table, each element costs two small
    /// eliminations.
    const TABULATED_DRAW: f64 = 3e-8;
    const MOST_TABULATED: f64 = 64.0;
    // At codimension 0 the first round finds all of E, and from d on there is none.
    let rounds = match rounds(options, size).filter(|_| (1..size.d).contains(&size.c)) {
        Some(rounds) => (size.r as f64 / rounds.lines_found(size).min(1.0)).min(options.step_limit() as f64),
        None => 1.0,
    };
    let t = options.t.unwrap_or(size.d).min(size.d);
    let draw =
        if size.power(size.d as i64) <= MOST_TABULATED { TABULATED_DRAW } else { 2.0 * ELIMINATION_SETUP * t as f64 };
    // Each colon space is found once.
    let colons = |dim| rounds.min(subspace_count(size.q, size.d - t + dim, dim)) * size.colon_seconds(dim);
    Cost::time(size.whole_colon_seconds() + rounds * draw + (1..=t).map(colons).sum::<f64>())
}

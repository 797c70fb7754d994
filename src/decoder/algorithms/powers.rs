//! The decoders of bounded-degree codes, whose A is ⟨1, x, …, x^(d−1)⟩.
//!
//! They widen S to W = S + xS + … + x^(t−1)·S, which with luck is ⟨1, …, x^(d+t−2)⟩·E. Then `powers` returns W's
//! colon space by all those powers (Tchatchiem Kamche), and `powers-ends` by the first and the last (Franch and Li).

use crate::algebra::{Colons, Field, Subspace, Vector};
use crate::decoder::{About, Attempt, Decoder, GaveUp, Options, Problem, ProblemSize};
use crate::stats::{LogNumber, RandomMatrix};

pub const ABOUT: About = About {
    resolve: |given, _| Options { t: given.t.or(Some(2)), ..Options::default() },
    cost: |options, size| {
        let widened = ProblemSize { d: widened_degree(options, size), ..*size };
        (About::named("").cost)(options, &widened)
    },
    needs_powers: true,
    spare_dimensions: None,
    short_syndrome: |options, code| {
        (code.d.total() == 2 && options.t == Some(2))
            .then(|| incomplete_widening(code.q, code.entries(), code.r.total()))
    },
    dependent_powers: |options, size| {
        Some(widened_degree(options, size)).filter(|&degree| degree > 1).map(|degree| degree + 1)
    },
    ..About::named("powers")
};

pub const ABOUT_ENDS: About = About {
    name: "powers-ends",
    dependent_powers: |options, size| {
        Some(widened_degree(options, size)).filter(|&degree| degree > 1).map(|degree| 2 * degree - 1)
    },
    ..ABOUT
};

/// d + t − 1, the number of powers of x whose products with E span a complete W.
fn widened_degree(options: &Options, size: &ProblemSize) -> usize {
    size.d + options.t.unwrap_or(1) - 1
}

/// For d = t = 2, the exact chance that w uniform entries of A·E do not widen to all of ⟨1, x, x²⟩·E.
/// It sums the complement of the formula in docs/families.md, which keeps the digits.
fn incomplete_widening(q: usize, w: usize, r: usize) -> LogNumber {
    let Some(spare) = w.checked_sub(r) else { return LogNumber::ONE };
    let short = |rows, columns| RandomMatrix { q, rows, columns }.codimension_at_least(1);
    let at_rank = |v: usize| RandomMatrix { q, rows: spare, columns: r }.codimension(r - v) * short(v, r - v);
    short(w, r).or((0..r).map(at_rank).sum())
}

pub struct Powers<F: Field> {
    /// 1, x, …, x^(t−1)
    multipliers: Vec<F::Element>,
    divisors: Subspace<F::Element>,
    widened: Subspace<F::Element>,
    colons: Colons<F>,
}

impl<F: Field> Powers<F> {
    pub fn by_all(field: &F, d: usize, options: &Options) -> Self {
        Self::new(field, options, |t| (0..d + t - 1).collect())
    }

    pub fn by_ends(field: &F, d: usize, options: &Options) -> Self {
        Self::new(field, options, |t| vec![0, d + t - 2])
    }

    fn new(field: &F, options: &Options, exponents: impl FnOnce(usize) -> Vec<usize>) -> Self {
        let t = options.t.expect("`resolve` sets it");
        let divisors = Subspace::span(field, &exponents(t).into_iter().map(F::Element::unit).collect::<Vec<_>>());
        let colons = Colons::new(field, divisors.dim());
        Self { multipliers: (0..t).map(F::Element::unit).collect(), divisors, widened: Subspace::default(), colons }
    }
}

impl<F: Field> Decoder<F> for Powers<F> {
    fn decode(&mut self, problem: &Problem<F>, attempt: &mut Attempt<F>) -> Result<(), GaveUp> {
        attempt.step()?;
        self.widened.clear();
        self.widened.extend_by_products(problem.field, &self.multipliers, problem.syndrome_space.basis());
        let colon = self.colons.only(&self.widened, &self.divisors);
        attempt.support.set_span(problem.field, colon);
        attempt.note(colon, || {
            format!("dim W = {}, and its colon space has dimension {}", self.widened.dim(), colon.len())
        });
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_entries_widen_fully_63_times_in_256() {
        assert!((incomplete_widening(2, 3, 2).complement() - 63.0 / 256.0).abs() < 1e-12);
    }
}

//! The decoders of bounded-degree codes, whose A is ⟨1, x, …, x^(d−1)⟩.
//!
//! They widen S to W = S + xS + … + x^(t−1)·S, which with luck is ⟨1, …, x^(d+t−2)⟩·E. Then `powers` returns W's
//! colon space by all those powers (Tchatchiem Kamche), and `powers-ends` by the first and the last (Franch and Li).

use crate::algebra::{Colons, Field, Subspace, Vector};
use crate::decoder::{About, Attempt, Decoder, GaveUp, Options, Problem, ProblemSize, Settings};

pub const ABOUT: About = About {
    resolve: |given, _| Options { t: given.t.or(Some(2)), ..Options::default() },
    cost: |settings, size| {
        let widened = ProblemSize { d: size.d + settings.options.t.unwrap_or(1) - 1, ..*size };
        (About::named("").cost)(settings, &widened)
    },
    needs_powers: true,
    ..About::named("powers")
};
pub const ABOUT_ENDS: About = About { name: "powers-ends", ..ABOUT };

pub struct Powers<F: Field> {
    /// 1, x, …, x^(t−1)
    multipliers: Vec<F::Element>,
    divisors: Subspace<F::Element>,
    widened: Subspace<F::Element>,
    colons: Colons<F>,
}

impl<F: Field> Powers<F> {
    pub fn by_all(field: &F, d: usize, settings: &Settings) -> Self {
        Self::new(field, settings, |t| (0..d + t - 1).collect())
    }

    pub fn by_ends(field: &F, d: usize, settings: &Settings) -> Self {
        Self::new(field, settings, |t| vec![0, d + t - 2])
    }

    fn new(field: &F, settings: &Settings, exponents: impl FnOnce(usize) -> Vec<usize>) -> Self {
        let t = settings.options.t.expect("`resolve` sets it");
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

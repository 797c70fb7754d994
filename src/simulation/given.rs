//! Decoding an instance that someone else made. E is unknown here, so every answer is verified instead.

use num_bigint::BigUint;

use super::feasibility::{afford, decoding_cost};
use super::point::{require, settings};
use super::{Invalid, MAX_D};
use crate::algebra::{
    Backend, Colons, Cost, Field, FieldTask, Modulus, Stream, StreamKey, Subspace, UnitCosts, Vector, with_field,
};
use crate::code::{ParityCheck, explains, recovery_cost, solve_error};
use crate::decoder::{Attempt, Kind, Options, Problem, Settings, Size};

/// An instance whose lengths match and whose elements are all below q^m. It has a parity check, a parity
/// support or both, and a parity check if a word was received.
pub struct Given {
    pub modulus: Modulus,
    pub r: usize,
    pub decoder: Kind,
    pub options: Options,
    /// The stream of the decoder's random choices, where it is not the usual one.
    pub choices: Option<StreamKey>,
    pub parity_check: Option<Vec<Vec<BigUint>>>,
    pub parity_support: Option<Vec<BigUint>>,
    pub observed: Observed,
}

pub enum Observed {
    Received(Vec<BigUint>),
    Syndrome(Vec<BigUint>),
}

/// Elements are `0x` strings.
#[derive(serde::Serialize)]
#[serde(tag = "status", rename_all = "lowercase")]
pub enum Answer {
    Success {
        support: Vec<String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        error: Option<Vec<String>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        codeword: Option<Vec<String>>,
    },
    Failure {
        reason: String,
    },
}

impl Given {
    pub fn decode(&self, backend: Backend) -> Result<Answer, Invalid> {
        if let Some(rows) = &self.parity_check {
            let (q, m, n) = (self.modulus.q(), self.modulus.degree(), rows[0].len());
            let matrix = Cost { seconds: 0.0, bytes: (rows.len() * n) as f64 * UnitCosts::of(q, m).element_bytes };
            afford(matrix + recovery_cost(q, m, n, self.r), "parity_check", |excess| {
                format!(
                    "solving for an error of length {n} would take {excess}; give parity_support and syndrome instead"
                )
            })?;
        }
        with_field(&self.modulus, backend, self)
    }
}

impl FieldTask for &Given {
    type Output = Result<Answer, Invalid>;

    fn run<F: Field>(self, field: F) -> Self::Output {
        let (field, r) = (&field, self.r);
        let word = Word::new(field, self)?;
        let (a, s) = (&word.parity_support, Subspace::span(field, &word.syndrome));
        let codimension = (r * a.dim()).checked_sub(s.dim());
        let size = Size { q: field.q(), m: field.degree(), r, d: a.dim(), c: codimension.unwrap_or(0) };
        let settings = settings(self.decoder, self.options, &size)?;

        let answer = if codimension.is_none() {
            Err(format!(
                "the syndrome spans {} dimensions, more than rd = {}, so the error's rank is above r",
                s.dim(),
                r * a.dim()
            ))
        } else if s.dim() == 0 {
            Err("the syndrome is zero, so it tells nothing of an error of rank r".into())
        } else {
            decoding_cost(&settings, &size)?;
            let choices = self.choices.unwrap_or(StreamKey::numbered(0));
            let problem = Problem { field, parity_support: a, syndrome_space: &s, r };
            find_support(&problem, &settings, choices).and_then(|support| word.answer(field, &support))
        };
        Ok(answer.unwrap_or_else(|reason| Answer::Failure { reason }))
    }
}

/// A space of dimension r that explains the syndrome, or the reason why none was found.
fn find_support<F: Field>(
    problem: &Problem<F>,
    settings: &Settings,
    choices: StreamKey,
) -> Result<Subspace<F::Element>, String> {
    let &Problem { field, parity_support, syndrome_space, r } = problem;
    let mut attempt = Attempt::new(settings, Stream::new(choices, field.backend()));
    let found = attempt.make(settings.build(field, parity_support.dim()).as_mut(), problem);
    let context = format!("(decoder = {}, codimension {})", settings.decoder, problem.size().c);
    found.map_err(|stop| format!("{stop} {context}"))?;
    if attempt.support.dim() != r {
        return Err(format!("the decoder found a space of dimension {}, not r = {r} {context}", attempt.support.dim()));
    }
    if !explains(field, &attempt.support, parity_support, syndrome_space) {
        return Err(format!("the decoder found a space that does not explain the syndrome {context}"));
    }
    Ok(attempt.support)
}

/// A `Given` in its field.
struct Word<E> {
    parity_check: Option<ParityCheck<E>>,
    parity_support: Subspace<E>,
    received: Option<Vec<E>>,
    syndrome: Vec<E>,
}

impl<E: Vector> Word<E> {
    fn new(field: &impl Field<Element = E>, given: &Given) -> Result<Self, Invalid> {
        let elements = |integers: &Vec<BigUint>| -> Vec<E> {
            integers.iter().map(|integer| E::from_digits(&integer.to_radix_le(field.q() as u32))).collect()
        };
        let parity_check =
            given.parity_check.as_ref().map(|rows| ParityCheck { rows: rows.iter().map(elements).collect() });
        let spanned = parity_check.as_ref().map(|matrix| matrix.support(field)).unwrap_or_default();
        let (key, parity_support) = match &given.parity_support {
            Some(generators) => ("parity_support", Subspace::span(field, &elements(generators))),
            None => ("parity_check", spanned.clone()),
        };
        let d = parity_support.dim();
        require!(
            (1..=MAX_D).contains(&d),
            key,
            "{key} spans d = {d} dimensions; give an LRPC code with d from 1 to {MAX_D}"
        );
        require!(
            parity_support.includes(field, &spanned),
            key,
            "parity_support does not span every entry of parity_check; give only one of them"
        );
        let (received, syndrome) = match &given.observed {
            Observed::Syndrome(syndrome) => (None, elements(syndrome)),
            Observed::Received(received) => {
                let (matrix, received) =
                    (parity_check.as_ref().expect("a word comes with its code"), elements(received));
                let syndrome = matrix.syndrome(field, &received);
                (Some(received), syndrome)
            }
        };
        Ok(Self { parity_check, parity_support, received, syndrome })
    }

    /// All that follows from a support that explains the syndrome, unless it leaves a doubt.
    fn answer<F: Field<Element = E>>(&self, field: &F, support: &Subspace<E>) -> Result<Answer, String> {
        let (a, hex) = (&self.parity_support, |word: &[E]| word.iter().map(|element| field.hex(element)).collect());
        let Some(parity_check) = &self.parity_check else {
            let mut colons = Colons::new(field, a.dim());
            colons.set(&a.product(field, support), a);
            if colons.by_whole().len() > support.dim() {
                return Err("the support may not be unique: a larger space has the same product with A".into());
            }
            return Ok(Answer::Success { support: hex(support.basis()), error: None, codeword: None });
        };
        let error =
            solve_error(field, parity_check, a, &self.syndrome, support).map_err(|unsolved| unsolved.to_string())?;
        let rank = Subspace::span(field, &error).dim();
        if rank != support.dim() {
            return Err(format!("the error found has rank {rank}, not r = {}", support.dim()));
        }
        let subtract =
            |received: &Vec<E>| received.iter().zip(&error).map(|(y, e)| field.sub(y, e)).collect::<Vec<_>>();
        let codeword = self.received.as_ref().map(|received| hex(&subtract(received)));
        Ok(Answer::Success { support: hex(support.basis()), error: Some(hex(&error)), codeword })
    }
}

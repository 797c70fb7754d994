//! Decoding an instance that someone else made. E is unknown here, so every answer is verified instead.

use anyhow::Result;

use super::{Observed, Setting, UserInstance};
use crate::algebra::{Colons, Field, Subspace, Vector};
use crate::code::{BlockDimensions, ParityCheck, recovery_cost, solve_error};
use crate::cost::{Cost, UnitCosts};
use crate::decoder::{Attempt, GaveUp, Kind, Observation, Options, Problem, ProblemSize};
use crate::engine::TrialError;
use crate::experiment::{Invalid, MAX_D, afford, decoding_cost, require, settings};
use crate::notation::ORDER_OF_DIGITS;
use crate::program::SharedProcesses;
use crate::random::{Stream, StreamKey};

/// The verified result for one instance. Elements are `0x` strings. There is an error and a codeword for each word, as
/// far as they can be known.
#[derive(Debug)]
pub enum Answer {
    Success { support: Vec<String>, errors: Vec<Vec<String>>, codewords: Vec<Vec<String>> },
    Failure { reason: String },
}

impl<E: Vector> UserInstance<E> {
    /// Decodes the instance. An error is an `Invalid`, or the `TrialError` of an external program.
    pub fn decode(&self, field: &impl Field<Element = E>, processes: &SharedProcesses) -> Result<Answer> {
        let r = self.setting.r;
        if let Some(matrix) = &self.parity_check {
            let (Observed::Received(words) | Observed::Syndrome(words)) = &self.observed;
            let q = field.q();
            let m = field.degree();
            let n = matrix.length();
            let storage =
                Cost { seconds: 0.0, bytes: (matrix.rows.len() * n) as f64 * UnitCosts::of(q, m).element_bytes };
            afford(storage + recovery_cost(q, m, words.len(), n, r.total()), "parity_check", |excess| {
                format!(
                    "solving for an error of length {n} would take {excess}; give parity_support and syndrome instead"
                )
            })?;
        }
        let decoding = Decoding::new(field, self, processes)?;
        let reason = match decoding.find_support()? {
            Ok(support) => match decoding.answer(&support) {
                Ok(answer) => return Ok(answer),
                Err(reason) => reason,
            },
            // A test vector is known to be well written.
            Err(miss) if self.true_support.is_some() || r.count() > 1 => miss.reason,
            Err(miss) => decoding.diagnose(miss, r.total()),
        };
        Ok(Answer::Failure { reason })
    }
}

/// Why a decoder gave no support that explains the syndrome.
struct Miss {
    reason: String,
    ran_out_of_steps: bool,
}

type Found<F> = Result<Subspace<<F as Field>::Element>, Miss>;

/// An instance in its field.
struct Decoding<'a, F: Field> {
    field: &'a F,
    instance: &'a UserInstance<F::Element>,
    processes: &'a SharedProcesses,
    parity_check: Option<&'a ParityCheck<F::Element>>,
    parity_supports: Vec<Subspace<F::Element>>,
    received: Option<&'a Vec<Vec<F::Element>>>,
    syndromes: Vec<Vec<F::Element>>,
    syndrome_space: Subspace<F::Element>,
}

impl<'a, F: Field> Decoding<'a, F> {
    fn new(
        field: &'a F,
        instance: &'a UserInstance<F::Element>,
        processes: &'a SharedProcesses,
    ) -> Result<Self, Invalid> {
        let parity_check = instance.parity_check.as_ref();
        let spanned = parity_check.map_or_else(Vec::new, |matrix| matrix.supports(field, instance.setting.r.count()));
        let (key, parity_supports) = match &instance.parity_support {
            Some(lists) => ("parity_support", lists.iter().map(|list| Subspace::span(field, list)).collect()),
            None => ("parity_check", spanned.clone()),
        };
        let d: usize = parity_supports.iter().map(Subspace::dim).sum();
        require!(
            d <= MAX_D.min(field.degree()) && parity_supports.iter().all(|a| a.dim() > 0),
            key,
            "{key} spans d = {d} dimensions; give an LRPC code with d from 1 to {MAX_D}"
        );
        require!(
            parity_supports.iter().zip(&spanned).all(|(a, spanned)| a.includes(field, spanned)),
            key,
            "parity_support does not span every entry of parity_check; give only one of them"
        );
        let (received, syndromes) = match &instance.observed {
            Observed::Syndrome(syndromes) => (None, syndromes.clone()),
            Observed::Received(words) => {
                let matrix = parity_check.expect("a word comes with its code");
                let syndromes = words.iter().map(|word| matrix.syndrome(field, word)).collect();
                (Some(words), syndromes)
            }
        };
        let syndrome_space = Subspace::span(field, &syndromes.concat());
        Ok(Self { field, instance, processes, parity_check, parity_supports, received, syndromes, syndrome_space })
    }

    fn find_support(&self) -> Result<Found<F>> {
        let Setting { r, decoder, options, .. } = self.instance.setting;
        match decoder {
            Some(decoder) => self.attempt(decoder, options, r),
            None if r.count() > 1 => self.attempt(Kind::Basic, options, r),
            // Where `completion` would cost too much, the first answer stands.
            None => Ok(self
                .attempt(Kind::Intersection, options, r)?
                .or_else(|miss| self.attempt(Kind::Completion, options, r).unwrap_or(Err(miss)))),
        }
    }

    /// A space of dimension r that explains the syndrome, or {0} for a clean codeword.
    fn attempt(&self, decoder: Kind, options: Options, ranks: BlockDimensions) -> Result<Found<F>> {
        let field = self.field;
        let a = &self.parity_supports[..];
        let s = &self.syndrome_space;
        let rd: usize = ranks.iter().zip(a).map(|(r, a)| r * a.dim()).sum();
        let r = ranks.total();
        let d = a.iter().map(Subspace::dim).sum();
        let size = ProblemSize { q: field.q(), m: field.degree(), r, d, c: rd.saturating_sub(s.dim()) };
        let has_powers = a[0].basis().iter().copied().eq((0..d).map(F::Element::unit));
        let settings = settings(decoder, options, &size, a.len() > 1, has_powers)?;
        let miss = |reason| Ok(Err(Miss { reason, ran_out_of_steps: false }));
        if s.dim() == 0 {
            return Ok(Ok(Subspace::default()));
        } else if s.dim() > rd {
            return miss(format!(
                "the syndrome spans {} dimensions, more than rd = {rd}, so the error's rank is above r",
                s.dim()
            ));
        }
        decoding_cost(&settings, &size)?;

        let choices = Stream::new(self.instance.setting.choices.unwrap_or(StreamKey::numbered(0)), field.backend());
        let observation = decoder.is_external().then(|| Observation {
            entries: self.syndromes.concat(),
            words: self.syndromes.len(),
            r: ranks,
            n: self.parity_check.map(ParityCheck::length),
            parity_check: self.parity_check.cloned(),
        });
        let problem = Problem { field, parity_supports: a, syndrome_space: s, r, observation: observation.as_ref() };
        let mut attempt = Attempt::new(&settings.options, choices);
        let context = format!("(decoder = {decoder}, codimension {})", size.c);
        match attempt.make(settings.build(field, &self.instance.setting.modulus, d, self.processes).as_mut(), &problem)
        {
            Err(GaveUp::Broken(misbehaviour)) => Err(TrialError::from(*misbehaviour).into()),
            Err(gave_up) => {
                Ok(Err(Miss { reason: format!("{gave_up} {context}"), ran_out_of_steps: gave_up == GaveUp::Exhausted }))
            }
            Ok(()) if attempt.support.dim() != r => {
                miss(format!("the decoder found a space of dimension {}, not r = {r} {context}", attempt.support.dim()))
            }
            Ok(()) if !self.product_with(&attempt.support).includes(field, s) => {
                miss(format!("the decoder found a space that does not explain the syndrome {context}"))
            }
            Ok(()) => Ok(Ok(attempt.support)),
        }
    }

    /// A·X. With blocks it is Σ Aⱼ·Xⱼ, where Xⱼ is the part of X that Aⱼ takes into S.
    fn product_with(&self, support: &Subspace<F::Element>) -> Subspace<F::Element> {
        let field = self.field;
        let mut product = Subspace::default();
        for a in &self.parity_supports {
            let own = match self.parity_supports.len() {
                1 => support.clone(),
                _ => support.intersection(field, &self.colon(&self.syndrome_space, a)),
            };
            product.extend_by_products(field, a.basis(), own.basis());
        }
        product
    }

    fn colon(&self, space: &Subspace<F::Element>, a: &Subspace<F::Element>) -> Subspace<F::Element> {
        Subspace::span(self.field, Colons::new(self.field, a.dim()).only(space, a))
    }

    /// Looks for what would decode the instance, where the decoder did not.
    fn diagnose(&self, miss: Miss, r: usize) -> String {
        /// An error's rank is seldom further than this above the least that its syndrome allows.
        const RANKS_TRIED: usize = 3;
        let fits = |rank: usize| {
            let found = self.attempt(Kind::Completion, Options::default(), [rank].into_iter().collect());
            matches!(found, Ok(Ok(support)) if self.answer(&support).is_ok())
        };
        let least = self.syndrome_space.dim().div_ceil(self.parity_supports[0].dim());
        match (least..r).take(RANKS_TRIED).chain([r]).find(|&rank| fits(rank)) {
            Some(rank) if rank < r => lower_rank(rank, r),
            Some(_) => format!("{}; --decoder completion, with its default max_steps, decodes it", miss.reason),
            None if miss.ran_out_of_steps => {
                format!(
                    "no support was found that fits the syndrome; check the modulus, and the order of the digits: {ORDER_OF_DIGITS}"
                )
            }
            None => format!(
                "{}. No support was found that fits the syndrome; check the modulus, and the order of the digits: {ORDER_OF_DIGITS}",
                miss.reason
            ),
        }
    }

    /// All that follows from a support that explains the syndrome, unless it leaves a doubt.
    fn answer(&self, support: &Subspace<F::Element>) -> Result<Answer, String> {
        let field = self.field;
        let a = Subspace::sum(self.field, &self.parity_supports);
        let UserInstance { true_support, true_error, .. } = self.instance;
        if true_support.as_ref().is_some_and(|truth| Subspace::span(field, truth) != *support) {
            return Err("the decoder found a space that explains the syndrome, but is not true_support".into());
        }
        let hex = |word: &[F::Element]| word.iter().map(|element| field.hex(element)).collect::<Vec<_>>();
        let Some(parity_check) = self.parity_check else {
            if self.parity_supports.len() == 1 && self.colon(&self.product_with(support), &a).dim() > support.dim() {
                return Err("the support may not be unique: a larger space has the same product with A".into());
            }
            return Ok(Answer::Success { support: hex(support.basis()), errors: Vec::new(), codewords: Vec::new() });
        };
        let solve = |syndrome: &Vec<_>| match support.dim() {
            0 => Ok(vec![F::Element::ZERO; parity_check.length()]),
            _ => solve_error(field, parity_check, &a, syndrome, support).map_err(|unsolved| unsolved.to_string()),
        };
        let errors = self.syndromes.iter().map(solve).collect::<Result<Vec<_>, _>>()?;
        let rank = Subspace::span(field, &errors.concat()).dim();
        if rank != support.dim() {
            return Err(lower_rank(rank, support.dim()));
        } else if true_error.as_ref().is_some_and(|truth| *truth != errors) {
            return Err("the error found is not true_error".into());
        }
        let subtract = |(word, error): (&Vec<_>, &Vec<_>)| {
            hex(&word.iter().zip(error).map(|(y, e)| field.sub(y, e)).collect::<Vec<_>>())
        };
        let codewords = self.received.into_iter().flatten().zip(&errors).map(subtract).collect();
        Ok(Answer::Success {
            support: hex(support.basis()),
            errors: errors.iter().map(|error| hex(error)).collect(),
            codewords,
        })
    }
}

fn lower_rank(rank: usize, r: usize) -> String {
    format!("an error of rank {rank} fits, which is below r = {r}; set r = {rank} in the file, or give -r {rank}")
}

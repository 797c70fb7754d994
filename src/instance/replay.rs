//! Trials again: told step by step by an onlooker who knows E, or written out as instances.

use super::{Observed, Provenance, Setting, UserInstance};
use crate::algebra::{Field, FieldTask, Subspace, Vector, with_field};
use crate::code::Transmission;
use crate::decoder::{Attempt, Note, Settings};
use crate::engine::{DecodingResult, Runner, StratumSampler, TrialError};
use crate::estimator::Stratum;
use crate::experiment::{Estimator, Job, Outcome, Recover, Trial};
use crate::program::SharedProcesses;
use crate::system::Backend;

pub trait Replayer {
    fn tell(&mut self, index: u64) -> Result<Story, TrialError>;
    /// The trial as an instance that `decode` takes, unless it is void.
    fn export(&mut self, index: u64, form: ExportForm) -> Result<Option<Export>, TrialError>;
    /// The line with this id that an external decoder gets for the trial, unless it is void.
    fn question(&mut self, index: u64, id: u64) -> Result<Option<String>, TrialError>;
}

#[derive(Clone, Copy)]
pub struct ExportForm {
    /// Whether the instance takes one line, and names the trial that it comes from.
    pub is_test_vector: bool,
    /// Whether it has its answer. That of a planted trial always has.
    pub has_answer: bool,
    /// Whether an ideal code is written as its polynomials.
    pub is_compact: bool,
}

pub struct Export {
    pub json: String,
    /// Whether the instance has H and a received word, and not A and S alone.
    pub has_code: bool,
}

pub fn replayer(job: &Job, backend: Backend, processes: &SharedProcesses) -> Box<dyn Replayer> {
    struct Setup<'a>(&'a Job, &'a SharedProcesses);
    impl FieldTask for Setup<'_> {
        type Output = Box<dyn Replayer>;
        fn run<F: Field>(self, field: F) -> Self::Output {
            Box::new(Runner::new(field, self.0, self.1))
        }
    }
    with_field(&job.point.modulus(), backend, Setup(job, processes))
}

pub struct Story {
    pub trial: Trial,
    pub stratum: Stratum,
    /// The field and the spaces, as labelled lines.
    pub setting: Vec<(&'static str, String)>,
    /// What the decoder did, by step.
    pub steps: Vec<(u64, String)>,
    pub ending: String,
}

impl<F: Field> Replayer for Runner<F> {
    fn tell(&mut self, index: u64) -> Result<Story, TrialError> {
        self.attempt.notes = Some(Vec::new());
        let (trial, ending) = self.run_to_result(index)?;
        let notes = self.attempt.notes.take().unwrap_or_default();
        let field = &self.field;
        let StratumSampler { stratum, instance, .. } = &self.samplers[self.locate(index).0];
        let supports = &instance.supports;
        let e = instance.supports.whole_error();

        let describe = |space: &Subspace<_>| {
            let basis: Vec<_> = space.basis().iter().map(|element| field.hex(element)).collect();
            format!("dimension {}: {}", space.dim(), basis.join(" "))
        };
        let mut setting = vec![("modulus", self.job.point.modulus().to_string())];
        if trial.outcome != Outcome::Void {
            for (a, e) in supports.parity.iter().zip(&supports.error) {
                setting.extend([("A", describe(a)), ("E", describe(e))]);
            }
            let dim = usize::from(trial.syndrome_dim);
            setting.push(("A·E", format!("dimension {}", supports.product_space(field).dim())));
            setting.push(("S", format!("dimension {dim}, codimension {}", stratum.code.rd() - dim)));
        }
        let mut steps: Vec<_> = notes.iter().map(|note| (note.step, annotate(field, note, e))).collect();
        if notes.len() == Attempt::<F>::MAX_NOTES {
            steps.push((trial.steps, "(the steps between are left out)".into()));
        }
        let mut ending = conclude(ending, self.job.point.recover, field, &self.attempt.support, e);
        if trial.outcome == Outcome::Uncounted {
            ending += "; another stratum, or another way to plant the same supports, accounts for this failure";
        }
        Ok(Story { trial, stratum: *stratum, setting, steps, ending })
    }

    fn question(&mut self, index: u64, id: u64) -> Result<Option<String>, TrialError> {
        Runner::question(self, index, id)
    }

    fn export(&mut self, index: u64, form: ExportForm) -> Result<Option<Export>, TrialError> {
        if self.draw(index)?.is_none() {
            return Ok(None);
        }
        let (place, [_, choices]) = self.locate(index);
        let Runner { field, job, stream, samplers, .. } = self;
        let StratumSampler { stratum, instance, .. } = &mut samplers[place];
        let stays_codeless =
            !job.streams.rules().fits_codes_to_short_syndromes && instance.has_short_modelled_syndrome();
        let transmission = if stays_codeless { None } else { instance.transmit(stream) };
        let a = &instance.supports.parity;
        // A small H may span less than the A that the decoder was given.
        let spans_a = transmission.as_ref().is_some_and(|sent| sent.parity_check.supports(field, a.len()) == *a);
        let observed = match &transmission {
            Some(Transmission { parity_check, errors }) => Observed::Received(
                errors.iter().map(|error| parity_check.corrupt_codeword(field, error, stream)).collect(),
            ),
            // A word has an entry, even if S has no basis.
            None if instance.syndrome_space.dim() == 0 => Observed::Syndrome(vec![vec![F::Element::ZERO]]),
            None => Observed::Syndrome(vec![instance.syndrome_space.basis().to_vec()]),
        };
        let (parity_check, errors) = transmission.map(|sent| (sent.parity_check, sent.errors)).unzip();
        // A planted failure is often another support that explains the syndrome, which only the truth exposes.
        let has_truth = form.has_answer || job.point.estimator == Estimator::Planted;
        let Settings { decoder, options } = job.point.settings;
        let written = UserInstance {
            setting: Setting {
                modulus: job.point.modulus(),
                r: job.point.code.r,
                decoder: Some(decoder),
                options,
                choices: Some(choices),
            },
            parity_support: (!spans_a).then(|| a.iter().map(|a| a.basis().to_vec()).collect()),
            parity_check,
            observed,
            true_support: has_truth.then(|| instance.supports.whole_error().basis().to_vec()),
            true_error: errors.filter(|_| has_truth),
        };
        let stratum = (job.point.estimator != Estimator::Plain).then(|| stratum.name());
        let provenance = form.is_test_vector.then(|| Provenance { point: job.id(), trial: index, stratum });
        let json = written.to_json(field, provenance.as_ref(), form.is_compact);
        Ok(Some(Export { json, has_code: written.parity_check.is_some() }))
    }
}

fn annotate<F: Field>(field: &F, Note { text, found, .. }: &Note<F::Element>, e: &Subspace<F::Element>) -> String {
    // The canonical basis, so that every back end names the same element.
    match Subspace::span(field, found).basis().iter().find(|element| !e.contains(field, element)) {
        Some(stray) => format!("{text}  [{} is not in E]", field.hex(stray)),
        None if found.is_empty() => text.clone(),
        None => format!("{text}  [within E]"),
    }
}

fn conclude<F: Field>(
    ending: DecodingResult,
    recover: Recover,
    field: &F,
    answer: &Subspace<F::Element>,
    e: &Subspace<F::Element>,
) -> String {
    match ending {
        DecodingResult::Void => "the draw gave no instance of this stratum, so nothing was decoded".into(),
        DecodingResult::Recovered if recover == Recover::Error => {
            "the decoder returned E, and the error and the codeword follow".into()
        }
        DecodingResult::Recovered => "the decoder returned E".into(),
        DecodingResult::OtherSupport => format!(
            "the decoder returned a space of dimension {} that shares {} of the {} dimensions of E",
            answer.dim(),
            answer.intersection(field, e).dim(),
            e.dim()
        ),
        DecodingResult::GaveUp(gave_up) => gave_up.to_string(),
        DecodingResult::Unsolved(unsolved) => format!("the decoder returned E, but {unsolved}"),
        DecodingResult::OtherError => "the decoder returned E, but the solution is another error".into(),
    }
}

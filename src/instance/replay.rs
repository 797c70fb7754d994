//! Trials again: told step by step by an onlooker who knows E, or written out as instances.

use num_bigint::BigUint;

use super::{Observed, Provenance, UserInstance};
use crate::algebra::{Field, FieldTask, Subspace, with_widest_field};
use crate::code::Transmission;
use crate::decoder::{Attempt, Note, SharedProcesses};
use crate::engine::{DecodingResult, Runner, StratumSampler, TrialError};
use crate::estimator::Stratum;
use crate::experiment::{Invalid, Job, Outcome, Recover, Trial, afford};
use crate::system::Backend;

pub trait Replayer {
    fn tell(&mut self, index: u64) -> Result<Story, TrialError>;
    /// The trial as an instance that `decode` takes, unless it is void.
    fn export(&mut self, index: u64) -> Result<Option<UserInstance>, TrialError>;
}

pub fn replayer(
    job: &Job,
    backend: Backend,
    processes: &SharedProcesses,
    will_export: bool,
) -> Result<Box<dyn Replayer>, Invalid> {
    struct Setup<'a>(&'a Job, &'a SharedProcesses);
    impl FieldTask for Setup<'_> {
        type Output = Box<dyn Replayer>;

        fn run<F: Field>(self, field: F) -> Self::Output {
            Box::new(Runner::new(field, self.0, self.1))
        }
    }
    job.point.trial_cost()?;
    if will_export {
        afford(job.point.code.transmission_cost(), "n", |excess| {
            format!("exporting a code of length n = {} would take {excess}; leave out --export", job.point.code.n)
        })?;
    }
    Ok(with_widest_field(&job.point.modulus(), backend, Setup(job, processes)))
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
        let (trial, ending) = self.run_to_ending(index)?;
        let notes = self.attempt.notes.take().unwrap_or_default();
        let (field, StratumSampler { stratum, instance, .. }) = (&self.field, &self.samplers[self.locate(index).0]);
        let (supports, e) = (&instance.supports, instance.supports.whole_error());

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

    fn export(&mut self, index: u64) -> Result<Option<UserInstance>, TrialError> {
        if self.draw(index)?.is_none() {
            return Ok(None);
        }
        let (place, [_, choices]) = self.locate(index);
        let Runner { field, job, stream, samplers, .. } = self;
        let (transmission, instance) = (samplers[place].instance.transmit(stream), &samplers[place].instance);
        let integers = |elements: &[_]| elements.iter().map(|element| field.integer(element)).collect::<Vec<BigUint>>();
        let lists = |lists: &[Vec<_>]| lists.iter().map(|list| integers(list)).collect::<Vec<_>>();
        let a = &instance.supports.parity;
        // A small H may span less than the A that the decoder was given.
        let spans_a = transmission.as_ref().is_some_and(|sent| sent.parity_check.supports(field, a.len()) == *a);
        let observed = match &transmission {
            Some(Transmission { parity_check, errors }) => {
                let received = errors.iter().map(|error| parity_check.corrupt_codeword(field, error, stream));
                Observed::Received(lists(&received.collect::<Vec<_>>()))
            }
            // A word has an entry, even if S has no basis.
            None if instance.syndrome_space.dim() == 0 => Observed::Syndrome(vec![vec![BigUint::ZERO]]),
            None => Observed::Syndrome(vec![integers(instance.syndrome_space.basis())]),
        };
        Ok(Some(UserInstance {
            modulus: job.point.modulus(),
            r: job.point.code.r,
            decoder: Some(job.point.settings.decoder),
            options: job.point.settings.options,
            choices: Some(choices),
            parity_support: (!spans_a).then(|| a.iter().map(|a| integers(a.basis())).collect()),
            parity_check: transmission.as_ref().map(|sent| lists(&sent.parity_check.rows)),
            observed,
            provenance: Provenance {
                trial: Some((job.id(), index)),
                true_support: Some(integers(instance.supports.whole_error().basis())),
                true_error: transmission.map(|sent| lists(&sent.errors)),
            },
        }))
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

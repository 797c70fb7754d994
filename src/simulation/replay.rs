//! One trial again, told step by step by an onlooker who knows E.

use super::feasibility::afford;
use super::trial::{Ending, Purpose, Runner, stream_key};
use super::{Given, Invalid, Job, Observed, Recover, Trial};
use crate::algebra::{Backend, Field, FieldTask, Modulus, Subspace, with_field};
use crate::code::Transmission;
use crate::decoder::{Attempt, Note};

pub struct Story {
    pub trial: Trial,
    /// The field and the spaces, as labelled lines.
    pub setting: Vec<(&'static str, String)>,
    /// What the decoder did, by step.
    pub steps: Vec<(u64, String)>,
    pub ending: String,
    /// The trial as an instance that `decode` takes, if it was asked for.
    pub export: Option<Given>,
}

pub fn replay(job: &Job, index: u64, backend: Backend, export: bool) -> Result<Story, Invalid> {
    job.point.trial_cost()?;
    if export {
        afford(job.point.shape.transmission_cost(), "n", |excess| {
            format!("exporting a code of length n = {} would take {excess}; leave out --export", job.point.shape.n)
        })?;
    }
    let modulus = Modulus::standard(job.point.shape.q, job.point.shape.m);
    Ok(with_field(&modulus, backend, Replay { job, index, modulus: &modulus, export }))
}

struct Replay<'a> {
    job: &'a Job,
    index: u64,
    modulus: &'a Modulus,
    export: bool,
}

impl FieldTask for Replay<'_> {
    type Output = Story;

    fn run<F: Field>(self, field: F) -> Story {
        let (point, shapes) = (&self.job.point, self.job.point.shapes());
        let (shape, nonce) = (shapes[self.index as usize % shapes.len()], self.index / shapes.len() as u64);
        let mut runner = Runner::new(&field, point, &shape, self.job.seed);
        runner.attempt.notes = Some(Vec::new());
        let (trial, ending) = runner.run(nonce, self.index);

        let (a, e) = (&runner.instance.parity_support, &runner.instance.error_support);
        let describe = |space: &Subspace<_>| {
            let basis: Vec<_> = space.basis().iter().map(|element| field.hex(element)).collect();
            format!("dimension {}: {}", space.dim(), basis.join(" "))
        };
        let syndrome_dim = usize::from(trial.syndrome_dim);
        let setting = vec![
            ("modulus", self.modulus.to_string()),
            ("A", describe(a)),
            ("E", describe(e)),
            ("A·E", format!("dimension {}", a.product(&field, e).dim())),
            ("S", format!("dimension {syndrome_dim}, codimension {}", shape.rd() - syndrome_dim)),
        ];
        let notes = runner.attempt.notes.take().unwrap_or_default();
        let mut steps: Vec<_> = notes.iter().map(|note| (note.step, annotate(&field, note, e))).collect();
        if notes.len() == Attempt::<F>::MAX_NOTES {
            steps.push((trial.steps, "(the steps between are left out)".into()));
        }
        let ending = conclude(ending, point.recover, &field, &runner.attempt.support, e);

        let export = self.export.then(|| {
            let Transmission { parity_check, received, .. } = runner.transmission(nonce);
            let integers = |elements: &[_]| elements.iter().map(|element| field.integer(element)).collect();
            let a = &runner.instance.parity_support;
            Given {
                modulus: self.modulus.clone(),
                r: shape.r,
                decoder: point.settings.decoder,
                options: point.settings.options,
                choices: Some(stream_key(self.job.seed, &shape, Purpose::Decoder, nonce)),
                // A small H may span less than the A that the decoder was given.
                parity_support: (parity_check.support(&field) != *a).then(|| integers(a.basis())),
                parity_check: Some(parity_check.rows.iter().map(|row| integers(row)).collect()),
                observed: Observed::Received(integers(&received)),
            }
        });
        Story { trial, setting, steps, ending, export }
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
    ending: Ending,
    recover: Recover,
    field: &F,
    answer: &Subspace<F::Element>,
    e: &Subspace<F::Element>,
) -> String {
    match ending {
        Ending::Recovered if recover == Recover::Error => {
            "the decoder returned E, and the error and the codeword follow".into()
        }
        Ending::Recovered => "the decoder returned E".into(),
        Ending::OtherSupport => format!(
            "the decoder returned a space of dimension {} that shares {} of the {} dimensions of E",
            answer.dim(),
            answer.intersection(field, e).dim(),
            e.dim()
        ),
        Ending::Stopped(stop) => stop.to_string(),
        Ending::Unsolved(unsolved) => format!("the decoder returned E, but {unsolved}"),
        Ending::OtherError => "the decoder returned E, but the solution is another error".into(),
    }
}

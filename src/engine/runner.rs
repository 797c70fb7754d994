//! One trial: draw an instance, decode it, and compare.

use std::sync::Once;
use std::time::Instant;

use super::TrialError;
use super::sampler::{Drawn, StratumSampler};
use super::slips::SlipDetector;
use crate::algebra::{Field, FieldTask, with_field};
use crate::code::{Instance, NO_SUCH_CODE, Unmet, Unsolved};
use crate::decoder::{Attempt, Decoder, GaveUp, Kind, Observation, Problem, QuestionWriter};
use crate::estimator::{Design, Schedule};
use crate::experiment::{Job, Outcome, Point, Recover, Trial};
use crate::program::{Doubt, Misbehaviour, Programs, Role, SharedProcesses};
use crate::random::{Stream, StreamKey};
use crate::system::{Backend, lock};

/// The trials of one job, whatever its field.
pub(super) trait Trials {
    fn schedule(&self) -> &Schedule;
    fn run(&mut self, index: u64) -> Result<Trial, TrialError>;
}

pub(super) fn trials_of(job: &Job, backend: Backend, processes: &SharedProcesses, is_timed: bool) -> Box<dyn Trials> {
    struct Setup<'a> {
        job: &'a Job,
        processes: &'a SharedProcesses,
        is_timed: bool,
    }
    impl FieldTask for Setup<'_> {
        type Output = Box<dyn Trials>;
        fn run<F: Field>(self, field: F) -> Self::Output {
            Box::new(Runner { is_timed: self.is_timed, ..Runner::new(field, self.job, self.processes) })
        }
    }
    with_field(&job.point.modulus(), backend, Setup { job, processes, is_timed })
}

/// How a decoding ended, in more detail than its outcome.
pub enum DecodingResult {
    Void,
    Recovered,
    OtherSupport,
    GaveUp(GaveUp),
    Unsolved(Unsolved),
    OtherError,
}

/// Runs trials in buffers that are allocated once.
pub struct Runner<F: Field> {
    pub field: F,
    pub job: Job,
    pub stream: Stream,
    pub attempt: Attempt<F>,
    pub samplers: Vec<StratumSampler<F>>,
    schedule: Schedule,
    decoder: Box<dyn Decoder<F>>,
    is_timed: bool,
    programs: Programs,
    /// The role of an external decoder, and the watch on it.
    external: Option<(Role, SlipDetector<F::Element>)>,
}

impl<F: Field> Runner<F> {
    pub fn new(field: F, job: &Job, processes: &SharedProcesses) -> Self {
        let Point { code, settings, .. } = &job.point;
        let design = Design::of(job);
        let sampler = |stratum| StratumSampler::new(&field, job, stratum);
        let stream = Stream::new(StreamKey::numbered(0), field.backend());
        Self {
            job: job.clone(),
            attempt: Attempt::new(&settings.options, stream.clone()),
            stream,
            schedule: design.schedule(),
            samplers: design.strata.into_iter().map(sampler).collect(),
            decoder: settings.build(&field, &job.point.modulus(), code.d.total(), processes),
            is_timed: false,
            programs: lock(processes).programs.clone(),
            external: match settings.decoder {
                Kind::External(name) => Some((Role::Decoder(name), SlipDetector::new(code.q, code.m, code.r.total()))),
                _ => None,
            },
            field,
        }
    }

    /// The place of a trial's stratum, and the streams of its instance and of the decoder's choices.
    pub fn locate(&self, index: u64) -> (usize, [StreamKey; 2]) {
        let (place, nonce) = self.schedule.locate(index);
        (place, self.samplers[place].keys.map(|key| StreamKey { nonce, ..key }))
    }

    /// Draws a trial's instance, unless it is void.
    pub fn draw(&mut self, index: u64) -> Result<Option<Drawn>, TrialError> {
        const UNMET: &str =
            "a million codes of this family had no syndrome of that codimension; change `c`, or leave it out";
        let (place, [instances, choices]) = self.locate(index);
        self.stream.restart(instances);
        self.attempt.choices.restart(choices);
        self.samplers[place]
            .draw(&self.field, &mut self.stream)
            .map_err(|Unmet| TrialError::at(&self.job, index, UNMET))
    }

    /// The line that an external decoder gets for a trial, unless the trial is void.
    pub fn question(&mut self, index: u64, id: u64) -> Result<Option<String>, TrialError> {
        if self.draw(index)?.is_none() {
            return Ok(None);
        }
        let (place, _) = self.locate(index);
        let observation = self.observe(place);
        let point = &self.job.point;
        let writer = QuestionWriter::new(point.settings.options, &point.modulus(), self.programs.gives_code);
        let problem = problem(&self.field, &self.samplers[place], Some(&observation));
        Ok(Some(writer.write(&problem, &mut self.attempt.choices, id)))
    }

    /// Runs a trial, and also tells how its decoding ended.
    pub fn run_to_result(&mut self, index: u64) -> Result<(Trial, DecodingResult), TrialError> {
        let Some(drawn) = self.draw(index)? else { return Ok((Trial::void(index), DecodingResult::Void)) };
        let (place, _) = self.locate(index);
        let (mut result, decode_nanoseconds) = self.recover_support(place);
        if self.job.point.recover == Recover::Error && matches!(result, DecodingResult::Recovered) {
            result = match self.samplers[place].instance.solves_to_error(&mut self.stream) {
                Ok(true) => DecodingResult::Recovered,
                Ok(false) => DecodingResult::OtherError,
                Err(unsolved) => DecodingResult::Unsolved(unsolved),
            };
        }
        let outcome = match &result {
            DecodingResult::GaveUp(GaveUp::Broken(misbehaviour)) => {
                return Err(TrialError::of_program(&self.job, index, *misbehaviour.clone()));
            }
            DecodingResult::Void => Outcome::Void,
            DecodingResult::Recovered => Outcome::Success,
            _ if !self.samplers[place].failure_counts(&self.field, drawn, &mut self.stream) => Outcome::Uncounted,
            DecodingResult::OtherSupport | DecodingResult::OtherError => Outcome::Wrong,
            DecodingResult::GaveUp(GaveUp::Declined(_)) | DecodingResult::Unsolved(_) => Outcome::Declined,
            DecodingResult::GaveUp(GaveUp::Exhausted) => Outcome::Exhausted,
        };
        let trial = Trial {
            index,
            outcome,
            syndrome_dim: self.samplers[place].instance.syndrome_space.dim() as u16,
            recovered_dim: self.attempt.support.dim() as u16,
            steps: self.attempt.steps,
            decode_nanoseconds,
            question: self.attempt.confirmed_question,
        };
        Ok((trial, result))
    }

    /// Runs the decoder on the instance that was drawn. Also gives the nanoseconds in it, or 0 if nobody asked.
    fn recover_support(&mut self, place: usize) -> (DecodingResult, u64) {
        let observation = self.external.is_some().then(|| self.observe(place));
        let supports = &self.samplers[place].instance.supports;
        let problem = problem(&self.field, &self.samplers[place], observation.as_ref());
        let start = self.is_timed.then(Instant::now);
        let mut answered = self.attempt.make(self.decoder.as_mut(), &problem);
        let nanoseconds = start.map_or(0, |start| start.elapsed().as_nanos() as u64);
        if let Some((role, slips)) = &mut self.external
            && !matches!(answered, Err(GaveUp::Broken(_)))
            && self.attempt.confirmed_question.is_none()
            && slips.has_slipped(&self.attempt.support, supports.whole_error())
        {
            let misbehaviour =
                Misbehaviour::out_of_step(*role, "answered with the E of an earlier trial", Some(Doubt::EveryAnswer));
            answered = Err(GaveUp::Broken(Box::new(misbehaviour)));
        }
        let result = match answered {
            Ok(()) if self.attempt.support == *supports.whole_error() => DecodingResult::Recovered,
            Ok(()) => DecodingResult::OtherSupport,
            Err(gave_up) => DecodingResult::GaveUp(gave_up),
        };
        (result, nanoseconds)
    }

    /// What an external decoder is shown. It reads a copy of the stream, so the trial goes on as for any other decoder.
    fn observe(&mut self, place: usize) -> Observation<F::Element> {
        static NO_CODE_NOTICE: Once = Once::new();
        let programs = &self.programs;
        let instance = &mut self.samplers[place].instance;
        let mut stream = self.stream.clone();
        let (entries, parity_check) = match programs.gives_code.then(|| instance.transmit(&mut stream)).flatten() {
            Some(sent) => (sent.entries(&self.field), Some(sent.parity_check)),
            None => (instance.entries(&mut stream), None),
        };
        if programs.gives_code && parity_check.is_none() {
            NO_CODE_NOTICE
                .call_once(|| (programs.notify)(&format!("{NO_SUCH_CODE}; there, a question has `parity_check` null")));
        }
        let code = &self.job.point.code;
        Observation { entries, words: code.family.syndromes, r: code.r, n: Some(code.n), parity_check }
    }
}

/// What a decoder may know of the instance that `sampler` drew last.
fn problem<'a, F: Field>(
    field: &'a F,
    sampler: &'a StratumSampler<F>,
    observation: Option<&'a Observation<F::Element>>,
) -> Problem<'a, F> {
    let Instance { supports, syndrome_space, .. } = &sampler.instance;
    Problem { field, parity_supports: &supports.parity, syndrome_space, r: sampler.stratum.code.r.total(), observation }
}

impl<F: Field> Trials for Runner<F> {
    fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    fn run(&mut self, index: u64) -> Result<Trial, TrialError> {
        self.run_to_result(index).map(|(trial, _)| trial)
    }
}

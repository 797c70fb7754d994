//! One trial: draw an instance, decode it, and compare.

use crate::algebra::{Field, FieldTask, Subspace, subspace_count, with_field};
use crate::code::{Defect, Instance, Strays, Transmission, Unmet, Unsolved, solve_error};
use crate::decoder::{Attempt, Decoder, GaveUp, Problem, SharedProcesses};
use crate::estimator::{Origin, Stratum};
use crate::experiment::{Job, Outcome, Point, Recover, Trial};
use crate::random::{Stream, StreamKey};
use crate::system::Backend;

/// Why a trial has no outcome. It ends the work, and is never counted.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct TrialError {
    message: String,
    /// The trials just before it cannot be trusted either.
    pub(super) taints_earlier: bool,
}

/// The trials of one job, whatever its field.
pub(super) trait Trials {
    fn strata(&self) -> u64;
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
    decoder: Box<dyn Decoder<F>>,
    /// Made at the first failure that needs it.
    strays: Option<Strays<F>>,
    is_timed: bool,
}

/// Where the instances of one stratum come from.
pub struct StratumSampler<F: Field> {
    pub stratum: Stratum,
    pub instance: Instance<F>,
    keys: [StreamKey; 2],
}

impl<F: Field> Runner<F> {
    pub fn new(field: F, job: &Job, processes: &SharedProcesses) -> Self {
        let Point { code, settings, .. } = &job.point;
        let source = |stratum: Stratum| StratumSampler {
            instance: Instance::new(&field, &stratum.code),
            keys: stratum.stream_keys(job.seed, &job.point),
            stratum,
        };
        let stream = Stream::new(StreamKey::numbered(0), field.backend());
        Self {
            job: job.clone(),
            attempt: Attempt::new(settings, stream.clone()),
            stream,
            samplers: job.point.design().strata.into_iter().map(source).collect(),
            decoder: settings.build(&field, &job.point.modulus(), code.d.total(), processes),
            strays: None,
            is_timed: false,
            field,
        }
    }

    /// The place of a trial's stratum, and the streams of its instance and of the decoder's choices.
    pub fn locate(&self, index: u64) -> (usize, [StreamKey; 2]) {
        let (place, nonce) = ((index % self.samplers.len() as u64) as usize, index / self.samplers.len() as u64);
        (place, self.samplers[place].keys.map(|key| StreamKey { nonce, ..key }))
    }

    /// Draws a trial's instance. Gives the number of shapes that hold its witness, or `None` if it is void.
    pub fn draw(&mut self, index: u64) -> Result<Option<f64>, TrialError> {
        let (place, [instances, choices]) = self.locate(index);
        self.stream.restart(instances);
        self.attempt.choices.restart(choices);
        self.samplers[place].draw(&self.field, &self.job.point, &mut self.stream).map_err(|Unmet| {
            self.halt(
                index,
                "a million codes of this family had no syndrome of that codimension; change `c`, or leave it out",
                false,
            )
        })
    }

    pub fn run_to_ending(&mut self, index: u64) -> Result<(Trial, DecodingResult), TrialError> {
        let Some(shapes) = self.draw(index)? else {
            return Ok((
                Trial { index, outcome: Outcome::Void, syndrome_dim: 0, recovered_dim: 0, steps: 0 },
                DecodingResult::Void,
            ));
        };
        let (place, _) = self.locate(index);
        let ending = match self.job.point.recover {
            Recover::Support => self.recover_support(place),
            Recover::Error => self.recover_error(place),
        };
        let outcome = match &ending {
            DecodingResult::GaveUp(GaveUp::Broken(misbehaviour)) => {
                let problem = format!("the decoder `{}` {}", self.job.point.settings.decoder, misbehaviour.description);
                return Err(self.halt(index, &problem, misbehaviour.is_out_of_step));
            }
            DecodingResult::Void => Outcome::Void,
            DecodingResult::Recovered => Outcome::Success,
            _ if !self.failure_counts(place, shapes) => Outcome::Uncounted,
            DecodingResult::OtherSupport | DecodingResult::OtherError => Outcome::Wrong,
            DecodingResult::GaveUp(GaveUp::Declined(_)) | DecodingResult::Unsolved(_) => Outcome::Declined,
            DecodingResult::GaveUp(GaveUp::Exhausted) => Outcome::Exhausted,
        };
        let (syndrome_dim, recovered_dim) =
            (self.samplers[place].instance.syndrome_space.dim() as u16, self.attempt.support.dim() as u16);
        Ok((Trial { index, outcome, syndrome_dim, recovered_dim, steps: self.attempt.steps }, ending))
    }

    fn halt(&self, index: u64, problem: &str, taints_earlier: bool) -> TrialError {
        TrialError { message: format!("at trial {index} of point {}, {problem}", self.job.id()), taints_earlier }
    }

    fn recover_support(&mut self, place: usize) -> DecodingResult {
        let (Instance { supports, syndrome_space, .. }, r) =
            (&self.samplers[place].instance, self.job.point.code.r.total());
        let problem = Problem { field: &self.field, parity_supports: &supports.parity, syndrome_space, r };
        match self.attempt.make(self.decoder.as_mut(), &problem) {
            Ok(()) if self.attempt.support == *supports.whole_error() => DecodingResult::Recovered,
            Ok(()) => DecodingResult::OtherSupport,
            Err(gave_up) => DecodingResult::GaveUp(gave_up),
        }
    }

    /// No codeword is drawn, since it would not change the syndrome.
    fn recover_error(&mut self, place: usize) -> DecodingResult {
        let ending = self.recover_support(place);
        let DecodingResult::Recovered = ending else { return ending };
        let (field, instance) = (&self.field, &mut self.samplers[place].instance);
        let Transmission { parity_check, errors } =
            instance.transmit(&mut self.stream).expect("such a point has real codes");
        let parity_support = Subspace::sum(field, &instance.supports.parity);
        for error in errors {
            let syndrome = parity_check.syndrome(field, &error);
            match solve_error(field, &parity_check, &parity_support, &syndrome, &self.attempt.support) {
                Ok(found) if found == error => {}
                Ok(_) => return DecodingResult::OtherError,
                Err(unsolved) => return DecodingResult::Unsolved(unsolved),
            }
        }
        DecodingResult::Recovered
    }

    /// Supports that could be planted in N ways come up N times too often, so their failure counts once in N.
    fn failure_counts(&mut self, place: usize, shapes: f64) -> bool {
        let StratumSampler { stratum: Stratum { code, origin, ceded_order, .. }, instance, .. } =
            &mut self.samplers[place];
        if ceded_order.is_none() && !matches!(origin, Origin::Planted(_)) {
            return true;
        }
        let strays = self.strays.get_or_insert_with(|| Strays::new(&self.field, self.job.point.block()));
        strays.set(&instance.supports);
        if ceded_order.is_some_and(|order| strays.exist(order)) {
            return false;
        }
        let relations = code.rd() - instance.product_dim();
        let ways = match *origin {
            Origin::Planted(Defect::Stray(witness)) => {
                let witnesses = libm::pow(code.q as f64, (relations * witness.order) as f64);
                strays.count(witness.order) * witnesses * shapes
            }
            Origin::Planted(Defect::Relation) => subspace_count(code.q, relations, 1),
            Origin::Sampled | Origin::Uniform => 1.0,
        };
        self.stream.happens(1.0 / ways)
    }
}

impl<F: Field> StratumSampler<F> {
    fn draw(&mut self, field: &F, point: &Point, stream: &mut Stream) -> Result<Option<f64>, Unmet> {
        let (Stratum { code, origin, needs_complete_syndrome, .. }, instance) = (&self.stratum, &mut self.instance);
        let mut shapes = Some(1.0);
        match *origin {
            Origin::Sampled => instance.draw_supports(stream),
            Origin::Uniform => instance.supports.draw(field, code, stream),
            Origin::Planted(defect) => shapes = instance.supports.plant(field, defect, point.block(), stream),
        }
        let must_check_product = *origin != Origin::Sampled && code.c.is_some();
        if shapes.is_none() || (must_check_product && !instance.has_full_product()) {
            return Ok(None);
        }
        instance.draw_syndrome(stream)?;
        let dim = instance.syndrome_space.dim();
        Ok(shapes.filter(|_| !needs_complete_syndrome || dim == code.rd() || dim == instance.product_dim()))
    }
}

impl<F: Field> Trials for Runner<F> {
    fn strata(&self) -> u64 {
        self.samplers.len() as u64
    }

    fn run(&mut self, index: u64) -> Result<Trial, TrialError> {
        self.run_to_ending(index).map(|(trial, _)| trial)
    }
}

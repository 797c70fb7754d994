//! One trial: draw an instance, decode it, and compare.

use super::{Point, Recover};
use crate::algebra::{Field, Stream, StreamKey};
use crate::code::{Instance, Shape, Transmission, Unsolved, solve_error};
use crate::decoder::{Attempt, Decoder, Problem, Stop};
use crate::keyword::keyword_enum;

/// Changes whenever a seed would give another instance, or a decoder other choices.
pub const STREAM_VERSION: u32 = 1;

keyword_enum! {
    pub enum Outcome {
        Success = "success",
        /// The decoder returned a space other than E.
        Wrong = "wrong",
        Declined = "declined",
        Exhausted = "exhausted",
    }
}

/// What is recorded of a trial. Trials are ordered by their index.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct Trial {
    pub index: u64,
    pub outcome: Outcome,
    pub syndrome_dim: u16,
    pub recovered_dim: u16,
    pub steps: u64,
}

/// How a trial ended, in more detail than its outcome.
#[derive(Clone, Copy)]
pub(super) enum Ending {
    Recovered,
    OtherSupport,
    Stopped(Stop),
    Unsolved(Unsolved),
    OtherError,
}

#[derive(Clone, Copy)]
pub(super) enum Purpose {
    Instance = 0,
    Decoder = 1,
}

/// The key holds the seed and the shape side by side, so different ones never share a stream.
pub(super) fn stream_key(seed: u64, shape: &Shape, purpose: Purpose, nonce: u64) -> StreamKey {
    let &Shape { q, m, r, d, c, n, k, sampler } = shape;
    let fields = [q, m, r, d, c.unwrap_or(0xffff), n, k, sampler as usize, purpose as usize, STREAM_VERSION as usize];
    let mut key = [0; 32];
    key[..8].copy_from_slice(&seed.to_le_bytes());
    for (bytes, field) in key[8..].chunks_exact_mut(2).zip(fields) {
        bytes.copy_from_slice(&(field as u16).to_le_bytes());
    }
    StreamKey { key, nonce }
}

/// Runs the trials of one stratum, in buffers that are allocated once.
pub(super) struct Runner<F: Field> {
    field: F,
    recover: Recover,
    decoder: Box<dyn Decoder<F>>,
    stream: Stream,
    pub instance: Instance<F>,
    pub attempt: Attempt<F>,
}

impl<F: Field> Runner<F> {
    pub fn new(field: &F, point: &Point, shape: &Shape, seed: u64) -> Self {
        let stream = |purpose| Stream::new(stream_key(seed, shape, purpose, 0), field.backend());
        Self {
            field: field.clone(),
            recover: point.recover,
            decoder: point.settings.build(field, shape.d),
            stream: stream(Purpose::Instance),
            instance: Instance::new(field, shape),
            attempt: Attempt::new(&point.settings, stream(Purpose::Decoder)),
        }
    }

    /// Runs this stratum's trial number `nonce`, and records it as trial `index` of the point.
    pub fn run(&mut self, nonce: u64, index: u64) -> (Trial, Ending) {
        self.draw(nonce);
        let ending = match self.recover {
            Recover::Support => self.recover_support(),
            Recover::Error => self.recover_error(),
        };
        let outcome = match ending {
            Ending::Recovered => Outcome::Success,
            Ending::OtherSupport | Ending::OtherError => Outcome::Wrong,
            Ending::Stopped(Stop::Declined(_)) | Ending::Unsolved(_) => Outcome::Declined,
            Ending::Stopped(Stop::Exhausted) => Outcome::Exhausted,
        };
        let (syndrome_dim, recovered_dim) =
            (self.instance.syndrome_space.dim() as u16, self.attempt.support.dim() as u16);
        (Trial { index, outcome, syndrome_dim, recovered_dim, steps: self.attempt.steps }, ending)
    }

    pub fn transmission(&mut self, nonce: u64) -> Transmission<F::Element> {
        self.draw(nonce);
        self.instance.transmit(&mut self.stream)
    }

    fn draw(&mut self, nonce: u64) {
        self.stream.restart(nonce);
        self.attempt.choices.restart(nonce);
        self.instance.draw(&mut self.stream);
    }

    fn recover_support(&mut self) -> Ending {
        let Instance { parity_support, syndrome_space, error_support, .. } = &self.instance;
        let problem = Problem { field: &self.field, parity_support, syndrome_space, r: error_support.dim() };
        match self.attempt.make(self.decoder.as_mut(), &problem) {
            Ok(()) if self.attempt.support == *error_support => Ending::Recovered,
            Ok(()) => Ending::OtherSupport,
            Err(stop) => Ending::Stopped(stop),
        }
    }

    fn recover_error(&mut self) -> Ending {
        let Transmission { parity_check, error, received } = self.instance.transmit(&mut self.stream);
        let syndrome = parity_check.syndrome(&self.field, &received);
        self.instance.syndrome_space.set_span(&self.field, &syndrome);
        let ending = self.recover_support();
        let Ending::Recovered = ending else { return ending };
        match solve_error(&self.field, &parity_check, &self.instance.parity_support, &syndrome, &self.attempt.support) {
            Ok(found) if found == error => Ending::Recovered,
            Ok(_) => Ending::OtherError,
            Err(unsolved) => Ending::Unsolved(unsolved),
        }
    }
}

//! A point: the law of the instances, a decoder, and what is measured.

use sha2::{Digest, Sha256};

use super::{PointKey, Request};
use crate::algebra::Modulus;
use crate::code::CodeParameters;
use crate::decoder::{ProblemSize, Settings};
use crate::keyword::{intern, keyword_enum};
use crate::stats::RandomMatrix;

keyword_enum! {
    /// How far a trial decodes.
    pub enum Recover {
        Support = "support",
        Error = "error",
    }
}

keyword_enum! {
    pub enum Estimator {
        Plain = "plain",
        /// Simulates each codimension by itself, and weights the results.
        Stratified = "stratified",
        /// Also builds supports that have a rare defect.
        Planted = "planted",
    }
}

/// Parameters for which instances exist. Equal points give equal results.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Point {
    pub code: CodeParameters,
    pub settings: Settings,
    pub recover: Recover,
    pub estimator: Estimator,
    /// The field's modulus, or `None` for the standard one.
    pub own_modulus: Option<&'static Modulus>,
}

impl Point {
    /// A short name that depends on the parameters alone. The name starts with a letter, so it never reads as a number.
    pub fn id(&self) -> String {
        let always_written = PointKey::ALL.iter().filter(|key| key.is_always_written());
        let values: Vec<_> = always_written.map(|key| key.value(self).to_string()).collect();
        let digest = Sha256::digest(values.join(",") + &self.optional_keys(|_| true));
        let letters =
            digest[..9].iter().map(|byte| char::from(b"0123456789abcdefghjkmnpqrstvwxyz"[usize::from(byte % 32)]));
        std::iter::once('p').chain(letters).collect()
    }

    /// `,key=value` for each wanted key that is not always written, unless it is at its default.
    pub fn optional_keys(&self, is_wanted: fn(PointKey) -> bool) -> String {
        let is_set = |key: &PointKey| !key.is_always_written() && is_wanted(*key) && !key.is_default_at(self);
        PointKey::ALL.iter().copied().filter(is_set).map(|key| format!(",{key}={}", key.value(self))).collect()
    }

    /// A request that gives this point, with every key written out.
    pub fn request(&self) -> Request {
        let CodeParameters { q, m, r, d, c, n, k, sampler, family } = self.code;
        let Settings { decoder, options } = self.settings;
        Request {
            q: Some(q),
            m: Some(m),
            n: Some(n),
            k: Some(k),
            r: Some(r),
            d: Some(d),
            c,
            decoder: Some(decoder),
            t: options.t,
            draw: options.draw,
            filter: options.filter,
            max_steps: options.max_steps,
            recover: Some(self.recover),
            sampler: Some(sampler),
            estimator: Some(self.estimator),
            structure: Some(family.structure),
            syndromes: Some(family.syndromes),
            support: Some(family.support),
            modulus: self.own_modulus.map(|modulus| intern(&modulus.to_string())),
            externals: &[],
        }
    }

    pub fn modulus(&self) -> Modulus {
        self.own_modulus.cloned().unwrap_or_else(|| Modulus::standard(self.code.q, self.code.m))
    }

    /// The point that the same spec gives under a stream version which does not tell t to an external decoder.
    pub fn without_external_t(mut self) -> Self {
        if self.settings.decoder.is_external() {
            self.settings.options.t = None;
        }
        self
    }

    /// The size of the problems of codimension `c`.
    pub fn size(&self, c: usize) -> ProblemSize {
        let CodeParameters { q, m, r, d, .. } = self.code;
        ProblemSize { q, m, r: r.total(), d: d.total(), c }
    }

    /// The law of a uniform syndrome's coordinates, given dim A·E = rd.
    pub fn syndrome_law(&self) -> RandomMatrix {
        RandomMatrix { q: self.code.q, rows: self.code.entries(), columns: self.code.rd() }
    }
}

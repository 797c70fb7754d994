//! From a point to its design, for each estimator. Which strata a point has is part of the stream version.

use super::codimensions::{self, Codimensions};
use super::syndrome::SyndromeLaw;
use super::{Caveat, Design, Origin, Stratum, Term, degenerate, planted};
use crate::code::Sampler;
use crate::experiment::{Estimator, Job, Point};
use crate::stats::{LogNumber, Proof, Weight};
use crate::version::StreamRules;

impl Design {
    pub fn of(job: &Job) -> Self {
        Self::under(&job.point, job.streams.rules())
    }

    pub(super) fn under(point: &Point, rules: StreamRules) -> Self {
        let mut design = match point.estimator {
            Estimator::Plain => Self {
                strata: vec![Stratum::new(point.code, Origin::Sampled)],
                is_weighted: false,
                terms: Vec::new(),
                certain_failures: LogNumber::ZERO,
                caveats: Vec::new(),
            },
            Estimator::Stratified => Self::stratified(point, rules),
            Estimator::Planted => planted::design(point, rules),
        };
        let law = SyndromeLaw::of(point);
        if design.is_weighted {
            design.strata.iter_mut().for_each(|stratum| law.amend(stratum));
            design.terms.extend(law.term(&point.code));
            design.terms = Term::gather(design.terms);
        }
        design.caveats.extend(model_caveat(point, law));
        design
    }

    /// A stratum for each codimension that matters, given dim A·E = rd.
    fn stratified(point: &Point, rules: StreamRules) -> Self {
        let Codimensions { mut strata, first_not_run } = codimensions::notable(point, Weight::exact(LogNumber::ONE));
        let mut certain_failures = codimensions::certain_failures_from(point, first_not_run);
        if !rules.stratified_knows_certain_failures {
            strata.iter_mut().for_each(|stratum| stratum.proof = Proof::NONE);
            certain_failures = LogNumber::ZERO;
        }
        Self {
            strata,
            is_weighted: true,
            terms: codimensions::term_from(point, first_not_run).into_iter().collect(),
            certain_failures,
            caveats: vec![Caveat::GivenFullProduct(degenerate::likely_chance(&point.code))],
        }
    }
}

fn model_caveat(point: &Point, law: SyndromeLaw) -> Option<Caveat> {
    if point.code.sampler == Sampler::Code || point.code.has_uniform_syndrome() {
        return None;
    }
    match (point.code.c, law) {
        // S is then A·E, however it was drawn.
        (Some(0), _) => None,
        (Some(_), _) => Some(Caveat::UniformSubspaceModel),
        (None, SyndromeLaw::Unknown { .. }) if point.estimator != Estimator::Plain => Some(Caveat::ModelEstimateOnly),
        (None, _) => Some(Caveat::UniformSyndromeModel),
    }
}

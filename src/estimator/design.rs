//! What an estimator does with a point, as data: the strata that it runs, their weights, and what it leaves out.
//! Which strata a point has is part of the stream version.

use std::ops::RangeInclusive;

use super::{Schedule, Tally, planted};
use crate::code::{CodeParameters, Defect, Sampler, Witness};
use crate::experiment::{Estimator, Job, Point, StreamVersion};
use crate::stats::{Estimate, LogNumber, Proof, Unrun, Weight, WeightedCount};

/// A stratum that weighs less than this share of one that matters is not run.
pub(super) const UNRUN_SHARE: f64 = 1e-9;
pub(super) const FEWEST_CODIMENSIONS: usize = 3;

pub struct Design {
    pub strata: Vec<Stratum>,
    /// What the instances that are never run add, or `None` if the one stratum is simply counted.
    pub unrun: Option<Unrun>,
    pub caveats: Vec<Caveat>,
}

/// A law of instances, and the rule by which their failures count.
#[derive(Clone, Copy)]
pub struct Stratum {
    pub code: CodeParameters,
    pub origin: Origin,
    /// A trial is void unless S = A·E, whatever the dimension of that.
    pub needs_complete_syndrome: bool,
    /// A failure with a stray of this order is left to the strata that plant one.
    pub ceded_order: Option<usize>,
    pub weight: Weight,
    /// Of the chance that a trial counts as a failure.
    pub proof: Proof,
    /// Its trials could hardly change the result, so it gets few.
    pub is_minor: bool,
}

/// Where A and E come from. If `c` is given, dim A·E must be rd: sampled supports are drawn again
/// until it is, and the others make the trial void.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Sampled,
    Uniform,
    Planted(Defect),
}

/// A condition of an estimate and its interval.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Caveat {
    /// They hold given dim A·E = rd, which fails with about this chance.
    GivenFullProduct(LogNumber),
    /// They leave out the strays that no planted family has.
    PlantedFamiliesOnly,
    /// They leave out the cores that need a subfield, which a composite m has.
    WithoutSubfields,
    /// The upper bound takes the chances of several relations from a count of parameters.
    CountedRelations,
    /// The job is from before the stacked cores, which count as not run.
    OlderFamilies,
    /// They take the syndrome as uniform, which for this code is a model.
    UniformSyndromeModel,
}

impl Stratum {
    /// Every failure counts.
    pub(super) fn sampled(code: CodeParameters, weight: Weight) -> Self {
        Self {
            code,
            origin: Origin::Sampled,
            needs_complete_syndrome: false,
            ceded_order: None,
            weight,
            proof: Proof::NONE,
            is_minor: false,
        }
    }

    pub fn is_planted(&self) -> bool {
        matches!(self.origin, Origin::Planted(_))
    }

    /// Tells it from the others of its point, in a word that needs no quoting.
    pub fn name(&self) -> String {
        let codimension = self.codimension().map_or_else(String::new, |c| format!("c{c}"));
        match self.origin {
            Origin::Planted(Defect::Stray(Witness { order, multiplicity: 1, .. })) => {
                format!("{codimension}-stray{order}")
            }
            Origin::Planted(Defect::Stray(Witness { order, multiplicity, .. })) => {
                format!("{codimension}-stray{order}x{multiplicity}")
            }
            Origin::Planted(Defect::BlockStray(index)) => format!("{codimension}-block{}", index + 1),
            Origin::Planted(Defect::Relation) => "relation".into(),
            Origin::Sampled | Origin::Uniform if self.ceded_order.is_some() => format!("{codimension}-rest"),
            Origin::Sampled | Origin::Uniform => codimension,
        }
    }

    /// That of S in A·E, if all its instances have the same.
    pub fn codimension(&self) -> Option<usize> {
        self.code.c.or(self.needs_complete_syndrome.then_some(0))
    }
}

impl Design {
    /// From a tally for each stratum.
    pub fn estimate(&self, tallies: &[Tally]) -> Estimate {
        let Some(unrun) = self.unrun else { return Estimate::Plain(tallies[0].count()) };
        let weigh = |(&Stratum { weight, proof, is_minor, .. }, tally): (&Stratum, &Tally)| WeightedCount {
            weight,
            count: tally.count(),
            proof,
            is_minor,
        };
        Estimate::Weighted { strata: self.strata.iter().zip(tallies).map(weigh).collect(), unrun }
    }

    pub fn schedule(&self) -> Schedule {
        Schedule::new(self.strata.iter().map(|stratum| stratum.is_minor))
    }

    /// About how often an instance is outside the estimate's conditions, where that is known.
    pub fn left_out(&self) -> Option<LogNumber> {
        self.caveats
            .iter()
            .find_map(|caveat| if let Caveat::GivenFullProduct(chance) = caveat { Some(*chance) } else { None })
    }
}

impl Job {
    pub fn design(&self) -> Design {
        self.point.design(self.streams)
    }
}

impl Point {
    pub fn design(&self, streams: StreamVersion) -> Design {
        let whole = Weight::exact(LogNumber::ONE);
        let mut design = match self.estimator {
            Estimator::Plain => {
                Design { strata: vec![Stratum::sampled(self.code, whole)], unrun: None, caveats: Vec::new() }
            }
            Estimator::Stratified => {
                let (mut strata, mut unrun) = self.by_codimension(whole);
                // Version 1 only counted.
                if streams == StreamVersion::V1 {
                    strata.iter_mut().for_each(|stratum| stratum.proof = Proof::NONE);
                    unrun.least = LogNumber::ZERO;
                }
                let caveats = vec![Caveat::GivenFullProduct(self.degenerate_product_chance())];
                Design { strata, unrun: Some(unrun), caveats }
            }
            Estimator::Planted => planted::design(self, streams),
        };
        if self.code.sampler == Sampler::Syndrome && !self.code.has_uniform_syndrome() {
            design.caveats.push(Caveat::UniformSyndromeModel);
        }
        design
    }

    /// A stratum for each codimension that matters, with its chance times `factor`, and what the others add.
    pub(super) fn by_codimension(&self, factor: Weight) -> (Vec<Stratum>, Unrun) {
        let (law, codimensions) = (self.syndrome_law(), self.notable_codimensions());
        let stratum = |c| Stratum {
            proof: Proof { floor: self.certain_failure_at(c), ..Proof::NONE },
            ..Stratum::sampled(CodeParameters { c: Some(c), ..self.code }, factor.times(law.codimension(c)))
        };
        let unrun = self.unrun_codimensions(codimensions.end() + 1, factor.bounds[0]);
        (codimensions.map(stratum).collect(), unrun)
    }

    /// What the codimensions from `first` on add, where their chance counts with a factor from `least` to 1.
    pub(super) fn unrun_codimensions(&self, first: usize, least: LogNumber) -> Unrun {
        Unrun {
            least: least * self.certain_failures_from(first),
            most: self.syndrome_law().codimension_at_least(first),
        }
    }

    /// From the least, until those left are negligible beside all but that one.
    fn notable_codimensions(&self) -> RangeInclusive<usize> {
        let law = self.syndrome_law();
        let first = law.least_codimension();
        let negligible = law.codimension_at_least(first + 1) * LogNumber::new(UNRUN_SHARE);
        let is_last = |c: &usize| law.codimension_at_least(c + 1) < negligible;
        first..=(first + FEWEST_CODIMENSIONS - 1..law.columns).find(is_last).unwrap_or(law.columns)
    }
}

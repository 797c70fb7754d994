//! What an estimator does with a point, as data: the strata that it runs, their weights, and what it leaves out.
//!
//! With K strata, trial i belongs to stratum i mod K, so that more trials extend every stratum alike. Which strata
//! a point has is part of the stream version.

use std::ops::RangeInclusive;

use super::Tally;
use crate::code::{CodeParameters, Defect, Sampler};
use crate::experiment::{Estimator, Point};
use crate::stats::{Chance, Estimate, Proof, Weight, WeightedCount};

/// A stratum that weighs less than this share of one that matters is not run.
pub(super) const UNRUN_SHARE: f64 = 1e-9;
pub(super) const FEWEST_CODIMENSIONS: usize = 3;

pub struct Design {
    pub strata: Vec<Stratum>,
    /// The weight of the strata that are never run, or `None` if the one stratum is simply counted.
    pub unrun: Option<Chance>,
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
    GivenFullProduct(Chance),
    /// They leave out the strays that no planted family has.
    PlantedFamiliesOnly,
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
        let weigh = |(&Stratum { weight, proof, .. }, tally): (&Stratum, &Tally)| WeightedCount {
            weight,
            count: tally.count(),
            proof,
        };
        Estimate::Weighted { strata: self.strata.iter().zip(tallies).map(weigh).collect(), unrun }
    }

    /// About how often an instance is outside the estimate's conditions, where that is known.
    pub fn left_out(&self) -> Option<Chance> {
        self.caveats
            .iter()
            .find_map(|caveat| if let Caveat::GivenFullProduct(chance) = caveat { Some(*chance) } else { None })
    }
}

impl Point {
    pub fn design(&self) -> Design {
        let mut design = match self.estimator {
            Estimator::Plain => Design {
                strata: vec![Stratum::sampled(self.code, Weight::exact(Chance::ONE))],
                unrun: None,
                caveats: Vec::new(),
            },
            Estimator::Stratified => {
                let (strata, unrun) = self.by_codimension(Weight::exact(Chance::ONE));
                Design {
                    strata,
                    unrun: Some(unrun),
                    caveats: vec![Caveat::GivenFullProduct(self.degenerate_product_chance())],
                }
            }
            Estimator::Planted => self.planted_design(),
        };
        if self.code.sampler == Sampler::Syndrome && !self.code.has_uniform_syndrome() {
            design.caveats.push(Caveat::UniformSyndromeModel);
        }
        design
    }

    /// A stratum for each codimension that matters, with its chance times `factor`, and the chance of the others.
    pub(super) fn by_codimension(&self, factor: Weight) -> (Vec<Stratum>, Chance) {
        let (law, codimensions) = (self.syndrome_law(), self.notable_codimensions());
        let stratum =
            |c| Stratum::sampled(CodeParameters { c: Some(c), ..self.code }, factor.times(law.codimension(c)));
        (codimensions.clone().map(stratum).collect(), law.codimension_at_least(codimensions.end() + 1))
    }

    /// From the least, until those left are negligible beside all but that one.
    fn notable_codimensions(&self) -> RangeInclusive<usize> {
        let law = self.syndrome_law();
        let first = law.least_codimension();
        let negligible = law.codimension_at_least(first + 1) * Chance::new(UNRUN_SHARE);
        let is_last = |c: &usize| law.codimension_at_least(c + 1) < negligible;
        first..=(first + FEWEST_CODIMENSIONS - 1..law.columns).find(is_last).unwrap_or(law.columns)
    }
}

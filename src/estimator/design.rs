//! What an estimator does with a point, as data: the strata that it runs, and what it adds for all other instances.

use super::{Basis, Schedule, Stratum, Tally, Term};
use crate::stats::{Estimate, LogNumber, NotRun, WeightedCount};

/// All that the engine, the intervals and the reports need to know of an estimator.
pub struct Design {
    pub strata: Vec<Stratum>,
    /// Whether the strata are weighted. If not, there is one, which is simply counted.
    pub is_weighted: bool,
    /// What the instances that are not run add to the upper bound.
    pub terms: Vec<Term>,
    /// The weight of the instances that are not run and must fail. It counts in the estimate and in the lower bound.
    pub certain_failures: LogNumber,
    pub caveats: Vec<Caveat>,
}

/// A condition of an estimate and its interval.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Caveat {
    /// The figures hold given dim A·E = rd, which fails with about this chance.
    GivenFullProduct(LogNumber),
    /// The figures leave out any stray that is of no known family.
    KnownFamiliesOnly,
    /// The figures leave out the cores that need a subfield, which a composite m has.
    WithoutSubfieldCores,
    /// The upper bound takes the chances of several relations from a count of parameters.
    AssumedRelations,
    /// The job's stream version lacks the stacked cores, which count as not run.
    OlderFamilies,
    /// The syndrome is drawn as uniform, which for this code is a model.
    UniformSyndromeModel,
    /// The estimate and the lower bound are that model's, and the upper bound needs no model.
    ModelEstimateOnly,
    /// The point gives c, and S is drawn as a uniform space of that codimension, which for this code is a model.
    UniformSubspaceModel,
}

impl Design {
    /// The estimate that a tally for each stratum gives.
    pub fn estimate(&self, tallies: &[Tally]) -> Estimate {
        if !self.is_weighted {
            return Estimate::Plain(tallies[0].count());
        }
        let weigh = |(stratum, tally): (&Stratum, &Tally)| WeightedCount {
            weight: stratum.weight,
            count: tally.count(),
            proof: stratum.proof,
            is_minor: stratum.is_minor,
            is_in_upper_bound: stratum.is_in_upper_bound,
        };
        let not_run = NotRun { least: self.certain_failures, most: self.terms.iter().map(|term| term.weight).sum() };
        Estimate::Weighted { strata: self.strata.iter().zip(tallies).map(weigh).collect(), not_run }
    }

    /// The estimate before any trial, whose interval is all that formulas alone can say.
    pub fn estimate_without_trials(&self) -> Estimate {
        self.estimate(&vec![Tally::default(); self.strata.len()])
    }

    /// What a stratum's term in the upper bound rests on, where `highest_rate` is the most that its rate may be.
    pub fn basis(stratum: &Stratum, highest_rate: LogNumber) -> Basis {
        let basis_of_rate = if highest_rate == stratum.proof.ceiling { stratum.proof_basis } else { Basis::Counted };
        // Nothing times any weight is nothing.
        if highest_rate == LogNumber::ZERO { basis_of_rate } else { basis_of_rate.max(stratum.weight_basis) }
    }

    pub fn schedule(&self) -> Schedule {
        Schedule::new(self.strata.iter().map(|stratum| stratum.is_minor))
    }

    /// About how often an instance is outside the estimate's conditions, where that is known.
    pub fn left_out(&self) -> Option<LogNumber> {
        self.caveats.iter().find_map(|caveat| match caveat {
            Caveat::GivenFullProduct(chance) => Some(*chance),
            _ => None,
        })
    }
}

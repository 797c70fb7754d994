//! A stratum: one kind of instance, with a known weight.

use super::Basis;
use crate::code::{CodeParameters, Defect, Witness};
use crate::stats::{LogNumber, Proof, Weight};

/// A law of instances, and the rule by which their failures count.
#[derive(Clone, Copy, Debug)]
pub struct Stratum {
    pub code: CodeParameters,
    pub origin: Origin,
    /// Whether a trial is void unless S = A·E, whatever the dimension of that.
    pub needs_complete_syndrome: bool,
    /// A failure does not count here if the instance has a stray of this order, since other strata plant those.
    pub excluded_order: Option<usize>,
    pub weight: Weight,
    /// What the upper end of `weight` rests on.
    pub weight_basis: Basis,
    /// Bounds on the chance that a trial counts as a failure.
    pub proof: Proof,
    /// What the ceiling of `proof` rests on.
    pub proof_basis: Basis,
    /// Whether its trials could hardly change the result, so that it gets few.
    pub is_minor: bool,
    /// Whether it has a term of its own in the upper bound. If not, the union bound on short syndromes covers it.
    pub is_in_upper_bound: bool,
}

/// Where A and E come from.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Origin {
    /// They are drawn as in a plain trial: if the stratum has a `c`, again and again until dim A·E = rd.
    Sampled,
    /// They are drawn once. If the stratum has a `c`, the trial is void unless dim A·E = rd.
    Uniform,
    /// They are built with a defect, and a trial is void as for `Uniform`.
    Planted(Defect),
}

impl Stratum {
    /// A stratum of weight 1 in which every failure counts, and of which nothing is proven.
    pub(super) fn new(code: CodeParameters, origin: Origin) -> Self {
        Self {
            code,
            origin,
            needs_complete_syndrome: false,
            excluded_order: None,
            weight: Weight::exact(LogNumber::ONE),
            weight_basis: Basis::Proved,
            proof: Proof::NONE,
            proof_basis: Basis::Proved,
            is_minor: false,
            is_in_upper_bound: true,
        }
    }

    pub fn is_planted(&self) -> bool {
        matches!(self.origin, Origin::Planted(_))
    }

    /// The word that tells it from the other strata of its point in the CSV files. It needs no quoting.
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
            Origin::Sampled | Origin::Uniform if self.excluded_order.is_some() => format!("{codimension}-rest"),
            Origin::Sampled | Origin::Uniform => codimension,
        }
    }

    /// The codimension of S in A·E, if all the stratum's instances have the same.
    pub fn codimension(&self) -> Option<usize> {
        self.code.c.or(self.needs_complete_syndrome.then_some(0))
    }

    /// Whether S falls short of A·E in all its instances.
    pub(super) fn has_short_syndrome(&self) -> bool {
        self.code.c > Some(0)
    }
}

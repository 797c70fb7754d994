//! What is known of a point's failures without any trial. docs/planted.md derives these bounds.

use crate::algebra::subspace_count;
use crate::code::{Block, CodeParameters, CoreList, Defect, Structure, Witness};
use crate::decoder::Guarantee;
use crate::experiment::{Point, Recover};
use crate::stats::{LogNumber, RandomMatrix};

/// A proof at one codimension: the decoder fails only with a stray, or else with a small chance of its own.
pub(super) struct Risks {
    pub strays: LogNumber,
    pub otherwise: LogNumber,
}

impl Point {
    /// The chance that the decoder must fail at this codimension, given dim A·E = rd.
    pub(super) fn certain_failure_at(&self, c: usize) -> LogNumber {
        match self.settings.guarantee(&self.size(c)) {
            // One block's stray could stand in for what another has lost.
            Guarantee::AlwaysFails if self.code.has_blocks() => {
                LogNumber::ONE.minus(self.block_strays().map(|defect| defect.weight(&self.code)).sum())
            }
            Guarantee::AlwaysFails => LogNumber::ONE,
            _ => LogNumber::ZERO,
        }
    }

    /// The chance of a codimension from `first` on at which it must fail. It then does at every higher one.
    pub fn certain_failures_from(&self, first: usize) -> LogNumber {
        let hopeless = (first..=first.max(self.code.d.total())).find(|&c| self.certain_failure_at(c) > LogNumber::ZERO);
        hopeless.map_or(LogNumber::ZERO, |c| self.certain_failure_at(c) * self.syndrome_law().codimension_at_least(c))
    }

    pub(super) fn block_strays(&self) -> impl Iterator<Item = Defect> + Clone + use<> {
        (0..self.code.r.count()).map(Defect::BlockStray)
    }

    /// W, which bounds the chance of dim A·E < rd. A factor of dimension 1 rules that out.
    pub(super) fn relation_weight(&self) -> LogNumber {
        let Block { r, d } = self.block();
        if r.min(d) == 1 { LogNumber::ZERO } else { Defect::Relation.weight(&self.code) }
    }

    /// `None` without a proof. None has blocks in it, or reaches from the support to the error.
    pub(super) fn risks_at(&self, c: usize) -> Option<Risks> {
        let (Guarantee::MisledOnlyBy { order, otherwise } | Guarantee::Exactly { order, otherwise }) =
            self.settings.guarantee(&self.size(c))
        else {
            return None;
        };
        let weight = |witness: Witness| witness.weight_bound(self.code.q, self.code.m, self.block());
        let strays = Witness::all(order, CoreList::Stacked).map(weight).sum::<LogNumber>().capped();
        (self.recover == Recover::Support && !self.code.has_blocks()).then_some(Risks { strays, otherwise })
    }

    /// Bounds the chance that dim A·E < rd and the decoder fails.
    ///
    /// With δ relations and S of codimension j in A·E, the decoder sees c = j + δ, and its proof at c carries over. A
    /// relation makes strays likelier, so the two chances are not multiplied.
    pub fn degenerate_ceiling(&self) -> LogNumber {
        let (CodeParameters { q, m, .. }, Block { r, d }, law) = (self.code, self.block(), self.syndrome_law());
        // No decoder has a proof from codimension d on.
        let risks: Vec<_> = (0..d).map(|c| self.risks_at(c)).collect();
        let failure = |relations: usize, chance: LogNumber| {
            let law = RandomMatrix { columns: law.columns.saturating_sub(relations), ..law };
            let at = |c: usize| match &risks[c] {
                Some(Risks { strays, otherwise }) => chance.min(*strays) + chance * *otherwise,
                None => chance,
            };
            let proven: LogNumber = (relations..d).map(|c| law.codimension(c - relations) * at(c)).sum();
            proven + law.codimension_at_least(d.saturating_sub(relations)) * chance
        };
        let w = self.relation_weight().capped();
        // A and E may both hold multiples of one space of dimension 3, whose products commute.
        let bases: f64 = (0..3).map(|i| libm::pow(q as f64, 3.0) - libm::pow(q as f64, f64::from(i))).product();
        let placements = subspace_count(q, d, 3) * subspace_count(q, r, 3) * bases / (q as f64 - 1.0);
        let commuting = LogNumber::new(placements) * LogNumber::power(q, -2.0 * m as f64);
        let groups = [
            (1..=1, w),
            (2..=2, w * w),
            (3..=3, w * w * w + commuting),
            (4..=6, w * w * w),
            (7..=d.max(7), w * w * w * w),
        ];
        let ceilings = groups
            .map(|(relations, chance)| relations.map(|count| failure(count, chance)).sum::<LogNumber>().min(chance));
        ceilings.into_iter().sum::<LogNumber>().min(w)
    }

    /// What the uniform model misses of an ideal code with p polynomials. The coordinates of its ℓ syndromes are a d × p
    /// matrix times a p × ℓr one, over F_(q^w). A corner of 2 × b then vanishes with a chance of q^(−(p − 1 + ℓb)·w),
    /// which from some b on is more than the model's q^(−2ℓbw).
    pub(super) fn vanishing_corners(&self) -> LogNumber {
        let (CodeParameters { q, n, family, .. }, Block { r, d }, w) = (self.code, self.block(), self.code.checks());
        if family.structure != Structure::Ideal || self.code.has_blocks() {
            return LogNumber::ZERO;
        }
        let width = (n / w - 1) / family.syndromes + 1;
        let corners =
            LogNumber::new(subspace_count(q, d, 2)) * LogNumber::new(subspace_count(q, r, width).min(f64::MAX));
        (corners * LogNumber::power(q, -(((n / w - 1 + family.syndromes * width) * w) as f64))).capped()
    }

    /// The only one, or the totals.
    pub(super) fn block(&self) -> Block {
        Block { r: self.code.r.total(), d: self.code.d.total() }
    }
}

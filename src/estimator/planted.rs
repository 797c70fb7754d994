//! The strata of the planted estimator. docs/planted.md derives them.

use super::design::{FEWEST_CODIMENSIONS, UNRUN_SHARE};
use super::{Caveat, Design, Origin, Stratum};
use crate::code::{Block, CodeParameters, Defect, Witness};
use crate::decoder::{Guarantee, Kind};
use crate::experiment::{Point, Recover};
use crate::stats::{Chance, Proof, RandomMatrix, Weight};

/// An order is planted only if uniform supports have fewer of its strays than this, on average. Commoner ones are
/// simply met.
const MOST_STRAYS: f64 = 2.0;
/// Nor is it planted if counting its strays would take more colon spaces than this.
const MOST_COLON_SPACES: f64 = 300_000.0;

impl Point {
    pub(super) fn planted_design(&self) -> Design {
        let (strata, unrun) = match self.code.c {
            Some(c) => (self.given_full_product(c), Chance::ZERO),
            None if self.settings.decoder == Kind::Basic && self.recover == Recover::Support => self.for_basic(),
            None => self.for_any_decoder(),
        };
        let plants_strays = strata.iter().any(|stratum| matches!(stratum.origin, Origin::Planted(Defect::Stray(_))));
        Design {
            strata,
            unrun: Some(unrun),
            caveats: plants_strays.then_some(Caveat::PlantedFamiliesOnly).into_iter().collect(),
        }
    }

    /// The weights count defects among all supports, so here they are divided by the chance of dim A·E = rd.
    fn given_full_product(&self, c: usize) -> Vec<Stratum> {
        let inverse = |degenerate: Chance| Chance::ONE / Chance::new(degenerate.complement());
        let (likely, most) = (self.degenerate_product_chance(), self.relation_weight().capped());
        let factor = Weight { value: inverse(likely.min(most)), bounds: [Chance::ONE, inverse(most)] };
        self.rest_and_strays(c, Stratum::sampled(self.code, Weight::exact(Chance::ONE)), factor)
    }

    /// `basic` fails exactly when S ≠ A·E or there is a stray of order d, whatever dim A·E is.
    fn for_basic(&self) -> (Vec<Stratum>, Chance) {
        let whole = Weight::exact(Chance::ONE);
        let complete = Stratum { needs_complete_syndrome: true, ..Stratum::sampled(self.code, whole) };
        let mut strata = self.rest_and_strays(0, complete, whole);

        // A degenerate product makes a short syndrome less likely, by at most the chance of one.
        let (law, products) = (self.syndrome_law(), self.product_law());
        let short = |lost| RandomMatrix { columns: law.columns - lost, ..law }.codimension_at_least(1);
        let likely = (0..law.columns).map(|lost| products.codimension(lost) * short(lost)).sum::<Chance>() / short(0);
        let least = Chance::new(self.relation_weight().capped().complement());
        let (short, unrun) =
            self.by_codimension(Weight { value: likely.max(least).capped(), bounds: [least, Chance::ONE] });
        strata.extend(short.into_iter().filter(|stratum| stratum.code.c != Some(0)));
        (strata, unrun)
    }

    /// Each codimension given dim A·E = rd, and one stratum for the degenerate products.
    fn for_any_decoder(&self) -> (Vec<Stratum>, Chance) {
        let (law, relation) = (self.syndrome_law(), self.relation_weight());
        let (first, mut strata, mut unrun) = (law.least_codimension(), Vec::new(), Chance::ZERO);
        // What is negligible is measured by the heaviest stratum that has a defect, or a short syndrome and no proof.
        let mut heaviest = relation;
        let is_negligible = |weight, heaviest| weight < heaviest * Chance::new(UNRUN_SHARE);
        for c in first..=law.columns {
            if c >= first + FEWEST_CODIMENSIONS && is_negligible(law.codimension_at_least(c), heaviest) {
                unrun = law.codimension_at_least(c);
                break;
            }
            let weight = Weight::exact(law.codimension(c));
            let rest = Stratum {
                origin: Origin::Uniform,
                ..Stratum::sampled(CodeParameters { c: Some(c), ..self.code }, weight)
            };
            for stratum in self.rest_and_strays(c, rest, weight) {
                if c > first || stratum.origin != Origin::Uniform {
                    heaviest = heaviest.max(stratum.weight.value * stratum.proof.ceiling);
                }
                strata.push(stratum);
            }
        }
        let is_light = |stratum: &mut Stratum| {
            stratum.code.c > Some(first)
                && stratum.origin != Origin::Uniform
                && is_negligible(stratum.weight.value, heaviest)
        };
        unrun = unrun + strata.extract_if(.., is_light).map(|stratum| stratum.weight.value).sum();
        if relation > Chance::ZERO {
            strata.push(Stratum {
                origin: Origin::Planted(Defect::Relation),
                ..Stratum::sampled(self.code, Weight::exact(relation))
            });
        }
        (strata, unrun)
    }

    /// Splits `rest`, whose codimension is `c`, into the strays that are planted and what is then left of it.
    fn rest_and_strays(&self, c: usize, rest: Stratum, factor: Weight) -> Vec<Stratum> {
        let d = self.block().d;
        let (lowest, Proof { floor, ceiling }) = match self.settings.guarantee(&self.size(c)) {
            Guarantee::AlwaysFails => return vec![rest],
            Guarantee::None => (1, Proof::NONE),
            Guarantee::MisledOnlyBy { order, otherwise } => (order, Proof { ceiling: otherwise, ..Proof::NONE }),
            Guarantee::Exactly { order, otherwise } => (order, Proof { floor: otherwise, ceiling: otherwise }),
        };
        let planted: Vec<usize> = (lowest..=d).rev().take_while(|&order| d > 1 && self.can_plant(order)).collect();
        // With d = 1 there are no strays. No proof reaches from the support to the error.
        let is_proven = (d == 1 || planted.last() == Some(&lowest)) && self.recover == Recover::Support;
        let stray = |witness: Witness| Stratum {
            origin: Origin::Planted(Defect::Stray(witness)),
            ceded_order: (witness.order < d).then_some(witness.order + 1),
            weight: factor.times(self.weight_of(Defect::Stray(witness))),
            ..rest
        };
        let witnesses = planted.iter().rev().flat_map(|&order| Witness::all(order));
        // Instances with a defect are among the trials of the rest, and never count there.
        let defective =
            witnesses.clone().map(Defect::Stray).chain([Defect::Relation]).map(|defect| self.weight_of(defect));
        let floor = floor * Chance::ONE.minus(defective.sum());
        let proof = if is_proven { Proof { floor, ceiling } } else { Proof::NONE };
        std::iter::once(Stratum { ceded_order: planted.last().copied(), proof, ..rest })
            .chain(witnesses.map(stray))
            .collect()
    }

    fn can_plant(&self, order: usize) -> bool {
        self.expected_strays(Witness { order, multiplicity: 1 }) < Chance::new(MOST_STRAYS)
            && self.block().stray_search_size(self.code.q, self.code.m, order) <= MOST_COLON_SPACES
    }

    /// About how many strays of this family uniform supports have: a matrix has one eigenvalue on average.
    pub(super) fn expected_strays(&self, witness: Witness) -> Chance {
        self.weight_of(Defect::Stray(witness)) / Chance::new(witness.slots(self.block().d) as f64)
    }

    /// This also bounds the chance of dim A·E < rd. A factor of dimension 1 rules that out.
    fn relation_weight(&self) -> Chance {
        let Block { r, d } = self.block();
        if r.min(d) == 1 { Chance::ZERO } else { self.weight_of(Defect::Relation) }
    }

    fn weight_of(&self, defect: Defect) -> Chance {
        Chance::from_log2(defect.log2_weight(self.code.q, self.code.m, self.block()))
    }

    /// The only one, for a point without blocks.
    pub fn block(&self) -> Block {
        Block { r: self.code.r.total(), d: self.code.d.total() }
    }
}

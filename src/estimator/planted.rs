//! The strata of the planted estimator. docs/planted.md derives them.

use super::design::{FEWEST_CODIMENSIONS, UNRUN_SHARE};
use super::{Caveat, Design, Origin, Stratum};
use crate::code::{CodeParameters, CoreList, Defect, Witness, weight_of_own_cores};
use crate::decoder::{Guarantee, Kind};
use crate::experiment::{Point, Recover, StreamVersion};
use crate::stats::{LogNumber, Proof, RandomMatrix, Unrun, Weight};

/// An order is planted only if uniform supports have fewer of its strays than this, on average. Commoner ones are
/// simply met.
const MOST_STRAYS: f64 = 2.0;
/// Nor is it planted if counting its strays would take more colon spaces than this.
const MOST_COLON_SPACES: f64 = 300_000.0;
/// A stratum is minor if all that it could add is less than this share of what is sure to be there.
const MINOR_SHARE: f64 = 1e-3;
/// It is minor too if its proof leaves less room than this, which no count could resolve.
const UNCOUNTABLE_RATE: f64 = 1e-9;

pub(super) fn design(point: &Point, streams: StreamVersion) -> Design {
    let cores = if streams == StreamVersion::V1 { CoreList::Diagonal } else { CoreList::Stacked };
    let mut planner = Planner { point, streams, cores, strata: Vec::new(), unrun: Unrun::NOTHING, caveats: Vec::new() };
    match point.code.c {
        Some(c) => planner.given_full_product(c),
        None if point.settings.decoder == Kind::Basic && point.recover == Recover::Support => planner.for_basic(),
        None => planner.for_any_decoder(),
    }
    if point.code.c.is_none() {
        planner.leave_unrun(point.vanishing_corners());
    }
    if streams != StreamVersion::V1 {
        planner.mark_minor_strata();
    }
    Design { strata: planner.strata, unrun: Some(planner.unrun), caveats: planner.caveats }
}

struct Planner<'a> {
    point: &'a Point,
    streams: StreamVersion,
    cores: CoreList,
    strata: Vec<Stratum>,
    unrun: Unrun,
    caveats: Vec<Caveat>,
}

impl Planner<'_> {
    /// The weights count defects among all supports, so here they are divided by the chance of dim A·E = rd.
    fn given_full_product(&mut self, c: usize) {
        let inverse = |degenerate: LogNumber| LogNumber::ONE / LogNumber::new(degenerate.complement());
        let (likely, most) = (self.point.degenerate_product_chance(), self.point.relation_weight().capped());
        let factor = Weight { value: inverse(likely.min(most)), bounds: [LogNumber::ONE, inverse(most)] };
        self.add_codimension(c, Stratum::sampled(self.point.code, Weight::exact(LogNumber::ONE)), factor);
    }

    /// `basic` fails exactly when S ≠ A·E or there is a stray of order d, whatever dim A·E is.
    fn for_basic(&mut self) {
        let (point, whole) = (self.point, Weight::exact(LogNumber::ONE));
        self.add_codimension(
            0,
            Stratum { needs_complete_syndrome: true, ..Stratum::sampled(point.code, whole) },
            whole,
        );
        // A degenerate product makes a short syndrome less likely, by at most the chance of one.
        let (law, products) = (point.syndrome_law(), point.product_law());
        let short = |lost| RandomMatrix { columns: law.columns - lost, ..law }.codimension_at_least(1);
        let likely =
            (0..law.columns).map(|lost| products.codimension(lost) * short(lost)).sum::<LogNumber>() / short(0);
        let least = self.least_chance_of_full_product();
        let (short, unrun) =
            point.by_codimension(Weight { value: likely.max(least).capped(), bounds: [least, LogNumber::ONE] });
        self.strata.extend(short.into_iter().filter(|stratum| stratum.code.c != Some(0)));
        self.unrun = self.unrun + unrun;
    }

    /// Each codimension given dim A·E = rd, and one stratum for the degenerate products.
    fn for_any_decoder(&mut self) {
        let (point, law) = (self.point, self.point.syndrome_law());
        let (first, relation, ceiling) = (law.least_codimension(), point.relation_weight(), point.degenerate_ceiling());
        // What is negligible is measured by the heaviest stratum that has a defect, or a short syndrome and no proof.
        let mut heaviest = if self.streams == StreamVersion::V1 { relation } else { ceiling };
        let is_negligible = |weight, heaviest| weight < heaviest * LogNumber::new(UNRUN_SHARE);
        for c in first..=law.columns {
            if c >= first + FEWEST_CODIMENSIONS && is_negligible(law.codimension_at_least(c), heaviest) {
                self.unrun = self.unrun + point.unrun_codimensions(c, self.least_chance_of_full_product());
                break;
            }
            let weight = Weight::exact(law.codimension(c));
            let rest = Stratum::sampled(CodeParameters { c: Some(c), ..point.code }, weight);
            self.add_codimension(c, Stratum { origin: Origin::Uniform, ..rest }, weight);
            // The first stratum is the rest of the first codimension.
            let at_most = self.strata[1..].iter().map(|stratum| stratum.weight.value * stratum.proof.ceiling);
            heaviest = at_most.fold(heaviest, LogNumber::max);
        }
        let is_light = |stratum: &mut Stratum| {
            stratum.code.c > Some(first)
                && stratum.origin != Origin::Uniform
                && is_negligible(stratum.weight.value, heaviest)
        };
        let light = self.strata.extract_if(.., is_light).map(|stratum| stratum.weight.bounds[1]).sum();
        self.leave_unrun(light);
        if point.code.has_blocks() {
            self.leave_unrun(relation);
        } else if relation > LogNumber::ZERO {
            let proof = Proof { ceiling: ceiling / relation, ..Proof::NONE };
            if ceiling < relation.capped() * LogNumber::new(0.5) {
                self.mention(Caveat::CountedRelations);
            }
            let stratum = Stratum::sampled(point.code, Weight::exact(relation));
            self.strata.push(Stratum { origin: Origin::Planted(Defect::Relation), proof, ..stratum });
        }
    }

    /// Splits `rest`, whose codimension is `c`, into the strays that are planted and what is then left of it. `factor`
    /// turns their weights among all supports into those here.
    fn add_codimension(&mut self, c: usize, rest: Stratum, factor: Weight) {
        let (point, d) = (self.point, self.point.block().d);
        let (lowest, proof) = match point.settings.guarantee(&point.size(c)) {
            Guarantee::AlwaysFails => {
                // Uniform supports with a degenerate product are void here.
                let is_run =
                    if rest.origin == Origin::Uniform { self.least_chance_of_full_product() } else { LogNumber::ONE };
                let proof = Proof { floor: point.certain_failure_at(c) * is_run, ..Proof::NONE };
                return self.strata.push(Stratum { proof, ..rest });
            }
            Guarantee::None => (1, Proof::NONE),
            Guarantee::MisledOnlyBy { order, otherwise } => (order, Proof { ceiling: otherwise, ..Proof::NONE }),
            Guarantee::Exactly { order, otherwise } => (order, Proof { floor: otherwise, ceiling: otherwise }),
        };
        let orders: Vec<usize> = (lowest..=d).rev().take_while(|&order| self.can_plant(order)).collect();
        let defects: Vec<Defect> = orders.iter().rev().flat_map(|&order| self.strays_of_order(order)).collect();
        // With d = 1 there are no strays. No proof reaches from the support to the error.
        let proof = if (d == 1 || orders.last() == Some(&lowest)) && point.recover == Recover::Support {
            // Instances with a defect are among the trials of the rest, and never count there.
            let defective = defects.iter().chain(&[Defect::Relation]).map(|&defect| self.weight_of(defect).bounds[1]);
            Proof { floor: proof.floor * LogNumber::ONE.minus(defective.sum()), ..proof }
        } else {
            // Strays that are not planted may still be rare.
            let risks = point.risks_at(c).filter(|_| self.streams != StreamVersion::V1);
            let scale = factor.bounds[1] / rest.weight.value;
            Proof {
                ceiling: risks.map_or(LogNumber::ONE, |risks| (risks.strays * scale + risks.otherwise).capped()),
                ..Proof::NONE
            }
        };
        self.strata.push(Stratum { ceded_order: orders.last().copied(), proof, ..rest });
        defects.into_iter().for_each(|defect| self.add_stray(defect, rest, factor));
    }

    fn add_stray(&mut self, defect: Defect, rest: Stratum, factor: Weight) {
        let (code, block, weight) = (&self.point.code, self.point.block(), self.weight_of(defect));
        self.mention(Caveat::PlantedFamiliesOnly);
        if !primal_check::miller_rabin(code.m as u64) {
            self.mention(Caveat::WithoutSubfields);
        }
        let (ceded_order, lacking) = match defect {
            Defect::Stray(witness @ Witness { order, cores, .. }) => {
                let lacking = witness.weight_bound(code.q, code.m, block).minus(weight.value);
                let is_outdated = cores == CoreList::Diagonal && lacking > LogNumber::ZERO;
                if is_outdated {
                    self.mention(Caveat::OlderFamilies);
                }
                ((order < block.d).then_some(order + 1), if is_outdated { lacking } else { LogNumber::ZERO })
            }
            Defect::BlockStray(index) => (None, weight_of_own_cores(code, code.block(index))),
            Defect::Relation => unreachable!("a relation is no stray"),
        };
        if lacking > LogNumber::ZERO {
            self.leave_unrun(factor.bounds[1] * lacking);
        }
        let bounds = [0, 1].map(|side| factor.bounds[side] * weight.bounds[side]);
        let weight = Weight { value: factor.value * weight.value, bounds };
        self.strata.push(Stratum { origin: Origin::Planted(defect), ceded_order, weight, ..rest });
    }

    /// With blocks, the one order is the total d.
    fn strays_of_order(&self, order: usize) -> Vec<Defect> {
        if self.point.code.has_blocks() {
            return self.point.block_strays().collect();
        }
        Witness::all(order, self.cores).map(Defect::Stray).collect()
    }

    fn can_plant(&self, order: usize) -> bool {
        let (code @ CodeParameters { q, m, .. }, block) = (&self.point.code, self.point.block());
        let is_rare = |strays: LogNumber| strays < LogNumber::new(MOST_STRAYS);
        if code.has_blocks() {
            let has_line = code.d.iter().any(|d| d == 1);
            return order == block.d
                && !has_line
                && self.point.block_strays().all(|defect| is_rare(defect.weight(code)));
        }
        block.d > 1
            && is_rare(Witness { order, multiplicity: 1, cores: self.cores }.expected_strays(*q, *m, block))
            && block.stray_search_size(*q, *m, order) <= MOST_COLON_SPACES
    }

    fn weight_of(&self, defect: Defect) -> Weight {
        let code = &self.point.code;
        let value = defect.weight(code);
        match defect {
            Defect::Stray(witness) if self.cores == CoreList::Stacked => {
                Weight { value, bounds: [value, witness.weight_bound(code.q, code.m, self.point.block())] }
            }
            _ => Weight::exact(value),
        }
    }

    fn least_chance_of_full_product(&self) -> LogNumber {
        LogNumber::ONE.minus(self.point.relation_weight())
    }

    /// Instances of this weight may all fail.
    fn leave_unrun(&mut self, weight: LogNumber) {
        self.unrun.most = self.unrun.most + weight;
    }

    fn mention(&mut self, caveat: Caveat) {
        if !self.caveats.contains(&caveat) {
            self.caveats.push(caveat);
        }
    }

    /// This goes by the parameters alone, so every shard and every resumption makes the same choice.
    fn mark_minor_strata(&mut self) {
        let (point, code) = (self.point, &self.point.code);
        let room = |stratum: &Stratum| stratum.proof.ceiling.minus(stratum.proof.floor);
        let sure_part = |stratum: &Stratum| match stratum.origin {
            // Every stray misleads `basic`.
            Origin::Planted(Defect::Stray(witness)) if point.settings.decoder == Kind::Basic => {
                witness.expected_strays(code.q, code.m, point.block())
            }
            Origin::Planted(Defect::BlockStray(_)) if point.settings.decoder == Kind::Basic => stratum.weight.value,
            _ => stratum.weight.value * stratum.proof.floor,
        };
        let sure = (self.strata.iter().map(sure_part).sum::<LogNumber>() + self.unrun.least).capped();
        let planted = self.strata.iter().filter(|stratum| matches!(stratum.origin, Origin::Planted(Defect::Stray(_))));
        let heaviest = planted.map(|stratum| stratum.weight.value).fold(LogNumber::ZERO, LogNumber::max).capped();
        let negligible = (sure * LogNumber::new(MINOR_SHARE)).max(heaviest * LogNumber::new(UNRUN_SHARE));
        for stratum in &mut self.strata {
            stratum.is_minor =
                room(stratum) < LogNumber::new(UNCOUNTABLE_RATE) || stratum.weight.value * room(stratum) < negligible;
        }
    }
}

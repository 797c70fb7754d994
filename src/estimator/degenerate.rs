//! Degenerate products: how often dim A·E < rd, and how often the decoder can fail then. "Degenerate products" in
//! docs/planted.md derives these bounds.

use std::ops::RangeInclusive;

use super::planted::{Risks, StrayBounds};
use crate::algebra::subspace_count;
use crate::code::{Block, CodeParameters, Defect};
use crate::experiment::Point;
use crate::stats::{LogNumber, RandomMatrix};

/// The law of the rd products, taken as uniform. A factor of dimension 1 makes them independent.
pub fn product_law(code: &CodeParameters) -> RandomMatrix {
    let Block { r, d } = code.whole_block();
    RandomMatrix { q: code.q, rows: code.m, columns: if r.min(d) == 1 { 0 } else { code.rd() } }
}

/// About how often dim A·E < rd.
pub fn likely_chance(code: &CodeParameters) -> LogNumber {
    product_law(code).codimension_at_least(1)
}

/// W, the weight of a planted relation, which bounds the chance of dim A·E < rd. It may be above 1.
pub fn relation_weight(code: &CodeParameters) -> LogNumber {
    let Block { r, d } = code.whole_block();
    if r.min(d) == 1 { LogNumber::ZERO } else { Defect::Relation.weight(code) }
}

/// 1 − W, which the chance of dim A·E = rd is sure to reach.
pub fn least_chance_of_full_product(code: &CodeParameters) -> LogNumber {
    LogNumber::ONE.minus(relation_weight(code))
}

/// A bound on the chance that the number δ of independent relations among the products is in a range.
pub struct Relations {
    pub counts: RangeInclusive<usize>,
    pub chance: LogNumber,
}

/// P_δ for every δ from 1 on. The last range stands for all higher δ too, since no decoder has a proof from δ = d on.
///
/// The first is proved. The others come from counting parameters: each further relation costs a factor W, until A and E
/// share enough structure for several to hold at once.
pub fn chances_of_relations(code: &CodeParameters) -> [Relations; 5] {
    let one = relation_weight(code).capped();
    let two = one * one;
    let three = two * one;
    [
        Relations { counts: 1..=1, chance: one },
        Relations { counts: 2..=2, chance: two },
        Relations { counts: 3..=3, chance: (three + chance_of_common_space(code)).capped() },
        Relations { counts: 4..=6, chance: three },
        Relations { counts: 7..=code.d.total().max(7), chance: three * one },
    ]
}

/// [d 3]·[r 3]·GL₃·q^(−2m) / (q − 1), the chance that A and E hold multiples of one space of dimension 3. Its products
/// commute, which makes three relations for the price of two.
fn chance_of_common_space(code: &CodeParameters) -> LogNumber {
    let Block { r, d } = code.whole_block();
    let q = code.q as f64;
    let bases: f64 = (0..3).map(|i| libm::pow(q, 3.0) - libm::pow(q, f64::from(i))).product();
    let placements = subspace_count(code.q, d, 3) * subspace_count(code.q, r, 3) * bases / (q - 1.0);
    LogNumber::new(placements) * LogNumber::power(code.q, -2.0 * code.m as f64)
}

/// Bounds the chance that dim A·E < rd and the decoder fails.
pub fn ceiling(point: &Point, strays: &StrayBounds) -> LogNumber {
    ceiling_by_relations(point, strays).into_iter().sum::<LogNumber>().min(relation_weight(&point.code).capped())
}

/// The terms of that ceiling, one for each of `chances_of_relations`.
///
/// With δ relations and S of codimension j in A·E, the decoder sees c = j + δ, and its proof at c carries over. A
/// relation makes strays likelier, so the two chances are not multiplied.
pub fn ceiling_by_relations(point: &Point, strays: &StrayBounds) -> [LogNumber; 5] {
    let d = point.code.d.total();
    let risks: Vec<_> = (0..d).map(|c| Risks::at(point, c, strays)).collect();
    let failure = |relations: usize, chance: LogNumber| {
        let full = point.syndrome_law();
        let law = RandomMatrix { columns: full.columns.saturating_sub(relations), ..full };
        let failure_at = |c: usize| match &risks[c] {
            Some(Risks { strays, otherwise }) => (chance.min(*strays) + chance * *otherwise).capped(),
            None => chance,
        };
        let below_d: LogNumber = (relations..d).map(|c| law.codimension(c - relations) * failure_at(c)).sum();
        below_d + law.codimension_at_least(d.saturating_sub(relations)) * chance
    };
    chances_of_relations(&point.code)
        .map(|Relations { counts, chance }| counts.map(|count| failure(count, chance)).sum::<LogNumber>().min(chance))
}

//! Witnesses of strays: matrices M over E with x·αᵢ = Σⱼ Mᵢⱼ·αⱼ, for each αᵢ of a basis of V.

use super::cores::{CoreFamily, CoreList};
use super::counting::{log2_power, log2_repetitions, log2_subspaces};
use crate::algebra::{Field, Subspace, Vector, characteristic_polynomial, random_solution, roots};
use crate::code::Block;
use crate::random::Stream;
use crate::stats::LogNumber;

/// From this multiplicity on, exhaustive counts found up to twice the cores that the families have.
const FIRST_INCOMPLETE_MULTIPLICITY: usize = 4;

/// The witnesses of one stratum.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Witness {
    /// dim V
    pub order: usize,
    /// The multiplicity of x as an eigenvalue. Above 1, the first 2·`multiplicity` rows are a core followed by zeros.
    pub multiplicity: usize,
    pub cores: CoreList,
}

/// A successful planting.
pub struct Planted {
    /// In how many ways the planted defect could have been drawn.
    pub representations: f64,
}

impl Witness {
    /// The kinds of witness for strays of this order.
    pub fn all(order: usize, cores: CoreList) -> impl Iterator<Item = Self> + Clone {
        (1..=(order / 2).max(1)).map(move |multiplicity| Self { order, multiplicity, cores })
    }

    /// How many values of x one matrix can have. Each trial picks one slot, which may be empty.
    fn slots(self, d: usize) -> usize {
        match self.multiplicity {
            1 if self.order == d => d,
            1 => 1,
            _ => 2,
        }
    }

    /// The dimension of the solutions α, for a witness that belongs to this stratum and no other.
    fn freedom(self, d: usize) -> usize {
        let has_uniform_x = self.multiplicity == 1 && self.order < d;
        d - self.order + if has_uniform_x { 0 } else { self.multiplicity }
    }

    fn families(self, r: usize) -> Vec<CoreFamily> {
        CoreFamily::all(self.multiplicity, self.cores, r)
    }

    /// Makes `a` the span of a solution α, unless the draw is void.
    pub(super) fn plant<F: Field>(
        self,
        field: &F,
        a: &mut Subspace<F::Element>,
        e: &Subspace<F::Element>,
        Block { r, d }: Block,
        stream: &mut Stream,
    ) -> Option<Planted> {
        let core = self.draw_family(field.q(), r, stream).draw(field, e, stream)?;
        let mut rows = core.rows;
        rows.iter_mut().for_each(|row| row.resize(d, F::Element::ZERO));
        rows.resize_with(self.order, || (0..d).map(|_| e.random_element(field, stream)).collect());
        let x = match core.quadratic.or_else(|| (self.order == d).then(|| characteristic_polynomial(field, &rows))) {
            Some(polynomial) => *roots(field, &polynomial).get(stream.below(self.slots(d)))?,
            None => field.random_vector(stream, field.degree()),
        };
        if e.contains(field, &x) {
            return None;
        }
        rows.iter_mut().enumerate().for_each(|(i, row)| row[i] = field.sub(&row[i], &x));
        let (alpha, freedom) = random_solution(field, &rows, stream);
        a.set_span(field, alpha);
        (freedom == self.freedom(d)).then_some(Planted { representations: core.representations })
    }

    /// Draws a family of cores, in proportion to their numbers of cores. The last family takes nothing from the stream.
    fn draw_family(self, q: usize, r: usize, stream: &mut Stream) -> CoreFamily {
        let families = self.families(r);
        for (index, family) in families[..families.len() - 1].iter().enumerate() {
            let share = libm::exp2(
                family.log2_cores(q, r) - log2_total(families[index..].iter().map(|later| later.log2_cores(q, r))),
            );
            if stream.happens(share) {
                return *family;
            }
        }
        families[families.len() - 1]
    }

    pub fn weight(self, q: usize, m: usize, block: Block) -> LogNumber {
        let cores = log2_total(self.families(block.r).iter().map(|family| family.log2_cores(q, block.r)));
        LogNumber::new(self.slots(block.d) as f64) * self.strays_of(cores, q, m, block)
    }

    /// Whether there are cores of this multiplicity that no family has.
    pub fn may_lack_cores(self) -> bool {
        self.multiplicity >= FIRST_INCOMPLETE_MULTIPLICITY
    }

    /// The weight of all the stacked families, with room for the cores that none of them has.
    pub fn weight_bound(self, q: usize, m: usize, block: Block) -> LogNumber {
        let allowance = if self.may_lack_cores() { 2.0 } else { 1.0 };
        Self { cores: CoreList::Stacked, ..self }.weight(q, m, block) * LogNumber::new(allowance)
    }

    /// About how many such strays uniform supports have: a matrix has one eigenvalue on average.
    pub fn expected_strays(self, q: usize, m: usize, block: Block) -> LogNumber {
        let families = self.families(block.r);
        let distinct =
            families.iter().map(|family| family.log2_cores(q, block.r) + libm::log2(family.distinct_share(q, block.r)));
        self.strays_of(log2_total(distinct), q, m, block)
    }

    fn strays_of(self, log2_cores: f64, q: usize, m: usize, block @ Block { r, d }: Block) -> LogNumber {
        let Self { order, multiplicity, .. } = self;
        let core_rows = if multiplicity == 1 { 0 } else { 2 * multiplicity };
        let layouts = log2_subspaces(q, d, order) + log2_subspaces(q, order, core_rows);
        let choices = log2_power(q, r * (order - core_rows) * d + m * (d - order + multiplicity));
        LogNumber::from_log2(layouts + log2_cores + choices - log2_repetitions(q, m, block))
    }
}

/// log₂ of a sum, from the log₂ of each term.
fn log2_total(terms: impl Iterator<Item = f64> + Clone) -> f64 {
    let largest = terms.clone().fold(f64::MIN, f64::max);
    largest + libm::log2(terms.map(|term| libm::exp2(term - largest)).sum())
}

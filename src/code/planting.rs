//! Supports with a rare defect, and how often each defect occurs by itself. docs/planted.md has the method.
//!
//! The order of the draws is part of the stream version.

use super::{Block, Supports};
use crate::algebra::{Field, Subspace, Vector, characteristic_polynomial, dot, random_solution, roots};
use crate::random::Stream;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Defect {
    /// Some x outside E has x·V ⊆ A·E, for a subspace V of A.
    Stray(Witness),
    /// The products of A and E are dependent.
    Relation,
}

/// A family of matrices M over E that witness a stray: x·αᵢ = Σⱼ Mᵢⱼ·αⱼ for each αᵢ of a basis of V.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Witness {
    /// dim V
    pub order: usize,
    /// That of x as an eigenvalue.
    pub multiplicity: usize,
}

impl<F: Field> Supports<F> {
    /// Draws one block with the defect. Gives the number of the family's shapes that hold its witness, and so
    /// would each have led here, or `None` if the draw is void.
    pub fn plant(&mut self, field: &F, defect: Defect, block: Block, stream: &mut Stream) -> Option<f64> {
        let (a, e) = (&mut self.parity[0], &mut self.error[0]);
        let shapes = match defect {
            Defect::Stray(witness) => {
                e.set_random(field, stream, block.r);
                let (alpha, shapes) = witness.draw_basis_of_a(field, e, block.d, stream)?;
                a.set_span(field, alpha);
                shapes
            }
            Defect::Relation => {
                a.set_random(field, stream, block.d);
                e.set_span(field, draw_related_basis(field, a, block.r, stream));
                1.0
            }
        };
        let is_independent = (a.dim(), e.dim()) == (block.d, block.r);
        self.multiply(field);
        is_independent.then_some(shapes)
    }
}

/// A uniform β with Σ a_b·β_b = 0, for uniform a_b in A that are not all zero.
fn draw_related_basis<F: Field>(field: &F, a: &Subspace<F::Element>, r: usize, stream: &mut Stream) -> Vec<F::Element> {
    loop {
        let factors: Vec<_> = (0..r).map(|_| a.random_element(field, stream)).collect();
        if !factors.iter().all(Vector::is_zero) {
            return random_solution(field, &[factors], stream).0;
        }
    }
}

impl Witness {
    /// The families for strays of this order.
    pub fn all(order: usize) -> impl Iterator<Item = Self> + Clone {
        (1..=(order / 2).max(1)).map(move |multiplicity| Self { order, multiplicity })
    }

    /// How many values of x one matrix can have. Each trial picks one slot, which may be empty.
    pub fn slots(self, d: usize) -> usize {
        match self.multiplicity {
            1 if self.order == d => d,
            1 => 1,
            _ => 2,
        }
    }

    /// The rows of M that are not uniform. They are zero past their first `core_rows` entries.
    fn core_rows(self) -> usize {
        if self.multiplicity == 1 { 0 } else { 2 * self.multiplicity }
    }

    /// The dimension of the solutions α, for a witness that belongs to this family and no other.
    fn freedom(self, d: usize) -> usize {
        let has_uniform_x = self.multiplicity == 1 && self.order < d;
        d - self.order + if has_uniform_x { 0 } else { self.multiplicity }
    }

    fn draw_basis_of_a<F: Field>(
        self,
        field: &F,
        e: &Subspace<F::Element>,
        d: usize,
        stream: &mut Stream,
    ) -> Option<(Vec<F::Element>, f64)> {
        let mut entry = || e.random_element(field, stream);
        let (mut rows, polynomial) = match self.multiplicity {
            1 => (Vec::new(), None),
            2 => self_adjoint_core(field, std::array::from_fn(|_| entry())),
            copies => diagonal_core(field, copies, std::array::from_fn(|_| entry())),
        };
        let shapes = if polynomial.is_some() && is_scalar_plus_rank_one(field, &rows) {
            self.shapes_sharing(field.q())
        } else {
            1.0
        };
        rows.iter_mut().for_each(|row| row.resize(d, F::Element::ZERO));
        rows.resize_with(self.order, || (0..d).map(|_| entry()).collect());

        let x = match polynomial.or_else(|| (self.order == d).then(|| characteristic_polynomial(field, &rows))) {
            Some(polynomial) => *roots(field, &polynomial).get(stream.below(self.slots(d)))?,
            None => field.random_vector(stream, field.degree()),
        };
        if e.contains(field, &x) {
            return None;
        }
        rows.iter_mut().enumerate().for_each(|(i, row)| row[i] = field.sub(&row[i], &x));
        let (alpha, freedom) = random_solution(field, &rows, stream);
        (freedom == self.freedom(d)).then_some((alpha, shapes))
    }

    /// log₂ of the number of ways to lay the core out on a given space of its size.
    fn log2_shapes(self, q: usize) -> f64 {
        let (size, k) = (q as f64, self.multiplicity);
        match k {
            1 => 0.0,
            2 => libm::log2(size * size * (size * size * size - 1.0)),
            _ => libm::log2(size - 1.0) + log2_invertible(q, 2 * k) - log2_invertible(q, 2) - log2_invertible(q, k),
        }
    }

    /// How many shapes hold a core that is γ·I + β·N, for a matrix N over F_q that generates F_(q²).
    fn shapes_sharing(self, q: usize) -> f64 {
        match self.multiplicity {
            2 => q as f64 + 1.0,
            k => libm::exp2(log2_invertible(q * q, k) - log2_invertible(q, k)) / (q as f64 + 1.0),
        }
    }
}

impl Defect {
    /// log₂ of the weight: the mean number of such defects in uniform supports, over the chance that planting
    /// one is not void.
    pub fn log2_weight(self, q: usize, m: usize, Block { r, d }: Block) -> f64 {
        let (bits, lines) = (libm::log2(q as f64), libm::log2(q as f64 - 1.0));
        let Self::Stray(witness @ Witness { order, multiplicity }) = self else {
            let relations = log2_independent(q, r * d, 1) - lines;
            return relations + bits * (m * (r - 1)) as f64 - log2_independent(q, m, r);
        };
        let core = witness.core_rows();
        let free_entries = (order - core) * d + [0, 6, 4][multiplicity.min(3) - 1];
        let layouts = log2_subspaces(q, d, order) + log2_subspaces(q, order, core) + witness.log2_shapes(q);
        let choices = bits * (r * (free_entries - 1) + m * (d - order + multiplicity)) as f64;
        libm::log2(witness.slots(d) as f64) + layouts + choices - lines - log2_independent(q, m, d)
    }
}

/// A core's rows, and the quadratic whose roots are its eigenvalues.
type Core<E> = (Vec<Vec<E>>, Option<Vec<E>>);

/// J⁻¹K for the standard alternating form J and the alternating K with these entries, and the Pfaffian of X·J − K.
fn self_adjoint_core<F: Field>(field: &F, [k12, k13, k14, k23, k24, k34]: [F::Element; 6]) -> Core<F::Element> {
    let (zero, minus) = (F::Element::ZERO, |entry| field.negate(&entry));
    let rows = [
        [k12, zero, minus(k23), minus(k24)],
        [zero, k12, k13, k14],
        [k14, k24, k34, zero],
        [minus(k13), minus(k23), zero, k34],
    ];
    let constant = dot(field, &[k12, minus(k13), k14], &[k34, k24, k23]);
    (rows.map(Vec::from).into(), Some(vec![constant, minus(field.add(&k12, &k34)), F::Element::unit(0)]))
}

/// Copies of one 2 × 2 matrix along the diagonal.
fn diagonal_core<F: Field>(field: &F, copies: usize, [a, b, c, d]: [F::Element; 4]) -> Core<F::Element> {
    let square = [vec![a, b], vec![c, d]];
    let row = |i: usize| [&vec![F::Element::ZERO; i - i % 2][..], &square[i % 2]].concat();
    ((0..2 * copies).map(row).collect(), Some(characteristic_polynomial(field, &square)))
}

fn is_scalar_plus_rank_one<F: Field>(field: &F, core: &[Vec<F::Element>]) -> bool {
    let mut rest = core.to_vec();
    rest.iter_mut().enumerate().for_each(|(i, row)| row[i] = field.sub(&row[i], &core[0][0]));
    Subspace::span(field, &rest.concat()).dim() <= 1
}

/// log₂ of the number of lists of `count` independent vectors in F_q^`dim`.
fn log2_independent(q: usize, dim: usize, count: usize) -> f64 {
    let factor = |i: usize| libm::log2(1.0 - libm::pow(q as f64, i as f64 - dim as f64));
    libm::log2(q as f64) * (dim * count) as f64 + (0..count).map(factor).sum::<f64>()
}

fn log2_invertible(q: usize, dim: usize) -> f64 {
    log2_independent(q, dim, dim)
}

fn log2_subspaces(q: usize, ambient: usize, dim: usize) -> f64 {
    log2_independent(q, ambient, dim) - log2_invertible(q, dim)
}

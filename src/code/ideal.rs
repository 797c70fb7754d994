//! Ideal codes: H and each word of the error are n / w polynomials modulo P, of degree w = n − k, and
//! s = Σ hᵢ·eᵢ mod P.
//!
//! With hᵢ = Σ αₐ·hᵢₐ and eᵢ = Σ β_b·eᵢ_b, the syndrome is Σ αₐβ_b·(Σᵢ hᵢₐ·eᵢ_b). These **planes** hᵢₐ and eᵢ_b are
//! polynomials over F_q, so all the products are taken in the field F_q\[X\] / (P).

use super::{Block, CodeParameters, Construction, ParityCheck, Supports, Transmission};
use crate::algebra::{Field, FieldTask, LinearSystem, Modulus, Vector, with_field};
use crate::random::Stream;

/// P is the standard modulus of its degree. The choice changes no rate.
pub fn construction<F: Field>(field: &F, code: &CodeParameters) -> Box<dyn Construction<F>> {
    let planes = with_field(&Modulus::standard(code.q, code.checks()), field.backend(), code);
    Box::new(Ideal { field: field.clone(), code: *code, planes })
}

struct Ideal<F> {
    field: F,
    code: CodeParameters,
    planes: Box<dyn Planes>,
}

impl<F: Field> Ideal<F> {
    /// The w coefficients of Σ basisᵢ·planeᵢ, for the next planes.
    fn assemble(&self, basis: &[F::Element], planes: &mut impl Iterator<Item = Vec<u8>>) -> Vec<F::Element> {
        let mut coefficients = vec![F::Element::ZERO; self.code.checks()];
        for (element, plane) in basis.iter().zip(planes) {
            coefficients.iter_mut().zip(plane).for_each(|(sum, digit)| self.field.add_scaled(sum, digit, element));
        }
        coefficients
    }
}

impl<F: Field> Construction<F> for Ideal<F> {
    fn draw_error(&mut self, _: &Supports<F>, stream: &mut Stream) {
        self.planes.draw_error(stream);
    }

    fn draw_parity_check(&mut self, supports: &Supports<F>, stream: &mut Stream, generators: &mut Vec<F::Element>) {
        generators.clear();
        if self.planes.draw_parity_check(stream) {
            return generators.extend(&supports.products);
        }
        let mut planes = self.planes.of_syndromes().into_iter();
        (0..self.code.family.syndromes).for_each(|_| generators.extend(self.assemble(&supports.products, &mut planes)));
    }

    fn write_out(&self, supports: &Supports<F>) -> Transmission<F::Element> {
        let (w, per_block) = (self.code.checks(), self.code.block_length() / self.code.checks());
        // Column i·w + j holds the coefficients of Xʲ·hᵢ.
        let mut rows = vec![vec![F::Element::ZERO; self.code.n]; w];
        for j in 0..w {
            let mut planes = self.planes.of_parity_check(j).into_iter();
            for i in 0..self.code.n / w {
                let column = self.assemble(supports.parity[i / per_block].basis(), &mut planes);
                rows.iter_mut().zip(column).for_each(|(row, entry)| row[i * w + j] = entry);
            }
        }
        let (mut errors, mut planes) =
            (vec![Vec::new(); self.code.family.syndromes], self.planes.of_error().into_iter());
        for e in &supports.error {
            for word in &mut errors {
                (0..per_block).for_each(|_| word.extend(self.assemble(e.basis(), &mut planes)));
            }
        }
        Transmission { parity_check: ParityCheck { rows }, errors }
    }
}

/// The planes, whichever type holds a polynomial modulo P. They are handed out as their w digits.
pub trait Planes {
    fn draw_error(&mut self, stream: &mut Stream);
    /// Draws H, and multiplies. Tells whether the first syndrome is seen to span A·E: its planes are independent.
    fn draw_parity_check(&mut self, stream: &mut Stream) -> bool;
    /// By block, word, polynomial and b.
    fn of_error(&self) -> Vec<Vec<u8>>;
    /// Those of X^`shift`·hᵢ, by i and a.
    fn of_parity_check(&self, shift: usize) -> Vec<Vec<u8>>;
    /// By word, and then as the products of A and E are ordered.
    fn of_syndromes(&self) -> Vec<Vec<u8>>;
}

struct PlanesIn<R: Field> {
    ring: R,
    code: CodeParameters,
    /// For each block.
    error: Vec<Vec<R::Element>>,
    parity_check: Vec<Vec<R::Element>>,
    syndromes: Vec<R::Element>,
    scratch: Vec<R::Element>,
}

impl FieldTask for &CodeParameters {
    type Output = Box<dyn Planes>;

    fn run<R: Field>(self, ring: R) -> Self::Output {
        let (by_block, syndromes, scratch) = (vec![Vec::new(); self.r.count()], Vec::new(), Vec::new());
        Box::new(PlanesIn { ring, code: *self, error: by_block.clone(), parity_check: by_block, syndromes, scratch })
    }
}

impl<R: Field> PlanesIn<R> {
    fn polynomials_per_block(&self) -> usize {
        self.code.block_length() / self.code.checks()
    }
}

impl<R: Field> Planes for PlanesIn<R> {
    fn draw_error(&mut self, stream: &mut Stream) {
        let count = self.code.family.syndromes * self.polynomials_per_block();
        for (planes, block) in self.error.iter_mut().zip(self.code.blocks()) {
            draw_spanning(&self.ring, count, block.r, stream, planes, &mut self.scratch);
        }
    }

    fn draw_parity_check(&mut self, stream: &mut Stream) -> bool {
        let (ring, count, rd) = (&self.ring, self.polynomials_per_block(), self.code.rd());
        for (planes, block) in self.parity_check.iter_mut().zip(self.code.blocks()) {
            draw_spanning(ring, count, block.d, stream, planes, &mut self.scratch);
        }
        self.syndromes.clear();
        for word in 0..self.code.family.syndromes {
            for ((h, e), Block { r, d }) in self.parity_check.iter().zip(&self.error).zip(self.code.blocks()) {
                let start = self.syndromes.len();
                self.syndromes.resize(start + r * d, R::Element::ZERO);
                for (h, e) in h.chunks(d).zip(e.chunks(r).skip(word * count)) {
                    self.scratch.clear();
                    h.iter().for_each(|plane| ring.mul_all(plane, e, &mut self.scratch));
                    self.syndromes[start..]
                        .iter_mut()
                        .zip(&self.scratch)
                        .for_each(|(sum, term)| *sum = ring.add(sum, term));
                }
            }
        }
        rd <= ring.degree() && ring.are_independent(&self.syndromes[..rd], &mut self.scratch)
    }

    fn of_error(&self) -> Vec<Vec<u8>> {
        self.error.iter().flatten().map(|plane| self.ring.digits(plane)).collect()
    }

    fn of_parity_check(&self, shift: usize) -> Vec<Vec<u8>> {
        let shifted = |plane| self.ring.digits(&self.ring.mul(plane, &R::Element::unit(shift)));
        self.parity_check.iter().flatten().map(shifted).collect()
    }

    fn of_syndromes(&self) -> Vec<Vec<u8>> {
        self.syndromes.iter().map(|plane| self.ring.digits(plane)).collect()
    }
}

/// Draws the `dim` planes of each of `count` polynomials, until their coefficients together span all `dim` dimensions.
fn draw_spanning<R: Field>(
    ring: &R,
    count: usize,
    dim: usize,
    stream: &mut Stream,
    planes: &mut Vec<R::Element>,
    scratch: &mut Vec<R::Element>,
) {
    let span_all = |planes: &[R::Element]| {
        let mut coefficients = LinearSystem::new(ring, dim);
        for polynomial in planes.chunks(dim) {
            for power in 0..ring.degree() {
                let coordinates: Vec<u8> = polynomial.iter().map(|plane| plane.digit(power)).collect();
                coefficients.add_equation(&coordinates, R::Element::ZERO);
            }
        }
        coefficients.freedom() == 0
    };
    loop {
        planes.clear();
        planes.extend((0..count * dim).map(|_| ring.random_vector(stream, ring.degree())));
        // The first polynomial nearly always settles it.
        if ring.are_independent(&planes[..dim], scratch) || span_all(planes) {
            return;
        }
    }
}

//! Random instances. The order of the draws is part of the stream version.

use super::{ParityCheck, Sampler, Shape};
use crate::algebra::{Field, Stream, Subspace, Vector};

/// One instance, in buffers that the next draw reuses.
pub struct Instance<F: Field> {
    /// A
    pub parity_support: Subspace<F::Element>,
    /// E
    pub error_support: Subspace<F::Element>,
    /// S
    pub syndrome_space: Subspace<F::Element>,
    field: F,
    shape: Shape,
    /// αₐ·β_b at index a·r + b, for the bases α of A and β of E.
    products: Vec<F::Element>,
    /// The coordinates of each eⱼ on β.
    error: Vec<F::Element>,
    /// αₐ·eⱼ at index a·n + j.
    terms: Vec<F::Element>,
    /// A row of H is the nd digits that weigh `terms`, cut into blocks. All rows' first blocks come first,
    /// then their second blocks.
    parity_blocks: Vec<F::Block>,
    syndrome: Vec<F::Element>,
    scratch: Vec<F::Element>,
}

/// An instance written out in full, as a receiver and an onlooker would see it.
pub struct Transmission<E> {
    pub parity_check: ParityCheck<E>,
    pub error: Vec<E>,
    /// A uniform codeword plus the error.
    pub received: Vec<E>,
}

impl<F: Field> Instance<F> {
    pub fn new(field: &F, shape: &Shape) -> Self {
        Self {
            parity_support: Subspace::default(),
            error_support: Subspace::default(),
            syndrome_space: Subspace::default(),
            field: field.clone(),
            shape: *shape,
            products: Vec::new(),
            error: Vec::new(),
            terms: Vec::new(),
            parity_blocks: Vec::new(),
            syndrome: Vec::new(),
            scratch: Vec::new(),
        }
    }

    pub fn draw(&mut self, stream: &mut Stream) {
        let shape = self.shape;
        self.draw_supports(stream);
        let wanted_dim = shape.c.map(|c| shape.rd() - c);
        match shape.sampler {
            Sampler::Code => {
                // The syndrome has the same law for every e, so redrawing H alone conditions it.
                self.draw_error(stream);
                loop {
                    self.draw_parity_check(stream);
                    let dim = rank(&self.field, &self.syndrome, &mut self.scratch);
                    if wanted_dim.is_none_or(|wanted| wanted == dim) {
                        return self.syndrome_space.set_eliminated(&self.field, &mut self.scratch);
                    }
                }
            }
            Sampler::Syndrome => {
                self.syndrome_space.set_span(&self.field, &self.products);
                self.draw_syndrome(stream, wanted_dim.unwrap_or(shape.checks()), wanted_dim);
            }
        }
    }

    /// Completes the instance just drawn, going on in the same stream.
    pub fn transmit(&mut self, stream: &mut Stream) -> Transmission<F::Element> {
        let parity_check = match self.shape.sampler {
            Sampler::Code => self.parity_check(),
            Sampler::Syndrome => self.draw_code_for_syndrome(stream),
        };
        let (field, mut error) = (&self.field, Vec::new());
        field.combine(self.error_support.basis(), &self.error, &mut error);
        let codeword = parity_check.random_codeword(field, stream);
        let received = codeword.iter().zip(&error).map(|(x, e)| field.add(x, e)).collect();
        Transmission { parity_check, error, received }
    }

    /// The H that was drawn last, written out.
    fn parity_check(&self) -> ParityCheck<F::Element> {
        let (Shape { n, d, .. }, checks, capacity) = (self.shape, self.shape.checks(), F::Block::CAPACITY);
        let entry = |row: usize, column: usize| {
            let mut coordinates = F::Element::ZERO;
            for (a, term) in (0..d).map(|a| (a, a * n + column)) {
                coordinates.set_digit(a, self.parity_blocks[term / capacity * checks + row].digit(term % capacity));
            }
            self.field.combination(self.parity_support.basis(), &coordinates)
        };
        ParityCheck { rows: (0..checks).map(|row| (0..n).map(|column| entry(row, column)).collect()).collect() }
    }

    fn draw_supports(&mut self, stream: &mut Stream) {
        let field = &self.field;
        loop {
            self.parity_support.set_random(field, stream, self.shape.d);
            self.error_support.set_random(field, stream, self.shape.r);
            self.products.clear();
            for alpha in self.parity_support.basis() {
                field.mul_all(alpha, self.error_support.basis(), &mut self.products);
            }
            if self.shape.c.is_none() || rank(field, &self.products, &mut self.scratch) == self.shape.rd() {
                return;
            }
        }
    }

    /// Draws e among the vectors whose support is exactly E.
    fn draw_error(&mut self, stream: &mut Stream) {
        let (field, Shape { n, r, .. }) = (&self.field, self.shape);
        loop {
            self.error.clear();
            self.error.extend((0..n).map(|_| field.random_vector(stream, r)));
            // The first entries nearly always settle it.
            let parts = [&self.error[..n.min(r + 8)], &self.error];
            if parts.into_iter().any(|part| rank(field, part, &mut self.scratch) == r) {
                break;
            }
        }
        self.terms.clear();
        for products in self.products.chunks_exact(r) {
            field.combine(products, &self.error, &mut self.terms);
        }
    }

    /// Draws H over A, and computes H·eᵀ.
    fn draw_parity_check(&mut self, stream: &mut Stream) {
        let (field, checks) = (&self.field, self.shape.checks());
        self.parity_blocks.clear();
        for terms in self.terms.chunks(F::Block::CAPACITY) {
            field.random_blocks(stream, terms.len(), checks, &mut self.parity_blocks);
        }
        self.syndrome.clear();
        self.syndrome.resize(checks, F::Element::ZERO);
        field.combine_blocks(&self.terms, &self.parity_blocks, &mut self.syndrome);
    }

    /// Draws `count` uniform entries from the present `syndrome_space`, until they span `wanted_dim`
    /// dimensions, and makes their span the new one.
    fn draw_syndrome(&mut self, stream: &mut Stream, count: usize, wanted_dim: Option<usize>) {
        let (field, basis) = (&self.field, self.syndrome_space.basis());
        loop {
            self.scratch.clear();
            self.scratch.extend((0..count).map(|_| field.random_vector(stream, basis.len())));
            self.syndrome.clear();
            field.combine(basis, &self.scratch, &mut self.syndrome);
            let dim = rank(field, &self.syndrome, &mut self.scratch);
            if wanted_dim.is_none_or(|wanted| wanted == dim) {
                return self.syndrome_space.set_eliminated(field, &mut self.scratch);
            }
        }
    }

    /// Draws e, and H uniformly among the matrices that give the syndrome already drawn.
    fn draw_code_for_syndrome(&mut self, stream: &mut Stream) -> ParityCheck<F::Element> {
        if self.syndrome.len() < self.shape.checks() {
            self.draw_syndrome(stream, self.shape.checks(), Some(self.syndrome_space.dim()));
        }
        let wanted = self.syndrome.clone();
        self.draw_error(stream);
        self.draw_parity_check(stream);

        // Some terms are a basis of A·E. Their digits in each row make up the difference.
        let (field, mut span, mut indices) = (&self.field, Subspace::default(), Vec::new());
        for (index, term) in self.terms.iter().enumerate() {
            if !span.contains(field, term) {
                span.extend(field, &[*term]);
                indices.push(index);
            }
        }
        let basis: Vec<_> = indices.iter().map(|&index| self.terms[index]).collect();
        let (mut parity_check, alpha, n) = (self.parity_check(), self.parity_support.basis(), self.shape.n);
        for (row, (wanted, found)) in parity_check.rows.iter_mut().zip(wanted.iter().zip(&self.syndrome)) {
            let correction = field.coordinates(&basis, &field.sub(wanted, found));
            for (position, &term) in indices.iter().enumerate() {
                field.add_scaled(&mut row[term % n], correction.digit(position), &alpha[term / n]);
            }
        }
        parity_check
    }
}

/// Leaves an eliminated basis of the rows in `scratch`.
fn rank<F: Field>(field: &F, rows: &[F::Element], scratch: &mut Vec<F::Element>) -> usize {
    rows.clone_into(scratch);
    field.eliminate(scratch);
    scratch.len()
}

//! Codes whose H is uniform over A, with one syndrome or several.

use super::recovery::solve_planes;
use super::{CodeParameters, Conditions, Construction, ParityCheck, Supports, Transmission, Unsolved};
use crate::algebra::{Field, LinearSystem, Subspace, Vector, dot};
use crate::random::Stream;

/// So many entries beyond r nearly always span E already.
const SPARE_ENTRIES: usize = 8;

pub struct Unstructured<F: Field> {
    field: F,
    code: CodeParameters,
    /// For each block, the coordinates on β of its entries of the error, word after word.
    error: Vec<Vec<F::Element>>,
    /// For each word, the products αₐ·eⱼ: block after block, and within a block by a and then by j. They
    /// are empty until they are needed.
    terms: Vec<Vec<F::Element>>,
    /// A row of H is the digits that weigh the terms, cut into pieces. All rows' first pieces come first, then
    /// their second pieces.
    pieces: Vec<F::Piece>,
    scratch: Vec<F::Element>,
}

impl<F: Field> Unstructured<F> {
    pub fn new(field: &F, code: &CodeParameters) -> Self {
        let error = vec![Vec::new(); code.r.count()];
        let terms = vec![Vec::new(); code.family.syndromes];
        Self { field: field.clone(), code: *code, error, terms, pieces: Vec::new(), scratch: Vec::new() }
    }

    fn find_terms(&mut self, supports: &Supports<F>) {
        if !self.terms[0].is_empty() {
            return;
        }
        let mut products = &supports.products[..];
        for (error, block) in self.error.iter().zip(self.code.blocks()) {
            let own = products.split_off(..block.r * block.d).expect("each block has its products");
            for (terms, word) in self.terms.iter_mut().zip(error.chunks(self.code.block_length())) {
                own.chunks(block.r).for_each(|multiples| self.field.combine(multiples, word, terms));
            }
        }
    }

    /// Leaves the syndromes' coordinates on the products in `scratch`, if the field has a quick way to them.
    fn find_coordinates(&mut self, supports: &Supports<F>) -> bool {
        let [a] = &supports.parity[..] else { return false };
        let [e] = &supports.error[..] else { return false };
        let [error] = &self.error[..] else { return false };
        self.scratch.clear();
        self.scratch.resize(self.code.entries(), F::Element::ZERO);
        let mut words = error.chunks(self.code.n).zip(self.scratch.chunks_mut(self.code.checks()));
        words.all(|(word, coordinates)| self.field.inner_products(a.dim(), word, e.dim(), &self.pieces, coordinates))
    }

    /// The digits that weigh the terms in one row of H, with zeros up to the end of the last piece.
    fn digits_of_row(&self, row: usize) -> Vec<u8> {
        let pieces = self.pieces[row..].iter().step_by(self.code.checks());
        let mut digits = Vec::with_capacity(pieces.len() * F::Piece::CAPACITY);
        pieces.for_each(|piece| piece.append_digits(F::Piece::CAPACITY, &mut digits));
        digits
    }

    /// The column and the element of A's basis that each term comes from.
    fn origins<'a>(&self, supports: &'a Supports<F>) -> Vec<(usize, &'a F::Element)> {
        let length = self.code.block_length();
        let planes =
            supports.parity.iter().enumerate().flat_map(|(block, a)| a.basis().iter().map(move |alpha| (block, alpha)));
        planes.flat_map(|(block, alpha)| (0..length).map(move |j| (block * length + j, alpha))).collect()
    }

    /// Draws one word of error, and H uniformly among the matrices that give it this syndrome.
    pub fn draw_with_syndrome(
        &mut self,
        supports: &Supports<F>,
        wanted: &[F::Element],
        stream: &mut Stream,
    ) -> Transmission<F::Element> {
        let mut found = Vec::new();
        self.draw_error(supports, stream);
        self.draw_parity_check(supports, stream, &mut found);
        self.find_terms(supports);

        // Some terms are a basis of A·E. Their digits in each row make up the difference.
        let field = &self.field;
        let mut span = Subspace::default();
        let mut basis = Vec::new();
        let mut origins = Vec::new();
        for (term, origin) in self.terms[0].iter().zip(self.origins(supports)) {
            if !span.contains(field, term) {
                span.extend(field, &[*term]);
                basis.push(*term);
                origins.push(origin);
            }
        }
        let mut transmission = self.write_out(supports);
        for (row, (wanted, found)) in transmission.parity_check.rows.iter_mut().zip(wanted.iter().zip(&found)) {
            let correction = field.coordinates(&basis, &field.sub(wanted, found));
            for (position, &(column, alpha)) in origins.iter().enumerate() {
                field.add_scaled(&mut row[column], correction.digit(position), alpha);
            }
        }
        transmission
    }
}

impl<F: Field> Construction<F> for Unstructured<F> {
    fn draw_error(&mut self, _: &Supports<F>, stream: &mut Stream) {
        let field = &self.field;
        let count = self.code.block_length() * self.terms.len();
        self.terms.iter_mut().for_each(Vec::clear);
        for (error, block) in self.error.iter_mut().zip(self.code.blocks()) {
            loop {
                error.resize(count, F::Element::ZERO);
                error.fill_with(|| field.random_vector(stream, block.r));
                let parts = [&error[..count.min(block.r + SPARE_ENTRIES)], error];
                if parts.into_iter().any(|part| field.rank(part, &mut self.scratch) == block.r) {
                    break;
                }
            }
        }
    }

    fn draw_parity_check(&mut self, supports: &Supports<F>, stream: &mut Stream, syndromes: &mut Vec<F::Element>) {
        let checks = self.code.checks();
        let digits = self.code.block_length() * self.code.d.total();
        self.pieces.clear();
        for start in (0..digits).step_by(F::Piece::CAPACITY) {
            self.field.random_pieces(stream, F::Piece::CAPACITY.min(digits - start), checks, &mut self.pieces);
        }
        syndromes.clear();
        if self.find_coordinates(supports) {
            return self.field.combine(&supports.products, &self.scratch, syndromes);
        }
        self.find_terms(supports);
        syndromes.resize(self.code.entries(), F::Element::ZERO);
        for (terms, syndrome) in self.terms.iter().zip(syndromes.chunks_mut(checks)) {
            self.field.combine_pieces(terms, &self.pieces, syndrome);
        }
    }

    fn entries(&self, _: &Supports<F>, generators: &[F::Element]) -> Vec<F::Element> {
        generators.to_vec()
    }

    /// Each row of H gets a correction that depends on it linearly, so it is uniform among those that fit.
    fn fit(
        &mut self,
        supports: &Supports<F>,
        conditions: Conditions<F>,
        _: usize,
        _: &mut Stream,
    ) -> Transmission<F::Element> {
        self.find_terms(supports);
        let field = &self.field;
        let origins = self.origins(supports);
        let values: Vec<Vec<_>> = self.terms.iter().map(|terms| terms.iter().map(conditions).collect()).collect();
        let mut transmission = self.write_out(supports);
        for row in &mut transmission.parity_check.rows {
            let mut system = LinearSystem::new(field, origins.len());
            for (values, error) in values.iter().zip(&transmission.errors) {
                for (form, excess) in conditions(&dot(field, row, error)).into_iter().enumerate() {
                    let coefficients: Vec<u8> = values.iter().map(|at_term| at_term[form]).collect();
                    system.add_equation(&coefficients, F::Element::from_digits(&[field.negate_digit(excess)]));
                }
            }
            for (correction, &(column, alpha)) in system.solution().iter().zip(&origins) {
                field.add_scaled(&mut row[column], correction.digit(0), alpha);
            }
        }
        transmission
    }

    fn solves_to_error(&self, coordinates: &[F::Element]) -> Result<bool, Unsolved> {
        let n = self.code.n;
        let checks = self.code.checks();
        let block = self.code.whole_block();

        for (syndrome, word) in coordinates.chunks(checks).zip(self.error[0].chunks(n)) {
            let (solution, free_entries) = solve_planes(&self.field, n, block, syndrome, |row| self.digits_of_row(row));
            if free_entries > 0 {
                return Err(Unsolved::NotUnique(block.r * free_entries));
            } else if solution != word {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn write_out(&self, supports: &Supports<F>) -> Transmission<F::Element> {
        let field = &self.field;
        let length = self.code.block_length();
        let checks = self.code.checks();
        let mut rows = vec![vec![F::Element::ZERO; self.code.n]; checks];
        for (origins, pieces) in self.origins(supports).chunks(F::Piece::CAPACITY).zip(self.pieces.chunks(checks)) {
            for (row, piece) in rows.iter_mut().zip(pieces) {
                for (position, &(column, alpha)) in origins.iter().enumerate() {
                    field.add_scaled(&mut row[column], piece.digit(position), alpha);
                }
            }
        }
        let mut errors = vec![Vec::new(); self.terms.len()];
        for (e, coordinates) in supports.error.iter().zip(&self.error) {
            errors
                .iter_mut()
                .zip(coordinates.chunks(length))
                .for_each(|(word, part)| field.combine(e.basis(), part, word));
        }
        Transmission { parity_check: ParityCheck::new(rows), errors }
    }
}

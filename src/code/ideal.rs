//! Ideal codes: H and each word of the error are n / w polynomials modulo P, of degree w = n − k, and
//! s = Σ hᵢ·eᵢ mod P.
//!
//! With hᵢ = Σ αₐ·hᵢₐ and eᵢ = Σ β_b·eᵢ_b, the syndrome is Σ αₐβ_b·(Σᵢ hᵢₐ·eᵢ_b). These **planes** hᵢₐ and eᵢ_b are
//! polynomials over F_q, so all the products are taken in the field F_q\[X\] / (P).

use super::{Block, CodeParameters, Conditions, Construction, ParityCheck, Supports, Transmission, Unsolved};
use crate::algebra::{Field, FieldTask, LinearSystem, Modulus, Vector, random_solution, solve_uniquely, with_field};
use crate::random::Stream;

/// The construction of this ideal code. P is the standard modulus of its degree, since the choice changes no rate.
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
        generators.extend(self.entries(supports, &[]));
    }

    fn entries(&self, supports: &Supports<F>, _: &[F::Element]) -> Vec<F::Element> {
        let mut planes = self.planes.of_syndromes().into_iter();
        (0..self.code.family.syndromes).flat_map(|_| self.assemble(&supports.products, &mut planes)).collect()
    }

    /// Redraws H or the error to fit. Either may have too few unknowns, so the attempts take turns.
    fn fit(
        &mut self,
        supports: &Supports<F>,
        conditions: Conditions<F>,
        attempt: usize,
        stream: &mut Stream,
    ) -> Transmission<F::Element> {
        let unknown = if attempt.is_multiple_of(2) { Factor::ParityCheck } else { Factor::Error };
        self.planes.solve_for(unknown, &supports.products.iter().map(conditions).collect::<Vec<_>>(), stream);
        self.write_out(supports)
    }

    fn solves_to_error(&self, coordinates: &[F::Element]) -> Result<bool, Unsolved> {
        let planes_of = |syndrome: &[F::Element]| -> Vec<Vec<u8>> {
            let entries: Vec<_> = syndrome.iter().map(|entry| self.field.digits(entry)).collect();
            (0..self.code.rd()).map(|product| entries.iter().map(|digits| digits[product]).collect()).collect()
        };
        self.planes.solves_to_error(&coordinates.chunks(self.code.checks()).flat_map(planes_of).collect::<Vec<_>>())
    }

    fn write_out(&self, supports: &Supports<F>) -> Transmission<F::Element> {
        let w = self.code.checks();
        let per_block = self.code.block_length() / self.code.checks();
        let mut planes = self.planes.of_parity_check().into_iter();
        let polynomials =
            (0..self.code.n / w).map(|i| self.assemble(supports.parity[i / per_block].basis(), &mut planes));
        let parity_check = ParityCheck::ideal(&self.field, polynomials.collect(), Modulus::standard(self.code.q, w));
        let mut errors = vec![Vec::new(); self.code.family.syndromes];
        let mut planes = self.planes.of_error().into_iter();
        for e in &supports.error {
            for word in &mut errors {
                (0..per_block).for_each(|_| word.extend(self.assemble(e.basis(), &mut planes)));
            }
        }
        Transmission { parity_check, errors }
    }
}

#[derive(Clone, Copy)]
pub enum Factor {
    ParityCheck,
    Error,
}

/// The planes, whichever type holds a polynomial modulo P. They are handed out as their w digits.
pub trait Planes {
    fn draw_error(&mut self, stream: &mut Stream);
    /// Draws H, and multiplies. Tells whether the first syndrome is seen to span A·E: its planes are independent.
    fn draw_parity_check(&mut self, stream: &mut Stream) -> bool;
    /// Draws one factor anew, uniformly among those for which some forms on A·E vanish on all the syndromes' entries.
    /// `values` has theirs at each product. Each form is one linear equation modulo P for each word.
    fn solve_for(&mut self, unknown: Factor, values: &[Vec<u8>], stream: &mut Stream);
    /// Solves Σᵢ hᵢₐ·eᵢ_b = sₐ_b modulo P for the one block's error, and tells whether the solution is the error that was
    /// drawn. That is d equations in n / w unknowns for each word and each b. The `syndromes` are as `of_syndromes` has them.
    fn solves_to_error(&self, syndromes: &[Vec<u8>]) -> Result<bool, Unsolved>;
    /// The planes of the error, by block, word, polynomial and b.
    fn of_error(&self) -> Vec<Vec<u8>>;
    /// The planes of H, by i and a.
    fn of_parity_check(&self) -> Vec<Vec<u8>>;
    /// The planes of the syndromes, by word, and then as the products of A and E are ordered.
    fn of_syndromes(&self) -> Vec<Vec<u8>>;
}

struct PlanesIn<R: Field> {
    ring: R,
    code: CodeParameters,
    /// The planes of the error, for each block.
    error: Vec<Vec<R::Element>>,
    parity_check: Vec<Vec<R::Element>>,
    syndromes: Vec<R::Element>,
    scratch: Vec<R::Element>,
}

impl FieldTask for &CodeParameters {
    type Output = Box<dyn Planes>;

    fn run<R: Field>(self, ring: R) -> Self::Output {
        let by_block = vec![Vec::new(); self.r.count()];
        let syndromes = Vec::new();
        let scratch = Vec::new();
        Box::new(PlanesIn { ring, code: *self, error: by_block.clone(), parity_check: by_block, syndromes, scratch })
    }
}

/// One product of planes in a word's syndrome, by the indices of αₐ·β_b, hᵢₐ and eᵢ_b over all blocks.
struct SyndromeTerm {
    word: usize,
    product: usize,
    h: usize,
    e: usize,
}

impl<R: Field> PlanesIn<R> {
    fn terms(&self) -> Vec<SyndromeTerm> {
        let count = self.polynomials_per_block();
        let words = self.code.family.syndromes;
        let mut terms = Vec::new();
        let mut first = SyndromeTerm { word: 0, product: 0, h: 0, e: 0 };
        for Block { r, d } in self.code.blocks() {
            for polynomial in 0..words * count {
                let word = polynomial / count;
                let i = polynomial % count;
                terms.extend((0..r * d).map(|index| SyndromeTerm {
                    word,
                    product: first.product + index,
                    h: first.h + i * d + index / r,
                    e: first.e + polynomial * r + index % r,
                }));
            }
            first.product += r * d;
            first.h += count * d;
            first.e += words * count * r;
        }
        terms
    }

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
        let ring = &self.ring;
        let count = self.polynomials_per_block();
        let rd = self.code.rd();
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

    fn solves_to_error(&self, syndromes: &[Vec<u8>]) -> Result<bool, Unsolved> {
        let Block { r, d } = self.code.whole_block();
        let polynomials = self.polynomials_per_block();
        let equation = |a: usize| {
            let coefficients = self.parity_check[0][a..].iter().step_by(d).copied();
            let right_sides = syndromes.chunks(r * d).flat_map(|word| &word[a * r..][..r]);
            coefficients.chain(right_sides.map(|plane| R::Element::from_digits(plane))).collect()
        };
        let solution = solve_uniquely(&self.ring, (0..d).map(equation).collect(), polynomials)
            .map_err(|free_polynomials| Unsolved::NotUnique(r * self.code.checks() * free_polynomials))?;
        let is_found = |(index, planes): (usize, &[R::Element])| {
            solution[index % polynomials][index / polynomials * r..][..r] == *planes
        };
        Ok(self.error[0].chunks(r).enumerate().all(is_found))
    }

    fn of_error(&self) -> Vec<Vec<u8>> {
        self.error.iter().flatten().map(|plane| self.ring.digits(plane)).collect()
    }

    fn of_parity_check(&self) -> Vec<Vec<u8>> {
        self.parity_check.iter().flatten().map(|plane| self.ring.digits(plane)).collect()
    }

    fn solve_for(&mut self, unknown: Factor, values: &[Vec<u8>], stream: &mut Stream) {
        let terms = self.terms();
        let (unknowns, known) = match unknown {
            Factor::ParityCheck => (&mut self.parity_check, self.error.concat()),
            Factor::Error => (&mut self.error, self.parity_check.concat()),
        };
        let forms = values[0].len();
        let count = unknowns.iter().map(Vec::len).sum();
        let mut equations = vec![vec![R::Element::ZERO; count]; self.code.family.syndromes * forms];
        for SyndromeTerm { word, product, h, e } in terms {
            let (column, factor) = match unknown {
                Factor::ParityCheck => (h, e),
                Factor::Error => (e, h),
            };
            for (equation, &value) in equations[word * forms..].iter_mut().zip(&values[product]) {
                self.ring.add_scaled(&mut equation[column], value, &known[factor]);
            }
        }
        let (solution, _) = random_solution(&self.ring, &equations, stream);
        unknowns.iter_mut().flatten().zip(solution).for_each(|(plane, solved)| *plane = solved);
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

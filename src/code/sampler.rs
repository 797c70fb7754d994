//! Random instances. The order of the draws is part of the stream version.

use super::recovery::coordinates_on;
use super::unstructured::Unstructured;
use super::{
    CodeParameters, Construction, ParityCheck, Sampler, Structure, Supports, Transmission, Unsolved, ideal, solve_error,
};
use crate::algebra::{Field, Subspace, Vector};
use crate::random::Stream;

/// How many codes are drawn before giving up on a condition. A point is refused unless a uniform syndrome meets its
/// condition once in 10⁴ draws, so this many in vain show that the code's own syndrome is far from uniform.
const MAX_DRAWS: usize = 1_000_000;
/// A syndrome that lies in S spans it more than once in four draws, unless the code forbids that.
const DRAWS_FOR_A_GIVEN_SYNDROME: usize = 200;

/// One instance, in buffers that the next draw reuses.
pub struct Instance<F: Field> {
    pub supports: Supports<F>,
    /// S, the span of the syndromes' entries.
    pub syndrome_space: Subspace<F::Element>,
    field: F,
    code: CodeParameters,
    construction: Box<dyn Construction<F>>,
    /// Elements that span S.
    syndrome: Vec<F::Element>,
    scratch: Vec<F::Element>,
}

/// Why `Instance::transmit` gave nothing.
pub const NO_SUCH_CODE: &str = "no real code of this family was found for some S that its model drew";

/// No code that was drawn had a syndrome of the dimension asked for.
#[derive(Debug)]
pub struct Unmet;

impl<F: Field> Instance<F> {
    pub fn new(field: &F, code: &CodeParameters) -> Self {
        Self {
            supports: Supports::new(code),
            syndrome_space: Subspace::default(),
            field: field.clone(),
            code: *code,
            construction: match code.family.structure {
                Structure::Random => Box::new(Unstructured::new(field, code)),
                Structure::Ideal => ideal::construction(field, code),
            },
            syndrome: Vec::new(),
            scratch: Vec::new(),
        }
    }

    /// Draws A and E, with dim A·E = rd if `c` is given.
    pub fn draw_supports(&mut self, stream: &mut Stream) {
        self.supports.draw(&self.field, &self.code, stream);
        while self.code.c.is_some() && !self.has_full_product() {
            self.supports.draw(&self.field, &self.code, stream);
        }
    }

    /// Whether dim A·E = rd.
    pub fn has_full_product(&mut self) -> bool {
        self.field.are_independent(&self.supports.products, &mut self.scratch)
    }

    /// dim A·E
    pub fn product_dim(&mut self) -> usize {
        self.field.rank(&self.supports.products, &mut self.scratch)
    }

    /// Draws S for the present supports, which have dim A·E = rd if `c` is given.
    pub fn draw_syndrome(&mut self, stream: &mut Stream) -> Result<(), Unmet> {
        let wanted_dim = self.code.c.map(|c| self.code.rd() - c);
        if self.code.sampler == Sampler::Syndrome {
            self.syndrome_space.set_span(&self.field, &self.supports.products);
            self.draw_entries(stream, wanted_dim.unwrap_or(self.code.entries()), wanted_dim);
        } else {
            self.draw_code(stream, wanted_dim, MAX_DRAWS)?;
            self.syndrome_space.set_eliminated(&self.field, &mut self.scratch);
        }
        Ok(())
    }

    /// Draws the error and H until S has `wanted_dim`, and leaves its eliminated basis in `scratch`.
    fn draw_code(&mut self, stream: &mut Stream, wanted_dim: Option<usize>, draws: usize) -> Result<(), Unmet> {
        for draw in 0..draws {
            // Where the syndrome has the same law for every error, redrawing H alone conditions it.
            if draw == 0 || !self.code.has_uniform_syndrome() {
                self.construction.draw_error(&self.supports, stream);
            }
            self.construction.draw_parity_check(&self.supports, stream, &mut self.syndrome);
            let dim = self.field.rank(&self.syndrome, &mut self.scratch);
            if wanted_dim.is_none_or(|wanted| wanted == dim) {
                return Ok(());
            }
        }
        Err(Unmet)
    }

    /// Draws `count` uniform entries from the present `syndrome_space`, until they span `wanted_dim`
    /// dimensions, and makes their span the new one.
    fn draw_entries(&mut self, stream: &mut Stream, count: usize, wanted_dim: Option<usize>) {
        let field = &self.field;
        let basis = self.syndrome_space.basis();
        loop {
            self.scratch.clear();
            self.scratch.extend((0..count).map(|_| field.random_vector(stream, basis.len())));
            self.syndrome.clear();
            field.combine(basis, &self.scratch, &mut self.syndrome);
            let dim = field.rank(&self.syndrome, &mut self.scratch);
            if wanted_dim.is_none_or(|wanted| wanted == dim) {
                return self.syndrome_space.set_eliminated(field, &mut self.scratch);
            }
        }
    }

    /// The entries of the syndromes, word after word. Where only S was drawn, they are uniform among the lists that
    /// span it.
    pub fn entries(&mut self, stream: &mut Stream) -> Vec<F::Element> {
        if self.code.sampler == Sampler::Code {
            return self.construction.entries(&self.supports, &self.syndrome);
        }
        let drawn = self.syndrome.clone();
        if drawn.len() < self.code.entries() {
            self.draw_entries(stream, self.code.entries(), Some(self.syndrome_space.dim()));
        }
        std::mem::replace(&mut self.syndrome, drawn)
    }

    /// Whether S is short of A·E, and was drawn from a model of the syndrome.
    pub fn has_short_modelled_syndrome(&mut self) -> bool {
        let is_modelled = self.code.sampler == Sampler::Syndrome && !self.code.has_uniform_syndrome();
        is_modelled && self.syndrome_space.dim() < self.product_dim()
    }

    /// Completes the instance just drawn, going on in the same stream. Where its syndrome is only a model, there
    /// may be no code with that S.
    pub fn transmit(&mut self, stream: &mut Stream) -> Option<Transmission<F::Element>> {
        if self.has_short_modelled_syndrome() {
            return self.fit_code(stream);
        }
        if self.code.sampler == Sampler::Syndrome {
            if self.code.has_uniform_syndrome() {
                let entries = self.entries(stream);
                let mut construction = Unstructured::new(&self.field, &self.code);
                return Some(construction.draw_with_syndrome(&self.supports, &entries, stream));
            }
            let drawn = self.syndrome.clone();
            let found = self.draw_code(stream, Some(self.syndrome_space.dim()), DRAWS_FOR_A_GIVEN_SYNDROME);
            self.syndrome = drawn;
            found.ok()?;
        }
        Some(self.construction.write_out(&self.supports))
    }

    /// Solves H·eᵀ = s over E for each word, and tells whether the solution is the error. The instance must have a real code.
    /// No codeword is drawn, since it would not change the syndrome.
    pub fn solves_to_error(&mut self, stream: &mut Stream) -> Result<bool, Unsolved> {
        if self.code.sampler == Sampler::Code && !self.code.has_blocks() {
            let entries = self.entries(stream);
            if let Some(coordinates) = coordinates_on(&self.field, &self.supports.products, &entries) {
                return self.construction.solves_to_error(&coordinates);
            }
        }
        self.solves_to_error_written_out(stream)
    }

    /// The same for any instance, with H written out as a matrix.
    pub(super) fn solves_to_error_written_out(&mut self, stream: &mut Stream) -> Result<bool, Unsolved> {
        let Transmission { parity_check, errors } = self.transmit(stream).expect("the instance has a real code");
        let parity_support = Subspace::sum(&self.field, &self.supports.parity);
        for error in errors {
            let syndrome = parity_check.syndrome(&self.field, &error);
            if solve_error(&self.field, &parity_check, &parity_support, &syndrome, self.supports.whole_error())?
                != error
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Draws among the codes and errors whose syndromes lie in S, until they span it and have their full supports.
    fn fit_code(&mut self, stream: &mut Stream) -> Option<Transmission<F::Element>> {
        let Self { field, supports, syndrome_space, construction, code, .. } = self;
        let residues: Vec<_> = supports.products.iter().map(|product| syndrome_space.residue(field, product)).collect();
        let positions: Vec<_> = Subspace::span(field, &residues).leading_positions().collect();
        let conditions = |element: &F::Element| {
            let residue = syndrome_space.residue(field, element);
            positions.iter().map(|&position| residue.digit(position)).collect()
        };
        let fits = |sent @ Transmission { parity_check, errors }: &Transmission<_>| {
            let blocks = code.r.count();
            Subspace::span(field, &sent.entries(field)) == *syndrome_space
                && ParityCheck::new(errors.clone()).supports(field, blocks) == supports.error
                && (code.family.structure == Structure::Random
                    || parity_check.supports(field, blocks) == supports.parity)
        };
        let draw = |attempt| {
            construction.draw_error(supports, stream);
            construction.draw_parity_check(supports, stream, &mut Vec::new());
            construction.fit(supports, &conditions, attempt, stream)
        };
        (0..DRAWS_FOR_A_GIVEN_SYNDROME).map(draw).find(fits)
    }
}

//! The parameters that fix the law of an instance.

use super::{Block, BlockDimensions};
use crate::cost::{Cost, RANDOM_BYTE, UnitCosts};
use crate::keyword::keyword_enum;
use crate::stats::{LogNumber, RandomMatrix};

keyword_enum! {
    /// How the syndrome is drawn.
    pub enum Sampler {
        /// Builds H and e, and redraws until the condition holds.
        Code = "code",
        /// Draws the syndrome's entries uniformly from A·E.
        Syndrome = "syndrome",
    }
}

keyword_enum! {
    /// What H looks like.
    pub enum Structure {
        Random = "random",
        Ideal = "ideal",
    }
}

keyword_enum! {
    /// What A looks like.
    pub enum Support {
        Random = "random",
        /// ⟨1, x, …, x^(d−1)⟩, as in bounded-degree codes.
        Powers = "powers",
    }
}

/// What sets a code apart from the paper's, leaving its blocks aside.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct CodeFamily {
    pub structure: Structure,
    /// How many words of errors share H and E.
    pub syndromes: usize,
    pub support: Support,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct CodeParameters {
    pub q: usize,
    pub m: usize,
    pub r: BlockDimensions,
    pub d: BlockDimensions,
    /// The codimension of S. If it is given, instances have dim A·E = rd and dim S = rd − c. `None` assumes nothing.
    pub c: Option<usize>,
    pub n: usize,
    pub k: usize,
    pub sampler: Sampler,
    pub family: CodeFamily,
}

impl CodeParameters {
    pub fn blocks(&self) -> impl Iterator<Item = Block> + Clone + use<> {
        self.r.paired_with(self.d)
    }

    pub fn block(&self, index: usize) -> Block {
        self.blocks().nth(index).expect("the block exists")
    }

    /// The code's only block, or the totals of r and d over its blocks.
    pub fn whole_block(&self) -> Block {
        Block { r: self.r.total(), d: self.d.total() }
    }

    pub fn has_blocks(&self) -> bool {
        self.r.count() > 1
    }

    /// Whether supports can be planted, which needs a uniform A.
    pub fn can_be_planted(&self) -> bool {
        self.family.support == Support::Random
    }

    /// The number of positions in each block.
    pub fn block_length(&self) -> usize {
        self.n / self.r.count()
    }

    /// The number of products that span A·E. With blocks it is Σ rⱼdⱼ, and A·E stands for Σ Aⱼ·Eⱼ.
    pub fn rd(&self) -> usize {
        self.blocks().map(|block| block.r * block.d).sum()
    }

    /// The length of a syndrome, n − k.
    pub fn checks(&self) -> usize {
        self.n - self.k
    }

    /// The number of entries in all the syndromes together.
    pub fn entries(&self) -> usize {
        self.family.syndromes * self.checks()
    }

    /// Whether the syndromes' entries are exactly uniform and independent over A·E, whatever the error.
    pub fn has_uniform_syndrome(&self) -> bool {
        self.family.structure == Structure::Random && self.family.syndromes == 1
    }

    /// Whether uniform entries are a usable model of them. More words than k under a random H depend on each other.
    pub fn has_syndrome_model(&self) -> bool {
        self.family.structure == Structure::Ideal || self.family.syndromes <= self.k
    }

    /// Whether n is the rd − c + k that it defaults to.
    pub fn has_default_length(&self) -> bool {
        self.c.is_some_and(|c| self.checks() + c == self.rd())
    }

    /// The digits of a public key in systematic form: k elements for an ideal code, and k(n − k) otherwise.
    pub fn key_digits(&self) -> usize {
        let elements = if self.family.structure == Structure::Ideal { self.k } else { self.k * self.checks() };
        elements * self.m
    }

    /// The digits of a ciphertext, which is the ℓ(n − k) entries of the syndromes.
    pub fn ciphertext_digits(&self) -> usize {
        self.entries() * self.m
    }

    /// The chance that the right support leaves more than one error, given dim A·E = rd. Each entry of the syndrome gives
    /// a block d equations, and the error is unique if those have full rank in its unknowns.
    pub fn chance_of_ambiguous_error(&self) -> LogNumber {
        let w = self.checks();
        let in_block = |d: usize| match self.family.structure {
            Structure::Random => {
                RandomMatrix { q: self.q, rows: w * d, columns: self.block_length() }.codimension_at_least(1)
            }
            // The equations are d, in n / w unknowns, over F_(q^w). H spans A, so one unknown is always determined.
            Structure::Ideal => match self.block_length() / w {
                1 => LogNumber::ZERO,
                unknowns if unknowns > d => LogNumber::ONE,
                unknowns => LogNumber::power(self.q, -((w * (d + 1 - unknowns)) as f64)),
            },
        };
        self.d.iter().map(in_block).fold(LogNumber::ZERO, LogNumber::or)
    }

    /// The cost of drawing H once and taking its syndromes.
    pub fn parity_check_cost(&self) -> Cost {
        let unit = UnitCosts::of(self.q, self.m);
        let digits = (self.checks() * self.block_length() * self.d.total()) as f64;
        let per_digit = self.family.syndromes as f64 * unit.addition + RANDOM_BYTE * unit.digit_bytes;
        Cost { seconds: digits * per_digit, bytes: digits * unit.digit_bytes }
    }

    /// The cost of writing H out and drawing a codeword for each syndrome.
    pub fn transmission_cost(&self) -> Cost {
        let unit = UnitCosts::of(self.q, self.m);
        let entries_of_h = (self.checks() * self.n) as f64;
        let seconds = self.entries() as f64 * (entries_of_h * unit.product / 2.0 + 2.0 * unit.elimination);
        self.parity_check_cost() + Cost { seconds, bytes: 2.0 * entries_of_h * unit.element_bytes }
    }
}

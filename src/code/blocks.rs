//! Blockwise codes: the positions are split evenly into blocks, each with an A and an E of its own.

use std::fmt;
use std::str::FromStr;

use crate::number::parse_whole;
use crate::value::Value;

/// The dimensions of a block's E and A.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Block {
    pub r: usize,
    pub d: usize,
}

/// A dimension for each block, written as a sum such as `4+4`. The entries past the last block are zero.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct BlockDimensions([u16; Self::MAX_BLOCKS]);

impl BlockDimensions {
    const MAX_BLOCKS: usize = 8;

    pub fn iter(self) -> impl Iterator<Item = usize> + Clone {
        self.0.into_iter().map(usize::from).take_while(|&dim| dim > 0)
    }

    pub fn count(self) -> usize {
        self.iter().count()
    }

    pub fn total(self) -> usize {
        self.iter().sum()
    }

    /// The dimensions as JSON: a number, or a sum in quotes.
    pub fn as_json(self) -> String {
        if self.count() == 1 { self.total().to_string() } else { format!("\"{self}\"") }
    }

    /// The blocks with these dimensions of E, and `d` of A.
    pub fn paired_with(self, d: Self) -> impl Iterator<Item = Block> + Clone {
        self.iter().zip(d.iter()).map(|(r, d)| Block { r, d })
    }
}

impl FromIterator<usize> for BlockDimensions {
    fn from_iter<I: IntoIterator<Item = usize>>(dims: I) -> Self {
        let mut dims = dims.into_iter();
        Self(std::array::from_fn(|_| dims.next().unwrap_or(0) as u16))
    }
}

impl From<BlockDimensions> for Value {
    fn from(dims: BlockDimensions) -> Self {
        if dims.count() == 1 { dims.total().into() } else { Self::Word(dims.to_string().into()) }
    }
}

impl FromStr for BlockDimensions {
    type Err = String;

    /// A dimension of zero, or one that is far too large, gives a total that is out of every range.
    fn from_str(text: &str) -> Result<Self, String> {
        let whole = |text| parse_whole(text).map(|dim| u16::try_from(dim).unwrap_or(u16::MAX));
        let terms = match whole(text) {
            Ok(dim) => vec![dim],
            Err(problem) if !text.contains('+') => return Err(problem.into()),
            Err(_) => {
                let terms = text.split('+').map(|term| whole(term).ok().filter(|&dim| dim > 0));
                terms.collect::<Option<_>>().ok_or("is not a sum of dimensions from 1 up; write one such as \"4+4\"")?
            }
        };
        let mut dims = [0; Self::MAX_BLOCKS];
        let too_many = || format!("has more blocks than the limit of {}; use fewer", Self::MAX_BLOCKS);
        dims.get_mut(..terms.len()).ok_or_else(too_many)?.copy_from_slice(&terms);
        Ok(Self(dims))
    }
}

impl fmt::Display for BlockDimensions {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.iter().map(|dim| dim.to_string()).collect::<Vec<_>>().join("+"))
    }
}

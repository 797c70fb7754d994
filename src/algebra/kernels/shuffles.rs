//! The kinds of base field that a byte shuffle can scale.

/// The base fields whose digits are the sums of their nibbles, so that a byte shuffle multiplies them.
#[derive(Clone, Copy)]
pub enum Shuffles {
    BinaryNibble,
    BinaryByte,
    PrimeNibble,
    PrimeByte,
    /// F_9 and F_25, once their digits are spread.
    PrimeSquare,
}

//! The base field F_q, for every prime power q ≤ 256.
//!
//! For q = pᵉ the digit Σ bⱼpʲ stands for Σ bⱼyʲ, where y is a root of the Conway polynomial.

use std::array::from_fn;
use std::sync::OnceLock;

use crate::algebra::MAX_Q;

/// The prime p and the exponent e with q = pᵉ, if there are any.
pub fn prime_power(q: usize) -> Option<(usize, usize)> {
    let p = (2..=q).find(|&divisor| q.is_multiple_of(divisor))?;
    let e = q.ilog(p);
    (p.pow(e) == q).then_some((p, e as usize))
}

/// The coefficients of the Conway polynomial below its leading 1, constant first.
fn conway_tail(q: usize) -> &'static [usize] {
    match q {
        4 => &[1, 1],
        8 => &[1, 1, 0],
        16 => &[1, 1, 0, 0],
        32 => &[1, 0, 1, 0, 0],
        64 => &[1, 1, 0, 1, 1, 0],
        128 => &[1, 1, 0, 0, 0, 0, 0],
        256 => &[1, 0, 1, 1, 1, 0, 0, 0],
        9 => &[2, 2],
        27 => &[1, 2, 0],
        81 => &[2, 0, 0, 2],
        243 => &[1, 2, 0, 0, 0],
        25 => &[2, 4],
        125 => &[3, 3, 0],
        49 => &[3, 6],
        121 => &[2, 7],
        169 => &[2, 12],
        // A prime field never multiplies by y.
        _ => &[0],
    }
}

/// The products of one digit by 0, 1, …, 15 and by 0, 16, …, 240. In F_9 and F_25 the second are those by 16, 17, …,
/// 31, and all have their two prime digits spread into nibbles.
pub struct NibbleProducts {
    pub low: [u8; 16],
    pub high: [u8; 16],
}

/// F_q by its tables, each indexed by digits.
pub struct BaseField {
    q: usize,
    p: usize,
    e: usize,
    /// ⌊2¹⁶ / p⌋, for Barrett reduction.
    reciprocal: u16,
    sums: Box<[[u8; 256]; 256]>,
    products: Box<[[u8; 256]; 256]>,
    negatives: [u8; 256],
    inverses: [u8; 256],
    nibble_products: [NibbleProducts; 256],
    gathered_nibbles: NibbleProducts,
}

impl BaseField {
    pub fn of(q: usize) -> &'static Self {
        static FIELDS: [OnceLock<Box<BaseField>>; MAX_Q + 1] = [const { OnceLock::new() }; MAX_Q + 1];
        FIELDS[q].get_or_init(|| Box::new(Self::new(q)))
    }

    fn new(q: usize) -> Self {
        let (p, e) = prime_power(q).expect("q is a prime power");
        let mut sums = Box::new([[0; 256]; 256]);
        let mut products = Box::new([[0; 256]; 256]);
        // Each table entry follows from an earlier entry, whose lowest prime digit is gone or one less.
        let pairs = || (0..q).flat_map(|a| (0..q).map(move |b| (a, b)));
        pairs().for_each(|(a, b)| sums[a][b] = ((a + b) % p + p * usize::from(sums[a / p][b / p])) as u8);
        let add = |a: usize, b: usize| usize::from(sums[a][b]);
        let tail = conway_tail(q).iter().rev().fold(0, |digit, coefficient| digit * p + coefficient);
        let times_y = |a: usize| (a * p / q..p).fold(a * p % q, |sum, _| add(sum, tail));
        for (a, b) in pairs().filter(|&(_, b)| b > 0) {
            products[a][b] = match b % p {
                0 => times_y(products[a][b / p].into()),
                _ => add(products[a][b - 1].into(), a),
            } as u8;
        }
        let place_of = |digit: u8, row: &[u8; 256]| row.iter().position(|&entry| entry == digit).unwrap_or(0) as u8;
        let negatives = from_fn(|a| place_of(0, &sums[a]));
        let inverses = from_fn(|a| place_of(1, &products[a]));
        let reciprocal = ((1 << 16) / p) as u16;
        let spread = |digit: u8| (usize::from(digit) % p + usize::from(digit) / p * 16) as u8;
        let by_nibbles = |row: &[u8; 256]| match q {
            9 | 25 => NibbleProducts { low: from_fn(|i| spread(row[i])), high: from_fn(|i| spread(row[16 + i])) },
            _ => NibbleProducts { low: from_fn(|i| row[i]), high: from_fn(|i| row[16 * i]) },
        };
        let nibble_products = from_fn(|factor| by_nibbles(&products[factor]));
        let gathered_nibbles = NibbleProducts { low: from_fn(|i| (i % p) as u8), high: from_fn(|i| (i % p * p) as u8) };
        Self { q, p, e, reciprocal, sums, products, negatives, inverses, nibble_products, gathered_nibbles }
    }

    #[inline]
    pub fn q(&self) -> usize {
        self.q
    }

    #[inline(always)]
    pub fn add(&self, a: u8, b: u8) -> u8 {
        self.sums[usize::from(a)][usize::from(b)]
    }

    #[inline(always)]
    pub fn mul(&self, a: u8, b: u8) -> u8 {
        self.products[usize::from(a)][usize::from(b)]
    }

    #[inline(always)]
    pub fn negate(&self, a: u8) -> u8 {
        self.negatives[usize::from(a)]
    }

    #[inline(always)]
    pub fn invert(&self, a: u8) -> u8 {
        self.inverses[usize::from(a)]
    }

    /// The root of the Conway polynomial, which for a prime field is its least primitive root.
    pub fn conway_generator(&self) -> u8 {
        let powers = |digit: u8| std::iter::successors(Some(digit), move |&power| Some(self.mul(power, digit)));
        let is_primitive = |digit: &u8| powers(*digit).take(self.q - 2).all(|power| power != 1);
        (1..=u8::MAX).find(is_primitive).expect("the units of a field are cyclic")
    }

    #[inline(always)]
    pub fn nibble_products(&self, factor: u8) -> &NibbleProducts {
        &self.nibble_products[usize::from(factor)]
    }

    /// What each nibble of a sum of spread digits adds to its digit.
    #[inline(always)]
    pub fn gathered_nibbles(&self) -> &NibbleProducts {
        &self.gathered_nibbles
    }

    /// sums ← sums + factor·terms. Prime fields and characteristic 2 avoid the tables, because
    /// arithmetic vectorises and look-ups do not.
    #[inline(always)]
    pub fn add_scaled(&self, sums: &mut [u8], factor: u8, terms: &[u8]) {
        if self.p == 2 {
            for bit in 0..self.e {
                let mask = 1 << bit;
                let multiple = self.mul(factor, 1 << bit);
                for (sum, term) in sums.iter_mut().zip(terms) {
                    *sum ^= if term & mask == 0 { 0 } else { multiple };
                }
            }
        } else if self.e == 1 {
            let p = self.p as u16;
            let reciprocal = u32::from(self.reciprocal);
            for (sum, &term) in sums.iter_mut().zip(terms) {
                // Nothing wraps: the total is below p², and the quotient is at most one too small.
                let total = u16::from(factor).wrapping_mul(term.into()).wrapping_add((*sum).into());
                let quotient = (u32::from(total).wrapping_mul(reciprocal) >> 16) as u16;
                let rest = total.wrapping_sub(quotient.wrapping_mul(p));
                *sum = rest.min(rest.wrapping_sub(p)) as u8;
            }
        } else {
            for (sum, &term) in sums.iter_mut().zip(terms) {
                *sum = self.add(*sum, self.mul(factor, term));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn every_field() -> impl Iterator<Item = &'static BaseField> {
        (0..=MAX_Q).filter(|&q| prime_power(q).is_some()).map(BaseField::of)
    }

    #[test]
    fn there_are_seventy_fields_and_every_digit_has_its_inverses() {
        assert_eq!(every_field().count(), 70);
        for field in every_field() {
            for a in (1..field.q).map(|a| a as u8) {
                assert_eq!(field.mul(a, field.invert(a)), 1, "q = {}", field.q);
                assert_eq!(field.add(a, field.negate(a)), 0, "q = {}", field.q);
            }
        }
    }

    #[test]
    fn the_root_of_each_conway_polynomial_is_primitive() {
        for field in every_field().filter(|field| field.e > 1) {
            let y = field.p as u8;
            let powers = std::iter::successors(Some(y), |&power| Some(field.mul(power, y)));
            assert_eq!(powers.take(field.q).position(|power| power == 1), Some(field.q - 2));
        }
    }
}

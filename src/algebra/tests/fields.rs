//! Arithmetic, against products of polynomials.

use super::*;
use crate::notation::read_modulus;

fn schoolbook_mul(modulus: &Modulus, a: &[u8], b: &[u8]) -> Vec<u8> {
    let base = BaseField::of(modulus.q());
    let m = modulus.degree();
    let mut product = vec![0; 2 * m];
    for i in 0..m {
        for j in 0..m {
            product[i + j] = base.add(product[i + j], base.mul(a[i], b[j]));
        }
    }
    for i in (0..m).rev() {
        let factor = base.negate(product[i + m]);
        for (j, &coefficient) in modulus.coefficients().iter().enumerate() {
            product[i + j] = base.add(product[i + j], base.mul(factor, coefficient));
        }
    }
    product[..m].to_vec()
}

struct FieldLaws<'a>(&'a Modulus);

impl FieldTask for FieldLaws<'_> {
    type Output = ();

    fn run<F: Field>(self, field: F) {
        let mut stream = stream(1);
        for _ in 0..6 {
            let [a, b, c] = random_elements(&field, &mut stream, 3)[..] else { unreachable!() };
            let product = field.mul(&a, &b);
            assert_eq!(field.digits(&product), schoolbook_mul(self.0, &field.digits(&a), &field.digits(&b)));
            assert_eq!(product, field.mul(&b, &a));
            let digits: Vec<_> = (0..field.degree()).map(|position| a.digit(position)).collect();
            assert_eq!(field.digits(&a), digits);
            assert_eq!(F::Element::from_digits(&digits), a);
            assert_eq!(field.mul(&product, &c), field.mul(&a, &field.mul(&b, &c)));
            assert_eq!(field.mul(&a, &field.add(&b, &c)), field.add(&product, &field.mul(&a, &c)));
            assert_eq!(field.add(&field.sub(&a, &b), &b), a);
            assert_eq!(a.cmp(&b), field.integer(&a).cmp(&field.integer(&b)));
            assert_eq!(field.hex(&a), format!("{:#x}", field.integer(&a)));
            if !a.is_zero() {
                assert_eq!(field.mul(&a, &field.inverse(&a)), F::Element::unit(0));
            }
        }
    }
}

#[test]
fn the_field_laws_hold() {
    for &(q, m) in FIELDS {
        let modulus = Modulus::standard(q, m);
        Backend::available().for_each(|backend| with_field(&modulus, backend, FieldLaws(&modulus)));
    }
}

#[test]
fn the_field_laws_hold_for_dense_binary_moduli() {
    let mut stream = stream(2);
    for m in [5, 63, 64, 65, 128, 129, 257] {
        let mut draw = || {
            let terms: String = (1..m).filter(|_| stream.bits(1) == 1).map(|power| format!("+x^{power}")).collect();
            read_modulus(&format!("x^{m}{terms}+1"), 2, m).ok()
        };
        let modulus = std::iter::repeat_with(&mut draw).flatten().next().unwrap();
        Backend::available().for_each(|backend| with_field(modulus, backend, FieldLaws(modulus)));
    }
}

//! Linear systems and eigenvalues.

use super::*;

#[test]
fn a_linear_system_finds_the_planted_solution() {
    for (q, unknowns) in [(2, 63), (2, 64), (2, 130), (3, 31), (3, 32), (16, 70)] {
        in_small_field!(q, 8, |field, unknowns: usize| {
            let mut stream = stream(8);
            let planted = random_elements(field, &mut stream, unknowns);
            let mut row = vec![0; unknowns];
            let mut system = LinearSystem::new(field, unknowns);
            let mut value = F::Element::ZERO;
            while system.freedom() > 0 {
                stream.fill_digits(&mut row, field.q());
                value =
                    row.iter().zip(&planted).fold(F::Element::ZERO, |sum, (&a, x)| field.add(&sum, &field.scale(a, x)));
                system.add_equation(&row, value);
            }
            assert_eq!(system.solution(), planted);
            system.add_equation(&row, field.add(&value, &F::Element::unit(0)));
            assert_eq!(system.solution(), planted);
        });
    }
}

/// The fields are small enough to try every element as a root.
#[test]
fn the_roots_of_the_characteristic_polynomial_are_the_eigenvalues() {
    for (q, m) in [(2, 1), (2, 2), (2, 6), (3, 3), (4, 2), (9, 2), (251, 1)] {
        in_small_field!(q, m, |field| {
            let mut stream = stream(12);
            let units: Vec<_> = (0..field.degree()).map(F::Element::unit).collect();
            for size in (1..=7).cycle().take(70) {
                let matrix: Vec<_> = (0..size).map(|_| random_elements(field, &mut stream, size)).collect();
                let mut is_eigenvalue = |x: &F::Element| {
                    let mut rows = matrix.clone();
                    rows.iter_mut().enumerate().for_each(|(i, row)| row[i] = field.sub(&row[i], x));
                    let (solution, freedom) = random_solution(field, &rows, &mut stream);
                    assert!(rows.iter().all(|row| dot(field, row, &solution).is_zero()));
                    freedom > 0
                };
                let eigenvalues: Vec<_> = elements(field, &units).filter(&mut is_eigenvalue).collect();
                assert_eq!(roots(field, &characteristic_polynomial(field, &matrix)), eigenvalues);
            }
        });
    }
}

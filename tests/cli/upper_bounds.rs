//! What an upper bound covers, and what it says that it rests on.

use crate::sandbox::{CELL, Sandbox, number, rows};

/// Plain counting gives 2^-14 for the first, and the second has strays of weight 2^-123 that need a subfield.
#[test]
fn a_strict_check_does_not_pass_a_false_bound() {
    let sandbox = Sandbox::new();
    for (point, bits, cause) in [
        ("-m 41 -r 1 -d 4 -n 6 -k 3 --syndromes 3 --decoder multiset", 22, "only counting on real codes"),
        ("-m 45 -r 2 -d 9 -c 0 --decoder basic --trials 2000", 128, "strays that need a subfield"),
    ] {
        let check = format!("check {point} --estimator planted --expect 'failure <= 2^-{bits}' --strict");
        assert!(sandbox.fails(&check, 1, "inconclusive").prose().contains(cause));
    }
}

#[test]
fn every_term_has_its_basis() {
    let sandbox = Sandbox::new();
    let details =
        sandbox.ok("run -m 61 -r 4 -d 4 -n 30 --decoder multiset --estimator planted --details --out run").stdout;
    for (term, basis) in [
        ("no stray of order 4 ", "proved"),
        ("stray of order 4, multiplicity 2", "counted"),
        ("degenerate product", "assumed"),
        ("higher codimensions", "proved"),
        ("strays that need a progression", "assumed"),
    ] {
        assert!(details.lines().any(|line| line.starts_with(term) && line.ends_with(basis)), "{term}: {details}");
    }
    let strata = rows(&sandbox.read("run/strata.csv"));
    assert!(strata.iter().all(|row| (row["basis"] == "assumed") == (row["stratum"] == "relation")));
}

#[test]
fn a_printed_bound_is_never_inside_the_true_one() {
    let sandbox = Sandbox::new();
    let table = sandbox.ok("run -m 100 -r 2 -d 2 -c 0 --decoder basic --trials 60000 --record none --out run").stdout;
    let bits = number(&sandbox.csv("report run")[0], "failure_ci_high").log2();
    assert!((-14.0..-13.9).contains(&bits) && table.contains("<2^-13.9") && !table.contains("2^-14.0"), "{table}");
}

#[test]
fn a_modelled_codimension_is_named_as_a_model() {
    let note =
        |flags: &str| Sandbox::new().ok(&format!("run -m 40 {CELL} {flags} --estimator planted --trials 5")).prose();
    assert!(note("-n 50 --structure ideal").contains("model") && !note("").contains("model"));
}

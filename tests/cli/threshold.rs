//! A search errs with a chance of at most 5%. These rates are far enough from their targets that it is under 10⁻⁴.

use crate::sandbox::{CELL, Sandbox};

#[test]
fn the_smallest_m_of_the_first_cell_is_found() {
    let sandbox = Sandbox::new();
    for (target, m) in [("0.999", "41"), ("99%", "39")] {
        let answer = &sandbox.csv(&format!("threshold --m 30..50 {CELL} --target {target}"))[0];
        assert_eq!([&answer["m"], &answer["status"]], [m, "found"]);
    }
}

#[test]
fn each_point_apart_from_m_gets_its_own_answer() {
    let answers =
        Sandbox::new().csv(&format!("threshold --m 34,31,32,33 {CELL} --decoder basic,completion --target 0.99"));
    let answers: Vec<_> =
        answers.iter().map(|row| ["decoder", "m", "status"].map(|column| row[column].as_str())).collect();
    assert_eq!(answers, [["basic", "", "none"], ["completion", "32", "found"]]);
}

#[test]
fn an_m_that_is_not_decided_is_reported() {
    let sandbox = Sandbox::new();
    let search = format!("threshold --m 36,40 {CELL} --target 0.999 --trials 500");
    let answer = &sandbox.csv(&search)[0];
    assert_eq!([&answer["m"], &answer["status"], &answer["undecided"]], ["", "undecided", "40"]);
    assert!(sandbox.fails(&search, 0, "raise --trials").stdout.contains("undecided"));
    sandbox.fails(&format!("threshold --m 40 {CELL} --target 1"), 2, "below 1");
}

use crate::sandbox::{CELL, Sandbox};

/// Each seed has a false-alarm rate of at most 0.1%.
#[test]
fn table_1_passes_for_any_seed_and_fails_for_another_draw() {
    let sandbox = Sandbox::new();
    (0..20).for_each(|seed| _ = sandbox.ok(&format!("check configs/table1.toml --seed {seed}")));
    let printed =
        sandbox.fails("check configs/table1.toml --draw replacement", 1, "m = 40, n = 25, r = 5, d = 5, c = 1");
    assert!(printed.stderr.contains("expected 999/1000, saw 9"));
    assert!(!sandbox.path("results").exists());
}

#[test]
fn stored_results_are_a_baseline() {
    let sandbox = Sandbox::new();
    let stored = &sandbox.csv(&format!("run -m 37 {CELL} --out stored"))[0];
    let check = format!("check -m 37 {CELL} --seed 1 --against stored");
    sandbox.ok(&check);
    // The truth is 93%.
    sandbox.edit(
        "stored/summary.csv",
        &format!(",1000,{},{},", stored["successes"], stored["failures"]),
        ",1000,980,20,",
    );
    sandbox.fails(&check, 1, "expected 980/1000");
    sandbox.ok(&format!("{check} --alpha 1e-30"));
    sandbox.edit("stored/summary.csv", ",1000,980,20,", ",1000,980,21,");
    sandbox.fails(&check, 3, "summary.csv:2");
}

#[test]
fn stratified_results_are_compared_stratum_by_stratum() {
    let sandbox = Sandbox::new();
    let point = "-m 67 -r 7 -d 8 -n 166 -k 83 --decoder basic --estimator stratified --trials 300";
    sandbox.ok(&format!("run {point} --out stored"));
    sandbox.ok(&format!("check {point} --seed 1 --against stored"));
    sandbox.edit("stored/strata.csv", ",300,0,300,", ",300,150,150,");
    sandbox.fails(&format!("check {point} --seed 1 --against stored"), 1, "differs");
}

#[test]
fn nothing_to_compare_with_is_an_error_and_too_few_trials_is_said() {
    let sandbox = Sandbox::new();
    sandbox.fails(&format!("check -m 40 {CELL}"), 2, "nothing to compare with");
    sandbox.ok(&format!("run -m 41 {CELL} --out other"));
    sandbox.fails(&format!("check -m 40 {CELL} --against other"), 2, "nothing to compare with");
    sandbox.fails("check configs/table1.toml --trials 5", 0, "too few trials to tell at 8 points");
}

#[test]
fn what_was_not_shown_is_inconclusive_and_fails_a_strict_check() {
    let sandbox = Sandbox::new();
    let check = "check -m 79 -n 120 -r 5 -d 6 --decoder basic --expect 'failure <= 2^-128'";
    let printed = sandbox.fails(check, 0, "inconclusive");
    assert!(!printed.stderr.contains("passed") && printed.stderr.contains("use --estimator planted"));
    sandbox.fails(&format!("{check} --strict"), 1, "inconclusive");
    sandbox.fails("check configs/table1.toml --strict", 0, "passed");
}

#[test]
fn a_rate_is_read_as_it_was_meant_or_questioned() {
    let sandbox = Sandbox::new();
    sandbox.fails(&format!("check -m 36 {CELL} --expect '>= 0.999_9'"), 1, "expected >= 0.9999");
    sandbox.fails(&format!("check -m 39 {CELL} --expect 4e-3"), 1, "write --expect 'failure = 0.004'");
}

#[test]
fn a_baseline_in_any_ordinary_form_gives_the_verdicts_of_the_clean_one() {
    let sandbox = Sandbox::new();
    let points = format!("-m 34,36 {CELL} --decoder intersection,multiset");
    sandbox.ok(&format!("run {points} --trials 2000 --out stored"));
    let clean = sandbox.read("stored/summary.csv");
    let rewritten =
        |separator: &str, cell: &dyn Fn(usize, &str) -> String, start: &dyn Fn(usize) -> String| -> String {
            let row = |(row, line): (usize, &str)| {
                start(row) + &line.split(',').map(|text| cell(row, text)).collect::<Vec<_>>().join(separator) + "\n"
            };
            clean.lines().enumerate().map(row).collect()
        };
    let each =
        |separator, cell: &dyn Fn(&str) -> String| rewritten(separator, &|_, text| cell(text), &|_| String::new());
    let as_in_r = |_, text: &str| match text {
        "" => "NA".into(),
        "true" | "false" => text.to_uppercase(),
        "10000" => "1e+04".into(),
        _ if text.parse::<f64>().is_ok() => text.into(),
        _ => format!("\"{text}\""),
    };
    let is_whole = |text: &str| text.parse::<u64>().is_ok();
    let grouped = |text: &str, mark: &str| {
        if is_whole(text) && text.len() > 3 {
            [&text[..text.len() - 3], &text[text.len() - 3..]].join(mark)
        } else {
            text.into()
        }
    };
    let forms: Vec<Vec<u8>> = vec![
        each(";", &|text| text.replace('.', ",")).into(),
        format!("sep=;\r\n{}", each(";", &|text| grouped(&text.replace('.', ","), ".")).replace('\n', "\r\n")).into(),
        each(",", &|text| format!("\"{}\"", grouped(text, ","))).into(),
        each(";", &|text| grouped(text, "\u{a0}")).into(),
        format!("\u{feff}{}", each("\t", &str::to_string)).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        rewritten(",", &as_in_r, &|row| if row == 0 { "\"\",".into() } else { format!("\"{row}\",") }).into(),
        rewritten(" ", &as_in_r, &|row| if row == 0 { String::new() } else { format!("\"{row}\" ") }).into(),
        each(",", &|text| if is_whole(text) { format!("{text}.000") } else { text.replace("true", "True") }).into(),
        each(" , ", &|text| text.to_uppercase().replace('_', " ")).into(),
        [b"R\xe9sultats,,,\n\n", clean.replace('\n', "\n,,,,\n\n").as_bytes()].concat(),
    ];
    let check = |path: &str| sandbox.ok(&format!("check {points} --seed 1 --strict --against {path}")).stdout;
    let expected = check("stored");
    for form in forms {
        sandbox.write("saved.csv", &form);
        assert_eq!(check("saved.csv"), expected, "{}", String::from_utf8_lossy(&form));
    }
    for (form, status, cause) in [
        (each(",", &|text| text.replace('.', ",")), 3, "if decimal commas split them"),
        (format!("{clean}{}\n", clean.lines().last().unwrap()), 3, "would count twice"),
        (clean.replacen("trials", "runs", 1), 3, "has no header"),
        ("m,r,d,decoder,trials,successes\n34,5,5,basic,2.000,1.000\n".into(), 3, "trials = 2.000 is ambiguous"),
        (clean.replace(",5,5,1,", ",5,5,2,"), 2, "the nearest has c = 1 here and 2 there"),
    ] {
        sandbox.write("saved.csv", form);
        sandbox.fails(&format!("check {points} --seed 1 --against saved.csv"), status, cause);
    }
}

#[test]
fn strata_are_matched_by_name_in_a_sorted_baseline() {
    let sandbox = Sandbox::new();
    let point = "-m 31 -r 3 -d 4 -n 19 --decoder basic --estimator planted --trials 500";
    sandbox.ok(&format!("run {point} --out baseline"));
    let strata = sandbox.read("baseline/strata.csv");
    let (header, rows) = strata.split_once('\n').unwrap();
    sandbox.write("baseline/strata.csv", [header].into_iter().chain(rows.lines().rev()).collect::<Vec<_>>().join("\n"));
    assert_eq!(sandbox.csv(&format!("check {point} --against baseline"))[0]["verdict"], "agrees");
}

#[test]
fn a_file_of_trials_or_a_huge_file_is_refused_as_a_baseline() {
    let sandbox = Sandbox::new();
    sandbox.ok("run configs/table1.toml --trials 5 --out run");
    sandbox.fails("check configs/table1.toml --against run/trials.csv", 3, "a row for each trial");
    sandbox.write("huge.csv", sandbox.read("run/summary.csv"));
    std::fs::File::options().write(true).open(sandbox.path("huge.csv")).unwrap().set_len(1 << 32).unwrap();
    sandbox.fails("check configs/table1.toml --against huge.csv", 3, "64 MiB");
}

//! From a security level to a scheme: the search by size, and the programs that price attacks.
#![cfg(unix)]

use crate::sandbox::{Row, Sandbox, number, project, rows};

const SEARCH: &str = "threshold search.toml --vary m,k,r,d";
const PRICED: &str = "threshold search.toml --vary m,k,r,d --security 12,16 --attacks 'python3 price.py'";

/// A small search, and a program with made-up prices.
fn with_search() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_in(&project("tests/fixtures/format-v4"), ".");
    sandbox
}

fn with_security_script() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("security.py", sandbox.ok("example security.py").stdout);
    sandbox
}

fn questions(stderr: &str) -> Vec<&str> {
    stderr.lines().filter(|line| line.starts_with("{\"id\"")).collect()
}

fn scheme(row: &Row) -> [&str; 4] {
    ["m", "k", "r", "d"].map(|key| row[key].as_str())
}

/// The rates of the candidates near each answer are far from the target, so the false-alarm rate is below 10⁻⁴.
#[test]
fn the_answer_is_the_first_by_size_of_all_that_a_run_shows_to_pass() {
    let sandbox = with_search();
    let mut all = sandbox.csv("run search.toml --decoder basic --record none");
    all.sort_by_key(|row| ["m", "k", "r", "d"].map(|key| number(row, key) as u32));
    all.sort_by_key(|row| (number(row, "m") * number(row, "k")) as u32);
    for answer in sandbox.csv(&format!("{PRICED} --decoder basic")) {
        let level = number(&answer, "security_level");
        let resists = |row: &&Row| {
            let [m, r, d] = ["m", "r", "d"].map(|key| number(row, key));
            row["k"] != "23" && (4.0 * r + m / 5.0).min(4.0 * d + m / 4.0) >= level
        };
        let first = all.iter().filter(resists).find(|row| number(row, "failure_ci_high").log2() <= -level).unwrap();
        assert_eq!(scheme(&answer), scheme(first));
        assert_eq!(number(&answer, "key_bits"), number(first, "m") * number(first, "k"));
        assert_eq!(answer["security_bits"], answer["attack_error"]);
    }
}

#[test]
fn the_result_says_what_was_declined_and_warns_of_an_edge_or_of_no_answer() {
    let sandbox = with_search();
    let printed = sandbox.fails(PRICED, 0, "lies at the edge of a range, with r = 2, d = 2");
    assert!(printed.stdout.contains("declined to price 5 candidates with \"k is unlucky\""));
    assert!(printed.stdout.contains("only the smallest that can be shown"));
    let printed = sandbox.fails(&PRICED.replace("12,16", "40"), 0, "no candidate is an answer");
    assert!(printed.stderr.contains("falls to the attack `error`") && printed.stdout.contains("none"));
    let unpriced = format!("{SEARCH} --decoder basic -m 41 -r 2 --target 'failure <= 2^-12'");
    assert!(sandbox.ok(&unpriced).stdout.contains("the smallest in the ranges"));
}

#[test]
fn a_level_and_a_program_need_each_other() {
    let sandbox = with_search();
    sandbox.fails(&format!("{SEARCH} --security 12"), 2, "add --attacks");
    sandbox.fails(&format!("{SEARCH} --target 0.99 --attacks true"), 2, "add --security");
    sandbox.write("search.toml", sandbox.read("search.toml") + "attacks = \"touch ran\"\n");
    sandbox.fails(PRICED, 2, "attacks");
    assert!(!sandbox.path("ran").exists());
}

#[test]
fn a_program_that_misbehaves_ends_the_search_with_3() {
    let sandbox = with_search();
    let answering = |answer: &str| format!("while read -r x; do echo '{answer}'; done");
    for (program, complaint) in [
        ("true".into(), "ended without answering"),
        (answering("hello"), "printed something else"),
        (answering(r#"{"bits": {}}"#), "priced 0 attacks"),
        (answering(r#"{"bits": {"error": "high"}}"#), "write its bits as a number"),
        (answering(r#"{"bits": {"a,b": 99}}"#), "a name that is no column"),
        (answering(r#"{"id": 7, "bits": {"error": 99}}"#), "out of step"),
        ("sleep 60".into(), "within the time limit"),
    ] {
        let limit = if program.starts_with("sleep") { "--external-timeout 0.2" } else { "" };
        let command = format!("{SEARCH} --security 12 {limit} --attacks {}", shlex::try_quote(&program).unwrap());
        assert!(sandbox.fails(&command, 3, complaint).stdout.contains("unfinished"));
    }
}

#[test]
fn a_search_goes_on_after_its_program_has_crashed_and_keeps_the_breaks() {
    let sandbox = with_search();
    let alone = sandbox.ok(&format!("{PRICED} --out alone"));
    let crashing = PRICED.replace("'python3 price.py'", "'sed -u 30q | python3 price.py'");
    sandbox.fails(&format!("{crashing} --out resumed"), 3, "--resume");
    let resumed = sandbox.ok(&format!("{PRICED} --resume --out resumed"));
    assert!(questions(&resumed.stderr).len() < questions(&alone.stderr).len());
    for file in ["thresholds.csv", "answers.toml"] {
        assert_eq!(sandbox.read(&format!("resumed/{file}")), sandbox.read(&format!("alone/{file}")));
    }
}

#[test]
fn the_folder_of_a_search_is_reported_in_every_format_and_its_answers_pass_a_check() {
    let sandbox = with_search();
    for format in ["table", "csv", "json", "markdown", "latex", "tabular"] {
        let searched = sandbox.ok(&format!("{PRICED} --resume --out search --format {format}"));
        assert_eq!(sandbox.ok(&format!("report search --format {format}")).stdout, searched.stdout);
    }
    let answers = rows(&sandbox.read("search/thresholds.csv"));
    let checked = sandbox.csv("check search/answers.toml --strict");
    assert!(checked.iter().map(scheme).eq(answers.iter().map(scheme)));
    assert_eq!([&checked[3]["label"], &checked[3]["expect"]], ["multiset, 16 bits", "failure <= 2^-16"]);
    let picked = sandbox.ok("report search --format csv --columns security_level,key_bytes,attack_key").stdout;
    assert!(picked.starts_with("security_level,key_bytes,attack_key\n12,49,13.7\n"));
}

#[test]
fn the_protocol_and_the_files_of_a_search_are_pinned() {
    let sandbox = with_search();
    sandbox.copy_in(&project("tests/fixtures/format-v4/search"), "search");
    let stored = ["thresholds.csv", "answers.toml"].map(|file| sandbox.read(&format!("search/{file}")));
    assert_eq!(sandbox.ok("report search --format csv").stdout, stored[0]);
    let fresh = sandbox.ok(&format!("{PRICED} --out fresh"));
    assert!(questions(&fresh.stderr).into_iter().eq(sandbox.read("questions.jsonl").lines()));
    sandbox.ok(&format!("{PRICED} --resume --out search"));
    for folder in ["fresh", "search"] {
        assert_eq!(["thresholds.csv", "answers.toml"].map(|file| sandbox.read(&format!("{folder}/{file}"))), stored);
    }
}

/// The costs of `error` and `key` are an independent program's calls of the same estimator.
#[test]
#[ignore = "needs cryptographic-estimators"]
fn the_script_gives_the_known_costs_within_a_fifth_of_a_bit() {
    let known = [
        ([79, 97, 8, 8], [266.8, 237.2, 169.8]),
        ([83, 189, 7, 8], [224.6, 264.9, 91.9]),
        ([97, 193, 8, 8], [323.4, 259.0, 130.4]),
        ([97, 211, 8, 9], [323.6, 345.6, 161.6]),
        ([83, 191, 7, 8], [225.0, 264.9, 89.9]),
        ([167, 83, 8, 8], [196.9, 116.9, 449.5]),
        ([89, 193, 7, 9], [198.2, 326.1, 151.1]),
        ([101, 73, 7, 8], [143.2, 176.2, 259.7]),
        ([113, 277, 8, 10], [372.9, 456.9, 209.9]),
        ([137, 97, 8, 9], [241.5, 288.6, 414.4]),
        ([127, 347, 8, 11], [415.9, 574.9, 260.9]),
        ([167, 113, 9, 9], [381.8, 273.8, 504.4]),
    ];
    let sandbox = with_security_script();
    let lines: String = known.iter().map(|([m, k, r, d], _)| format!("2,{m},{},{k},{r},{d},ideal\n", 2 * k)).collect();
    sandbox.write("sets.csv", format!("q,m,n,k,r,d,structure\n{lines}"));
    let priced = rows(&sandbox.shell("python3 security.py sets.csv").stdout);
    assert_eq!(priced.len(), known.len());
    for (row, (_, costs)) in priced.iter().zip(known) {
        let found = ["attack_error", "attack_key", "attack_structure"].map(|column| number(row, column));
        assert!(found.iter().zip(costs).all(|(found, cost)| (found - cost).abs() < 0.2), "{row:?}");
        assert_eq!(number(row, "security_bits"), found.into_iter().fold(f64::MAX, f64::min));
    }
}

#[test]
#[ignore = "needs cryptographic-estimators"]
fn the_script_leaves_out_what_it_does_not_cover() {
    let sandbox = with_security_script();
    let price = |flags: &str| {
        sandbox
            .shell(&format!("lrpc-sim run -m 61 {flags} --decoder basic --trials 1 --format csv | python3 security.py"))
    };
    let random = price("-n 134 -k 67 -r 5 -d 6");
    let row = &rows(&random.stdout)[0];
    assert!(row["attack_structure"].is_empty() && !row["attack_key"].is_empty());
    assert!(random.status == Some(0) && random.stderr.contains("attack_structure stays empty"));
    for (flags, cause) in [("-r 4+4 -d 5+5", "blocks"), ("-r 5 -d 6 --syndromes 2", "share one support")] {
        let printed = price(&format!("-k 67 --structure ideal {flags}"));
        assert!(printed.status == Some(2) && printed.stderr.contains(cause) && printed.stdout.ends_with(",\n"));
    }
}

/// Proofs and weights decide these answers, so they have no false alarms to speak of.
#[test]
#[ignore = "needs cryptographic-estimators"]
fn one_command_gives_the_table_of_parameters() {
    let sandbox = with_security_script();
    let search =
        "threshold configs/kem.toml --vary m,k,r,d --security 128,192,256 --attacks 'python3 security.py --serve'";
    let answers = sandbox.csv(&format!("{search} --out kem"));
    let of = |decoder: &'static str| answers.iter().filter(move |row| row["decoder"] == decoder);
    let basic: Vec<_> = of("basic").map(|row| scheme(row).join(" ")).collect();
    assert_eq!(basic, ["89 193 7 9", "113 277 8 10", "127 347 8 11"]);
    let keys: Vec<_> = of("multiset").map(|row| number(row, "key_bits")).collect();
    assert!(keys.len() == 3 && keys.iter().zip([7373.0, 13289.0, 18871.0]).all(|(key, most)| *key <= most));
    sandbox.ok("check kem/answers.toml --strict");
}

//! A search errs with a chance of at most 5%. These rates are far enough from their targets that it is under 10⁻⁴.

use crate::sandbox::{CELL, Sandbox, number};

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

const SCHEME: &str = "-r 7 -d 8 --structure ideal --decoder basic --estimator planted --target 'failure <= 2^-128'";

#[test]
fn the_smallest_key_is_found_among_primes_and_among_all_pairs() {
    for (step, expected) in
        [(":prime", ["83", "191", "382", "15853", "found"]), ("", ["82", "185", "370", "15170", "found"])]
    {
        let answers = Sandbox::new().csv(&format!("threshold --vary m,k -m 50..130{step} -k 100..260{step} {SCHEME}"));
        assert_eq!(["m", "k", "n", "key_bits", "status"].map(|column| &answers[0][column]), expected);
    }
}

#[test]
fn a_search_in_two_keys_agrees_with_judging_every_pair() {
    let sandbox = Sandbox::new();
    let point = "-r 3 -d 3 -k 4 --decoder basic --estimator planted --target 'failure <= 2^-9.9'";
    // With a line for each n, no pair is skipped but those above an m that reaches the target.
    let by_length = sandbox.csv(&format!("threshold -m 13..22 -n 20..30 {point}"));
    assert!(by_length.iter().all(|row| row["status"] != "undecided"));
    let mut expected: Vec<_> = by_length.iter().filter(|row| row["status"] == "found").collect();
    expected.dedup_by_key(|row| &row["m"]);
    expected.sort_by(|a, b| number(a, "key_bits").total_cmp(&number(b, "key_bits")));
    let pair = |row: &crate::sandbox::Row| ["m", "n", "key_bits"].map(|column| number(row, column));
    let found = sandbox.csv(&format!("threshold --vary m,n -m 13..22 -n 20..30 {point}"));
    assert!(found.len() >= 2 && found.iter().map(pair).eq(expected.into_iter().map(pair)));
    assert!(found.iter().map(pair).all(|[m, n, bits]| bits == 4.0 * (n - 4.0) * m));
}

#[test]
fn k_alone_is_the_degree_of_an_ideal_code() {
    let answer = &Sandbox::new().csv(&format!("threshold --vary k -m 97 -k 150..200:prime {SCHEME}"))[0];
    assert_eq!([&answer["k"], &answer["n"]], ["191", "382"]);
}

#[test]
fn a_target_out_of_reach_is_said_at_once_with_the_length_that_would_do() {
    let sandbox = Sandbox::new();
    let search = format!("threshold -m 60..120 {SCHEME} -r 5 -d 6");
    let printed = sandbox.fails(&format!("{search} -n 94"), 0, "a chance of 2^-17.0 whatever m is; that needs n = 316");
    assert!(printed.stdout.contains("0    2^-17.1 – 2^-17.0  misses") && !printed.stdout.contains("below"));
    assert!(sandbox.ok(&format!("{search} -n 94 --format json")).stdout.contains("\"decision\": \"below\""));
    assert_eq!(["314", "316"].map(|n| sandbox.csv(&format!("{search} -n {n}"))[0]["m"].is_empty()), [true, false]);
    assert!(
        sandbox
            .ok(&format!("threshold --vary k -m 67 -k 200..210 {SCHEME}"))
            .prose()
            .contains("a larger m makes them rarer")
    );
}

#[test]
#[cfg(unix)]
fn a_search_that_is_killed_and_resumed_prints_the_same() {
    let sandbox = Sandbox::new();
    // The decoder stalls after so many answers, so the search cannot end before its signal.
    sandbox.write("mine.py", sandbox.ok("example decoder.py").stdout);
    let with_decoder = |filter: &str| {
        let decoder = crate::external::mine(&format!("{filter} | python3 mine.py"));
        format!("threshold -m 14..24 -r 3 -d 4 -c 0 --target 0.97 --threads 1 {decoder}")
    };
    let search = with_decoder("cat");
    let alone = sandbox.ok(&format!("{search} --out alone")).stdout;
    let saved = || std::fs::read_to_string(sandbox.path("killed/search.json")).unwrap_or_default();
    for (name, number, answers, progress) in
        [("TERM", libc::SIGTERM, 40, "\"m\":15"), ("KILL", libc::SIGKILL, 100, "\"trials\":64")]
    {
        let stalling = with_decoder(&format!("(sed -u {answers}q; sleep 600)"));
        let child = sandbox.start(&format!("{stalling} --resume --out killed"));
        let start = std::time::Instant::now();
        while !saved().contains(progress) {
            assert!(start.elapsed().as_secs() < 120, "no checkpoint came");
            std::thread::sleep(std::time::Duration::from_millis(100));
        }
        let printed = crate::sandbox::signal(child, name);
        assert_eq!(printed.signal, Some(number));
        assert!(name == "KILL" || printed.stderr.contains("to continue, run"));
    }
    assert_eq!(sandbox.ok(&format!("{search} --resume --out killed")).stdout, alone);
    assert_eq!(
        sandbox.ok(&format!("{search} --resume --out killed --format csv")).stdout,
        sandbox.read("alone/thresholds.csv")
    );
    assert_eq!(saved(), sandbox.read("alone/search.json"));
    sandbox.fails(&format!("{search} --seed 1 --resume --out killed"), 2, "it has seed = 0");
    // A count that only the folder could know shows that it is not computed again.
    sandbox.edit("killed/search.json", "\"wrong\":16", "\"wrong\":15");
    assert_ne!(sandbox.ok(&format!("{search} --resume --out killed")).stdout, alone);
}

#[test]
fn keys_that_follow_from_the_varied_one_do_not_split_a_search() {
    let sandbox = Sandbox::new();
    let cases = "case = [{ d = 3, k = '14..22' }, { d = 2, n = 40 }]";
    sandbox.write("spec.toml", format!("m = 31\nr = 3\nstructure = 'ideal'\ndecoder = 'basic'\n{cases}"));
    let answers = sandbox.csv("threshold spec.toml --vary k --target 0.99");
    assert_eq!(answers.iter().map(|row| &row["k"]).collect::<Vec<_>>(), ["16", "20"]);
    let search = "threshold --vary syndromes --syndromes 1..4 -c 0 -m 31 -r 3 -d 3 -k 4 --decoder basic --target 0.9";
    assert_eq!(sandbox.csv(search).len(), 1);
}

#[test]
fn a_planted_search_that_is_resumed_with_more_trials_ends_as_a_fresh_one() {
    let sandbox = Sandbox::new();
    let search = format!("threshold -m 50..53 {CELL} --estimator planted --target 'failure <= 2^-31.5'");
    sandbox.ok(&format!("{search} --trials 40 --out resumed"));
    let first = sandbox.read("resumed/thresholds.csv");
    for folder in ["resumed", "fresh"] {
        sandbox.ok(&format!("{search} --trials 3000 --resume --out {folder}"));
    }
    assert_ne!(sandbox.read("resumed/thresholds.csv"), first);
    for file in ["thresholds.csv", "search.json"] {
        assert_eq!(sandbox.read(&format!("resumed/{file}")), sandbox.read(&format!("fresh/{file}")));
    }
}

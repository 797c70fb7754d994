use serde_json::Value;

use crate::sandbox::{CELL, Sandbox, rows};

#[test]
fn every_trial_replays_to_its_row_and_a_success_decodes_again() {
    let sandbox = Sandbox::new();
    let decoders = "--decoder basic,intersection,multiset,expand-prob,expand-decode,completion";
    sandbox.ok(&format!(
        "run -q 2,9 -m 20 -r 3 -d 4 -n 13 -t 3 {decoders} --sampler code,syndrome --max-steps 900 --trials 6 --out run"
    ));
    let trials = rows(&sandbox.read("run/trials.csv"));
    assert!(["success", "wrong"].iter().all(|outcome| trials.iter().any(|row| row["outcome"] == *outcome)));
    for row in trials {
        let story = sandbox
            .ok(&format!("replay run --point {} --trial {} --export trial.json", row["point"], row["trial"]))
            .stdout;
        let [syndrome, recovered, steps, outcome] =
            ["syndrome_dim", "recovered_dim", "steps", "outcome"].map(|column| &row[column]);
        assert!(story.ends_with(&format!(
            "syndrome_dim = {syndrome}, recovered_dim = {recovered}, steps = {steps}\noutcome: {outcome}\n"
        )));
        if outcome == "success" {
            let answer: Value = serde_json::from_str(&sandbox.ok("decode trial.json").stdout).unwrap();
            let support: Vec<_> =
                answer["support"].as_array().unwrap().iter().map(|element| element.as_str().unwrap()).collect();
            assert!(story.contains(&format!("E        dimension 3: {}\n", support.join(" "))));
            assert_eq!([&answer["error"], &answer["codeword"]].map(|word| word.as_array().unwrap().len()), [13, 13]);
        }
    }
}

#[test]
fn the_printed_command_replays_the_first_failure() {
    let sandbox = Sandbox::new();
    let printed = sandbox.ok(&format!("run -m 36 {CELL} --record failures --out 'two words'"));
    let story = sandbox.shell(&format!("{} --export trial.json", printed.stderr.lines().last().unwrap())).stdout;
    assert!(story.starts_with(&format!("trial {} ", rows(&sandbox.read("two words/trials.csv"))[0]["trial"])));
    assert!(story.contains("is not in E") && story.ends_with("outcome: wrong\n"));

    assert!(sandbox.fails("decode trial.json", 1, "decoder found a space").stdout.contains("\"failure\""));
    sandbox.ok("decode trial.json --decoder completion");
    sandbox.fails("replay 'two words' --trial 1000", 2, "use 0 to 999");
    sandbox.fails("replay 'two words' --trial 0 --point nowhere", 2, "is not in this run");
}

#[test]
fn a_point_is_picked_by_its_label_or_its_parameters() {
    let sandbox = Sandbox::new();
    sandbox.ok("run configs/table1.toml --record none");
    let expected = sandbox.ok("replay results/table1 --point pv9wn64d89 --trial 126").stdout;
    assert_eq!(sandbox.ok("replay results/table1 -m 40 -c 1 --decoder alg2 --trial 126").stdout, expected);
    assert!(sandbox.ok("replay results/table1 -m 40 --trial failures").stdout.starts_with(&expected));
    sandbox.fails("replay results/table1 -c 1 --trial 0", 2, "4 points fit");
    sandbox.fails("replay results/table1 -m 44 --trial 0", 2, "no point of this run has m = 44");
    sandbox.ok("run configs/rollo.toml --trials 1");
    assert!(sandbox.ok("replay results/rollo --point ROLLO-I-192 --trial 0").stdout.contains("m = 79"));
}

#[test]
fn one_exported_trial_has_its_answer_as_a_range_does() {
    let sandbox = Sandbox::new();
    sandbox.ok("run -m 40 -r 5 -d 5 -c 1 -t 4 --trials 9 --out run");
    let [single, range] = ["7", "7..7"].map(|trial| {
        let text = sandbox.ok(&format!("replay run --trial {trial} --export -")).stdout;
        serde_json::from_str::<serde_json::Value>(&text).unwrap()
    });
    for key in ["true_support", "true_error"] {
        assert!(single[key].is_array() && single[key] == range[key], "{key}");
    }
}

#[test]
#[cfg(unix)]
fn a_question_is_the_line_that_an_external_decoder_gets() {
    let sandbox = crate::external::with_examples();
    let logging = crate::external::mine("tee asked.jsonl | python3 mine.py");
    sandbox.ok(&format!("run -m 23 -r 3 -d 4 -c 0 --trials 3 --threads 1 {logging} --out run"));
    let question = sandbox.ok("replay run --trial 2 --question").stdout;
    assert_eq!(
        question.trim_end().replace("\"id\":1,", "\"id\":3,"),
        sandbox.read("asked.jsonl").lines().nth(2).unwrap()
    );
}

use serde_json::{Value, json};

use crate::sandbox::{Printed, Sandbox};

fn decode(changes: Value, flags: &str, status: i32) -> Printed {
    let mut instance =
        json!({"q": 2, "m": 7, "modulus": "x^7 + x + 1", "r": 1, "parity_check": [[1, 2], [2, 0]], "received": [9, 9]});
    instance.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    let sandbox = Sandbox::new();
    sandbox.write("word.json", instance.to_string());
    sandbox.fails(&format!("decode word.json {flags}"), status, "")
}

#[test]
fn elements_may_be_written_as_algebra_systems_print_them() {
    let expected = decode(json!({}), "", 0).stdout;
    for changes in [
        json!({"modulus": "$.1^7 + $.1 + 1", "received": ["$.1^3 + 1", "0b1001"]}),
        json!({"parity_check": [["1", "z7"], ["z7", "0"]], "received": ["z7^3 + 1", "z7^130 + z7^127"]}),
    ] {
        assert_eq!(decode(changes, "", 0).stdout, expected);
    }
}

#[test]
fn a_clean_codeword_has_the_zero_error() {
    let answer: Value = serde_json::from_str(&decode(json!({"received": [0, 0]}), "", 0).stdout).unwrap();
    assert_eq!(
        answer,
        json!({"status": "success", "support": [], "error": ["0x0", "0x0"], "codeword": ["0x0", "0x0"]})
    );
}

#[test]
fn a_failure_says_what_to_try() {
    assert!(decode(json!({"r": 2, "decoder": "basic"}), "", 1).stderr.contains("set r = 1"));
    decode(json!({"r": 2}), "-r 1", 0);
    let reversed =
        json!({"m": 8, "modulus": "x^8 + x^4 + x^3 + x + 1", "received": null, "syndrome": ["0xb2", "0x23"]});
    for flags in ["", "--decoder intersection -t 3"] {
        let reason = decode(reversed.clone(), flags, 1).stderr;
        assert!(
            reason.contains("check the modulus, and the order of the digits") && !reason.contains("max_steps"),
            "{reason}"
        );
    }
    assert!(decode(json!({}), "--decoder basic -t 2", 0).stderr.contains("`t` has no effect"));
}

#[test]
fn without_a_decoder_it_goes_on_to_completion() {
    let sandbox = Sandbox::new();
    sandbox.ok("run -m 60 -r 5 -d 4 -c 1 --trials 1 --out run");
    sandbox.ok("replay run --trial 0 --export word.json");
    sandbox.fails("decode word.json", 1, "--decoder completion");
    sandbox.edit("word.json", "\"decoder\": \"intersection\",", "");
    sandbox.ok("decode word.json");
}

#[test]
fn test_vectors_of_every_family_decode_to_their_truth() {
    let sandbox = Sandbox::new();
    for point in [
        "-m 40 -r 3 -d 3 -n 40",
        "-m 40 -r 3 -d 3 -n 60 --structure ideal --sampler syndrome",
        "-q 3 -m 30 -r 2 -d 3 -n 12 -k 6 --syndromes 4",
        "-m 50 -r 2+3 -d 3+3 -n 40 --structure ideal --syndromes 2",
        "-m 50 -r 4 -d 3 -n 30 -k 5 --support powers --decoder powers",
    ] {
        sandbox.ok(&format!("run --decoder basic {point} --recover support --trials 9 --out run"));
        sandbox.fails("replay run --trial 2..6 --export vectors.jsonl", 0, "wrote 5 instances");
        let lines = |text: &str| text.lines().map(|line| serde_json::from_str(line).unwrap()).collect::<Vec<Value>>();
        let (vectors, answers) =
            (lines(&sandbox.read("vectors.jsonl")), lines(&sandbox.ok("decode vectors.jsonl").stdout));
        assert!(answers.len() == 5 && vectors[0]["trial"] == 2 && vectors[0]["true_error"].is_array());
        assert!(
            vectors.iter().zip(&answers).all(|(vector, answer)| vector["true_support"] == answer["support"]
                && vector["true_error"] == answer["error"])
        );
    }
    sandbox.write("vectors.jsonl", sandbox.read("vectors.jsonl") + "{\"q\": 6}\n");
    sandbox.fails("decode vectors.jsonl", 2, "vectors.jsonl:6");
}

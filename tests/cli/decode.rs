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
    // A test vector that has its answer gets no advice.

    let mut instance: serde_json::Map<_, _> = serde_json::from_str(&sandbox.read("word.json")).unwrap();
    instance.retain(|key, _| !key.starts_with("true_"));
    sandbox.write("word.json", serde_json::to_string_pretty(&instance).unwrap());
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

#[test]
fn what_gap_and_pari_print_decodes_and_what_is_ambiguous_does_not() {
    let expected = decode(json!({}), "", 0).stdout;
    let gap = decode(
        json!({"parity_check": [["Z(2)^0", "Z(2^7)"], ["Z(2^7)", "0*Z(2)"]], "received": ["Z(2^7)^63", "Z(2^7)^63"]}),
        "",
        0,
    );
    assert!(gap.stdout == expected && gap.stderr.contains("Z(2^7) was taken as the root of the modulus"));
    for changes in [
        json!({"parity_check": [["z0", "z"], ["z", "0z"]], "received": ["z0+z3", "1+z3"]}),
        json!({"modulus": "Mod(1, 2)*x^7 + Mod(1, 2)*x + Mod(1, 2)", "received": ["Mod(1, 2)*x^3 + Mod(1, 2)", 9]}),
        json!({"modulus": 131}),
    ] {
        assert_eq!(decode(changes, "", 0).stdout, expected);
    }
    assert!(decode(json!({"received": ["0x91", "0x91"]}), "", 2).stderr.contains("NTL's hexadecimal"));
    assert!(decode(json!({"received": ["1b", "1b"]}), "", 2).stderr.contains("0x before hexadecimal"));
    assert!(
        decode(json!({"received": ["α^63", "α^40"]}), "", 1)
            .stderr
            .contains("`α` was taken for the root of the modulus")
    );
}

#[test]
fn a_short_modelled_syndrome_gets_a_real_code_which_may_be_compact() {
    let sandbox = Sandbox::new();
    sandbox.ok(
        "run -m 61 -k 31 -r 3 -d 5 --structure ideal --decoder completion --estimator stratified --trials 3 --out run",
    );
    sandbox.ok("replay run --trial 0..8 --export full.jsonl");
    sandbox.ok("replay run --trial 0..8 --export compact.jsonl --compact --threads 3");
    assert!(5 * sandbox.read("compact.jsonl").len() < sandbox.read("full.jsonl").len());
    let answers = sandbox.ok("decode full.jsonl --threads 1").stdout;
    assert!(
        answers.matches("codeword").count() == 9 && sandbox.ok("decode compact.jsonl --threads 3").stdout == answers
    );
    let second: Value = serde_json::from_str(sandbox.read("compact.jsonl").lines().nth(1).unwrap()).unwrap();
    assert!(second["stratum"] == "c1" && second["polynomials"][1].as_array().unwrap().len() == 31);
    // Two polynomials that span A and E have no zero syndrome at these ranks.
    sandbox.ok("run -m 31 -k 9 -r 2 -d 3 -c 6 --structure ideal --sampler syndrome --trials 1 --out run");
    sandbox.fails("replay run --trial 0 --export -", 0, "no real code of this family was found");
}

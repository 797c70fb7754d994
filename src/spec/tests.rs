//! Tests of reading specs and instances, well formed or not.

use std::path::Path;

use num_bigint::BigUint;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::algebra::{Field, FieldTask, Subspace, with_field};
use crate::error::BadInput;
use crate::experiment::Job;
use crate::instance::Answer;
use crate::program::{Processes, Programs};
use crate::system::Backend;

const CLEAN: &str = "# A comment\nm = 40\nr = 5\nd = [5, 6]\nc = 1\ndecoder = \"expand-prob\"\nmax_failures = 1000\n";
const INSTANCE: &str = r#"{"q": 2, "m": 7, "modulus": "x^7 + x + 1", "r": 1, "decoder": "basic",
"parity_check": [[1, 2], [2, 0]],
"received": [9, 9]}"#;

fn plan(bytes: impl Into<Vec<u8>>, flags: &[(&str, &str)], policy: Policy) -> Result<Plan, BadInput> {
    let flags: Vec<Flag> = flags.iter().map(|(name, text)| (Key::find(name).unwrap(), text.to_string())).collect();
    Plan::new(Some(Source::from_bytes("spec", bytes.into())), &flags, policy)
}

fn jobs(bytes: impl Into<Vec<u8>>) -> Vec<Job> {
    plan(bytes, &[], Policy::default()).unwrap().jobs
}

fn refusal(text: &str) -> String {
    plan(text, &[], Policy::default()).err().unwrap_or_else(|| panic!("accepted: {text}")).0
}

fn decode(text: &str) -> Result<Answer, BadInput> {
    decode_source(&Source::from_bytes("instance", text.into()), Backend::best())
}

fn decode_source(source: &Source, backend: Backend) -> Result<Answer, BadInput> {
    let root = InstanceFile::parse(source)?;
    let decoded = InstanceFile::read(&root, &[], &[])?.decode(backend, &Processes::shared(&Programs::default()));
    Ok(decoded.map_err(|error| error.downcast::<BadInput>().unwrap())?.answer)
}

#[test]
fn a_spec_means_the_same_however_it_was_saved() {
    let utf16 = |bytes: fn(u16) -> [u8; 2], mark| format!("{mark}{CLEAN}").encode_utf16().flat_map(bytes).collect();
    let json =
        r#"{"M": "40", "r": 5.0, "d": [5, 6], "c": 1, "t": null, "decoder": " Expand_Prob ", "max-failures": 1e3}"#;
    let variants: [Vec<u8>; 17] = [
        CLEAN.replace("= 1000", "= 10^3\nt = None\nfilter = True").into(),
        CLEAN.replace("= 1000", "= 1k\nq = 2**1").into(),
        json.replace("null", "None").into(),
        format!("\u{feff}{CLEAN}").into(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        [b"# caf\xe9\n", CLEAN.as_bytes()].concat(),
        CLEAN.replace(" = ", "\u{a0}= ").into(),
        format!("```toml\n{CLEAN}```\n").into(),
        CLEAN.replace("m = 40", "M = \"40\"").replace("max_failures = 1000", "Max-Failures = 1_000.0").into(),
        CLEAN.replace("[5, 6]", "\"5..=6\"").into(),
        format!("{}[[case]]\nd = 5\n[[case]]\nd = 6", CLEAN.replace("d = [5, 6]", "")).into(),
        json.into(),
        format!("// \"A\" comment\n{},/* another */}}", json.trim_end_matches('}')).into(),
    ];
    for variant in variants {
        assert_eq!(jobs(variant.clone()), jobs(CLEAN), "{}", String::from_utf8_lossy(&variant));
    }
}

#[test]
fn bad_input_is_refused_with_its_line_its_key_and_a_fix() {
    let with = |line: &str| format!("r = 5\nd = 5\n{line}");
    for (text, expected) in [
        (with("trails = 5"), "spec:3: the key `trails` is unknown; did you mean `trials`?"),
        (with("decoder = \"intersect\""), "spec:3: decoder = \"intersect\" is unknown; did you mean `intersection`?"),
        (
            with("q = 6\nm = 40\nc = 1"),
            "spec:3: q = 6 is not a prime power, so no field has that size; use one such as 5 or 7",
        ),
        (with("m = 24\nc = 1"), "spec:3: m = 24 is below rd = 25"),
        (with("m = 300\nq = 3\nc = 1"), "spec:3: m = 300 is out of range for q = 3; use 1 to 256"),
        (with("m = 40"), "spec:1: neither `c` nor `n` is given"),
        (with("c = 1"), "`m` is missing"),
        (with("t = 32\nm = 40\nc = 1"), "spec:3: t = 32 is not what A allows"),
        (with("t = 6\ndraw = \"independent\"\nm = 40\nc = 1"), "use t from 1 to 5"),
        (with("c = 1\nn = 80\nm = 40"), "add sampler = \"syndrome\""),
        (with("n = 20\nc = 1\nm = 40"), "spec:3: n = 20 is too short"),
        (with("decoder = \"multiset-literal\"\nm = 40\nc = 1"), "use decoder = multiset"),
        (with("estimator = \"stratified\"\nm = 40\nc = 1"), "remove `c`"),
        (with("trials = 1.5"), "spec:3: trials = 1.5 is not a whole number"),
        (with("trials = 1e16"), "is out of range; use 1 to 1000000000000000"),
        (with("trials = [1, 2]"), "cannot be swept"),
        (with("m = \"44..36\""), "runs backwards; write 36..44"),
        (with("m = 36..44"), "spec:3: `m = 36..44` is not TOML"),
        (with("m = []"), "empty list"),
        (with("seed = \"0..1000000000000\""), "more values than the limit"),
        (with("seed = \"0..999\"\nm = \"1..512\""), "more than the limit of 100000 points"),
        (with("r = 6"), "spec:3: `r` is given twice"),
        (with("R = 6"), "spec:3: `R` is given twice"),
        (with("expect = \"1001/1000\""), "is not an expectation"),
        (with("m = 40\nc = 1\ncase = [{ expect = 0.5 },\n{ expect = 0.6 }]"), "spec:6: expect is both"),
        (
            with("c = 1\ncase = [{ m = 40 },\n{ m = 4 }]"),
            "spec:1: r = 5 does not fit in a field of degree m = 4; use r from 1 to m (in the case at line 5)",
        ),
        (with(&format!("m = {}", "[".repeat(10_000))), "nested too deeply"),
        ("{\"m\": 40,\n\"m\": 41}".into(), "spec:2: `m` is given twice"),
        ("{\"m\": 40,\n\"r\": NaN}".into(), "spec:2: this is not JSON"),
        (format!("{{\"m\": {}{}}}", "[".repeat(10_000), "]".repeat(10_000)), "nested too deeply"),
        (" \n".into(), "is empty"),
        (with("m = \"30-50\""), "write 30..50"),
        (with("m = \"30:2:50\""), "30..50:2 with a step"),
        (with("max_errors = 5"), "did you mean `max_failures`"),
        (with("lambda = 5"), "did you mean `d`"),
        (with("external = \"mine=true\""), "no file can name a program"),
        (with("m = 40\nn = 60\nk = 20\nstructure = \"ideal\""), "n - k = 40 does not divide n = 60"),
        (with("m = 40\nn = 61\nstructure = \"ideal\""), "write -k 61"),
        (with("m = 40\nn = 1200\nstructure = \"ideal\""), "above the limit of 512"),
        (with("m = 40\nn = 60\ndecoder = \"powers\""), "add support = \"powers\""),
        (with("m = 40\nn = 60\nsyndromes = 257"), "use 1 to 256"),
        (with("m = 40\nn = 9\nk = 3\nsyndromes = 4\nsampler = \"syndrome\""), "depend on each other"),
        (with("m = 40\nn = 60\nsupport = \"powers\"\nestimator = \"planted\""), "use estimator = stratified"),
        (
            with("m = 40\nn = 60\nstructure = \"ideal\"\nestimator = \"planted\"\nrecover = \"error\""),
            "needs a real code",
        ),
        ("m = 60\nn = 60\nr = \"4+4\"\nd = 5".into(), "do not pair up"),
        ("m = 60\nn = 61\nr = 4+4\nd = 5+4".into(), "does not split evenly into the 2 blocks"),
        ("m = 60\nn = 60\nr = 4+4\nd = 5+4".into(), "use decoder = basic"),
        ("m = 60\nn = 60\nr = 4+4\nd = 5+4\nk = 45\nstructure = \"ideal\"".into(), "use k = 30"),
        (with(&format!("label = \"{}\"", "x".repeat(61))), "at most 60"),
    ] {
        assert!(refusal(&text).contains(expected), "{}", refusal(&text));
    }
}

#[test]
fn sweeps_skip_impossible_points_and_run_equal_ones_once() {
    let text = "m = [\"21..29:2\", 29]\nr = 5\nd = 5\nc = 1\nt = [3, 4]\ndecoder = [\"basic\", \"alg2\"]";
    let plan = plan(text, &[], Policy::default()).unwrap();
    let points: Vec<_> = plan.jobs.iter().map(|job| (job.point.code.m, job.point.settings.options.t)).collect();
    assert_eq!(points, [25, 27, 29].map(|m| [(m, None), (m, Some(3)), (m, Some(4))]).concat());
    assert!(plan.notices[0].starts_with("skipped 8 impossible points"));
}

#[test]
fn only_a_flag_that_changes_a_point_drops_its_expect() {
    let text = "r = 5\nd = 5\nc = 1\ncase = [{ m = 40, expect = 0.1 }, { m = 41, expect = 0.2 }]";
    let expects = |flags: &[_], keep_expect| -> Vec<_> {
        let jobs = plan(text, flags, Policy { keep_expect, ..Policy::default() }).unwrap().jobs;
        jobs.into_iter().map(|job| job.expect.map(|expect| expect.to_string()).unwrap_or_default()).collect()
    };
    assert_eq!(expects(&[("seed", "3"), ("trials", "5"), ("draw", "distinct")], false), ["0.1", "0.2"]);
    assert_eq!(expects(&[("draw", "replacement")], false), ["", ""]);
    assert_eq!(expects(&[("draw", "replacement")], true), ["0.1", "0.2"]);
    assert_eq!(expects(&[("m", "41,42")], false), ["0.2", ""]);
    assert_eq!(expects(&[("m", "41")], true), ["0.2"]);
    assert_eq!(expects(&[("m", "42"), ("expect", "0.3")], false), ["0.3"]);
}

#[test]
fn an_id_depends_on_the_point_alone_unless_seeds_are_swept() {
    let id = jobs(CLEAN)[0].id();
    assert_eq!(jobs(format!("{CLEAN}seed = 7\ntrials = 3"))[0].id(), id);
    assert_eq!(jobs(format!("{CLEAN}seed = [7, 8]"))[1].id(), format!("{id}-8"));
}

#[test]
fn a_bad_instance_is_refused_with_its_place() {
    assert!(matches!(decode(INSTANCE), Ok(Answer::Success { .. })));
    for (from, to, expected) in [
        ("x^7 + x + 1", "x^7 + 1", "instance:1: modulus = \"x^7 + 1\" is reducible"),
        ("[2, 0]", "[2]", "instance:2: parity_check[1] has 1 entries but row 0 has 2"),
        ("[2, 0]", "[2, 128]", "instance:2: parity_check[1][1] = 128 is out of range"),
        ("[2, 0]", "[2, \"0xg\"]", "parity_check[1][1] = 0xg is not hexadecimal"),
        ("[9, 9]", "[[1, 0, 0, 1], [1, 0, 0, 1]]", "received[0] = [1, 0, 0, 1] is a list, and systems differ"),
        ("[9, 9]", "[9, -9]", "instance:3: received[1] = -9 is negative"),
        ("[9, 9]", "[9]", "instance:3: received has 1 entries but parity_check has 2 columns"),
        ("[[1, 2], [2, 0]]", "[[0, 0], [0, 0]]", "spans d = 0"),
        ("\"received\"", "\"recieved\"", "did you mean `received`?"),
        ("\"parity_check\"", "\"parity_support\"", "the code or the word is missing"),
        ("\"q\": 2,", "", "`q` is missing"),
        ("[9, 9]", &format!("{:?}", [0; 4097]), "instance:3: this list is longer than the limit of 4096"),
        ("[9, 9]", &format!("[9, {}]", "9".repeat(70_000)), "instance:3: this value is longer than the limit"),
        ("\"basic\"", "\"alg2\", \"t\": 9", "instance:1: t = 9 is not what A allows"),
    ] {
        let message = decode(&INSTANCE.replace(from, to)).err().unwrap_or_else(|| panic!("accepted {to}")).0;
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_word_without_one_verified_answer_fails_with_its_reason() {
    let code = "\"parity_check\": [[1, 2], [2, 0]],\n\"received\": [9, 9]";
    for (replacement, expected) in [
        (r#""parity_check": [[1, 2], [2, 0]], "syndrome": [1, 16]"#, "dimension 0, not r = 1"),
        (r#""parity_check": [[1, 2, 2], [2, 0, 0]], "received": [9, 9, 0]"#, "not unique"),
        (r#""parity_check": [[1, 2], [1, 2]], "syndrome": [9, 18]"#, "no error with this support"),
        (r#""parity_support": [1, 2], "syndrome": [1, 2, 64]"#, "more than rd"),
    ] {
        let Ok(Answer::Failure { reason }) = decode(&INSTANCE.replace(code, replacement)) else {
            panic!("{replacement}")
        };
        assert!(reason.contains(expected), "{reason}");
    }
}

/// Some edits to `text`, each of which replaces a few bytes by a token.
fn mutations(text: &'static str) -> impl Strategy<Value = Vec<u8>> {
    #[rustfmt::skip]
    let tokens = prop::sample::select(&[
        "", "0", "1", "2", "32", "256", "4096", "-1", "1e400", "18446744073709551616", "..", ":", "\"", "\\", "[", "]", "{", "}", ",",
        "=", "\n", "/*", "null", "é", "\0", "case", "\nn = 26", "\nq = 9", "\nestimator = \"stratified\"", "x^", "0x", "#",
    ][..]);
    prop::collection::vec((0..text.len(), 0..4usize, tokens), 1..4).prop_map(move |edits| {
        edits.into_iter().fold(text.as_bytes().to_vec(), |mut bytes, (start, length, token)| {
            bytes.splice(start.min(bytes.len())..(start + length).min(bytes.len()), token.bytes());
            bytes
        })
    })
}

proptest! {
    #![proptest_config(Config { cases: 10_000, rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_spec_panics(
        bytes in prop_oneof![
            mutations(CLEAN),
            mutations(r#"{"m": "30..40:5", "r": 5, "case": [{"d": 5, "c": 1, "expect": "9/10"}]}"#),
            prop::collection::vec(any::<u8>(), 0..40),
        ]
    ) {
        if let Ok(plan) = plan(bytes, &[], Policy::default()) {
            prop_assert!(!plan.jobs.is_empty());
        }
    }

    #[test]
    fn no_instance_panics(bytes in mutations(INSTANCE)) {
        if let Ok(Answer::Success { support, errors, .. }) = decode(&String::from_utf8_lossy(&bytes)) {
            prop_assert_eq!(support.is_empty(), errors[0].iter().all(|entry| entry == "0x0"));
        }
    }
}

/// Whether two lists of integers span the same space.
struct SameSpan([Vec<BigUint>; 2]);

impl FieldTask for SameSpan {
    type Output = bool;

    fn run<F: Field>(self, field: F) -> bool {
        let element = |integer: &BigUint| field.element(integer);
        let [left, right] = self.0.map(|list| Subspace::span(&field, &list.iter().map(element).collect::<Vec<_>>()));
        left == right
    }
}

#[test]
#[ignore = "needs a folder of NAME.json and NAME.answer.json files in LRPC_SIM_INSTANCES"]
fn instances_made_elsewhere_decode_to_their_known_answers() {
    let integer = |text: &str| match text.strip_prefix("0x") {
        Some(hex) => BigUint::parse_bytes(hex.as_bytes(), 16).unwrap(),
        None => text.parse().unwrap(),
    };
    let folder = std::fs::read_dir(std::env::var_os("LRPC_SIM_INSTANCES").unwrap()).unwrap();
    let paths = folder.map(|entry| entry.unwrap().path().display().to_string());
    let stems: Vec<_> = paths.filter_map(|path| Some(path.strip_suffix(".answer.json")?.to_string())).collect();
    assert!(!stems.is_empty());
    for stem in stems {
        let [source, known] =
            ["json", "answer.json"].map(|end| Source::read_instances(Path::new(&format!("{stem}.{end}"))).unwrap());
        let known = json::Json::parse(&known, usize::MAX).unwrap();
        let known = |name: &str| {
            let (_, list) = known.entries()?.find(|(key, _)| key == name)?;
            Some(list.items()?.iter().map(|item| integer(&item.text())).collect::<Vec<_>>())
        };
        let root = InstanceFile::parse(&source).unwrap();
        let given = InstanceFile::read(&root, &[], &[]).unwrap().setting;
        for backend in Backend::available() {
            let Answer::Success { support, errors, .. } = decode_source(&source, backend).unwrap() else {
                panic!("{stem}")
            };
            let integers = |list: Vec<String>| list.iter().map(|text| integer(text)).collect::<Vec<_>>();
            assert!(
                with_field(&given.modulus, backend, SameSpan([integers(support), known("support").unwrap()])),
                "{stem}"
            );
            assert_eq!(errors.into_iter().next().map(integers), known("error"), "{stem}");
        }
    }
}

//! Instance files, as `replay --export` writes them.

use num_bigint::BigUint;

use crate::instance::{Observed, Provenance, UserInstance};
use crate::random::StreamKey;

/// JSON with a line for each key and each row.
pub fn write_instance(instance: &UserInstance) -> String {
    let UserInstance {
        modulus, r, decoder, options, provenance: Provenance { trial, true_support, true_error }, ..
    } = instance;
    let list = |elements: &Vec<BigUint>| {
        format!("[{}]", elements.iter().map(|element| format!("\"{element:#x}\"")).collect::<Vec<_>>().join(", "))
    };
    let matrix = |rows: &Vec<_>| format!("[\n    {}\n  ]", rows.iter().map(list).collect::<Vec<_>>().join(",\n    "));
    let lists = |lists: &Vec<_>| if let [only] = &lists[..] { list(only) } else { matrix(lists) };
    let choices =
        |StreamKey { key, nonce }| format!("\"{}{nonce:016x}\"", key.map(|byte| format!("{byte:02x}")).concat());
    let (observed_key, words) = match &instance.observed {
        Observed::Received(words) => ("received", words),
        Observed::Syndrome(words) => ("syndrome", words),
    };
    let entries = [
        ("point", trial.as_ref().map(|(id, _)| format!("\"{id}\""))),
        ("trial", trial.as_ref().map(|(_, index)| index.to_string())),
        ("q", Some(modulus.q().to_string())),
        ("m", Some(modulus.degree().to_string())),
        ("modulus", Some(format!("\"{modulus}\""))),
        ("r", Some(if r.count() == 1 { r.to_string() } else { format!("\"{r}\"") })),
        ("syndromes", (words.len() > 1).then(|| words.len().to_string())),
        ("decoder", decoder.map(|decoder| format!("\"{decoder}\""))),
        ("t", options.t.map(|t| t.to_string())),
        ("draw", options.draw.map(|draw| format!("\"{draw}\""))),
        ("filter", options.filter.map(|filter| filter.to_string())),
        ("max_steps", options.max_steps.map(|steps| steps.to_string())),
        ("choices", instance.choices.map(choices)),
        ("parity_support", instance.parity_support.as_ref().map(lists)),
        ("parity_check", instance.parity_check.as_ref().map(matrix)),
        (observed_key, Some(lists(words))),
        ("true_support", true_support.as_ref().map(list)),
        ("true_error", true_error.as_ref().map(lists)),
    ];
    let lines: Vec<_> =
        entries.into_iter().filter_map(|(key, value)| Some(format!("  \"{key}\": {}", value?))).collect();
    format!("{{\n{}\n}}\n", lines.join(",\n"))
}

/// The same on one line.
pub fn write_instance_line(instance: &UserInstance) -> String {
    write_instance(instance).lines().map(str::trim_start).chain(["\n"]).collect()
}

//! Instance files: what `decode` reads and `replay --export` writes.

use std::collections::HashMap;

use num_bigint::BigUint;

use super::json::Json;
use super::keys::Draft;
use super::layer::{repeated_key, unknown_key};
use super::{Flag, Key, Source};
use crate::algebra::{Modulus, StreamKey};
use crate::error::{BadInput, excerpt, refuse};
use crate::keyword::normalize;
use crate::number::whole_digits;
use crate::simulation::{Given, Invalid, MAX_N, Observed, check_field};

/// The keys that flags can override.
pub const DECODE_KEYS: [&str; 5] = ["decoder", "t", "draw", "filter", "max_steps"];
const SPEC_KEYS: [&str; 3] = ["q", "m", "r"];
const OWN_KEYS: [&str; 6] = ["modulus", "parity_check", "parity_support", "received", "syndrome", "choices"];

/// An instance, and where its keys stand, for the errors that only decoding can find.
pub struct InstanceFile<'a> {
    pub given: Given,
    fields: Fields<'a>,
}

impl InstanceFile<'_> {
    pub fn locate(&self, invalid: Invalid) -> BadInput {
        self.fields.locate(invalid)
    }
}

pub fn read_instance<'a>(source: &'a Source, flags: &'a [Flag]) -> Result<InstanceFile<'a>, BadInput> {
    let fields = Fields::new(source, flags)?;
    let draft = fields.draft()?;
    let present = |value: Option<usize>, key| value.ok_or_else(|| fields.missing(key));
    let (q, m, r) = (present(draft.q, "q")?, present(draft.m, "m")?, present(draft.r, "r")?);
    check_field(q, m, r).map_err(|invalid| fields.locate(invalid))?;
    let lists = fields.lists()?;

    let modulus = fields.get("modulus").ok_or_else(|| fields.missing("modulus"))?;
    let refuse_modulus = |problem| modulus.error(format!("modulus = \"{}\" {problem}", excerpt(&modulus.text())));
    let modulus = Modulus::parse(&modulus.text(), q, m).map_err(refuse_modulus)?;
    let order = BigUint::from(q).pow(m as u32);
    let elements = |name: &str, list: Json| -> Result<Vec<BigUint>, BadInput> {
        let parse = |(index, item): (usize, Json)| {
            let text = item.text();
            element(&text, &order)
                .map_err(|problem| item.error(format!("{name}[{index}] = {} {problem}", excerpt(&text))))
        };
        items(name, list)?.into_iter().enumerate().map(parse).collect()
    };
    let row = |(index, row): (usize, &Json)| elements(&format!("parity_check[{index}]"), *row);
    let observed = elements(lists.observed_key, lists.observed)?;
    let given = Given {
        modulus,
        r,
        decoder: draft.decoder.expect("`decoder` has a default"),
        options: draft.options,
        choices: fields.get("choices").map(choices).transpose()?,
        parity_check: lists.rows.map(|rows| rows.iter().enumerate().map(row).collect()).transpose()?,
        parity_support: fields.get("parity_support").map(|list| elements("parity_support", list)).transpose()?,
        observed: if lists.observed_key == "received" {
            Observed::Received(observed)
        } else {
            Observed::Syndrome(observed)
        },
    };
    Ok(InstanceFile { given, fields })
}

/// The top-level keys of an instance file.
struct Fields<'a> {
    root: Json<'a>,
    values: HashMap<&'static str, Json<'a>>,
    flags: &'a [Flag],
}

/// The lists of an instance, whose lengths match.
struct Lists<'a> {
    rows: Option<Vec<Json<'a>>>,
    observed_key: &'static str,
    observed: Json<'a>,
}

impl<'a> Fields<'a> {
    fn new(source: &'a Source, flags: &'a [Flag]) -> Result<Self, BadInput> {
        if source.text.trim().is_empty() {
            refuse!("{} is empty; `lrpc-sim replay --export` writes an instance to start from", source.label);
        }
        let root = Json::parse(source, MAX_N)?;
        let entries =
            root.entries().ok_or_else(|| root.error("an instance is a JSON object; write { \"q\": 2, … }"))?;
        let (names, mut values) = ([&SPEC_KEYS[..], &OWN_KEYS, &DECODE_KEYS].concat(), HashMap::new());
        for (name, value) in entries {
            let known = names.iter().find(|known| normalize(known) == normalize(&name));
            if values.insert(*known.ok_or_else(|| value.error(unknown_key(&name, &names)))?, value).is_some() {
                return Err(value.error(repeated_key(&name)));
            }
        }
        Ok(Self { root, values, flags })
    }

    fn get(&self, name: &str) -> Option<Json<'a>> {
        self.values.get(name).copied().filter(|value| !value.is_null())
    }

    fn flag(&self, name: &str) -> Option<&Flag> {
        self.flags.iter().find(|(key, _)| key.name == name)
    }

    fn missing(&self, name: &str) -> BadInput {
        self.root.error(format!("`{name}` is missing; an instance needs q, m, modulus and r"))
    }

    fn locate(&self, Invalid { key, message }: Invalid) -> BadInput {
        match self.flag(key) {
            Some((key, _)) => BadInput(format!("{}: {message}", key.flag())),
            None => self.get(key).unwrap_or(self.root).error(message),
        }
    }

    /// The keys that an instance shares with a spec.
    fn draft(&self) -> Result<Draft, BadInput> {
        let mut draft = Draft::default();
        for key in SPEC_KEYS.into_iter().chain(DECODE_KEYS).filter_map(Key::find) {
            let given =
                self.flag(key.name).map(|(_, text)| text.clone()).or_else(|| self.get(key.name).map(Json::text));
            // A field is never guessed, so q has no default here.
            let default = key.default.filter(|_| key.name != "q").map(String::from);
            let Some(text) = given.or(default) else { continue };
            (key.apply)(&mut draft, &text).map_err(|problem| {
                self.locate(Invalid { key: key.name, message: format!("{} = {} {problem}", key.name, excerpt(&text)) })
            })?;
        }
        Ok(draft)
    }

    fn lists(&self) -> Result<Lists<'a>, BadInput> {
        let (matrix, support) = (self.get("parity_check"), self.get("parity_support"));
        let (observed_key, observed) = match (self.get("received"), self.get("syndrome")) {
            (Some(_), Some(syndrome)) => {
                return Err(syndrome.error("both `received` and `syndrome` are given; remove one"));
            }
            (Some(received), None) if matrix.is_some() => ("received", received),
            (None, Some(syndrome)) if matrix.or(support).is_some() => ("syndrome", syndrome),
            _ => {
                let forms = "`parity_check` with `received` or `syndrome`, or `parity_support` with `syndrome`";
                return Err(self.root.error(format!("the code or the word is missing; give {forms}")));
            }
        };
        let length = items(observed_key, observed)?.len();
        let Some(matrix) = matrix else { return Ok(Lists { rows: None, observed_key, observed }) };

        let rows = items("parity_check", matrix)?;
        let n = items("parity_check[0]", rows[0])?.len();
        let (expected, unit) = if observed_key == "received" { (n, "columns") } else { (rows.len(), "rows") };
        for (index, &row) in rows.iter().enumerate() {
            let found = items(&format!("parity_check[{index}]"), row)?.len();
            if found != n {
                let message =
                    format!("parity_check[{index}] has {found} entries but row 0 has {n}; make the rows equally long");
                return Err(row.error(message));
            }
        }
        if length != expected {
            let message = format!(
                "{observed_key} has {length} entries but parity_check has {expected} {unit}; make the lengths match"
            );
            return Err(observed.error(message));
        }
        Ok(Lists { rows: Some(rows), observed_key, observed })
    }
}

fn items<'a>(name: &str, list: Json<'a>) -> Result<Vec<Json<'a>>, BadInput> {
    let items = list.items().filter(|items| !items.is_empty());
    items.ok_or_else(|| list.error(format!("{name} is not a list with entries; write one such as [1, \"0x2a\"]")))
}

/// A number, or a decimal or `0x` string, below `order`.
fn element(text: &str, order: &BigUint) -> Result<BigUint, &'static str> {
    let text = text.trim();
    if text.starts_with(['[', '{']) {
        return Err("is nested too deeply; write one integer for each element");
    }
    let value = match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(hex) => {
            BigUint::parse_bytes(hex.as_bytes(), 16).ok_or("is not hexadecimal; write digits 0-9 and a-f after 0x")?
        }
        None => BigUint::parse_bytes(whole_digits(text)?.as_bytes(), 10).expect("these are decimal digits"),
    };
    // A program that went through floating point has rounded such a number.
    if value.bits() > 53 && !text.starts_with('0') && text.contains(['e', 'E']) {
        return Err("has lost digits to floating point; write every digit, or a 0x string");
    }
    if value < *order { Ok(value) } else { Err("is out of range; an element is an integer below q^m") }
}

/// 80 hexadecimal digits: the key's bytes, then the nonce.
fn choices(value: Json) -> Result<StreamKey, BadInput> {
    let text = value.text();
    let byte = |index: usize| u8::from_str_radix(text.get(2 * index..2 * index + 2)?, 16).ok();
    let parse = || {
        let key = (0..32).map(byte).collect::<Option<Vec<_>>>()?.try_into().ok()?;
        Some(StreamKey { key, nonce: u64::from_str_radix(text.get(64..)?, 16).ok()? })
    };
    parse().ok_or_else(|| value.error("choices is not what `replay --export` wrote; remove the key"))
}

/// JSON with a line for each key and each row.
pub fn write_instance(given: &Given) -> String {
    let Given { modulus, r, decoder, options, .. } = given;
    let list = |elements: &Vec<BigUint>| {
        format!("[{}]", elements.iter().map(|element| format!("\"{element:#x}\"")).collect::<Vec<_>>().join(", "))
    };
    let matrix = |rows: &Vec<_>| format!("[\n    {}\n  ]", rows.iter().map(list).collect::<Vec<_>>().join(",\n    "));
    let choices =
        |StreamKey { key, nonce }| format!("\"{}{nonce:016x}\"", key.map(|byte| format!("{byte:02x}")).concat());
    let entries = [
        ("q", Some(modulus.q().to_string())),
        ("m", Some(modulus.degree().to_string())),
        ("modulus", Some(format!("\"{modulus}\""))),
        ("r", Some(r.to_string())),
        ("decoder", Some(format!("\"{decoder}\""))),
        ("t", options.t.map(|t| t.to_string())),
        ("draw", options.draw.map(|draw| format!("\"{draw}\""))),
        ("filter", options.filter.map(|filter| filter.to_string())),
        ("max_steps", options.max_steps.map(|steps| steps.to_string())),
        ("choices", given.choices.map(choices)),
        ("parity_support", given.parity_support.as_ref().map(list)),
        ("parity_check", given.parity_check.as_ref().map(matrix)),
        match &given.observed {
            Observed::Received(word) => ("received", Some(list(word))),
            Observed::Syndrome(syndrome) => ("syndrome", Some(list(syndrome))),
        },
    ];
    let lines: Vec<_> =
        entries.into_iter().filter_map(|(key, value)| Some(format!("  \"{key}\": {}", value?))).collect();
    format!("{{\n{}\n}}\n", lines.join(",\n"))
}

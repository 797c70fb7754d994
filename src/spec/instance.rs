//! Instance files, as `decode` reads them.

use std::collections::HashMap;

use num_bigint::BigUint;

use super::json::Json;
use super::layer::{repeated_key, unknown_key};
use super::{Draft, Flag, Key, Source};
use crate::error::{BadInput, excerpt, refuse};
use crate::experiment::{Invalid, MAX_N, Request, check_field};
use crate::instance::{Observed, Provenance, UserInstance};
use crate::keyword::normalize;
use crate::notation::{ElementReader, read_modulus};
use crate::number::parse_whole;
use crate::random::StreamKey;

/// The keys that flags can override.
pub const DECODE_KEYS: [&str; 6] = ["r", "decoder", "t", "draw", "filter", "max_steps"];
const SPEC_KEYS: [&str; 3] = ["q", "m", "syndromes"];
const OWN_KEYS: [&str; 6] = ["modulus", "parity_check", "parity_support", "received", "syndrome", "choices"];
const PROVENANCE_KEYS: [&str; 4] = ["point", "trial", "true_support", "true_error"];

/// An instance, and where its keys stand, for the errors that only decoding can find.
pub struct InstanceFile<'a> {
    pub instance: UserInstance,
    fields: Fields<'a>,
}

impl<'a> InstanceFile<'a> {
    /// Its `decoder` may be one of `externals`.
    pub fn read(source: &'a Source, flags: &'a [Flag], externals: &'static [&'static str]) -> Result<Self, BadInput> {
        let fields = Fields::new(source, flags)?;
        let request = fields.request(externals)?;
        let q = request.q.ok_or_else(|| fields.missing("q"))?;
        let (m, r) = (request.m.ok_or_else(|| fields.missing("m"))?, request.r.ok_or_else(|| fields.missing("r"))?);
        check_field(q, m, r).map_err(|invalid| fields.locate(invalid))?;
        let observed_key = fields.observed_key()?;

        let modulus = fields.get("modulus").ok_or_else(|| fields.missing("modulus"))?;
        let refuse_modulus = |problem| modulus.error(format!("modulus = \"{}\" {problem}", excerpt(&modulus.text())));
        let modulus = read_modulus(&modulus.text(), q, m).map_err(refuse_modulus)?;
        let (mut reader, words) = (ElementReader::new(&modulus), request.syndromes.unwrap_or(1));
        let mut lists =
            |key, count| fields.get(key).map(|value| read_lists(&mut reader, key, value, count)).transpose();
        let (parity_check, parity_support) = (lists("parity_check", None)?, lists("parity_support", Some(r.count()))?);
        let observed = lists(observed_key, Some(words))?.expect("`observed_key` found it");
        let provenance = Provenance {
            trial: fields
                .get("point")
                .zip(fields.get("trial"))
                .and_then(|(id, index)| Some((id.text(), parse_whole(&index.text()).ok()?))),
            true_support: lists("true_support", Some(1))?.map(|lists| lists.concat()),
            true_error: lists("true_error", Some(words))?,
        };
        if let Some(rows) = &parity_check {
            check_lengths(rows, r.count(), observed_key, &observed).map_err(|invalid| fields.locate(invalid))?;
        }
        let instance = UserInstance {
            r,
            decoder: request.decoder,
            options: request.options(),
            choices: fields.get("choices").map(choices).transpose()?,
            parity_check,
            parity_support,
            observed: if observed_key == "received" {
                Observed::Received(observed)
            } else {
                Observed::Syndrome(observed)
            },
            provenance,
            modulus,
        };
        Ok(Self { instance, fields })
    }

    pub fn locate(&self, invalid: Invalid) -> BadInput {
        self.fields.locate(invalid)
    }
}

/// The top-level keys of an instance file.
struct Fields<'a> {
    root: Json<'a>,
    values: HashMap<&'static str, Json<'a>>,
    flags: &'a [Flag],
}

impl<'a> Fields<'a> {
    fn new(source: &'a Source, flags: &'a [Flag]) -> Result<Self, BadInput> {
        if source.text.trim().is_empty() {
            refuse!("{} is empty; `lrpc-sim replay --export` writes an instance to start from", source.label);
        }
        let root = Json::parse(source, MAX_N)?;
        let entries =
            root.entries().ok_or_else(|| root.error("an instance is a JSON object; write { \"q\": 2, … }"))?;
        let (names, mut values) =
            ([&SPEC_KEYS[..], &OWN_KEYS, &DECODE_KEYS, &PROVENANCE_KEYS].concat(), HashMap::new());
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

    /// The keys that an instance shares with a spec. A field is never guessed, so they have no defaults here.
    fn request(&self, externals: &'static [&'static str]) -> Result<Request, BadInput> {
        let mut draft = Draft { request: Request { externals, ..Request::default() }, ..Draft::default() };
        for key in SPEC_KEYS.into_iter().chain(DECODE_KEYS).filter_map(Key::find) {
            let given =
                self.flag(key.name).map(|(_, text)| text.clone()).or_else(|| self.get(key.name).map(Json::text));
            let Some(text) = given else { continue };
            key.set(&mut draft, &text).map_err(|problem| {
                self.locate(Invalid { key: key.name, message: format!("{} = {} {problem}", key.name, excerpt(&text)) })
            })?;
        }
        Ok(draft.request)
    }

    fn observed_key(&self) -> Result<&'static str, BadInput> {
        let (matrix, support) = (self.get("parity_check"), self.get("parity_support"));
        match (self.get("received"), self.get("syndrome")) {
            (Some(_), Some(syndrome)) => Err(syndrome.error("both `received` and `syndrome` are given; remove one")),
            (Some(_), None) if matrix.is_some() => Ok("received"),
            (None, Some(_)) if matrix.or(support).is_some() => Ok("syndrome"),
            _ => {
                let forms = "`parity_check` with `received` or `syndrome`, or `parity_support` with `syndrome`";
                Err(self.root.error(format!("the code or the word is missing; give {forms}")))
            }
        }
    }
}

/// `count` lists of elements, or a matrix with any number of rows. One list alone is not nested.
fn read_lists(
    reader: &mut ElementReader,
    key: &str,
    value: Json,
    count: Option<usize>,
) -> Result<Vec<Vec<BigUint>>, BadInput> {
    let mut read_list = |name: &str, list: Json| {
        let read = |(index, item): (usize, Json)| {
            let text = item.text();
            reader.read(&text).map_err(|problem| item.error(format!("{name}[{index}] = {} {problem}", excerpt(&text))))
        };
        items(name, list)?.into_iter().enumerate().map(read).collect::<Result<Vec<_>, _>>()
    };
    if count == Some(1) {
        return Ok(vec![read_list(key, value)?]);
    }
    let (lists, mut read) = (items(key, value)?, Vec::<Vec<_>>::new());
    if let Some(count) = count.filter(|&count| count != lists.len()) {
        return Err(
            value.error(format!("{key} has {} entries; give {count} lists, one for each word or block", lists.len()))
        );
    }
    for (index, list) in lists.into_iter().enumerate() {
        read.push(read_list(&format!("{key}[{index}]"), list)?);
        let (found, n) = (read[index].len(), read[0].len());
        if found != n && key != "parity_support" {
            return Err(
                list.error(format!("{key}[{index}] has {found} entries but row 0 has {n}; make the rows equally long"))
            );
        }
    }
    Ok(read)
}

fn items<'a>(name: &str, list: Json<'a>) -> Result<Vec<Json<'a>>, BadInput> {
    let items = list.items().filter(|items| !items.is_empty());
    items.ok_or_else(|| list.error(format!("{name} is not a list with entries; write one such as [1, \"0x2a\"]")))
}

fn check_lengths(
    rows: &[Vec<BigUint>],
    blocks: usize,
    key: &'static str,
    words: &[Vec<BigUint>],
) -> Result<(), Invalid> {
    let (n, length) = (rows[0].len(), words[0].len());
    let (expected, unit) = if key == "received" { (n, "columns") } else { (rows.len(), "rows") };
    if length != expected {
        let message =
            format!("{key} has {length} entries but parity_check has {expected} {unit}; make the lengths match");
        Err(Invalid { key, message })
    } else if !n.is_multiple_of(blocks) {
        Err(Invalid {
            key: "r",
            message: format!("r has {blocks} blocks, which do not divide the {n} columns of parity_check"),
        })
    } else {
        Ok(())
    }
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

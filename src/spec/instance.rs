//! Instance files, as `decode` reads them.

use std::fmt;

use anyhow::Result;

use super::json::Json;
use super::layer::{repeated_key, unknown_key};
use super::{Draft, Flag, Key, Source};
use crate::algebra::{Field, FieldTask, Modulus, max_degree, with_field};
use crate::code::ParityCheck;
use crate::error::{BadInput, excerpt, refuse};
use crate::experiment::{Invalid, MAX_N, Request, check_field};
use crate::instance::{Answer, Observed, Setting, UserInstance};
use crate::keyword::normalize;
use crate::notation::{ElementReader, read_modulus};
use crate::program::SharedProcesses;
use crate::random::StreamKey;
use crate::system::Backend;

/// The keys that flags can override.
pub const DECODE_KEYS: [&str; 6] = ["r", "decoder", "t", "draw", "filter", "max_steps"];
const SPEC_KEYS: [&str; 3] = ["q", "m", "syndromes"];
const OWN_KEYS: [&str; 8] =
    ["modulus", "parity_check", "polynomials", "ideal_modulus", "parity_support", "received", "syndrome", "choices"];
const PROVENANCE_KEYS: [&str; 5] = ["point", "trial", "stratum", "true_support", "true_error"];

/// An instance whose elements are still text, since only its setting tells their field.
pub struct InstanceFile<'a> {
    pub setting: Setting,
    words: usize,
    fields: Fields<'a>,
}

pub struct Decoded {
    pub answer: Answer,
    /// What the notation left open, and how it was taken.
    pub assumption: Option<String>,
}

impl<'a> InstanceFile<'a> {
    pub fn parse(source: &'a Source) -> Result<Json<'a>, BadInput> {
        if source.text.trim().is_empty() {
            refuse!("{} is empty; `lrpc-sim replay --export` writes an instance to start from", source.label);
        }
        Json::parse(source, MAX_N)
    }

    /// Reads an instance, whose `decoder` may be one of `externals`.
    pub fn read(root: &'a Json<'a>, flags: &'a [Flag], externals: &'static [&'static str]) -> Result<Self, BadInput> {
        let fields = Fields::new(root, flags)?;
        let request = fields.request(externals)?;
        let q = request.q.ok_or_else(|| fields.missing("q"))?;
        let m = request.m.ok_or_else(|| fields.missing("m"))?;
        let r = request.r.ok_or_else(|| fields.missing("r"))?;
        check_field(q, m, r).map_err(|invalid| fields.locate(invalid))?;
        let choices = |value: &Json| {
            StreamKey::parse(&value.text())
                .ok_or_else(|| value.error("choices is not what `replay --export` wrote; remove the key"))
        };
        let setting = Setting {
            modulus: fields.modulus("modulus", q, m)?.ok_or_else(|| fields.missing("modulus"))?,
            r,
            decoder: request.decoder,
            options: request.options(),
            choices: fields.get("choices").map(choices).transpose()?,
        };
        Ok(Self { setting, words: request.syndromes.unwrap_or(1), fields })
    }

    pub fn is_test_vector(&self) -> bool {
        self.fields.get("point").and(self.fields.get("trial")).is_some()
    }

    /// Decodes the instance. An error is a `BadInput`, or that of an external program.
    pub fn decode(&self, backend: Backend, processes: &SharedProcesses) -> Result<Decoded> {
        with_field(&self.setting.modulus, backend, (self, processes))
    }

    fn read_elements<F: Field>(
        &self,
        field: &F,
        reader: &mut ElementReader<F>,
    ) -> Result<UserInstance<F::Element>, BadInput> {
        let fields = &self.fields;
        let blocks = self.setting.r.count();
        let observed_key = fields.observed_key()?;
        let mut lists = |key, count| fields.get(key).map(|value| read_lists(reader, key, value, count)).transpose();
        let parity_check = match lists("polynomials", None)? {
            Some(polynomials) => Some(fields.ideal_code(field, polynomials)?),
            None => lists("parity_check", None)?.map(ParityCheck::new),
        };
        let parity_support = lists("parity_support", Some(blocks))?;
        let words = lists(observed_key, Some(self.words))?.expect("`observed_key` found it");
        if let Some(matrix) = &parity_check {
            check_lengths(&matrix.rows, blocks, observed_key, &words).map_err(|invalid| fields.locate(invalid))?;
        }
        Ok(UserInstance {
            setting: self.setting.clone(),
            parity_check,
            parity_support,
            observed: if observed_key == "received" { Observed::Received(words) } else { Observed::Syndrome(words) },
            true_support: lists("true_support", Some(1))?.map(|lists| lists.concat()),
            true_error: lists("true_error", Some(self.words))?,
        })
    }
}

impl FieldTask for (&InstanceFile<'_>, &SharedProcesses) {
    type Output = Result<Decoded>;

    fn run<F: Field>(self, field: F) -> Self::Output {
        let (file, processes) = self;
        let mut reader = ElementReader::new(&field, &file.setting.modulus, file.fields.root.spelling);
        let instance = file.read_elements(&field, &mut reader)?;
        let mut answer = instance.decode(&field, processes).map_err(|error| match error.downcast::<Invalid>() {
            Ok(invalid) => file.fields.locate(invalid).into(),
            Err(other) => other.context(file.fields.root.place()),
        })?;
        if let (Answer::Failure { reason }, Some(assumption)) = (&mut answer, reader.variable_assumption()) {
            *reason += &format!(". Also, {assumption}");
        }
        Ok(Decoded { answer, assumption: reader.gap_assumption() })
    }
}

/// The top-level keys of an instance file.
struct Fields<'a> {
    root: &'a Json<'a>,
    values: Vec<(&'static str, &'a Json<'a>)>,
    flags: &'a [Flag],
}

impl<'a> Fields<'a> {
    fn new(root: &'a Json<'a>, flags: &'a [Flag]) -> Result<Self, BadInput> {
        let entries =
            root.entries().ok_or_else(|| root.error("an instance is a JSON object; write { \"q\": 2, … }"))?;
        let names = [&SPEC_KEYS[..], &OWN_KEYS, &DECODE_KEYS, &PROVENANCE_KEYS].concat();
        let mut values = Vec::new();
        for (name, value) in entries {
            let exactly = names.iter().find(|known| **known == name);
            let known = exactly.or_else(|| names.iter().find(|known| normalize(known) == normalize(&name)));
            let known = *known.ok_or_else(|| value.error(unknown_key(&name, &names)))?;
            if values.iter().any(|(earlier, _)| *earlier == known) {
                return Err(value.error(repeated_key(&name)));
            }
            values.push((known, value));
        }
        Ok(Self { root, values, flags })
    }

    fn get(&self, name: &str) -> Option<&'a Json<'a>> {
        self.values.iter().find(|(key, value)| *key == name && !value.is_null()).map(|(_, value)| *value)
    }

    fn modulus(&self, key: &str, q: usize, degree: usize) -> Result<Option<Modulus>, BadInput> {
        let Some(value) = self.get(key) else { return Ok(None) };
        let text = value.text();
        let modulus = read_modulus(&text, q, degree)
            .map_err(|problem| value.error(format!("{key} = \"{}\" {problem}", excerpt(&text))))?;
        Ok(Some(modulus.clone()))
    }

    fn ideal_code<F: Field>(
        &self,
        field: &F,
        polynomials: Vec<Vec<F::Element>>,
    ) -> Result<ParityCheck<F::Element>, BadInput> {
        let refuse = |message: String| Err(self.locate(Invalid { key: "polynomials", message }));
        let w = polynomials[0].len();
        let most = max_degree(field.q());
        if self.get("parity_check").is_some() {
            return refuse("both `polynomials` and `parity_check` are given; remove one".into());
        } else if w > most || w * polynomials.len() > MAX_N {
            return refuse(format!(
                "polynomials is too large; give at most {most} coefficients each, and {MAX_N} in all"
            ));
        }
        match self.modulus("ideal_modulus", field.q(), w)? {
            Some(modulus) => Ok(ParityCheck::ideal(field, polynomials, modulus)),
            None => refuse(format!(
                "`ideal_modulus` is missing; give the polynomial of degree {w} that `polynomials` are taken modulo"
            )),
        }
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
                self.flag(key.name).map(|(_, text)| text.clone()).or_else(|| Some(self.get(key.name)?.text().into()));
            let Some(text) = given else { continue };
            key.set(&mut draft, &text).map_err(|problem| {
                self.locate(Invalid { key: key.name, message: format!("{} = {} {problem}", key.name, excerpt(&text)) })
            })?;
        }
        Ok(draft.request)
    }

    fn observed_key(&self) -> Result<&'static str, BadInput> {
        let matrix = self.get("parity_check").or(self.get("polynomials"));
        let support = self.get("parity_support");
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

/// Reads `count` lists of elements, or a matrix with any number of rows. A single list is not nested.
fn read_lists<F: Field>(
    reader: &mut ElementReader<F>,
    key: &str,
    value: &Json,
    count: Option<usize>,
) -> Result<Vec<Vec<F::Element>>, BadInput> {
    let mut read_list = |name: fmt::Arguments, list: &Json| {
        let read = |(index, item): (usize, &Json)| {
            let text = item.text();
            reader.read(&text).map_err(|problem| item.error(format!("{name}[{index}] = {} {problem}", excerpt(&text))))
        };
        items(name, list)?.iter().enumerate().map(read).collect::<Result<Vec<_>, _>>()
    };
    if count == Some(1) {
        return Ok(vec![read_list(format_args!("{key}"), value)?]);
    }
    let lists = items(key, value)?;
    let mut read = Vec::<Vec<_>>::new();
    if let Some(count) = count.filter(|&count| count != lists.len()) {
        return Err(
            value.error(format!("{key} has {} entries; give {count} lists, one for each word or block", lists.len()))
        );
    }
    for (index, list) in lists.iter().enumerate() {
        read.push(read_list(format_args!("{key}[{index}]"), list)?);
        let found = read[index].len();
        let n = read[0].len();
        if found != n && key != "parity_support" {
            return Err(
                list.error(format!("{key}[{index}] has {found} entries but row 0 has {n}; make the rows equally long"))
            );
        }
    }
    Ok(read)
}

fn items<'a>(name: impl fmt::Display, list: &'a Json<'a>) -> Result<&'a [Json<'a>], BadInput> {
    let items = list.items().filter(|items| !items.is_empty());
    items.ok_or_else(|| list.error(format!("{name} is not a list with entries; write one such as [1, \"0x2a\"]")))
}

fn check_lengths<E>(rows: &[Vec<E>], blocks: usize, key: &'static str, words: &[Vec<E>]) -> Result<(), Invalid> {
    let n = rows[0].len();
    let length = words[0].len();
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

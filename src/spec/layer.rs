//! The keys that one place sets: the top of a spec, a case, or the flags.

use primal_check::miller_rabin;

use super::document::{Content, Node};
use super::{Draft, KEYS, Key, MAX_POINTS, Source, advice_by_meaning};
use crate::error::{BadInput, excerpt};
use crate::keyword::{advice, normalize};
use crate::notation::split_list;
use crate::number::parse_whole;

/// A key and its value, from the command line.
pub type Flag = (&'static Key, String);

/// The values that one key takes, each already checked by itself.
#[derive(Default)]
pub struct Values {
    items: Vec<Item>,
    /// Where the key stands in the spec, or `None` for a flag.
    pub offset: Option<usize>,
}

enum Item {
    /// The key is left out.
    Unset,
    Text(String),
    Primes(Vec<u64>),
    Range {
        first: u64,
        step: u64,
        count: u64,
    },
}

impl Values {
    fn parse(key: &Key, texts: &[&str], offset: Option<usize>, defaults: &Draft) -> Result<Self, String> {
        let name = key.name;
        if texts.is_empty() {
            return Err(format!("{name} has an empty list; give it a value, or leave it out"));
        }
        if texts.len() > 1 && !key.sweeps() {
            return Err(format!(
                "{name} = [{}] cannot be swept; give one value, or one for each case",
                excerpt(&texts.join(", "))
            ));
        }
        if key.takes_ranges() && texts.iter().any(|text| is_foreign_range(text)) {
            let text = excerpt(&texts.join(","));
            return Err(format!(
                "{name} = \"{text}\" is not a range here; write 30..50, which includes 50, or 30..50:2 with a step"
            ));
        }
        let parse = |text: &&str| {
            Item::parse(key, text, defaults).map_err(|problem| format!("{name} = {} {problem}", quoted(text)))
        };
        Ok(Self { items: texts.iter().map(parse).collect::<Result<_, _>>()?, offset })
    }

    pub fn count(&self) -> u64 {
        self.items.iter().map(Item::count).sum()
    }

    /// Whether any value sets the key, and does not leave it out.
    pub fn sets_any(&self) -> bool {
        self.items.iter().any(|item| !matches!(item, Item::Unset))
    }

    /// Each value in turn, with `None` for one that leaves the key out.
    pub fn iter(&self) -> impl Iterator<Item = Option<String>> {
        self.items.iter().flat_map(|item| (0..item.count()).map(|index| item.get(index)))
    }

    /// The value that `iter` gives after so many others.
    pub fn get(&self, mut earlier: u64) -> Option<String> {
        for item in &self.items {
            match earlier.checked_sub(item.count()) {
                Some(rest) => earlier = rest,
                None => return item.get(earlier),
            }
        }
        None
    }
}

impl Item {
    fn count(&self) -> u64 {
        match self {
            Self::Unset | Self::Text(_) => 1,
            Self::Primes(primes) => primes.len() as u64,
            Self::Range { count, .. } => *count,
        }
    }

    fn get(&self, index: u64) -> Option<String> {
        match self {
            Self::Unset => None,
            Self::Text(text) => Some(text.clone()),
            Self::Primes(primes) => Some(primes[index as usize].to_string()),
            Self::Range { first, step, .. } => Some((first + index * step).to_string()),
        }
    }

    fn parse(key: &Key, text: &str, defaults: &Draft) -> Result<Self, String> {
        let check = |text: &str| key.set(&mut defaults.clone(), text);
        if key.default.is_none() && matches!(normalize(text).as_str(), "none" | "null") {
            return Ok(Self::Unset);
        }
        let Some((first, rest)) = text.split_once("..").filter(|_| key.takes_ranges()) else {
            return check(text).map(|()| Self::Text(text.into()));
        };
        let (last, step) = rest.split_once(':').unwrap_or((rest, "1"));
        let is_prime_step = matches!(normalize(step).as_str(), "prime" | "primes");
        let parts =
            [first, last.trim_start().trim_start_matches('='), if is_prime_step { "1" } else { step }].map(parse_whole);
        let [Ok(first), Ok(last), Ok(step @ 1..)] = parts else {
            return Err("is not a range; write 36..44, or 36..60:4 or 36..60:prime with a step".into());
        };
        let Some(steps) = last.checked_sub(first).map(|span| span / step) else {
            return Err(format!("runs backwards; write {last}..{first}"));
        };
        let too_many = || format!("has more values than the limit of {MAX_POINTS} points; narrow it, or add a step");
        if is_prime_step {
            let primes: Vec<_> =
                (first..=last).filter(|&number| miller_rabin(number)).take(MAX_POINTS as usize + 1).collect();
            let ends = primes.first().zip(primes.last()).ok_or("holds no prime; widen it")?;
            [ends.0, ends.1].iter().try_for_each(|end| check(&end.to_string()))?;
            return if primes.len() as u64 > MAX_POINTS { Err(too_many()) } else { Ok(Self::Primes(primes)) };
        } else if steps >= MAX_POINTS {
            return Err(too_many());
        }
        [first, first + steps * step].iter().try_for_each(|end| check(&end.to_string()))?;
        Ok(Self::Range { first, step, count: steps + 1 })
    }
}

/// A list in another language's brackets or spaces, as a flag takes it.
fn as_flag_list(key: &Key, text: &str, defaults: &Draft) -> Option<String> {
    let inside = text.trim().trim_start_matches("c(").trim_matches(['[', ']', '(', ')', '{', '}']);
    let items: Vec<_> = inside
        .split([',', ';', ' '])
        .map(|item| item.trim_matches(['"', '\'']))
        .filter(|item| !item.is_empty())
        .collect();
    let are_values = !items.is_empty() && items.iter().all(|item| Item::parse(key, item, defaults).is_ok());
    (key.sweeps() && key.name != "modulus" && are_values).then(|| items.join(","))
}

/// Whether the text is a range such as `30-50`, `30:2:50` or `range(30,50)`, whose end and step differ from one
/// language to the next.
fn is_foreign_range(text: &str) -> bool {
    let is_split_by = |marks: &[&str]| {
        marks.iter().any(|mark| text.contains(mark) && text.split(mark).all(|end| parse_whole(end).is_ok()))
    };
    is_split_by(&["-", "–", ":", " to ", "…"])
        || ["range(", "seq(", "[", "{"].iter().any(|start| text.trim().starts_with(start))
}

/// A notice, if the commas of a list may have been meant to mark thousands.
fn doubt_about_commas(key: &Key, text: &str) -> Option<String> {
    let (first, groups) = text.split_once(',').filter(|_| key.takes_ranges())?;
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let looks_grouped =
        first.len() <= 3 && is_digits(first) && groups.split(',').all(|group| group.len() == 3 && is_digits(group));
    // A list such as -m 64,128 is no number that its key could take.
    let joined = text.replace(',', "");
    let could_be_meant = key.set(&mut Draft::default(), &joined).is_ok();
    (looks_grouped && could_be_meant).then(|| {
        format!(
            "{} {text} is a list of {} values, each a point; for one value, write {joined}",
            key.flag(),
            text.split(',').count()
        )
    })
}

fn quoted(text: &str) -> String {
    if text.parse::<f64>().is_ok() { excerpt(text) } else { format!("\"{}\"", excerpt(text)) }
}

#[derive(Default)]
pub struct Layer {
    values: Vec<(&'static str, Values)>,
    /// Where the layer starts in the spec.
    pub offset: usize,
    /// Notices about values that were read in one way and may have been meant in another.
    pub notices: Vec<String>,
}

impl Layer {
    pub fn from_flags(flags: &[Flag], defaults: &Draft) -> Result<Self, BadInput> {
        let parse = |(key, text): &Flag| {
            let texts = if key.sweeps() { split_list(text) } else { vec![text.as_str()] };
            let values = Values::parse(key, &texts, None, defaults);
            values.map(|values| (key.name, values)).map_err(|message| match as_flag_list(key, text, defaults) {
                Some(list) => BadInput(format!(
                    "{}: a list has commas and nothing else; write {} {list}",
                    key.flag(),
                    key.shortest_flag()
                )),
                None => BadInput(format!("{}: {message}", key.flag())),
            })
        };
        let notices = flags.iter().filter_map(|(key, text)| doubt_about_commas(key, text)).collect();
        Ok(Self { values: flags.iter().map(parse).collect::<Result<_, _>>()?, offset: 0, notices })
    }

    /// The top-level keys of a spec, and its cases. A spec without `case` has one that sets nothing.
    pub fn from_spec(source: &Source, spec: &Node, defaults: &Draft) -> Result<(Self, Vec<Self>), BadInput> {
        let (top, cases) = Self::from_table(source, spec, defaults)?;
        let tables = match cases {
            None => return Ok((top, vec![Self::default()])),
            Some(Node { content: Content::List(tables), .. }) if !tables.is_empty() => &tables[..],
            Some(table) => std::slice::from_ref(table),
        };
        let parse = |table: &Node| match Self::from_table(source, table, defaults)? {
            (_, Some(inner)) => Err(source.error(inner.offset, "a case has its own `case`; list them all at the top")),
            (case, None) if case.get("name").is_some() => {
                Err(source.error(table.offset, "a case has a `name`; move it to the top"))
            }
            (case, None) => Ok(case),
        };
        Ok((top, tables.iter().map(parse).collect::<Result<_, _>>()?))
    }

    fn from_table<'a>(
        source: &Source,
        table: &'a Node,
        defaults: &Draft,
    ) -> Result<(Self, Option<&'a Node>), BadInput> {
        let Content::Table(entries) = &table.content else {
            let message =
                "a spec, and each entry of its `case`, is a table of keys; write one such as { m = 40, r = 5 }";
            return Err(source.error(table.offset, message));
        };
        let mut layer = Self { offset: table.offset, ..Self::default() };
        let mut cases = None;
        for (name, node) in entries {
            let is_repeated = match Key::find(name) {
                Some(key) if layer.get(key.name).is_some() => true,
                Some(key) => {
                    layer.values.push((key.name, values_of(source, key, node, defaults)?));
                    layer.notices.extend(doubt_about_capital(name).map(|doubt| source.error(node.offset, doubt).0));
                    false
                }
                None if normalize(name) == "case" => cases.replace(node).is_some(),
                None => {
                    let names: Vec<_> = KEYS.iter().map(|key| key.name).chain(["case"]).collect();
                    return Err(source.error(node.offset, unknown_key(name, &names)));
                }
            };
            if is_repeated {
                return Err(source.error(node.offset, repeated_key(name)));
            }
        }
        Ok((layer, cases))
    }

    pub fn get(&self, name: &str) -> Option<&Values> {
        self.values.iter().find(|(key, _)| *key == name).map(|(_, values)| values)
    }
}

fn values_of(source: &Source, key: &Key, node: &Node, defaults: &Draft) -> Result<Values, BadInput> {
    let items = if let Content::List(items) = &node.content { &items[..] } else { std::slice::from_ref(node) };
    let texts = items.iter().map(|item| match &item.content {
        Content::Scalar(text) => Ok(text.as_str()),
        _ => {
            Err(source.error(item.offset, format!("{} is nested; give it a value or a flat list of values", key.name)))
        }
    });
    let texts: Vec<_> = texts.collect::<Result<_, _>>()?;
    Values::parse(key, &texts, Some(node.offset), defaults).map_err(|message| source.error(node.offset, message))
}

/// A notice about a capital key. Letter case makes no difference here, but for these letters it does in many papers.
fn doubt_about_capital(name: &str) -> Option<&'static str> {
    match name {
        "N" => Some("`N` is read as n, the code length; for the number of runs, write `trials`"),
        "T" => Some("`T` is read as t, the decoder's option; for the number of runs, write `trials`"),
        _ => None,
    }
}

pub fn unknown_key(name: &str, valid: &[&str]) -> String {
    let advice = match normalize(name).as_str() {
        "external" | "externals" | "command" => "no file can name a program; give it as --external NAME=COMMAND".into(),
        _ => advice_by_meaning(name).map_or_else(|| advice(name, valid), String::from),
    };
    format!("the key `{}` is unknown; {advice}", excerpt(name))
}

pub fn repeated_key(name: &str) -> String {
    format!("`{}` is given twice (letter case, and - for _, make no difference); remove one", excerpt(name))
}

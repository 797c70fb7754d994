//! The keys that one place sets: the top of a spec, a case, or the flags.

use super::document::{Content, Node};
use super::keys::{Draft, Role};
use super::{KEYS, Key, MAX_POINTS, Source};
use crate::error::{BadInput, excerpt};
use crate::keyword::{advice, normalize};
use crate::number::parse_whole;

/// A key and its value, from the command line.
pub type Flag = (&'static Key, String);

/// The values that one key takes, each already checked by itself.
#[derive(Default)]
pub struct Values {
    items: Vec<Item>,
    /// Where it stands in the spec, or `None` for a flag.
    pub offset: Option<usize>,
}

enum Item {
    /// The key is left out.
    Unset,
    Text(String),
    Range {
        first: u64,
        step: u64,
        count: u64,
    },
}

impl Values {
    fn parse(key: &Key, texts: &[&str], offset: Option<usize>) -> Result<Self, String> {
        let name = key.name;
        if texts.is_empty() {
            return Err(format!("{name} has an empty list; give it a value, or leave it out"));
        }
        if texts.len() > 1 && key.role == Role::Single {
            return Err(format!(
                "{name} = [{}] cannot be swept; give one value, or one for each case",
                excerpt(&texts.join(", "))
            ));
        }
        let parse =
            |text: &&str| Item::parse(key, text).map_err(|problem| format!("{name} = {} {problem}", quoted(text)));
        Ok(Self { items: texts.iter().map(parse).collect::<Result<_, _>>()?, offset })
    }

    pub fn count(&self) -> u64 {
        self.items.iter().map(|item| if let Item::Range { count, .. } = item { *count } else { 1 }).sum()
    }

    /// Each value in turn, with `None` for one that leaves the key out.
    pub fn iter(&self) -> impl Iterator<Item = Option<String>> {
        self.items.iter().flat_map(|item| -> Box<dyn Iterator<Item = _>> {
            match *item {
                Item::Unset => Box::new([None].into_iter()),
                Item::Text(ref text) => Box::new([Some(text.clone())].into_iter()),
                Item::Range { first, step, count } => {
                    Box::new((0..count).map(move |i| Some((first + i * step).to_string())))
                }
            }
        })
    }
}

impl Item {
    fn parse(key: &Key, text: &str) -> Result<Self, String> {
        let check = |text: &str| (key.apply)(&mut Draft::default(), text);
        if key.default.is_none() && matches!(normalize(text).as_str(), "none" | "null") {
            return Ok(Self::Unset);
        }
        let Some((first, rest)) = text.split_once("..").filter(|_| matches!(key.role, Role::Number | Role::Seed))
        else {
            return check(text).map(|()| Self::Text(text.into()));
        };
        let (last, step) = rest.split_once(':').unwrap_or((rest, "1"));
        let parts = [first, last.trim_start().trim_start_matches('='), step].map(parse_whole);
        let [Ok(first), Ok(last), Ok(step @ 1..)] = parts else {
            return Err("is not a range; write 36..44, or 36..60:4 with a step".into());
        };
        let Some(steps) = last.checked_sub(first).map(|span| span / step) else {
            return Err(format!("runs backwards; write {last}..{first}"));
        };
        if steps >= MAX_POINTS {
            return Err(format!("has more values than the limit of {MAX_POINTS} points; narrow it, or add a step"));
        }
        [first, first + steps * step].iter().try_for_each(|end| check(&end.to_string()))?;
        Ok(Self::Range { first, step, count: steps + 1 })
    }
}

fn quoted(text: &str) -> String {
    if text.parse::<f64>().is_ok() { excerpt(text) } else { format!("\"{}\"", excerpt(text)) }
}

#[derive(Default)]
pub struct Layer {
    values: Vec<(&'static str, Values)>,
    /// Where it starts in the spec.
    pub offset: usize,
}

impl Layer {
    pub fn from_flags(flags: &[Flag]) -> Result<Self, BadInput> {
        let parse = |(key, text): &Flag| {
            let texts = if key.role == Role::Single { vec![text.as_str()] } else { text.split(',').collect() };
            let values = Values::parse(key, &texts, None);
            values.map(|values| (key.name, values)).map_err(|message| BadInput(format!("{}: {message}", key.flag())))
        };
        Ok(Self { values: flags.iter().map(parse).collect::<Result<_, _>>()?, offset: 0 })
    }

    /// The top-level keys of a spec, and its cases. A spec without `case` has one that sets nothing.
    pub fn from_spec(source: &Source, spec: &Node) -> Result<(Self, Vec<Self>), BadInput> {
        let (top, cases) = Self::from_table(source, spec)?;
        let tables = match cases {
            None => return Ok((top, vec![Self::default()])),
            Some(Node { content: Content::List(tables), .. }) if !tables.is_empty() => &tables[..],
            Some(table) => std::slice::from_ref(table),
        };
        let parse = |table: &Node| match Self::from_table(source, table)? {
            (_, Some(inner)) => Err(source.error(inner.offset, "a case has its own `case`; list them all at the top")),
            (case, None) if case.get("name").is_some() => {
                Err(source.error(table.offset, "a case has a `name`; move it to the top"))
            }
            (case, None) => Ok(case),
        };
        Ok((top, tables.iter().map(parse).collect::<Result<_, _>>()?))
    }

    fn from_table<'a>(source: &Source, table: &'a Node) -> Result<(Self, Option<&'a Node>), BadInput> {
        let Content::Table(entries) = &table.content else {
            let message =
                "a spec, and each entry of its `case`, is a table of keys; write one such as { m = 40, r = 5 }";
            return Err(source.error(table.offset, message));
        };
        let (mut layer, mut cases) = (Self { values: Vec::with_capacity(entries.len()), offset: table.offset }, None);
        for (name, node) in entries {
            let is_repeated = match Key::find(name) {
                Some(key) if layer.get(key.name).is_some() => true,
                Some(key) => {
                    layer.values.push((key.name, values_of(source, key, node)?));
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

fn values_of(source: &Source, key: &Key, node: &Node) -> Result<Values, BadInput> {
    let items = if let Content::List(items) = &node.content { &items[..] } else { std::slice::from_ref(node) };
    let texts = items.iter().map(|item| match &item.content {
        Content::Scalar(text) => Ok(text.as_str()),
        _ => {
            Err(source.error(item.offset, format!("{} is nested; give it a value or a flat list of values", key.name)))
        }
    });
    let texts: Vec<_> = texts.collect::<Result<_, _>>()?;
    Values::parse(key, &texts, Some(node.offset)).map_err(|message| source.error(node.offset, message))
}

pub fn unknown_key(name: &str, valid: &[&str]) -> String {
    format!("the key `{}` is unknown; {}", excerpt(name), advice(name, valid))
}

pub fn repeated_key(name: &str) -> String {
    format!("`{}` is given twice (letter case, and - for _, make no difference); remove one", excerpt(name))
}

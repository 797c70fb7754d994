//! TOML and JSON as one tree of text, so that both mean the same.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::json::Json;
use super::{MAX_POINTS, Source, TOO_DEEP};
use crate::error::{BadInput, excerpt};

/// The levels of the deepest spec: the spec, its `case` list, a case, a list of values, and a value.
const MAX_DEPTH: usize = 5;
/// The most commas in a spec, which bounds the parser's memory. A spec within the other limits spends four bytes on
/// each comma, or a point.
const MAX_COMMAS: usize = 300_000;

pub struct Node {
    pub offset: usize,
    pub content: Content,
}

pub enum Content {
    Scalar(String),
    List(Vec<Node>),
    Table(Vec<(String, Node)>),
}

pub fn parse(source: &Source) -> Result<Node, BadInput> {
    if source.text.trim().is_empty() {
        return Err(BadInput(format!(
            "{} is empty; `lrpc-sim example table1` prints a spec to start from",
            source.label
        )));
    }
    let nth = |mark: char, count: usize| source.text.match_indices(mark).nth(count);
    if let Some((offset, _)) = nth(',', MAX_COMMAS).or(nth('{', MAX_POINTS as usize + 1)) {
        return Err(source
            .error(offset, format!("the spec has too many values for the limit of {MAX_POINTS} points; split it")));
    }
    if source.is_json {
        return from_json(&Json::parse(source, MAX_POINTS as usize)?, 1);
    }
    let table = DeTable::parse(&source.text).map_err(|error| toml_error(source, &error))?;
    from_toml(source, Spanned::new(0..0, DeValue::Table(table.into_inner())), 1)
}

fn from_json(json: &Json, depth: usize) -> Result<Node, BadInput> {
    if depth > MAX_DEPTH {
        return Err(json.error(TOO_DEEP));
    }
    let content = if let Some(items) = json.items() {
        Content::List(items.iter().map(|item| from_json(item, depth + 1)).collect::<Result<_, _>>()?)
    } else if let Some(entries) = json.entries() {
        let convert = |(key, value)| Ok((String::from(key), from_json(value, depth + 1)?));
        Content::Table(entries.map(convert).collect::<Result<_, _>>()?)
    } else {
        Content::Scalar(json.text().into())
    };
    Ok(Node { offset: json.offset(), content })
}

fn from_toml(source: &Source, value: Spanned<DeValue>, depth: usize) -> Result<Node, BadInput> {
    let offset = value.span().start;
    if depth > MAX_DEPTH {
        return Err(source.error(offset, TOO_DEEP));
    }
    let content = match value.into_inner() {
        DeValue::Array(items) => {
            Content::List(items.into_iter().map(|item| from_toml(source, item, depth + 1)).collect::<Result<_, _>>()?)
        }
        DeValue::Table(entries) => {
            let convert = |(key, value): (Spanned<_>, _)| {
                Ok((String::from(key.into_inner()), from_toml(source, value, depth + 1)?))
            };
            Content::Table(entries.into_iter().map(convert).collect::<Result<_, _>>()?)
        }
        DeValue::Integer(integer) => Content::Scalar(match i128::from_str_radix(integer.as_str(), integer.radix()) {
            Ok(value) => value.to_string(),
            Err(_) => integer.to_string(),
        }),
        DeValue::String(text) => Content::Scalar(text.into()),
        DeValue::Float(float) => Content::Scalar(float.as_str().into()),
        DeValue::Boolean(boolean) => Content::Scalar(boolean.to_string()),
        DeValue::Datetime(datetime) => Content::Scalar(datetime.to_string()),
    };
    Ok(Node { offset, content })
}

fn toml_error(source: &Source, error: &toml::de::Error) -> BadInput {
    let span = error.span().unwrap_or_default();
    let line = source.text.lines().nth(source.line_at(span.start) - 1).unwrap_or_default();
    let message = match error.message() {
        "duplicate key" => {
            format!("`{}` is given twice; remove one", excerpt(source.text.get(span.clone()).unwrap_or_default()))
        }
        cause if cause.contains("recurs") => TOO_DEEP.into(),
        cause => format!(
            "`{}` is not TOML ({cause}); write key = value, with words and ranges in straight quotes, as in m = \"36..44\"",
            excerpt(line.trim())
        ),
    };
    source.error(span.start, message)
}

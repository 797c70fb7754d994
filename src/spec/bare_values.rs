//! Values that people write without the quotes or the spelling that TOML and JSON ask for.

use crate::number::parse_whole;

/// Mends Python's `True`, `False` and `None`, and puts quotes round `10^6`, `100k` and `4+4`. No line moves.
pub fn mend(text: &str) -> String {
    let mut mended = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '#' => rest.find('\n'),
            '"' | '\'' => string_length(rest, first),
            _ if is_in_word(first) => rest.find(|c| !is_in_word(c)),
            _ => Some(first.len_utf8()),
        };
        let (token, after) = rest.split_at(length.unwrap_or(rest.len()));
        let is_value = is_in_word(first) && !after.trim_start_matches([' ', '\t']).starts_with(['=', ':']);
        match is_value.then(|| replacement(token)).flatten() {
            Some(replacement) => mended += &replacement,
            None => mended += token,
        }
        rest = after;
    }
    mended
}

/// The length of the string that `text` starts with.
pub fn string_length(text: &str, quote: char) -> Option<usize> {
    let triple = if quote == '"' { r#"""""# } else { "'''" };
    if let Some(body) = text.strip_prefix(triple) {
        return Some(body.find(triple)? + 6);
    }
    let mut is_escaped = false;
    let is_end = |c: char| {
        let ends = c == '\n' || (c == quote && !is_escaped);
        is_escaped = quote == '"' && c == '\\' && !is_escaped;
        ends
    };
    Some(text[1..].find(is_end)? + 2)
}

pub fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || "_.^*+-".contains(c)
}

pub fn replacement(word: &str) -> Option<String> {
    let is_number = |word: &str| word.starts_with(|c: char| c.is_ascii_digit()) && parse_whole(word).is_ok();
    let is_short_form = (word.contains(['^', '*']) || word.ends_with(['k', 'K', 'M', 'G'])) && is_number(word);
    match word {
        "True" | "False" | "TRUE" | "FALSE" => Some(word.to_lowercase()),
        "None" => Some("\"none\"".into()),
        _ if is_short_form || (word.contains('+') && word.split('+').all(is_number)) => Some(format!("\"{word}\"")),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_bare_values_are_mended() {
        assert_eq!(mend("a = [True, None, 10**6, 1M, 4+4]"), r#"a = [true, "none", "10**6", "1M", "4+4"]"#);
        for kept in
            ["a = 1e+3 # True", r#"a = "it's \" True""#, "a = '''\nTrue'''", "True = 0x1K", "a = 'True", "m = 3..5"]
        {
            assert_eq!(mend(kept), kept);
        }
    }
}

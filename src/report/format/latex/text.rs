//! Text that pdfLaTeX takes with its default fonts, and how wide it comes out.

/// The width of a word beyond which it may break anywhere, in tenths of a point.
pub const MAX_WORD_WIDTH: usize = 1500;

#[rustfmt::skip]
const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "varepsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu", "xi",
    "", "pi", "rho", "varsigma", "sigma", "tau", "upsilon", "varphi", "chi", "psi", "omega",
];
/// The Greek capitals in order. Most look like Latin ones, and have no command.
#[rustfmt::skip]
const GREEK_CAPITALS: [&str; 25] = [
    "A", "B", r"$\Gamma$", r"$\Delta$", "E", "Z", "H", r"$\Theta$", "I", "K", r"$\Lambda$", "M", "N", r"$\Xi$",
    "O", r"$\Pi$", "P", "", r"$\Sigma$", "T", r"$\Upsilon$", r"$\Phi$", "X", r"$\Psi$", r"$\Omega$",
];
/// The arrow is not `\to`, which the lists of pgfplots take for a mark of their own.
#[rustfmt::skip]
const SYMBOLS: [(char, &str); 20] = [
    ('·', r"\cdot"), ('ℓ', r"\ell"), ('µ', r"\mu"), ('ϵ', r"\epsilon"), ('ϕ', r"\phi"), ('ϑ', r"\vartheta"), ('ο', "o"),
    ('≤', r"\leq"), ('≥', r"\geq"), ('≠', r"\neq"), ('≈', r"\approx"), ('−', "-"), ('×', r"\times"), ('±', r"\pm"),
    ('→', r"\rightarrow"), ('∞', r"\infty"), ('<', "<"), ('>', ">"), ('|', "|"), ('′', "'"),
];
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";

/// A whole file around `body`, which compiles by itself and can be `\input` into a document that loads the package.
pub fn standalone(package: &str, preamble: &str, body: &str) -> String {
    // LaTeX makes `\@nodocument` equal to `\relax` at `\begin{document}`.
    format!(
        r"% Compile this file as it is, or \input it into a document that loads {package}.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\lrpcsimend{{}}%
\else
  \documentclass{{article}}
  \usepackage{{{package}}}{preamble}
  \def\lrpcsimend{{\end{{document}}}}
  \begin{{document}}
\fi
{body}%
\lrpcsimend
"
    )
}

/// About an upper bound on the text's width in Computer Modern at 10 pt, in tenths of a point.
pub fn text_width(text: &str) -> usize {
    let letter = |c: char| match c {
        '^' => 5,
        '.' | ',' | ':' | 'i' | 'l' => 28,
        ' ' | 'j' | 'f' => 33,
        'r' | 's' | 't' | '(' | ')' => 40,
        'c' | 'e' | 'z' => 45,
        '0'..='9' | 'a' | 'g' | 'o' | '/' | '–' | '-' | 'I' => 50,
        'm' | '%' => 84,
        'w' | 'A'..='L' | 'N'..='V' | 'X'..='Z' => 75,
        'a'..='z' => 56,
        ' '..='~' | 'À'..='ÿ' | 'Α'..='ω' | '≤' => 103,
        _ => 480,
    };
    let word_width = |word: &str| {
        let plain = |text: &str| text.chars().map(letter).sum::<usize>();
        match word.split_once('^').filter(|_| as_math(word).is_some()) {
            Some((base, exponent)) => plain(base) + 30 + plain(exponent) * 4 / 5,
            // `1.2e-3` gains a sign and a base.
            None => plain(word) + 185 * word.matches("e-").count(),
        }
    };
    text.split(' ').map(|word| word_width(word) + letter(' ')).sum::<usize>() - letter(' ')
}

/// The user's text, escaped. A word too long for a column may break anywhere.
pub fn breakable(text: &str) -> String {
    let write = |word: &str| match text_width(word) {
        ..MAX_WORD_WIDTH => escape(word),
        _ => word.chars().map(|c| escape(&c.to_string())).collect::<Vec<_>>().join("\\allowbreak{}"),
    };
    text.split(' ').map(write).collect::<Vec<_>>().join(" ")
}

/// Text with its numbers and parameters in math mode.
pub fn typeset(text: &str) -> String {
    let typeset_word = |word: &str| {
        let is_bracketed = word.contains("^(");
        let is_punctuation = |c| ".,:;".contains(c) || (c == ')' && !is_bracketed);
        let (core, punctuation) = word.split_at(word.trim_end_matches(is_punctuation).len());
        as_math(core).map_or_else(|| breakable(word), |math| format!("${math}${punctuation}"))
    };
    text.split(' ').map(typeset_word).collect::<Vec<_>>().join(" ").replace(r"$\leq$ $", r"${\leq}\,")
}

fn as_math(word: &str) -> Option<String> {
    let is_number = |text: &str| text.parse::<f64>().is_ok_and(f64::is_finite);
    if let Some((sign @ ("<" | ">"), bound)) = word.split_at_checked(1).filter(|_| !word.ends_with('=')) {
        let bound = as_math(bound).or_else(|| is_number(bound.trim_end_matches('%')).then(|| escape(bound)))?;
        return Some(format!("{{{sign}}}\\,{bound}"));
    }
    if let Some((base, exponent)) = word.split_once('^') {
        let exponent = exponent.trim_matches(['{', '}', '(', ')']);
        if exponent == "-level" {
            return is_number(base).then(|| format!("{base}^{{-\\mathrm{{level}}}}"));
        }
        let is_plain = |part: &str| is_number(part) || matches!(part, "q" | "r" | "x");
        return (is_plain(base) && is_plain(exponent)).then(|| format!("{base}^{{{exponent}}}"));
    }
    match word {
        ">=" => Some(r"\geq".into()),
        "<=" => Some(r"\leq".into()),
        "A·E" => Some(r"A\cdot E".into()),
        "q" | "m" | "n" | "k" | "r" | "d" | "c" | "t" | "x" | "rd" | "n-k" | "-" | "+" => Some(word.into()),
        _ => {
            let (mantissa, exponent) = word.split_once('e').filter(|_| is_number(word))?;
            Some(format!("{mantissa}\\times10^{{{exponent}}}"))
        }
    }
}

/// The user's text, letter for letter.
pub fn escape(text: &str) -> String {
    let mut escaped = String::new();
    let mut previous = ' ';
    for letter in text.chars() {
        // The fonts would join these pairs into a dash or a quotation mark.
        if matches!((previous, letter), ('-' | '–' | '—', '-' | '–' | '—') | ('\'' | '’', '\'' | '’') | (',', ','))
        {
            escaped += "{}";
        }
        escaped += &escape_letter(letter);
        previous = letter;
    }
    escaped
}

fn escape_letter(c: char) -> String {
    let place_after = |first: char| c as usize - first as usize;
    if let Some((_, symbol)) = SYMBOLS.iter().find(|(known, _)| *known == c) {
        return format!("${symbol}$");
    } else if let Some(place) = SUPERSCRIPTS.chars().position(|known| known == c) {
        return format!("$^{{{}}}$", &"0123456789-"[place..=place]);
    }
    match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => r"\textbackslash{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '^' => r"\textasciicircum{}".into(),
        // Babel makes `"` a command in some languages, and only the typewriter font has it straight.
        '"' => r"\texttt{\char34}".into(),
        '`' => r"\textasciigrave{}".into(),
        '–' => "--".into(),
        '—' => "---".into(),
        '’' => "'".into(),
        'α'..='ω' => format!("$\\{}$", GREEK[place_after('α')]),
        'Α'..='Ω' => GREEK_CAPITALS[place_after('Α')].into(),
        '₀'..='₉' => format!("$_{}$", place_after('₀')),
        ' '..='~' | 'À'..='ÿ' if !"ÐðÞþ".contains(c) => c.to_string(),
        // The default fonts lack other characters, and pdfLaTeX stops at one.
        _ => format!("{{[U+{:04X}]}}", u32::from(c)),
    }
}

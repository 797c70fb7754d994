//! Asking the user's program what the attacks on a candidate cost. "Pricing attacks" in docs/external.md has the protocol.

use serde_json::value::RawValue;
use serde_json::{Map, Value};

use crate::code::{BlockDimensions, CodeFamily, CodeParameters, Support};
use crate::error::excerpt;
use crate::keyword::intern;
use crate::program::{Misbehaviour, Reply, Role, SharedProcesses, parse_entries, take_number};
use crate::system::lock;

const EXPECTED: &str =
    r#"answer {"bits": {"NAME": 128.5}} or {"declined": "why"}, and print all else to standard error"#;
const MAX_ATTACKS: usize = 32;
const MAX_NAME_LETTERS: usize = 32;
/// A longer reason for declining is cut short.
const MAX_REASON_LETTERS: usize = 200;

/// All that the cost of an attack may depend on, and the level that it is held to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct Scheme {
    pub q: usize,
    pub m: usize,
    pub n: usize,
    pub k: usize,
    pub r: BlockDimensions,
    pub d: BlockDimensions,
    pub family: CodeFamily,
    pub level: u64,
}

impl Scheme {
    pub fn new(code: &CodeParameters, level: u64) -> Self {
        let CodeParameters { q, m, n, k, r, d, family, .. } = *code;
        Self { q, m, n, k, r, d, family, level }
    }

    /// The keys of a question, apart from its id. A new key goes last.
    pub fn entries(&self) -> Map<String, Value> {
        let Self { q, m, n, k, r, d, family, level } = *self;
        let sum = |dims: BlockDimensions| if dims.count() == 1 { dims.total().into() } else { dims.to_string().into() };
        let always = [
            ("q", q.into()),
            ("m", m.into()),
            ("n", n.into()),
            ("k", k.into()),
            ("r", sum(r)),
            ("d", sum(d)),
            ("structure", family.structure.word().into()),
            ("syndromes", family.syndromes.into()),
            ("level", level.into()),
        ];
        let support = (family.support != Support::Random).then(|| ("support", family.support.word().into()));
        always.into_iter().chain(support).map(|(key, value)| (key.into(), value)).collect()
    }

    /// The inverse of `entries`.
    pub fn of_entries(entries: &Map<String, Value>) -> Option<Self> {
        fn read<T: std::str::FromStr>(entries: &Map<String, Value>, key: &str) -> Option<T> {
            let value = entries.get(key)?;
            value.as_str().map_or_else(|| value.to_string(), String::from).parse().ok()
        }
        let family = CodeFamily {
            structure: read(entries, "structure")?,
            syndromes: read(entries, "syndromes")?,
            support: read(entries, "support").unwrap_or(Support::Random),
        };
        Some(Self {
            q: read(entries, "q")?,
            m: read(entries, "m")?,
            n: read(entries, "n")?,
            k: read(entries, "k")?,
            r: read(entries, "r")?,
            d: read(entries, "d")?,
            family,
            level: read(entries, "level")?,
        })
    }

    /// Asks the program.
    pub(super) fn price(&self, processes: &SharedProcesses) -> Result<Price, Misbehaviour> {
        let write = |id: u64| {
            let question: Map<_, _> = [("id".into(), id.into())].into_iter().chain(self.entries()).collect();
            format!("{}\n", Value::Object(question))
        };
        lock(processes).ask(Role::Attacks, write, |reply: PriceReply, _| Ok(reply.price))
    }
}

/// One attack, and log₂ of its cost.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Attack {
    /// The attack's name, which needs quoting in no format.
    pub name: &'static str,
    pub bits: f64,
}

impl Attack {
    /// An error is in words that follow "gave the attack `NAME`".
    pub fn new(name: &str, bits: &Value) -> Result<Self, String> {
        let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
        if !is_plain || !(1..=MAX_NAME_LETTERS).contains(&name.len()) {
            return Err(format!("a name that is no column's; use 1 to {MAX_NAME_LETTERS} letters, digits, - and _"));
        }
        let bits = bits
            .as_f64()
            .ok_or_else(|| format!("the cost {}; write its bits as a number", excerpt(&bits.to_string())))?;
        Ok(Self { name: intern(name), bits })
    }

    pub fn cheapest(attacks: &[Self]) -> Option<Self> {
        attacks.iter().copied().min_by(|a, b| a.bits.total_cmp(&b.bits))
    }
}

/// What the program says of one scheme.
pub(super) enum Price {
    /// At least one attack, in the program's order.
    Attacks(Vec<Attack>),
    Declined(String),
}

struct PriceReply {
    id: Option<u64>,
    price: Price,
}

impl Reply for PriceReply {
    fn parse(line: &[u8]) -> Result<Self, String> {
        let mut entries = parse_entries(line, EXPECTED)?;
        let price = match (entries.remove("bits"), entries.remove("declined")) {
            (Some(bits), None) => Price::Attacks(parse_attacks(bits)?),
            (None, Some(reason)) => {
                let reason: String = serde_json::from_str(reason.get())
                    .map_err(|_| format!("gave `declined` that is no text; {EXPECTED}"))?;
                Price::Declined(reason.chars().take(MAX_REASON_LETTERS).collect())
            }
            _ => return Err(format!("gave both `bits` and `declined`, or neither; {EXPECTED}")),
        };
        Ok(Self { id: take_number(&mut entries, "id")?, price })
    }

    fn id(&self) -> Option<u64> {
        self.id
    }
}

/// An attack whose cost is null does not apply.
fn parse_attacks(bits: &RawValue) -> Result<Vec<Attack>, String> {
    let costs: Map<String, Value> = serde_json::from_str(bits.get())
        .map_err(|_| format!("gave `bits` that is no object of finite numbers; {EXPECTED}"))?;
    let attack = |(name, bits): (&String, &Value)| {
        Attack::new(name, bits).map_err(|problem| format!("gave the attack `{}` {problem}", excerpt(name)))
    };
    let attacks = costs.iter().filter(|(_, bits)| !bits.is_null()).map(attack).collect::<Result<Vec<_>, _>>()?;
    if !(1..=MAX_ATTACKS).contains(&attacks.len()) {
        return Err(format!("priced {} attacks; give 1 to {MAX_ATTACKS}, or decline", attacks.len()));
    }
    Ok(attacks)
}

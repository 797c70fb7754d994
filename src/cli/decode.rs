//! The command `decode`.

use std::io::{IsTerminal, stdout};
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde_json::{Value, json};

use super::console;
use super::key_flags::{ForInstance, KeyFlags};
use super::options::EngineArgs;
use super::progress::Meter;
use super::question::conclude;
use crate::decoder::{Kind, ProblemSize, Settings};
use crate::error::Failed;
use crate::experiment::PointKey;
use crate::instance::{Answer, Setting};
use crate::number::{counted, parse_whole};
use crate::random::StreamKey;
use crate::spec::{Decoded, InstanceFile, Source};

/// Decode instances of your own, and print each verified answer as JSON
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lrpc-sim decode trial.json
  lrpc-sim decode trial.json --decoder completion
  lrpc-sim decode vectors.jsonl --decoder mine --external mine='python3 mine.py'")]
pub struct Args {
    /// A JSON instance, a file with one on each line, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    keys: KeyFlags<ForInstance>,
    /// Seed of the decoder's random choices; another may succeed where one failed
    #[arg(long, value_parser = parse_whole)]
    seed: Option<u64>,
    #[command(flatten)]
    engine: EngineArgs,
}

/// One instance's answer, ready to be printed.
struct Solved {
    json: String,
    failure: Option<String>,
    setting: Setting,
    assumption: Option<String>,
}

pub fn execute(args: Args) -> Result<()> {
    let source = Source::read_instances(&args.file)?;
    let flags = args.keys.flags();
    let externals = args.engine.decoding.externals()?;
    args.engine.decoding.refuse_idle_flags(false)?;
    let engine = args.engine.engine()?;
    let lines = source.instance_lines();
    let solve = |source: &Source| {
        let root = InstanceFile::parse(source)?;
        let mut file = InstanceFile::read(&root, &flags, externals)?;
        file.setting.choices = args.seed.map(StreamKey::numbered).or(file.setting.choices);
        let Decoded { answer, assumption } = file.decode(engine.backend, engine.own_processes())?;
        let is_line = !lines.is_empty() || file.is_test_vector();
        let json = if is_line { format!("{}\n", to_json(&answer)) } else { format!("{:#}\n", to_json(&answer)) };
        let failure = if let Answer::Failure { reason } = answer { Some(reason) } else { None };
        Ok(Solved { json, failure, setting: file.setting, assumption })
    };

    let mut meter = Meter::new("instances", 0, args.engine.quiet || stdout().is_terminal());
    let mut done = 0;
    let mut failures = 0;
    let mut last_reason = None;
    let mut has_assumed = false;
    let result = console::write_file(Path::new("-"), &mut |out| {
        let mut deliver = |solved: Solved| {
            if done == 0 {
                args.engine.decoding.mention_unused(&|kind| solved.setting.decoder == Some(kind));
                mention_idle_flags(&solved.setting, flags.iter().map(|(key, _)| key.name));
            }
            if let Some(assumption) = solved.assumption.filter(|_| !has_assumed) {
                has_assumed = true;
                console::notice(&assumption);
            }
            done += 1;
            failures += u64::from(solved.failure.is_some());
            last_reason = solved.failure;
            meter.show_share(done, lines.len() as u64);
            Ok(out.write_all(solved.json.as_bytes())?)
        };
        if lines.is_empty() {
            return deliver(solve(&source)?);
        }
        engine.map_in_order(lines.iter(), || (), |(), line| solve(&source.of_line(line)), deliver)
    });
    drop(meter);
    conclude(result, &engine)?;
    match last_reason {
        _ if failures == 0 => Ok(()),
        Some(reason) if lines.is_empty() => Err(Failed(reason).into()),
        _ => Err(Failed(format!("{failures} of {} did not decode", counted(done, "instance"))).into()),
    }
}

/// The answer as JSON. The lists of a single word are not nested.
fn to_json(answer: &Answer) -> Value {
    let (support, errors, codewords) = match answer {
        Answer::Failure { reason } => return json!({"status": "failure", "reason": reason}),
        Answer::Success { support, errors, codewords } => (support, errors, codewords),
    };
    let mut object = json!({"status": "success", "support": support});
    for (key, words) in [("error", errors), ("codeword", codewords)] {
        match &words[..] {
            [] => {}
            [only] => object[key] = json!(only),
            several => object[key] = json!(several),
        }
    }
    object
}

fn mention_idle_flags<'a>(setting: &Setting, flags: impl Iterator<Item = &'a str>) {
    let decoder = setting.decoder.unwrap_or(Kind::Intersection);
    // Which options a decoder takes does not depend on the size.
    let used = Settings::new(decoder, setting.options, &ProblemSize { q: 2, m: 1, r: 1, d: 1, c: 0 }).options;
    let options = [
        (PointKey::T, used.t.is_some()),
        (PointKey::Draw, used.draw.is_some()),
        (PointKey::Filter, used.filter.is_some()),
        (PointKey::MaxSteps, used.max_steps.is_some()),
    ];
    for key in flags.filter_map(PointKey::named).filter(|&key| options.contains(&(key, false))) {
        console::notice(&format!("`{key}` has no effect with decoder = {decoder}"));
    }
}

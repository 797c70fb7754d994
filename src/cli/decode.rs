use std::path::PathBuf;

use anyhow::Result;
use serde_json::{Value, json};

use super::key_flags::{ForInstance, KeyFlags};
use super::options::DecodingArgs;
use super::{Failed, console};
use crate::decoder::{Kind, ProblemSize, Settings};
use crate::experiment::Invalid;
use crate::instance::{Answer, UserInstance};
use crate::number::{counted, parse_whole};
use crate::random::StreamKey;
use crate::spec::{InstanceFile, Source};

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
    decoding: DecodingArgs,
}

pub fn execute(args: Args) -> Result<()> {
    let (source, flags, externals) =
        (Source::read_instances(&args.file)?, args.keys.flags(), args.decoding.externals()?);
    let (backend, processes, mut is_first) = (args.decoding.backend()?, args.decoding.processes(), true);
    let mut decode = |source: &Source, is_one_of_many: bool| {
        let mut file = InstanceFile::read(source, &flags, externals)?;
        file.instance.choices = args.seed.map(StreamKey::numbered).or(file.instance.choices);
        if std::mem::take(&mut is_first) {
            args.decoding.mention_unused(&|kind| file.instance.decoder == Some(kind));
            mention_idle_flags(&file.instance, flags.iter().map(|(key, _)| key.name));
        }
        let answer = file.instance.decode(backend, &processes).map_err(|error| match error.downcast::<Invalid>() {
            Ok(invalid) => file.locate(invalid).into(),
            Err(other) => other.context(format!("{}:{}", source.label, source.line_at(0))),
        })?;
        let is_line = is_one_of_many || file.instance.provenance.trial.is_some();
        console::print(&if is_line { format!("{}\n", to_json(&answer)) } else { format!("{:#}\n", to_json(&answer)) })?;
        anyhow::Ok(if let Answer::Failure { reason } = answer { Some(reason) } else { None })
    };
    let Some(lines) = source.split_lines() else {
        return decode(&source, false)?.map_or(Ok(()), |reason| Err(Failed(reason).into()));
    };
    let (mut failures, mut count) = (0, 0);
    for line in lines {
        failures += u64::from(decode(&line, true)?.is_some());
        count += 1;
    }
    if failures == 0 {
        Ok(())
    } else {
        Err(Failed(format!("{failures} of {} did not decode", counted(count, "instance"))).into())
    }
}

/// One word alone is not nested.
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

fn mention_idle_flags<'a>(instance: &UserInstance, flags: impl Iterator<Item = &'a str>) {
    let decoder = instance.decoder.unwrap_or(Kind::Intersection);
    // Which options a decoder takes does not depend on the size.
    let used = Settings::new(decoder, instance.options, &ProblemSize { q: 2, m: 1, r: 1, d: 1, c: 0 }).options;
    let idle = [
        ("t", used.t.is_none()),
        ("draw", used.draw.is_none()),
        ("filter", used.filter.is_none()),
        ("max_steps", used.max_steps.is_none()),
    ];
    for name in flags.filter(|name| idle.contains(&(name, true))) {
        console::notice(&format!("`{name}` has no effect with decoder = {decoder}"));
    }
}

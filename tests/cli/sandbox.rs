//! A scratch folder in which to run the program.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

use tempfile::TempDir;

/// The one that cargo built for the tests, unless another is named.
fn program() -> PathBuf {
    std::env::var_os("LRPC_SIM_UNDER_TEST").unwrap_or(env!("CARGO_BIN_EXE_lrpc-sim").into()).into()
}

/// Table 1's first cell, without its m.
pub const CELL: &str = "-r 5 -d 5 -c 1 -t 4";

pub type Row = HashMap<String, String>;

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn rows(csv: &str) -> Vec<Row> {
    csv::Reader::from_reader(csv.as_bytes()).deserialize().map(Result::unwrap).collect()
}

pub fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

pub struct Printed {
    pub status: Option<i32>,
    /// The one that it died of.
    pub signal: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Printed {
    fn from(Output { status, stdout, stderr }: Output) -> Self {
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        #[cfg(unix)]
        let signal = std::os::unix::process::ExitStatusExt::signal(&status);
        #[cfg(not(unix))]
        let signal = None;
        Self { status: status.code(), signal, stdout, stderr }
    }
}

impl Printed {
    /// Its standard output, without the breaks between lines.
    pub fn prose(&self) -> String {
        self.stdout.replace('\n', " ")
    }
}

/// A program that ignores the signal fails the test, and does not run on.
pub fn signal(child: Child, name: &str) -> Printed {
    let id = child.id();
    let send =
        |name| assert!(Command::new("bash").args(["-c", &format!("kill -{name} {id}")]).status().unwrap().success());
    send(name);
    let (sender, ended) = std::sync::mpsc::channel();
    std::thread::spawn(move || sender.send(child.wait_with_output().unwrap()));
    ended.recv_timeout(Duration::from_secs(60)).inspect_err(|_| send("KILL")).expect("the signal ends it").into()
}

pub struct Sandbox(TempDir);

impl Sandbox {
    /// It starts with a copy of `configs/`.
    pub fn new() -> Self {
        // The program would inherit an ignored signal, as under `nohup`. It inherits no handler.
        #[cfg(unix)]
        static HEED_SIGNALS: std::sync::Once = std::sync::Once::new();
        #[cfg(unix)]
        HEED_SIGNALS.call_once(|| {
            for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT] {
                signal_hook::flag::register_conditional_default(signal, std::sync::Arc::new(true.into())).unwrap();
            }
        });
        let sandbox = Self(TempDir::new().unwrap());
        sandbox.copy_in(&project("configs"), "configs");
        sandbox
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    pub fn copy_in(&self, from: &Path, to: &str) {
        fs::create_dir_all(self.path(to)).unwrap();
        for entry in fs::read_dir(from).unwrap().map(Result::unwrap).filter(|entry| entry.path().is_file()) {
            fs::copy(entry.path(), self.path(to).join(entry.file_name())).unwrap();
        }
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap()
    }

    pub fn write(&self, path: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(path), contents).unwrap();
    }

    pub fn edit(&self, path: &str, from: &str, to: &str) {
        let text = self.read(path);
        assert!(text.contains(from), "{path} lacks {from}");
        self.write(path, text.replacen(from, to, 1));
    }

    /// The program, with arguments that are split as a shell would.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(program());
        command.args(shlex::split(arguments).unwrap()).current_dir(self.0.path()).env_remove("COLUMNS");
        command
    }

    pub fn start(&self, arguments: &str) -> Child {
        self.command(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    pub fn attempt(&self, arguments: &str) -> Printed {
        finish(self.command(arguments))
    }

    /// Runs a line of bash, with the program on its path.
    pub fn shell(&self, line: &str) -> Printed {
        let path = format!("{}:{}", program().parent().unwrap().display(), std::env::var("PATH").unwrap());
        let mut command = Command::new("bash");
        command.args(["-o", "pipefail", "-c", line]).env("PATH", path).current_dir(self.0.path()).env_remove("COLUMNS");
        finish(command)
    }

    /// Runs such a line on a terminal of its own. All that it prints comes back as standard output.
    #[cfg(target_os = "linux")]
    pub fn on_terminal(&self, line: &str) -> Printed {
        self.shell(&format!(
            "SHELL=/bin/bash TERM=xterm script -qec {} /dev/null </dev/null",
            shlex::try_quote(line).unwrap()
        ))
    }

    #[track_caller]
    pub fn ok(&self, arguments: &str) -> Printed {
        self.fails(arguments, 0, "")
    }

    /// Expects this exit status, and this text on standard error.
    #[track_caller]
    pub fn fails(&self, arguments: &str, status: i32, message: &str) -> Printed {
        let printed = self.attempt(arguments);
        assert!(
            printed.status == Some(status) && printed.stderr.contains(message),
            "{arguments}: {:?}\n{}",
            printed.status,
            printed.stderr
        );
        printed
    }

    #[track_caller]
    pub fn csv(&self, arguments: &str) -> Vec<Row> {
        rows(&self.ok(&format!("{arguments} --format csv")).stdout)
    }

    #[track_caller]
    pub fn assert_same_results(&self, left: &str, right: &str) {
        for file in ["summary.csv", "trials.csv", "strata.csv"] {
            let [left_bytes, right_bytes] = [left, right].map(|folder| fs::read(self.path(folder).join(file)).ok());
            assert!(
                left_bytes == right_bytes && (left_bytes.is_some() || file == "strata.csv"),
                "{file} of {left} and {right}"
            );
        }
    }
}

/// A hang fails the test, in time.
fn finish(command: Command) -> Printed {
    assert_cmd::Command::from_std(command).timeout(Duration::from_secs(900)).output().unwrap().into()
}

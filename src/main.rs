//! The `lrpc-sim` binary. The library has all of its code.

fn main() -> std::process::ExitCode {
    lrpc_sim::run_command_line()
}

fn main() -> std::process::ExitCode {
    lrpc_sim::run_command_line()
}

fn main() -> std::process::ExitCode {
    adjudica::main()
}

//! The `rml` command.

fn main() {
    rml::tools::cli::main()
}

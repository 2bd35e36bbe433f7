//! The `rml` command.

fn main() {
    rml::command_line()
}

//! `rml completions`

use clap_complete::Shell;

use super::{Exit, command_line, print};

/// Print a script that completes rml's commands and options in a shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rml completions bash > ~/.local/share/bash-completion/completions/rml
  rml completions zsh > ~/.zfunc/_rml
  rml completions fish > ~/.config/fish/completions/rml.fish")]
pub struct CompletionsArgs {
    /// The shell to write for
    shell: Shell,
}

pub fn execute(args: CompletionsArgs) -> Exit {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command_line(), "rml", &mut script);
    print(&String::from_utf8_lossy(&script))
}

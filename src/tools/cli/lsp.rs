//! `rml lsp`

use super::{Exit, Status, fail};

/// Serve an editor, by the Language Server Protocol on stdin and stdout
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rml lsp        the command to give your editor for .rml and .rmli files")]
pub struct LspArgs {
    /// Has no effect; some editors always pass it
    #[arg(long)]
    stdio: bool,

    /// Has no effect either: the server ends when the editor closes its input
    #[arg(long = "clientProcessId", value_name = "PID")]
    client_process_id: Option<String>,
}

#[cfg(not(feature = "lsp"))]
pub fn execute(_: LspArgs) -> Exit {
    Err(fail(
        Status::USAGE,
        "this rml was built without the feature `lsp`",
    ))
}

#[cfg(feature = "lsp")]
pub fn execute(_: LspArgs) -> Exit {
    use crate::project::finder::io_reason;
    use crate::sys::on_large_stack;
    use crate::tools::lsp::{self, SessionEnd};

    // On a named thread a panic unwinds, so it costs one answer and not the session.
    let server = std::thread::Builder::new()
        .name("lsp".into())
        .spawn(|| on_large_stack(lsp::serve));
    match server.map(|thread| thread.join()) {
        Ok(Ok(Ok(SessionEnd::AfterShutdown))) => Ok(()),
        Ok(Ok(Ok(SessionEnd::Abrupt))) => Err(Status::REFUSED),
        Ok(Ok(Err(error))) | Err(error) => {
            let message = format!("cannot talk to the editor: {}", io_reason(&error));
            Err(fail(Status::REFUSED, message))
        }
        Ok(Err(_)) => Err(Status::BUG),
    }
}

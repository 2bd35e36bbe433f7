//! A session with a client that we did not write: headless Neovim, run by `neovim.lua`.

use crate::support::{RML, Sandbox, execute, has_tools, repository};

#[test]
fn neovim_edits_a_project() {
    if !has_tools(&["nvim"]) {
        return;
    }
    let sandbox = Sandbox::with(&[
        ("mon été/rml.toml", "main = \"main.rml\"\n"),
        ("mon été/lamp.rml", "(** How bright. *)\nlet watts = 40\n"),
        ("mon été/main.rml", "let label=\"😀é\" ^ Lamp.watts\n"),
    ]);
    let mut editor = sandbox.program("nvim");
    editor.args([
        "--headless",
        "--clean",
        "-n",
        "-c",
        "lua dofile(vim.env.SCRIPT)",
    ]);
    editor.current_dir(sandbox.path("mon été"));
    editor
        .env("SCRIPT", repository("tests/suite/lsp/neovim.lua"))
        .env("RML", RML);
    for folder in ["XDG_CACHE_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"] {
        editor.env(folder, sandbox.path("home"));
    }
    execute(&mut editor, "").prints(
        "diagnostic: type-mismatch under Lamp.watts\n\
         hover: ```ocaml val watts : int ``` How bright.\n\
         definition: lamp.rml at watts\n\
         library: stdlib.mli at string_of_int\n\
         references: 2\n\
         completion: watts\n\
         symbols: label\n\
         server: ended with 0\n",
    );
    assert_eq!(
        sandbox.read("mon été/lamp.rml"),
        "(** How bright. *)\nlet power = 40\n"
    );
    assert_eq!(
        sandbox.read("mon été/main.rml"),
        "let label = \"😀é\" ^ string_of_int Lamp.power\n"
    );
}

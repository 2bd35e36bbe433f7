//! `Lexing` and `Parsing`, under a lexer and a parser that OCaml's tools generate.

use crate::support::{Sandbox, execute, has_tools, repository};

#[test]
fn ocamllex_and_ocamlyacc_output_runs_as_under_ocaml() {
    if !has_tools(&["ocamllex", "ocamlyacc"]) {
        return;
    }
    let sandbox = Sandbox::new();
    for name in ["lexer.mll", "parser.mly", "main.ml", "main.out"] {
        sandbox.copy(&repository("tests/generated_parser").join(name), name);
    }
    for (tool, grammar) in [("ocamllex", "lexer.mll"), ("ocamlyacc", "parser.mly")] {
        execute(sandbox.program(tool).arg(grammar), "").exits(0);
    }
    sandbox
        .rml(["run", "main.ml"])
        .prints(&sandbox.read("main.out"));
}

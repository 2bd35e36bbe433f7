//! The errors of finding a project and of running it, and the notes after a run.

use super::{Class, Code, CodeEntry, error};

const fn note(name: &'static str, summary: &'static str, explanation: &'static str) -> CodeEntry {
    CodeEntry {
        class: Class::Note,
        ..error(name, summary, explanation)
    }
}

codes! {
    NO_PROJECT = error(
        "no-project",
        "there is nothing to work on",
        "
Without a path, rml looks for rml.toml in this folder and those above it. Name a
source file, or start a project with `rml new`.",
    );
    MANIFEST = error(
        "manifest",
        "rml.toml is not valid",
        "
The file is not TOML, or has a key or a value that rml does not know. The message
shows which, and what may be written there.",
    );
    UNREADABLE_FILE = error(
        "unreadable-file",
        "a file cannot be read",
        "
The file does not exist, is a folder, or its permissions forbid reading it.",
    );
    MODULE_CYCLE = error(
        "module-cycle",
        "modules depend on each other",
        "
Modules are checked and started one after the other, so two cannot use each
other, even through a third. Move what they share into a module of its own.",
    );
    MAIN_PROCESS = error(
        "main-process",
        "the process to run is missing or takes arguments",
        "
`--main P`, or `process` in rml.toml, must name a top-level process that has no
parameter. Define one that gives the arguments: `let process main = run p 3`.",
    );
    BAD_INPUT = error(
        "bad-input",
        "a line of the input cannot be read",
        "
Each line of an `--input` file is one instant. It lists top-level signals with
their values, as in `button; speed 3`, or lets time pass, as in `+0.5`.",
    );
    UNCAUGHT_EXCEPTION = error(
        "uncaught-exception",
        "an exception reached the top level",
        "
The run ends with status 2, after its clean-ups and `at_exit` functions.

    let process main = pause; failwith \"no fuel\"
    let () = run main

Catch it with `try`, which may enclose what takes time.",
    );
    MEMORY_LIMIT = error(
        "memory-limit",
        "the program needs too much memory",
        "
The run passed `--max-memory`, or what the system gives. The message shows where
the program was. Look for a structure that grows for ever, and try
`rml check --warn growth`.",
    );
    INSTANT_TIMEOUT = error(
        "instant-timeout",
        "an instant lasted too long",
        "
An instant did not end within `--instant-timeout`. The message shows where the
program was, which is usually in a loop that neither pauses nor waits.",
    );
    INTERRUPTED = error(
        "interrupted",
        "the run was interrupted",
        "
Ctrl-C ends a run after its clean-ups and `at_exit` functions, and shows where
the program was.",
    );
    CANNOT_WRITE = error(
        "cannot-write",
        "a result of the run cannot be saved",
        "
A file such as that of `--record` could not be written. Check that its folder
exists and that there is room.",
    );
    SEARCH_LIMIT = error(
        "search-limit",
        "`explore`, `equiv` or `automaton` reached a limit",
        "
These commands try every state of a program, so they give no answer if it has
too many, or if one step is too long. Raise `--max-states`, bound the runs with
`--instants` or `--until-time`, or keep counters within a small range.",
    );
    MISSING_NATIVE = error(
        "missing-native",
        "`explore`, `equiv` or `automaton` met something that it cannot model",
        "
These commands run the program on an evaluator that has no files, input,
graphics, wall clock or background jobs. Model those with signals.",
    );
    BAD_DIRECTIVE = error(
        "bad-directive",
        "the REPL does not know a directive, or cannot use its argument",
        "
`#help;;` lists the directives and how each is written.",
    );
    WAITING = note(
        "waiting",
        "the run ended while branches were waiting",
        "
No branch can ever run again, yet the top level has not finished. The note lists
the places where branches wait. The status is still 0, unless `--deny waiting`
makes this an error. `--allow waiting` hides it.

    signal start
    let () = await start",
    );
    NOT_RUN = note(
        "not-run",
        "the file ends with a process that nothing runs",
        "
Defining a process does not start it, even if it is called `main`. Name it with
`--main` or with `process` in rml.toml, or end the file with `let () = run main`.

    let process main = print_endline \"hello\"",
    );
    LONG_TRACE = note(
        "long-trace",
        "a trace is too long to draw in full",
        "
A drawing made by `--trace` shows only the first instants of a long run. A .vcd
or .jsonl trace holds them all.",
    );
}

//! The errors of reading and formatting a file.

use super::{Code, error};

codes! {
    SYNTAX = error(
        "syntax",
        "the text is not a program",
        "
The parser met something that cannot come at this place, and says what could.

    let sign x = if x < 0 -1 else 1

The cause may be a little earlier: a `let` without `in`, a missing `;`, or a
reactive word such as `signal`, `process` or `last` used as a name in a .rml file.",
    );
    UNCLOSED = error(
        "unclosed",
        "a bracket, a string or a comment is never closed",
        "
The message shows where it was opened, and where its end was expected.

    let area w h = (w + 1 * h

Comments nest, and a string within a comment must be closed too.",
    );
    BAD_CHARACTER = error(
        "bad-character",
        "a character that no token can hold",
        "
Outside strings and comments, a program is written in ASCII.

    let area w h = w × h

Text copied from a document often has curly quotes or arrows in it.",
    );
    BAD_LITERAL = error(
        "bad-literal",
        "a number, a character or an escape is malformed",
        "
An `int` has 63 bits, a character is one byte, and an escape such as `\\065` names
a byte from 0 to 255.

    let big = 9223372036854775807

For 64 bits, add the suffix `L` and use the module `Int64`:

    let big = 9223372036854775807L",
    );
    OLD_SYNTAX = error(
        "old-syntax",
        "a form from early versions of ReactiveML",
        "
The first papers on ReactiveML use forms that the language has since changed.

    let process gated s = do pause when s

The message gives today's form:

    let process gated s = do pause when s done",
    );
    AWAIT_WITHOUT_IN = error(
        "await-without-in",
        "a value is awaited but has no scope",
        "
`await s(x)` defines `x`, as `let` does, so it needs an `in`.

    let process show s = await s(x); print_int x

Write `await s` alone if the value is not needed, or else:

    let process show s = await s(x) in print_int x",
    );
    UNSUPPORTED = error(
        "unsupported",
        "a part of OCaml that rml does not have",
        "
The message names the feature. Objects, polymorphic variants and recursive
modules are among them.

    let colour = `Red

An ordinary type usually serves:

    type colour = Red | Green
    let colour = Red",
    );
    TOO_DEEP = error(
        "too-deep",
        "the program nests too deeply",
        "
Expressions, patterns, types and modules may nest 20,000 levels deep. Each
bracket, each `let … in` and each operator of a chain is one level. The items of
a list, a sequence, a `||` or a `match` are not. Give names to the inner parts.",
    );
    TOO_LARGE = error(
        "too-large",
        "a source file is too large",
        "
A source file may have up to 16 MiB. Split it into modules, or read its data from
a file when the program runs.",
    );
    CANNOT_FORMAT = error(
        "cannot-format",
        "formatting would change the file's meaning",
        "
`rml fmt` parses its own result, and leaves the file as it was unless the program
and its comments are the same. Either the new layout passes the limit on file
size, or the formatter has a bug.",
    );
}

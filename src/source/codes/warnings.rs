//! The codes that have a level.

use super::{Class, Code, CodeEntry, Level};

const fn warning(
    name: &'static str,
    level: Level,
    summary: &'static str,
    explanation: &'static str,
) -> CodeEntry {
    CodeEntry {
        name,
        class: Class::Warning(level),
        summary,
        explanation,
    }
}

codes! {
    REACTIVITY = warning(
        "reactivity",
        Level::Warn,
        "a loop or a recursion may never let the instant end",
        "
An instant ends when every branch waits. A loop whose body can finish without
waiting, or a process that can run itself again without waiting, is
instantaneous: it may keep all the other branches from ever moving on.

    let process poll s = loop present s then print_string \"seen\" end

Put a `pause` or an `await` on every path round the cycle:

    let process poll s = loop present s then (print_string \"seen\"; pause) end

`await immediate`, `emit` and the `then` of `present` take no time. A wait on a
channel, a mailbox, a hook or a timer counts as waiting. Recursion on a strict
part of a list or a tree is known to end; recursion on a number is not.",
    );
    INEXHAUSTIVE = warning(
        "inexhaustive",
        Level::Warn,
        "a match does not cover every value",
        "
If the value shown in the message comes, the program raises `Match_failure`.

    let first = function x :: _ -> x

Add the missing case:

    let first = function x :: _ -> Some x | [] -> None

A case with a `when` guard is assumed to fail sometimes. The patterns of
`await` and `until` need not cover every value: the wait goes on.",
    );
    UNREACHABLE = warning(
        "unreachable",
        Level::Warn,
        "a case can never be chosen",
        "
Cases are tried in order, and earlier ones take every value of this one.

    let name = function _ -> \"many\" | 1 -> \"one\"

Put the special cases first. Two slips often cause this: a variable in a
pattern, which matches anything even if the name is already defined; and a
`match` within a case, which takes the later cases unless it is in brackets.",
    );
    UNUSED = warning(
        "unused",
        Level::Warn,
        "a local name is never used",
        "
A name defined by a local `let`, by `signal … in` or by `as` is never read.

    let area w h = let size = w * h in w + h

Use it, remove it, or start its name with `_`. Parameters, the variables of a
case and top-level names are not reported.",
    );
    DISCARDED = warning(
        "discarded",
        Level::Warn,
        "a value is computed and thrown away",
        "
The left of `;`, a branch of `||` and the body of a loop should have type
`unit`. Most often the value is a process that lacks its `run`:

    let process twice p = p; run p

or a function that lacks an argument. To drop a value on purpose, write
`ignore (f x)`, or `let _ = run p in …` for the result of a process.",
    );
    ATTRIBUTE = warning(
        "attribute",
        Level::Warn,
        "an attribute names no known warning",
        "
`[@@allow …]`, `[@@warn …]` and `[@@deny …]` take the codes of warnings.
One with a misspelt code has no effect:

    let twice x = 2 * x [@@allow unsued]

With three `@`, the attribute stands alone and holds for the rest of the module.",
    );
    GROWTH = warning(
        "growth",
        Level::Allow,
        "a recursion piles up frames without bound",
        "
A process that runs itself before a `;`, inside `do … until`, `do … when`,
`control` or `try`, or in a branch of `||` other than the last, keeps a frame
for each round. Its memory grows for as long as it runs.

    let rec process blink s = do pause; run blink s until s done

Make the call the last thing that the process does, or use `loop`:

    let process blink s = do loop pause end until s done

Recursion on a strict part of a list or a tree is not reported. A recursion
that a counter bounds is.",
    );
    CONFLICT = warning(
        "conflict",
        Level::Allow,
        "parallel branches may touch one variable in one instant",
        "
Two branches of `||` may use the same reference or mutable field in the same
instant, and one of them writes it. The result is fixed, since branches run in
source order, but it changes if the branches are swapped.

    let x = ref 1
    let process both a = (await a; x := !x + 1) || (await a; x := !x * 2)

Let one branch own the variable and send it a signal, or gather the values in
a signal. With `one-input-per-instant = true` in rml.toml, branches that wake on
different input signals are known not to meet.",
    );
    UNRELEASED = warning(
        "unreleased",
        Level::Allow,
        "a preemption may leave a file open",
        "
A process opens a file and waits before closing it. If it is preempted while it
waits, the rest of it never runs.

    let process log stop =
      do let f = open_out \"log\" in pause; close_out f until stop done

Close the file in a clean-up, which runs however the process ends:

    let process log stop =
      do
        let f = open_out \"log\" in
        run Process.protect (fun () -> close_out f) (process pause)
      until stop done",
    );
    TIMING = warning(
        "timing",
        Level::Allow,
        "a timed recursion has no least delay",
        "
If the delays of a cycle can shrink towards zero, it can go round for ever while
the clock stays short of some time.

    let rec process halve d = run Time.delay d; run halve (d /. 2.)

Give the delay a positive lower bound that can be read off the source:

    let rec process halve d = run Time.delay (max 0.01 d); run halve (d /. 2.)

A cycle that waits only on a channel or a signal of its own is reported too,
since nothing outside it sets its pace.",
    );
}

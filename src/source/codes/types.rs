//! The errors of the checker.

use super::{Code, error};

codes! {
    TYPE_MISMATCH = error(
        "type-mismatch",
        "a value has the wrong type for its place",
        "
The message gives both types, the part in which they differ, and the place that
the expectation comes from. The mistake may be at either end.

    let middle a b = (a +. b) / 2

Nothing is converted by itself, and floats have their own operators:

    let middle a b = (a +. b) /. 2.",
    );
    UNKNOWN_NAME = error(
        "unknown-name",
        "nothing of this name is in scope",
        "
A name is known from the end of its definition on, or from its start with `rec`.

    let process count n = pause; run count (n + 1)

Check the spelling, the order of the definitions, and the module's prefix. A
module `M` is the file m.rml or m.ml beside this one, or in a folder given by `-I`.

    let rec process count n = pause; run count (n + 1)",
    );
    TAKES_TIME = error(
        "takes-time",
        "something that takes time is where time cannot pass",
        "
`pause`, `run`, `await`, `loop`, `||` and the other reactive constructs belong in
a process or at top level. They cannot be in a function, an argument, a tuple, a
constructor, a condition, a scrutinee or a guard.

    let blink lamp = pause; emit lamp ()

Define a process instead, or bind the result first with `let x = run p in`.

    let process blink lamp = pause; emit lamp ()",
    );
    PARALLEL_OR = error(
        "parallel-or",
        "`||` is used as a boolean operator",
        "
In a .rml file, `||` runs two processes side by side.

    let outside x = if x < 0 || x > 9 then 1 else 0

The boolean operator is `or`. In a .ml file, `||` is boolean as in OCaml.

    let outside x = if x < 0 or x > 9 then 1 else 0",
    );
    EMIT_WITHOUT_VALUE = error(
        "emit-without-value",
        "a signal that carries values is emitted without one",
        "
`emit s` is short for `emit s ()`.

    signal total default 0 gather ( + )
    let process count = emit total

Give the value after the signal:

    signal total default 0 gather ( + )
    let process count = emit total 1",
    );
    NOT_A_PROCESS = error(
        "not-a-process",
        "`run` is given something else than a process",
        "
A function is called without `run`, and a process needs all its arguments.

    let greet () = print_endline \"hello\"
    let process main = run greet ()

Remove the `run`, or define a process:

    let process greet () = print_endline \"hello\"
    let process main = run greet ()",
    );
    NOT_A_SIGNAL = error(
        "not-a-signal",
        "a signal is expected",
        "
`emit`, `await`, `present`, `pre`, `until` and `when` work on signals.

    let process check x = let ready = x > 0 in present ready then pause

To test a boolean, use `if`:

    let process check x = let ready = x > 0 in if ready then pause",
    );
    NOT_A_FUNCTION = error(
        "not-a-function",
        "something that is not a function is given an argument",
        "
A value followed by another is read as a call. Often an operator or a `;` is missing.

    let area w = 2 (w + 1)

Here it is the multiplication:

    let area w = 2 * (w + 1)",
    );
    ARITY = error(
        "arity",
        "a function, a constructor or a type has the wrong number of arguments",
        "
A constructor takes all its arguments at once, in brackets and with commas.

    type shape = Box of int * int
    let unit_box = Box (1, 1, 1)

In a pattern, `Box _` stands for any number of arguments. When a function has too
many, a `;` or a pair of brackets is often missing.",
    );
    UNKNOWN_LABEL = error(
        "unknown-label",
        "a function has no parameter with this label",
        "
The label is misspelt, or has been given already.

    let area ~width ~height = width * height
    let six = area ~width:2 ~heigth:3",
    );
    MISSING_FIELD = error(
        "missing-field",
        "a record lacks some of its fields",
        "
A new record gives a value to every field.

    type point = { x : int; y : int }
    let origin = { x = 0 }

To take the others from an existing record, write `{ p with x = 0 }`.",
    );
    IMMUTABLE_FIELD = error(
        "immutable-field",
        "a field that is not mutable is assigned",
        "
Only a field that is declared `mutable` can be changed with `<-`.

    type point = { x : int; y : int }
    let reset p = p.x <- 0

Declare it so, or make a copy with `{ p with x = 0 }`.

    type point = { mutable x : int; y : int }
    let reset p = p.x <- 0",
    );
    DUPLICATE_NAME = error(
        "duplicate-name",
        "a name is introduced twice in one place",
        "
The variables of a pattern, the fields of a record and the constructors of a type
must differ.

    let same = function (x, x) -> true | _ -> false

To ask for equal values, use a guard:

    let same = function (x, y) when x = y -> true | _ -> false",
    );
    UNBALANCED_ALTERNATIVES = error(
        "unbalanced-alternatives",
        "the sides of an alternative bind different names",
        "
Whichever side of `|` or `\\/` matches, the body may use all the variables.

    let process show a b = await a(x) \\/ b(y) in print_int x

Bind the same names, with the same types, on every side:

    let process show a b = await a(x) \\/ b(x) in print_int x",
    );
    MISPLACED_PATTERN = error(
        "misplaced-pattern",
        "a pattern is where none can be",
        "
`present`, `do … when` and `await immediate` act before the value of a signal is
known, so they cannot read it. An `exception` pattern is a whole case of a `match`.

    let process show s = present s(x) then print_int x

Read the value in the next instant:

    let process show s = await s(x) in print_int x",
    );
    LET_REC = error(
        "let-rec",
        "a recursive definition cannot be built",
        "
`let rec` defines names, not patterns, and a definition may use the names of its
group only inside a function, a process, a `lazy` or a constructor.

    let rec total = total + 1",
    );
    NOT_POLYMORPHIC = error(
        "not-polymorphic",
        "a value is less general than its annotation",
        "
A value is polymorphic only if computing it cannot make anything mutable.

    let cell : 'a. 'a list ref = ref []

Give it a definite type, or make it a function:

    let cell : 'a. unit -> 'a list ref = fun () -> ref []",
    );
    INVALID_FORMAT = error(
        "invalid-format",
        "a format string is malformed",
        "
In a format, `%` starts a conversion such as `%d`, `%s` or `%.2f`.

    let () = Printf.printf \"100%\"

Write `%%` for a percent sign:

    let () = Printf.printf \"100%%\"",
    );
    CYCLIC_TYPE = error(
        "cyclic-type",
        "an abbreviation contains itself",
        "
An abbreviation is replaced by what it stands for, which here would never end.

    type tree = tree list

A recursive type goes through a constructor or a record:

    type tree = Node of tree list",
    );
    VARIANCE = error(
        "variance",
        "a type parameter does not vary as declared",
        "
`+'a` promises that the type only gives values of `'a`, and `-'a` that it only
takes them. A mutable field does both.

    type +'a cell = { mutable content : 'a }",
    );
    PRIVATE_TYPE = error(
        "private-type",
        "a value of a private type is built or changed",
        "
Outside its module, a private type can be read and matched, but not built.

    module Even : sig type t = private Even of int end = struct type t = Even of int end
    let three = Even.Even 3

Use the functions that the module gives.",
    );
    NOT_EXTENSIBLE = error(
        "not-extensible",
        "a closed type is given more constructors",
        "
Only a type declared with `= ..` can be extended with `+=`.

    type shape = Dot
    type shape += Line

Declare it open:

    type shape = ..
    type shape += Dot | Line",
    );
    SIGNATURE_MISMATCH = error(
        "signature-mismatch",
        "a module does not match its signature or its interface",
        "
The module must define all that the signature declares, with types at least as
general. A file m.rml must match m.rmli in the same way.

    module Counter : sig val start : int end = struct let start = 0. end",
    );
    FUNCTOR_USE = error(
        "functor-use",
        "a functor is used as a structure, or the reverse",
        "
A functor has no members until it is applied, and only a functor can be applied.

    let none = Set.Make.empty

Apply it first:

    module Names = Set.Make (String)
    let none = Names.empty",
    );
    TYPE_TOO_LARGE = error(
        "type-too-large",
        "a type has outgrown the checker's limits",
        "
The type of a definition may have 50,000 parts when written out, and nest 1,000
deep. A type that doubles at each step soon passes that.

    let f0 x = (x, x)
    let f1 x = f0 (f0 x)
    let f2 x = f1 (f1 x)
    let f3 x = f2 (f2 x)
    let f4 x = f3 (f3 x)

Declare a record or a variant for the part that repeats.",
    );
    FUNCTOR_TOO_LARGE = error(
        "functor-too-large",
        "the applications of functors make too much code",
        "
Each application of a functor is compiled as a copy of its body, and all the
copies together may hold a million expressions. Functors that each apply the one
before twice soon pass that. Pass functions as arguments or in a record instead.",
    );
}

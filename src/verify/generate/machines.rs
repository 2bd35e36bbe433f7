//! Generated programs that have a `||` to schedule statically, among branches that stay dynamic.

use super::grammar::{Production, leaf, plain, waiting_leaf, waits};

/// `guarded` has a `try`, so the `||` around it is no machine, and nor are the scopes.
macro_rules! around {
    ($before:literal, $after:literal) => {
        concat!(
            "let () = ",
            $before,
            "run guarded (process (signal $s, $u, $w in signal $t default $n gather (+) in ",
            "$+w:ints$+t:sum$+u:pure$+s:pure",
            "$UNIT || $UNIT || run feed $n $s $u $t || $UNIT || (await $u; emit $w $n)$-))",
            $after
        )
    };
}

/// Some let the run go quiet, so that an instant too many or too few shows.
pub const SURROUNDINGS: [&str; 8] = [
    around!("", ""),
    around!("run drive $n || ", "; say $tag"),
    around!("run echo a || ", " || run drive $n || run echo b"),
    around!("run echo $pure || $Unit || ", " || $Unit || run drive $n"),
    around!("do ", " when $config done || run drive $n"),
    around!(
        "run drive $n || run echo b || control ",
        " with $config done"
    ),
    around!(
        "loop do ",
        " until $config -> say $tag done; pause end || run drive $n"
    ),
    "let () = run echo a || run guarded (process (signal $s, $t, $u in $+s:pure$UNIT || $UNIT || emit $s () || (await $s; emit $t (); emit $u ())$-)) || run drive $n",
];

/// A line is one definition.
pub const PRELUDE: &str = "\
let () = at_exit (fun () -> print_int (Process.instant ()))
let process echo s = loop await immediate s; say \"~\"; pause end
let process feed n s u t = for i = 1 to 5 + n do if (i + n) land 1 = 0 then emit s; if i mod 3 = n then emit u else emit t i; print_char '.'; pause done
let put s v = emit s v; say \"!\"
let rec process smooth y source out = await source(x) in emit out ((x + y) / 2); show \"s\" y; run smooth (x + y) source out
let rec process delays n source out = if n = 0 then run smooth n source out else signal mid default 0 gather (+) in run smooth n source mid || run delays (n - 1) mid out
let rec process low n s = present s then (show \"l\" n; pause; run high (n + 1) s) else run low n s and process high n s = do halt until s -> show \"h\" n; run low (n * 2) s done
let rec process swap s u = await s; say \"w\"; run swap u s
let rec process renew old = signal s in emit old; emit s; present old then say \"o\"; pause; if pre old then say \"p\"; run renew s
let process apply f source out = loop await source(x) in emit out (f x); show \"a\" x end
let process twice p = run p; run p
let process keep x = pause; x
";

#[rustfmt::skip]
pub const MACHINES: &[Production] = &[
    leaf("unit", 10, "put $sum $n"),
    leaf("unit", 10, "emit a (); emit b ()"),
    waiting_leaf("unit", 25, "loop emit (if $n > 1 then a else b) (); say $tag; pause end"),
    leaf("unit", 20, "emit $pure (); say $tag"),
    leaf("unit", 4, "show $tag (List.length (pre ?$pure))"),
    leaf("unit", 6, "show $tag (if pre $sum then pre ?$sum else - last ?$sum)"),
    plain("unit", 3, "for $i = 0 to $n do emit $sum $i done"),
    plain("any", 3, "let $x = $int in let $f () = $x in $Unit; show $tag ($f ()); $Any"),
    plain("any", 4, "let $f $x = emit $sum $x; $x + 1 in $Unit; show $tag ($f $int); $Any"),
    waiting_leaf("unit", 3, "run apply (fun $x -> $x * $n + 1) $sum $sum"),
    waiting_leaf("unit", 20, "loop present $config then (say $tag; emit $pure (); pause) else say $tag end"),
    waiting_leaf("unit", 20, "loop await immediate $config; say $tag; emit $pure (); pause end"),
    waiting_leaf("unit", 10, "do loop say $tag; emit $pure (); pause end when $config done"),
    waiting_leaf("unit", 10, "control loop say $tag; pause end with $config done"),
    waiting_leaf("unit", 10, "loop do control loop say $tag; pause end with $config done until $config done end"),
    waiting_leaf("unit", 6, "loop let $sum<$x> in show $tag $x end"),
    waiting_leaf("unit", 6, "loop await $sum($x) when $x > $n in show $tag $x end"),
    waiting_leaf("unit", 6, "run smooth $n $sum $sum"),
    waiting_leaf("unit", 3, "run delays $n $sum $sum"),
    waiting_leaf("unit", 6, "run low $n $pure"),
    waiting_leaf("unit", 4, "run swap $pure $pure"),
    waiting_leaf("unit", 2, "run renew $pure"),
    waits("unit", 3, "run twice (process $UNIT)"),
    waits("unit", 2, "if $bool then (let $x = run keep 0.5 in show $tag (truncate ($x *. 8.))) else let $y = run keep $tag in say $y"),
    waits("unit", 8, "loop do $Unit || $Unit until $config -> $Unit done; pause end"),
    waits("unit", 5, "loop signal $s in $+s:pure (present $s then say $tag else $Unit) || ($Unit; pause; emit $s ()) end"),
];

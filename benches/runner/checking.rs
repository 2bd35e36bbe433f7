//! The speed of the compiler itself.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::baseline::Trial;
use crate::measure::{best_of, once, row, seconds, table, times};
use crate::{Bench, Result};

const ROUNDS: u32 = 10;

/// From source to output. It is short, so it is always repeated.
pub fn hello(bench: &Bench) -> Result<()> {
    table("Hello, from source to output", &["", "ms", "against rml"]);
    let run = || bench.measure(&mut bench.rml_run("hello", ""), "hello");
    let ours = best_of(ROUNDS, run)?.seconds;
    let print =
        |name: &str, time: f64| row(&[name, &format!("{:.1}", time * 1e3), &times(time / ours)]);
    print("rml run", ours);
    if let Some(peer) = &bench.peer {
        let mut best = f64::INFINITY;
        for _ in 0..ROUNDS {
            let (executable, building) = peer.build("hello", "Lco")?;
            best = best.min(
                building
                    + bench
                        .measure(&mut Command::new(executable), "hello")?
                        .seconds,
            );
        }
        print("rmlc, ocamlopt and the run", best);
    }
    Ok(())
}

const MODULES: usize = 20;

/// Twenty lines that use the usual constructs. `@` becomes a number and `PREVIOUS` a function.
const PIECE: &str = "\
type shape@ = Dot@ | Line@ of int * int | Group@ of shape@ list
type cell@ = { name@ : string; mutable load@ : int; shape@ : shape@ }
let rec weight@ = function
  | Dot@ -> 1
  | Line@ (a, b) -> if a > b then a - b else PREVIOUS (b - a)
  | Group@ parts -> List.fold_left (fun sum part -> sum + weight@ part) 0 parts
let make@ n = { name@ = string_of_int n; load@ = n; shape@ = Group@ [Dot@; Line@ (n, @)] }
let score@ n =
  let cells = Array.init 4 (fun i -> make@ (n + i)) in
  Array.fold_left (fun sum c -> sum + c.load@ + weight@ c.shape@ + String.length c.name@) 0 cells
let process worker@ cell requests replies =
  loop
    await requests (amounts) in
    cell.load@ <- List.fold_left (+) cell.load@ amounts;
    emit replies (score@ cell.load@)
  end
let process team@ stop =
  signal requests in signal replies default 0 gather (+) in
  do for i = 1 to 3 dopar run (worker@ (make@ i) requests replies) done until stop done
  || (emit requests @; await replies (total) in print_int total; emit stop ())
";

/// `rml check` beside `rmlc -c`, and on ten times the lines.
pub fn project(bench: &Bench) -> Result<()> {
    table(
        "Checking a project of 20 modules",
        &["", "s", "against rml"],
    );
    let check = |lines| {
        let (folder, files) = generate(bench, lines).map_err(|error| error.to_string())?;
        let mut command = Command::new(&bench.rml);
        command
            .args(["check", "--deny-warnings"])
            .arg(folder.join(&files[MODULES - 1]));
        Result::Ok((bench.measure(&mut command, "")?.seconds, folder, files))
    };
    let (ours, folder, files) = check(10_000)?;
    let print = |name: &str, time| row(&[name, &seconds(time), &times(time / ours)]);
    print("rml check, 10,000 lines", ours);
    if let Some(peer) = &bench.peer {
        let run = || once(peer.rmlc(&folder).arg("-c").args(&files));
        print(
            "rmlc -c, 10,000 lines",
            best_of(bench.options.repeat, run)?.seconds,
        );
    }
    print("rml check, 100,000 lines", check(100_000)?.0);
    Ok(())
}

/// What these sections run, for a comparison with a baseline.
pub fn trials(bench: &Bench) -> Result<Vec<Trial>> {
    let mut trials = vec![Trial::run(&["hello"], "hello", "", "hello").in_rounds(ROUNDS)];
    for lines in [10_000, 100_000] {
        let (folder, files) = generate(bench, lines).map_err(|error| error.to_string())?;
        let main = folder.join(&files[MODULES - 1]);
        let args = vec!["check".into(), "--deny-warnings".into(), main.into()];
        trials.push(Trial::new(
            &["checking"],
            format!("check {lines} lines"),
            args,
            "",
        ));
    }
    Ok(trials)
}

/// Writes modules that each use the one before. Gives their folder, and their names in order.
fn generate(bench: &Bench, lines: usize) -> std::io::Result<(PathBuf, Vec<String>)> {
    let folder = bench.scratch.path().join(format!("project{lines}"));
    fs::create_dir_all(&folder)?;
    let pieces = lines / MODULES / PIECE.lines().count();
    let files: Vec<String> = (0..MODULES)
        .map(|module| format!("part{module}.rml"))
        .collect();
    for (module, file) in files.iter().enumerate() {
        let piece = |number: usize| {
            let previous = match module {
                0 => "abs".to_string(),
                _ => format!("Part{}.score{}", module - 1, number - pieces),
            };
            PIECE
                .replace('@', &number.to_string())
                .replace("PREVIOUS", &previous)
        };
        let text: String = (module * pieces..(module + 1) * pieces)
            .map(piece)
            .collect();
        fs::write(folder.join(file), text)?;
    }
    Ok((folder, files))
}

//! The programs of `tests/cases`, whose README says what each folder must do.
//!
//! `RML_CASE=text` keeps only the cases whose `folder/name` holds that text. It is an error if
//! none does.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::{Output, Sandbox, case_folders, cases_in, check_chosen, execute, same_text};

/// These allocate millions of objects, so collecting at each one would take minutes.
const TOO_BIG_FOR_STRESS: &[&str] = &[
    "core/gc_inside_library_callbacks",
    "core/gc_large_arrays",
    "core/gc_old_to_young_pointers",
    "core/gc_trees_and_sharing",
    "core/program_interpreter",
    "core/program_red_black_tree",
    "core/program_union_find",
    "core/tail_through_closures",
    "library/str_generated",
    "library/str_matching",
    "modern/functor_map",
    "modern/lazy_streams",
    "modern/lib_seq",
];

/// These need what not every system has, and come with whether this one does.
const NOT_EVERYWHERE: &[(&str, bool)] = &[
    // It starts `sh`, `cat` and `sleep`. `systems.rs` has a test like it that starts only rml.
    ("io/children", cfg!(unix)),
    (
        "library/unix_local_sockets_and_options",
        cfg!(target_os = "linux"),
    ),
];

macro_rules! running_cases {
    ($($mode:ident => $switches:expr, without $left_out:expr;)*) => {$(
        mod $mode {
            running_cases!(@folders $switches, $left_out,
                core modern run library order corrected structured channels time safety clock tasks io);
        }
    )*};
    (@folders $switches:expr, $left_out:expr, $($folder:ident)*) => {$(
        #[test]
        fn $folder() {
            let runs = |file: &_| super::runs(file, &$switches);
            super::check_folder(stringify!($folder), $left_out, runs);
        }
    )*};
}

running_cases! {
    plain => [], without &[];
    stressed => ["RML_GC_STRESS"], without super::TOO_BIG_FOR_STRESS;
    unoptimised => ["RML_NO_OPTIMISE"], without &[];
}

#[test]
fn types() {
    check_folder("types", &[], |file| {
        let output = check(file, "--types");
        has_status(&output, 0)?;
        let lines = output.stdout.split_inclusive('\n');
        let values: String = lines.filter(|line| line.starts_with("val ")).collect();
        same_text(
            &fs::read_to_string(file.with_extension("types")).unwrap(),
            &values,
        )
    });
}

#[test]
fn reject() {
    check_folder("reject", &[], |file| {
        let output = check(file, "--message-format=json");
        has_status(&output, 1)?;
        let first = lines_reported(&output, "severity", "error")
            .into_iter()
            .take(1);
        same_lines(file, "(* error *)", first.collect(), &output)
    });
}

#[test]
fn reactivity() {
    check_folder("reactivity", &[], |file| {
        let output = check(file, "--message-format=json");
        has_status(&output, 0)?;
        let warned = lines_reported(&output, "code", "reactivity").into_iter();
        same_lines(file, "(* warning *)", warned.collect(), &output)
    });
}

/// A test is written for each folder, so a new folder would be passed over.
#[test]
fn every_folder_has_its_test() {
    let tested = "channels clock core corrected io library modern order reactivity reject run safety \
                  structured tasks time types warnings";
    assert_eq!(case_folders().join(" "), tested);
}

#[test]
fn the_cases_spared_from_stress_exist() {
    let cases: Vec<_> = case_folders()
        .iter()
        .flat_map(|folder| cases_in(folder))
        .collect();
    for spared in TOO_BIG_FOR_STRESS {
        assert!(cases.iter().any(|(name, _)| name == spared), "{spared}");
    }
}

fn check_folder(
    folder: &str,
    left_out: &[&str],
    holds: impl Fn(&Path) -> Result<(), String> + Sync,
) {
    let mut cases = cases_in(folder);
    cases.retain(|(name, _)| !left_out.contains(&name.as_str()));
    cases.retain(|(name, _)| !NOT_EVERYWHERE.contains(&(name, false)));
    check_chosen(cases, |file| holds(file));
}

fn runs(file: &Path, switches: &[&str]) -> Result<(), String> {
    let beside = |extension| fs::read(file.with_extension(extension));
    let text_beside = |extension| String::from_utf8(beside(extension).unwrap_or_default()).unwrap();
    let sandbox = Sandbox::new();
    // Alone in its folder, so that a case named after a library module hides it from no other.
    let name = file.file_name().unwrap();
    sandbox.copy(file, name);
    let mut command = sandbox.command(["run".as_ref(), name]);
    command.args(text_beside("args").split_whitespace());
    command.envs(switches.iter().map(|switch| (switch, "1")));
    let output = execute(&mut command, beside("in").unwrap_or_default());
    let status = match text_beside("exit").trim() {
        "" => 0,
        text => text
            .parse()
            .map_err(|_| format!("`{text}` is not a status"))?,
    };
    has_status(&output, status)?;
    let expected = beside("out").map_err(|error| format!("no .out file: {error}"))?;
    if expected == output.stdout_bytes {
        return Ok(());
    }
    let escaped = |bytes: &[u8]| bytes.escape_ascii().to_string().replace("\\n", "\n");
    same_text(&escaped(&expected), &escaped(&output.stdout_bytes))?;
    Err("the outputs differ in a line end".to_string())
}

fn check(file: &Path, option: &str) -> Output {
    Sandbox::new().rml([Path::new("check"), Path::new(option), file])
}

fn has_status(output: &Output, status: i32) -> Result<(), String> {
    if output.status == Some(status) {
        return Ok(());
    }
    let stderr = &output.stderr[..output.stderr.floor_char_boundary(2000)];
    Err(format!(
        "expected status {status}, got {:?}\n{stderr}",
        output.status
    ))
}

/// The lines of the JSON diagnostics in which `key` has this value.
fn lines_reported(output: &Output, key: &str, value: &str) -> Vec<u64> {
    let objects = output
        .stderr
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap());
    let chosen = objects.filter(|object| object[key] == value);
    chosen
        .map(|object| object["line"].as_u64().unwrap_or(0))
        .collect()
}

fn same_lines(file: &Path, mark: &str, got: BTreeSet<u64>, output: &Output) -> Result<(), String> {
    let source = fs::read_to_string(file).unwrap();
    let marked = (1..)
        .zip(source.lines())
        .filter(|(_, line)| line.contains(mark));
    let marked: BTreeSet<u64> = marked.map(|(number, _)| number).collect();
    if marked == got {
        return Ok(());
    }
    Err(format!(
        "lines {marked:?} are marked, {got:?} were reported\n{}",
        output.stderr
    ))
}

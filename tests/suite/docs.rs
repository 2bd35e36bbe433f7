//! Runs the programs and commands shown in the README and in `docs/`, and compares their output.
//!
//! Each page has a temporary folder, which starts with a copy of `examples/`. Its blocks are taken
//! in order, by their info string:
//!
//! | block | is |
//! |---|---|
//! | `ocaml` | a program, which must check; it is run if the next block is `output` |
//! | `ocaml fragment` | not tested |
//! | `LANGUAGE file=NAME` | written to that file; also run if the next block is `output` |
//! | `output` | what the program above prints |
//! | `console` | lines `$ COMMAND`, each followed by what it prints on both streams |
//!
//! In what is printed, a line `...` stands for any lines. `RML_CASE=text` chooses among the pages.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{RML, Sandbox, check_chosen, execute, files_in, pages, repository, same_text};

#[test]
#[cfg_attr(windows, ignore = "it needs a Unix shell")]
fn every_page_shows_what_really_happens() {
    check_chosen(pages(), |page| {
        check_page(&fs::read_to_string(page).unwrap())
    });
}

#[test]
fn every_link_leads_to_a_file() {
    let folders = ["", "docs", "benches", "examples"].map(repository);
    let mut broken = Vec::new();
    for page in folders.iter().flat_map(|folder| files_in(folder, &["md"])) {
        let text = fs::read_to_string(&page).unwrap();
        let prose = text.split('`').step_by(2).collect::<String>();
        let targets = prose
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next());
        let missing =
            targets.filter(|to| !to.contains("://") && !page.parent().unwrap().join(to).exists());
        broken.extend(missing.map(|target| format!("{}: {target}", page.display())));
    }
    assert_eq!(broken, Vec::<String>::new());
}

#[test]
#[cfg_attr(windows, ignore = "it needs a Unix shell")]
fn a_wrong_page_is_caught() {
    let program = "```ocaml\nlet () = print_int (1 + 1)\n```\n";
    assert_eq!(check_page(&format!("{program}```output\n2\n```\n")), Ok(()));
    assert!(check_page(&format!("{program}```output\n3\n```\n")).is_err());
    assert!(check_page("```ocaml\nlet x = 1 + true\n```\n").is_err());
    assert_eq!(check_page("```console\n$ seq 4\n1\n...\n4\n```\n"), Ok(()));
    assert!(check_page("```console\n$ seq 4\n1\n...\n3\n```\n").is_err());
    assert!(check_page("```console\n$ false\n```\n").is_err());
    assert!(check_page("```ocaml fragmnet\nlet\n```\n").is_err());
    assert!(check_page("```ocaml\nlet () = raise Exit\n```\n```output\n```\n").is_err());
}

struct Block<'a> {
    line: usize,
    info: Vec<&'a str>,
    text: String,
}

fn blocks(page: &str) -> Vec<Block<'_>> {
    let (mut lines, mut blocks) = ((1..).zip(page.lines()), Vec::new());
    while let Some((line, opening)) = lines.next() {
        let Some((indent, info)) = opening
            .split_once("```")
            .filter(|(s, _)| s.trim().is_empty())
        else {
            continue;
        };
        let body = lines
            .by_ref()
            .map(|(_, text)| text)
            .take_while(|text| text.trim() != "```");
        let text = body.map(|text| text.strip_prefix(indent).unwrap_or(text).to_string() + "\n");
        blocks.push(Block {
            line,
            info: info.split_whitespace().collect(),
            text: text.collect(),
        });
    }
    blocks
}

fn check_page(page: &str) -> Result<(), String> {
    let sandbox = Sandbox::new();
    sandbox.copy(&repository("examples"), "examples");
    let (blocks, mut folder, mut errors) = (blocks(page), PathBuf::new(), String::new());
    for (index, block) in blocks.iter().enumerate() {
        let output = blocks.get(index + 1).filter(|next| next.info == ["output"]);
        let file = block
            .info
            .iter()
            .find_map(|word| word.strip_prefix("file="));
        let is_program = matches!(block.info[..], ["ocaml" | "rml"]);
        let result = if block.info == ["console"] {
            console(&sandbox, &mut folder, &block.text)
        } else if is_program || file.is_some() {
            let path = folder.join(file.unwrap_or("shown.rml"));
            sandbox.write(&path, &block.text);
            match output {
                Some(output) => program(&sandbox, "run", &path, &output.text),
                None if is_program => program(&sandbox, "check", &path, ""),
                None => Ok(()),
            }
        } else if is_mistyped(&block.info) {
            Err(format!("`{}` is no kind of block", block.info.join(" ")))
        } else if output.is_some() {
            Err("an output follows something that is not run".to_string())
        } else {
            Ok(())
        };
        if let Err(error) = result {
            errors += &format!("the block at line {}:\n{error}\n", block.line);
        }
    }
    if errors.is_empty() {
        Ok(())
    } else {
        Err(errors)
    }
}

/// Whether a block looks like one that is tested, and would not be.
fn is_mistyped(info: &[&str]) -> bool {
    matches!(info, ["ocaml" | "rml" | "console" | "output", _, ..]) && info[1..] != ["fragment"]
}

fn program(sandbox: &Sandbox, command: &str, path: &Path, expected: &str) -> Result<(), String> {
    let output = sandbox.rml([Path::new(command), path]);
    if output.status != Some(0) {
        return Err(output.transcript());
    }
    shown_as(expected, &output.stdout).map_err(|error| error + &output.stderr)
}

fn console(sandbox: &Sandbox, folder: &mut PathBuf, session: &str) -> Result<(), String> {
    let binaries = Path::new(RML).parent().unwrap().display();
    let search_path = format!("{binaries}:{}", std::env::var("PATH").unwrap_or_default());
    for exchange in format!("\n{session}").split("\n$ ").skip(1) {
        let (line, expected) = exchange.split_once('\n').unwrap_or((exchange, ""));
        if let Some(target) = line
            .strip_prefix("cd ")
            .filter(|target| !target.contains(' '))
        {
            folder.push(target);
            continue;
        }
        let mut shell = sandbox.program("sh");
        shell
            .current_dir(sandbox.path(&folder))
            .env("PATH", &search_path);
        let output = execute(shell.arg("-c").arg(format!("exec 2>&1\n{line}")), "");
        // A page may show a failure, but then it shows the message too.
        let shows_nothing = expected.lines().all(|line| ["", "..."].contains(&line));
        if output
            .status
            .is_none_or(|status| status != 0 && shows_nothing)
        {
            return Err(format!("$ {line}\n{}", output.transcript()));
        }
        shown_as(expected, &(output.stdout + &output.stderr))
            .map_err(|error| format!("$ {line}\n{error}"))?;
    }
    Ok(())
}

/// Spaces at the end of a line, and empty lines at the end, cannot be seen on a page.
fn shown_as(shown: &str, actual: &str) -> Result<(), String> {
    fn lines(text: &str) -> Vec<&str> {
        text.trim_end().lines().map(str::trim_end).collect()
    }
    fn fits(shown: &[&str], actual: &[&str]) -> bool {
        match (shown, actual) {
            (["...", rest @ ..], _) => (0..=actual.len()).any(|skip| fits(rest, &actual[skip..])),
            ([a, shown @ ..], [b, actual @ ..]) => a == b && fits(shown, actual),
            _ => shown.is_empty() && actual.is_empty(),
        }
    }
    let (shown, actual) = (lines(shown), lines(actual));
    if fits(&shown, &actual) {
        return Ok(());
    }
    same_text(&(shown.join("\n") + "\n"), &(actual.join("\n") + "\n"))
}

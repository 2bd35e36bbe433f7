//! The lists of `benches/`, which only a long run would otherwise find at fault.

use std::collections::BTreeSet;
use std::fs;

use crate::support::{Sandbox, check_all, files_in, repository};

#[test]
fn every_workload_names_one_program_that_checks() {
    let lists = ["benches/workloads.txt", "benches/rivals.txt"]
        .map(|list| fs::read_to_string(repository(list)).unwrap());
    let lines = lists.iter().flat_map(|list| list.lines());
    let names: BTreeSet<&str> = lines
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| line.split(' ').nth(1))
        .collect();
    assert!(names.len() > 30);
    let programs = files_in(&repository("benches/programs"), &["rml", "ml"]);
    let names: Vec<_> = names.iter().map(|name| (name.to_string(), *name)).collect();
    check_all(&names, |name| {
        let files: Vec<_> = programs
            .iter()
            .filter(|file| file.file_stem().unwrap() == *name)
            .collect();
        let [file] = files[..] else {
            return Err(format!("{} programs have this name", files.len()));
        };
        Sandbox::new()
            .rml(["check".as_ref(), file.as_os_str()])
            .exits(0);
        Ok(())
    });
}

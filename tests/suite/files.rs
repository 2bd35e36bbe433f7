//! Projects held in memory, and writing to the disk.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use rml::internals::{Library, MemoryFiles, Project, Refusal, on_large_stack, write_atomically};

use crate::support::Sandbox;

const APP: [(&str, &str); 6] = [
    ("app/rml.toml", "sources = [\"parts\"]\n[run]\nseed = 7\n"),
    (
        "app/src/main.rml",
        "let () = print_int (List.length Lamp.all)",
    ),
    (
        "app/parts/lamp.rml",
        "let all = [Sizes.width] let hidden = 0",
    ),
    ("app/parts/lamp.rmli", "val all : int list"),
    ("app/parts/sizes.ml", "let width = 3"),
    ("app/parts/spare.rml", "let process idle = pause"),
];

/// The project at `path` in [`APP`], with some more texts.
fn locate(path: Option<&str>, more: &[(&str, &str)]) -> Result<Project, Refusal> {
    let files = MemoryFiles::new(APP.iter().chain(more).copied(), Library::default());
    Project::locate(Arc::new(files), path.map(Path::new))
}

fn errors(path: &str, more: &[(&str, &str)]) -> String {
    on_large_stack(|| match locate(Some(path), more) {
        Ok(project) => project
            .check(rml::internals::native_signature)
            .into_refusal()
            .to_string(),
        Err(refusal) => refusal.to_string(),
    })
}

#[test]
fn a_project_of_several_modules_is_checked_in_memory() {
    for path in ["app", "./app/src/main.rml"] {
        let project = locate(Some(path), &[]).unwrap();
        assert_eq!(project.run.seed, Some(7));
        on_large_stack(|| {
            let compilation = project.check_all(rml::internals::native_signature);
            assert_eq!(compilation.diagnostics, []);
            let own = compilation
                .modules
                .iter()
                .filter(|module| !module.unit.is_library);
            let names: Vec<&str> = own.map(|module| module.name.as_str()).collect();
            assert_eq!(names, ["Sizes", "Lamp", "Main", "Spare"]);
        });
    }
}

#[test]
fn errors_in_memory_are_explained_as_on_disk() {
    let main = "app/src/main.rml";
    for (path, more, expected) in [
        ("app", (main, "let x = Lamp.hidden"), "app/src/main.rml:1"),
        (
            "app",
            (main, "let x = Sizez.width"),
            "did you mean `Sizes`?",
        ),
        (
            "app",
            ("app/rml.toml", "sources = [\"part\"]"),
            "there is no folder `app/part`",
        ),
        (
            "app/src/mainn.rml",
            (main, ""),
            "did you mean `app/src/main.rml`?",
        ),
    ] {
        let shown = errors(path, &[more]);
        assert!(shown.contains(expected), "{shown}");
    }
}

/// The tests run in the checkout, which has a manifest and this example.
#[test]
fn a_project_in_memory_never_sees_the_disk() {
    assert!(Path::new("rml.toml").is_file() && Path::new("examples/sieve.rml").is_file());
    assert!(
        locate(None, &[])
            .unwrap_err()
            .to_string()
            .contains("there is no rml.toml")
    );
    assert!(errors("examples/sieve.rml", &[]).contains("cannot read"));
}

#[test]
fn a_new_file_has_the_usual_permissions() {
    let sandbox = Sandbox::with(&[("usual", "")]);
    write_atomically(&sandbox.path("new"), b"text").unwrap();
    let permissions = |name| sandbox.path(name).metadata().unwrap().permissions();
    assert_eq!(sandbox.read("new"), "text");
    assert_eq!(permissions("new"), permissions("usual"));
}

#[test]
fn a_failed_write_leaves_nothing_behind() {
    let sandbox = Sandbox::with(&[("folder/kept", "")]);
    assert!(write_atomically(&sandbox.path("folder"), b"text").is_err());
    assert_eq!(fs::read_dir(sandbox.root()).unwrap().count(), 1);
}

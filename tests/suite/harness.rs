//! The suite itself fails when it is kept from testing. Each test here runs others in a child.

use crate::support::{Output, Sandbox, execute};

const FAILED: i32 = 101;

fn run_tests(filter: &str, variables: &[(&str, &str)]) -> Output {
    let sandbox = Sandbox::new();
    let mut command = sandbox.program(std::env::current_exe().unwrap());
    command.args([filter, "--nocapture"]).env_remove("CI");
    execute(command.envs(variables.iter().copied()), "")
}

#[test]
#[cfg_attr(windows, ignore = "it needs a Unix shell")]
fn a_mistyped_case_fails() {
    for filter in ["cases::plain", "docs::every_page"] {
        run_tests(filter, &[("RML_CASE", "run/awiat")])
            .exits(FAILED)
            .says("matches no case");
    }
    let output = run_tests("cases::plain", &[("RML_CASE", "run/await_one")]).exits(0);
    assert!(output.stdout.contains("ok     run/await_one"), "{output:?}");
}

#[test]
#[cfg_attr(
    not(target_os = "linux"),
    ignore = "the window is tested only on Linux"
)]
fn a_missing_tool_fails_in_ci_and_is_mentioned_elsewhere() {
    for (filter, tool) in [
        ("window::keys", "Xvfb"),
        ("lsp::neovim::", "nvim"),
        ("generated_parser::", "ocamllex"),
    ] {
        let missing = format!("{tool} is not installed");
        run_tests(filter, &[("PATH", "")]).exits(0).says(&missing);
        run_tests(filter, &[("PATH", ""), ("CI", "true")])
            .exits(FAILED)
            .says(&missing);
    }
}

#[test]
#[should_panic = "nothing to check"]
fn an_empty_list_of_checks_fails() {
    crate::support::check_all::<()>(&[], |()| Ok(()));
}

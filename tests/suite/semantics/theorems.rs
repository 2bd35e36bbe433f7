//! The theorems of the ReactiveML paper, on generated programs.

use rml::internals::{Horizon, INSTANTS, Options, Profile, Stuck, generate, on_large_stack};

use super::compile;

const HORIZON: Horizon = Horizon {
    instants: Some(INSTANTS),
    until_time: None,
};

fn shuffled(seed: u64) -> Options {
    Options {
        instants: Some(INSTANTS),
        shuffle: Some(seed),
        ..Options::default()
    }
}

#[test]
fn without_shared_effects_all_shuffles_agree() {
    on_large_stack(|| {
        let mut outputs = std::collections::BTreeSet::new();
        for seed in 0..30 {
            let source = generate(seed, Profile::Confluent).to_string();
            let program = compile(&source);
            let expected = program.evaluate(HORIZON, 10_000_000).unwrap();
            for shuffle in 1..=3 {
                assert_eq!(
                    program.run_captured(shuffled(shuffle)),
                    expected,
                    "shuffle {shuffle} of\n{source}"
                );
            }
            outputs.insert(expected.output);
        }
        assert!(outputs.len() > 20, "the programs say too little");
    });
}

#[test]
fn with_a_shared_effect_shuffles_differ() {
    let program = compile("let () = print_int 1 || print_int 2");
    let outputs: std::collections::BTreeSet<_> = (0..20)
        .map(|seed| program.run_captured(shuffled(seed)).output)
        .collect();
    assert_eq!(outputs, [b"12".to_vec(), b"21".to_vec()].into());
}

#[test]
fn a_program_without_a_reactivity_warning_ends_its_instants() {
    on_large_stack(|| {
        let (mut silent, mut caught) = (0, 0);
        for seed in 0..600 {
            let source = generate(seed, Profile::Unguarded).to_string();
            let program = compile(&source);
            let is_warned = program
                .compilation
                .diagnostics
                .iter()
                .any(|warning| warning.code.name == "reactivity");
            // Branches may double in each instant, so few instants are run.
            let horizon = Horizon {
                instants: Some(5),
                until_time: None,
            };
            match program.evaluate(horizon, if is_warned { 5_000 } else { 20_000_000 }) {
                Err(Stuck::OutOfFuel | Stuck::TooDeep) if is_warned => caught += 1,
                Err(stuck) => panic!("{stuck:?} without a warning, for seed {seed}:\n{source}"),
                Ok(_) => silent += usize::from(!is_warned),
            }
        }
        assert!(
            silent > 120 && caught > 40,
            "{silent} without a warning, {caught} that loop"
        );
    });
}

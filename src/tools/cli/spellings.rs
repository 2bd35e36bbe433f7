//! Options with one dash, as rmlc writes them. Left alone, `-sampling` would be `-s ampling`.

use std::ffi::OsString;

use super::{Status, command_line, fail};

/// Those of rmlc's options that start like `-s` or `-n`, and have no counterpart.
const WITHOUT_COUNTERPART: [&str; 7] = [
    "-stdlib",
    "-nostdlib",
    "-no_const_opt",
    "-no_for_opt",
    "-no_nary_opt",
    "-no_static_opt",
    "-no_reactivity_simpl",
];

/// Respells the words before `--`. The second is the command.
pub fn respell(words: &mut [OsString]) -> Result<(), Status> {
    let is_suspect = |word: &OsString| {
        matches!(
            word.as_encoded_bytes(),
            [b'-', b'a'..=b'z', b'a'..=b'z', ..]
        )
    };
    let Some(name) = words
        .get(1)
        .cloned()
        .filter(|_| words.iter().any(is_suspect))
    else {
        return Ok(());
    };
    let all = command_line();
    let options = || {
        all.find_subcommand(&name)
            .into_iter()
            .flat_map(|command| command.get_arguments())
    };
    for word in words
        .iter_mut()
        .take_while(|word| *word != "--")
        .filter(|word| is_suspect(word))
    {
        let text = word.to_string_lossy().into_owned();
        if text == "-no_reactivity_warning" {
            *word = "--allow=reactivity".into();
        } else if WITHOUT_COUNTERPART.contains(&&*text) {
            return Err(fail(
                Status::USAGE,
                format!("rmlc's option `{text}` has no counterpart in rml: leave it out"),
            ));
        } else if options().any(|option| option.get_long() == Some(&text[1..])) {
            *word = format!("-{text}").into();
        }
    }
    Ok(())
}

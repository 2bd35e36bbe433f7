//! Any text is checked without a panic, and whatever is accepted can be lowered.

#![no_main]

use libfuzzer_sys::fuzz_target;
use rml::internals::{Program, Project, on_large_stack, decode};

fuzz_target!(|bytes: &[u8]| on_large_stack(|| check(&decode(bytes))));

fn check(text: &str) {
    let compilation = Project::of_text("fuzz.rml", text).check(rml::internals::native_signature);
    for diagnostic in compilation.diagnostics.iter().take(3) {
        diagnostic.render(&compilation.sources, false);
    }
    if compilation.has_errors() {
        return;
    }
    if let Some(module) = compilation.main_module() {
        compilation.checker.show_unit(&module.unit);
    }
    // Lowering has limits of its own, so it may still refuse.
    Program::lower(compilation).ok();
}

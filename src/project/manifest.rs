//! `rml.toml`. Every mistake in it is reported, with its place, in one run.

use std::ops::Range;
use std::path::{Path, PathBuf};

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::Files;
use super::finder::normalise;
use super::settings::{self, RunSettings};
use crate::analysis::Lints;
use crate::source::suggest::suggestion;
use crate::source::{Code, Diagnostic, FileId, Level, Sources, Span, WithSlashes};

pub const FILE_NAME: &str = "rml.toml";

const KEYS: &[&str] = &[
    "name",
    "main",
    "process",
    "sources",
    "assets",
    "one-input-per-instant",
    "run",
    "lints",
];

const RUN_KEYS: &[&str] = &[
    "instants",
    "sampling",
    "until-time",
    "clock",
    "seed",
    "shuffle",
    "input",
    "save-input",
    "watch",
    "trace",
    "headless",
    "record",
    "sound",
    "max-memory",
    "instant-timeout",
    "stats",
    "args",
];

/// What a manifest says. Its paths are joined to the manifest's folder.
#[derive(Clone, Debug, Default)]
pub struct Manifest {
    pub folder: PathBuf,
    pub name: Option<String>,
    pub main: Option<PathBuf>,
    pub sources: Vec<PathBuf>,
    /// These stay relative to the folder, with `/` between their parts.
    pub assets: Vec<String>,
    /// The defaults for running the main file. They include its `process`.
    pub run: RunSettings,
    pub lints: Lints,
}

type TomlValue<'a> = Spanned<DeValue<'a>>;

impl Manifest {
    pub fn parse(
        files: &dyn Files,
        sources: &Sources,
        file: FileId,
        folder: &Path,
    ) -> Result<Self, Vec<Diagnostic>> {
        let manifest = Manifest {
            folder: folder.to_path_buf(),
            ..Manifest::default()
        };
        let mut reader = ManifestReader {
            files,
            sources,
            file,
            manifest,
            errors: Vec::new(),
        };
        match DeTable::parse(sources.text(file)) {
            Ok(table) => reader.top_level(table.get_ref()),
            Err(error) => reader.malformed(&error),
        }
        reader.errors.sort_by_key(Diagnostic::span);
        if reader.errors.is_empty() {
            Ok(reader.manifest)
        } else {
            Err(reader.errors)
        }
    }
}

struct ManifestReader<'a> {
    files: &'a dyn Files,
    sources: &'a Sources,
    file: FileId,
    manifest: Manifest,
    errors: Vec<Diagnostic>,
}

impl ManifestReader<'_> {
    fn top_level(&mut self, table: &DeTable) {
        for (key, value) in table {
            match key.get_ref().as_ref() {
                "name" => self.manifest.name = self.string(value),
                "main" => {
                    self.manifest.main =
                        self.existing(value, |files, path| files.is_file(path), "file")
                }
                "process" => self.manifest.run.main = self.string(value),
                "sources" => {
                    let folder = |reader: &mut Self, value: &TomlValue| {
                        reader.existing(value, |files, path| files.is_folder(path), "folder")
                    };
                    self.manifest.sources = self.list(value, folder);
                }
                "assets" => self.manifest.assets = self.list(value, Self::asset),
                "one-input-per-instant" => {
                    self.manifest.lints.one_input_per_instant = self.flag(value);
                }
                "run" => self.table(value, Self::run_setting),
                "lints" => self.table(value, Self::lint),
                other if RUN_KEYS.contains(&other) => {
                    self.unknown_key(other, key.span(), "it belongs under `[run]`".to_string());
                }
                other => self.unknown_key(other, key.span(), suggestion(other, "keys", KEYS)),
            }
        }
    }

    fn run_setting(&mut self, key: &str, place: Range<usize>, value: &TomlValue) {
        let mut run = std::mem::take(&mut self.manifest.run);
        match key {
            "instants" => run.instants = self.parsed(value, settings::parse_count),
            "sampling" => run.sampling = self.parsed(value, settings::parse_period),
            "until-time" => run.until_time = self.parsed(value, settings::parse_time),
            "clock" => run.clock = self.parsed(value, settings::parse_clock),
            "seed" => run.seed = self.parsed(value, settings::parse_seed),
            "shuffle" => run.shuffle = self.parsed(value, settings::parse_seed),
            "input" if value.get_ref().as_str() == Some("-") => run.input = Some("-".into()),
            "input" => run.input = self.path(value),
            "watch" => run.watch = self.list(value, Self::string),
            "save-input" => run.save_input = self.path(value),
            "trace" => run.trace = self.path(value),
            "headless" => run.headless = self.flag(value),
            "record" => {
                let file = self.parsed(value, settings::parse_recording);
                run.record = file.and_then(|_| self.path(value));
            }
            "sound" => {
                let file = self.parsed(value, settings::parse_soundtrack);
                run.sound = file.and_then(|_| self.path(value));
            }
            "max-memory" => run.max_memory = self.parsed(value, settings::parse_size),
            "instant-timeout" => run.instant_timeout = self.parsed(value, settings::parse_period),
            "stats" => run.stats = self.flag(value),
            "args" => run.args = self.list(value, |r, v| r.parsed(v, |text| Ok(text.into()))),
            _ if KEYS.contains(&key) => {
                self.unknown_key(key, place, "it belongs above the first table".to_string());
            }
            _ => self.unknown_key(key, place, suggestion(key, "keys of `[run]`", RUN_KEYS)),
        }
        self.manifest.run = run;
    }

    fn lint(&mut self, code: &str, place: Range<usize>, value: &TomlValue) {
        let level = self.parsed(value, Level::parse);
        match (Lints::warning_code(code), level) {
            (Ok(code), Some(level)) => self.manifest.lints.set(code, level),
            (Ok(_), None) => {}
            (Err(help), _) => self.unknown_key(code, place, help),
        }
    }

    fn table(&mut self, value: &TomlValue, entry: fn(&mut Self, &str, Range<usize>, &TomlValue)) {
        let table = self.expect(value, value.get_ref().as_table(), "a table");
        for (key, value) in table.into_iter().flatten() {
            entry(self, key.get_ref(), key.span(), value);
        }
    }

    /// An array, or one item without the brackets.
    fn list<T>(
        &mut self,
        value: &TomlValue,
        item: impl Fn(&mut Self, &TomlValue) -> Option<T>,
    ) -> Vec<T> {
        match value.get_ref().as_array() {
            Some(items) => items.iter().filter_map(|value| item(self, value)).collect(),
            None => item(self, value).into_iter().collect(),
        }
    }

    fn string(&mut self, value: &TomlValue) -> Option<String> {
        self.expect(value, value.get_ref().as_str(), "a string in quotes")
            .map(str::to_string)
    }

    fn flag(&mut self, value: &TomlValue) -> bool {
        self.expect(value, value.get_ref().as_bool(), "`true` or `false`")
            .unwrap_or(false)
    }

    fn path(&mut self, value: &TomlValue) -> Option<PathBuf> {
        let text = self.string(value)?.replace('\\', "/");
        Some(normalise(&self.manifest.folder.join(text)))
    }

    fn existing(
        &mut self,
        value: &TomlValue,
        exists: fn(&dyn Files, &Path) -> bool,
        what: &str,
    ) -> Option<PathBuf> {
        let path = self.path(value)?;
        if exists(self.files, &path) {
            return Some(path);
        }
        let message = format!("there is no {what} `{}`", path.with_slashes());
        self.report(
            message,
            value.span(),
            "a path here starts from the manifest's folder",
        );
        None
    }

    fn asset(&mut self, value: &TomlValue) -> Option<String> {
        let text = self.string(value)?.replace('\\', "/");
        let parts: Vec<&str> = text
            .split('/')
            .filter(|part| !["", "."].contains(part))
            .collect();
        let is_absolute = text.starts_with('/') || text.get(1..2) == Some(":");
        if is_absolute || parts.is_empty() || parts.contains(&"..") {
            let message = format!("`{text}` is not inside the project's folder");
            self.report(
                message,
                value.span(),
                "name a file or a folder in it, without `..`",
            );
            return None;
        }
        let exists = |files: &dyn Files, path: &Path| files.is_file(path) || files.is_folder(path);
        self.existing(value, exists, "file or folder")
            .map(|_| parts.join("/"))
    }

    /// A number or a string, read as the command line would read it.
    fn parsed<T>(&mut self, value: &TomlValue, parse: fn(&str) -> Result<T, String>) -> Option<T> {
        let text = match value.get_ref() {
            DeValue::String(text) => Some(text.to_string()),
            DeValue::Float(number) => Some(number.as_str().to_string()),
            DeValue::Integer(number) => i128::from_str_radix(number.as_str(), number.radix())
                .ok()
                .map(|n| n.to_string()),
            _ => None,
        };
        let text = self.expect(value, text, "a number or a string")?;
        let message = format!("`{text}` is not a valid value here");
        parse(&text)
            .map_err(|expected| self.report(message, value.span(), &expected))
            .ok()
    }

    fn expect<T>(&mut self, value: &TomlValue, found: Option<T>, expected: &str) -> Option<T> {
        if found.is_none() {
            let label = format!("this is of type {}", value.get_ref().type_str());
            self.report(format!("expected {expected}"), value.span(), &label);
        }
        found
    }

    fn unknown_key(&mut self, key: &str, place: Range<usize>, help: String) {
        let error = Diagnostic::error(Code::MANIFEST, format!("unknown key `{key}`"));
        self.errors
            .push(error.primary(self.span(place), "").help(help));
    }

    fn malformed(&mut self, error: &toml::de::Error) {
        let place = error.span().unwrap_or_default();
        let file = self.sources.file(self.file);
        let line = file
            .line_range(file.line_index(place.start as u32))
            .unwrap_or_default();
        let line = &file.text()[line];
        let mut error = Diagnostic::error(Code::MANIFEST, format!("{FILE_NAME} is not valid TOML"))
            .primary(self.span(place), error.message());
        if line.contains(['“', '”', '‘', '’']) {
            error = error.help("this line has curly quotes: write straight ones, `\"`");
        } else if line.contains('\u{a0}') {
            error = error.help("this line has a no-break space: write an ordinary one");
        }
        self.errors.push(error);
    }

    fn report(&mut self, message: String, place: Range<usize>, label: &str) {
        self.errors
            .push(Diagnostic::error(Code::MANIFEST, message).primary(self.span(place), label));
    }

    fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.file, range.start as u32, range.end as u32)
    }
}

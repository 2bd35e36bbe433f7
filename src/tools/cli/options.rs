//! The options of every command that reads a program.

use std::path::{Path, PathBuf};

use super::{Reporter, Status};
use crate::analysis::Lints;
use crate::host::disk;
use crate::project::Project;
use crate::source::{Code, Level};

#[derive(clap::Args, Clone, Debug, Default)]
#[command(about = None, long_about = None)]
pub struct SourceOptions {
    /// Also look for modules in DIR
    #[arg(short = 'I', long, value_name = "DIR", value_parser = parse_folder)]
    #[arg(help_heading = None::<&str>)]
    pub include: Vec<PathBuf>,

    /// Show the warnings with these codes
    #[arg(long, short = 'W', value_name = "CODE", value_delimiter = ',')]
    #[arg(value_parser = Lints::warning_code, help_heading = "Messages")]
    warn: Vec<Code>,

    /// Hide the warnings with these codes
    #[arg(long, short = 'A', value_name = "CODE", value_delimiter = ',')]
    #[arg(value_parser = Lints::warning_code, help_heading = "Messages")]
    allow: Vec<Code>,

    /// Treat the warnings with these codes as errors
    #[arg(long, short = 'D', value_name = "CODE", value_delimiter = ',')]
    #[arg(value_parser = Lints::warning_code, help_heading = "Messages")]
    deny: Vec<Code>,

    /// Treat all warnings as errors
    #[arg(long, help_heading = "Messages")]
    deny_warnings: bool,

    #[command(flatten)]
    pub reporter: Reporter,
}

impl SourceOptions {
    /// The project that `path` names, with these options on top of its manifest.
    pub fn project(&self, path: Option<&Path>) -> Result<Project, Status> {
        let project = disk::locate(path).map_err(|refusal| {
            let status = self.reporter.refuse(&refusal);
            if refusal.diagnostics[0].code == Code::NO_PROJECT {
                Status::USAGE
            } else {
                status
            }
        })?;
        Ok(self.adjust(project))
    }

    pub fn adjust(&self, mut project: Project) -> Project {
        project.add_folders(self.include.iter().cloned());
        let levels = [
            (&self.warn, Level::Warn),
            (&self.deny, Level::Deny),
            (&self.allow, Level::Allow),
        ];
        for (codes, level) in levels {
            codes
                .iter()
                .for_each(|&code| project.lints.set(code, level));
        }
        project.lints.deny_warnings |= self.deny_warnings;
        project
    }
}

pub fn parse_folder(text: &str) -> Result<PathBuf, &'static str> {
    Some(PathBuf::from(text))
        .filter(|path| path.is_dir())
        .ok_or("there is no such folder")
}

//! `--no-pass`

use crate::flow::{Pass, Passes};

/// The option of every command that lets passes of the optimiser be turned off.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(about = None, long_about = None)]
pub struct PassOptions {
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    #[arg(help = format!(
        "Turn off a pass of the optimiser; may be repeated [passes: {}]",
        Pass::OPTIONAL.map(Pass::name).join(", ")
    ))]
    pub no_pass: Vec<Pass>,
}

impl PassOptions {
    /// The passes that are left to run.
    pub fn passes(&self) -> Passes {
        self.taken_from(Passes::ALL)
    }

    pub fn taken_from(&self, passes: Passes) -> Passes {
        self.no_pass.iter().copied().fold(passes, Passes::without)
    }
}

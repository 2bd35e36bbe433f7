//! Compiles the benchmark programs with an installed rmlc and ocamlopt.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::measure::once;
use crate::{Result, source};

/// The larger minor heap and lazier major collector that a user in a hurry would set.
pub const TUNED_COLLECTOR: &str = "s=32M,o=200";

pub struct Peer {
    rmlc: PathBuf,
    folder: PathBuf,
}

impl Peer {
    pub fn new(rmlc: PathBuf, scratch: &Path) -> Result<Peer> {
        // It will be started from other folders.
        let rmlc = rmlc.canonicalize().unwrap_or(rmlc);
        once(Command::new(&rmlc).arg("-version"))?;
        Ok(Peer {
            rmlc,
            folder: scratch.join("peer"),
        })
    }

    pub fn rmlc(&self, folder: &Path) -> Command {
        let mut command = Command::new(&self.rmlc);
        command.current_dir(folder);
        command
    }

    /// Builds the program for one of rmlc's runtimes. Gives the executable and the seconds taken.
    pub fn build(&self, program: &str, runtime: &str) -> Result<(PathBuf, f64)> {
        let folder = self.folder.join(runtime);
        let file = format!("{program}.rml");
        let copy = fs::create_dir_all(&folder)
            .and_then(|()| fs::copy(source(program), folder.join(&file)));
        copy.map_err(|error| format!("{file}: {error}"))?;
        let translation = once(self.rmlc(&folder).args(["-runtime", runtime, &file]))?;
        let library = once(self.rmlc(&folder).args(["-runtime", runtime, "-where"]))?.output;
        let mut ocamlopt = Command::new("ocamlopt");
        ocamlopt
            .current_dir(&folder)
            .args(["-I", &library, "unix.cmxa", "rmllib.cmxa"]);
        let compilation = once(ocamlopt.args([&format!("{program}.ml"), "-o", program]))?;
        Ok((
            folder.join(program),
            translation.seconds + compilation.seconds,
        ))
    }

    /// The program as rmlc builds it by default.
    pub fn plain(&self, program: &str, args: &str) -> Result<Command> {
        Ok(compiled(&self.build(program, "Lco")?.0, args, ""))
    }

    /// The other pairings of runtime and collector settings. `Lk` cannot compile every program.
    pub fn variants(&self, program: &str, args: &str) -> Result<Vec<Command>> {
        let (executable, _) = self.build(program, "Lco")?;
        let mut variants = vec![compiled(&executable, args, TUNED_COLLECTOR)];
        match self.build(program, "Lk") {
            Ok((executable, _)) => variants.extend(
                ["", TUNED_COLLECTOR].map(|collector| compiled(&executable, args, collector)),
            ),
            Err(error) => eprintln!("note: a tuned variant is left out: {error}"),
        }
        Ok(variants)
    }
}

/// An executable of ocamlopt's, with these settings of its collector.
pub fn compiled(executable: &Path, args: &str, collector: &str) -> Command {
    let mut command = Command::new(executable);
    command
        .args(args.split_whitespace())
        .env("OCAMLRUNPARAM", collector);
    command
}

//! The language server.
//!
//! An answer comes from a fresh run of the compiler's front end, with the editor's unsaved texts
//! in place of the files. Those stages never fail, so everything works in files with errors.
//!
//! | part | job |
//! |---|---|
//! | `transport`, `server` | messages, and the life of a session |
//! | `workspace`, `buffers` | open documents, their projects, and their texts as files |
//! | `position`, `files` | UTF-16 positions, URIs, and the library's files on disk |
//! | `spellings` | the editor's own way to write the URI of each document |
//! | `analysis` | a compilation, with every occurrence of a name |
//! | `survey` | the occurrences of one thing across a project |
//! | the others | one feature each |

mod analysis;
mod buffers;
mod completion;
mod diagnostics;
mod files;
mod formatting;
mod hover;
mod navigation;
mod position;
mod puns;
mod rename;
mod server;
mod spellings;
mod survey;
mod symbols;
mod transport;
mod workspace;

pub use server::{SessionEnd, serve};

/// The result of a request, or the reason to give the user for refusing it.
type Answer<T> = Result<T, String>;

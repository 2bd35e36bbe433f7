//! A system that rml has not been ported to. Programs can be checked and formatted, and not run.
//!
//! Each operation fails with an error of kind `Unsupported` that names it. One that cannot fail
//! gives the answer that asks least of the system. Nothing here panics.

pub mod children;
pub mod descriptors;
pub mod errors;
pub mod files;
pub mod mathematics;
pub mod memory;
pub mod poller;
pub mod process;
pub mod replace;
pub mod signals;
pub mod sockets;
pub mod stack;
#[cfg(feature = "cli")]
pub mod stop;
pub mod time;
pub mod wait;
pub mod window;

#[cfg(test)]
mod tests {
    use std::io::{self, ErrorKind};

    use super::*;
    use crate::sys::files::StandardStream;
    use crate::sys::sockets::{SocketDomain, SocketKind};
    use crate::sys::time::Zone;

    #[test]
    fn a_refusal_names_its_operation() {
        let refusals: [(Option<io::Error>, &str); 9] = [
            (
                memory::reserve(1 << 20, 1 << 20, 1 << 20).err(),
                "reserve memory for a program",
            ),
            (
                stack::Stack::new(1 << 20).err(),
                "make a stack for a program",
            ),
            #[cfg(feature = "cli")]
            (stop::requests().err(), "catch Ctrl-C"),
            (
                files::duplicate(StandardStream::Input).err(),
                "use the standard streams",
            ),
            (descriptors::pipe().err(), "make a pipe"),
            (
                sockets::open(SocketDomain::Local, SocketKind::Stream, 0).err(),
                "open a socket",
            ),
            (process::own_executable().err(), "find its own executable"),
            (
                time::date_at(0, Zone::Universal).err(),
                "turn a time into a date",
            ),
            (
                memory::reserve_code(1 << 20).err(),
                "make memory executable",
            ),
        ];
        for (error, action) in refusals {
            let error = error.expect(action);
            assert_eq!(error.kind(), ErrorKind::Unsupported);
            assert_eq!(
                error.to_string(),
                format!("rml cannot {action} on this system")
            );
        }
    }
}

//! TCP, UDP, and the names of hosts. An address is the text of its numbers, and a port.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, PipeWriter, Write};
use std::net::{IpAddr, Shutdown, SocketAddr, ToSocketAddrs};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use super::{Belongings, answer, own};
use crate::heap::{Heap, Word};
use crate::natives::system::reason;
use crate::runtime::Runtime;
use crate::sys::errors::PosixError;
use crate::sys::sockets::{self, SocketAddress, SocketDomain, SocketKind, SocketOption};
use crate::sys::{Descriptor, descriptors, files};

/// The system cuts this down to its own limit.
const BACKLOG: i32 = 65_535;
/// After a failure to accept, as for want of descriptors, the listener is left alone this long.
const ACCEPT_RESPITE: Duration = Duration::from_millis(50);
const MOST_RESOLVERS: usize = 8;

/// The names to look up, each with where the answer goes, and how many threads are at it.
static LOOK_UPS: Mutex<(VecDeque<(String, PipeWriter)>, usize)> = Mutex::new((VecDeque::new(), 0));

natives! {
    [World]
    fn io_bind(rt: &mut Runtime, host: &[u8], port: i64, for_streams: bool) -> Word {
        let bind = |address: SocketAddr| {
            let kind = if for_streams { SocketKind::Stream } else { SocketKind::Datagram };
            with_new_socket(address, kind, |socket| {
                sockets::set_option(socket, SocketOption::ReuseAddress, for_streams.into())?;
                sockets::bind(socket, &SocketAddress::Internet(address))?;
                if for_streams { sockets::listen(socket, BACKLOG) } else { Ok(()) }
            })
        };
        let socket = (&*String::from_utf8_lossy(host), port as u16).to_socket_addrs().and_then(|found| {
            bind(found.min_by_key(SocketAddr::is_ipv6).ok_or(ErrorKind::AddrNotAvailable)?)
        });
        owned(rt, socket)
    }
    [World]
    fn io_accept(rt: &mut Runtime, listener: i64) -> Word {
        let client = match sockets::accept(listener as Descriptor) {
            Ok((client, _)) => prepared(client, |client| sockets::set_option(client, SocketOption::NoDelay, 1)),
            // The client has left already.
            Err(error) if error.kind() == ErrorKind::ConnectionAborted => Err(ErrorKind::WouldBlock.into()),
            Err(error) => Err(error),
        };
        if client.as_ref().is_err_and(|error| error.kind() != ErrorKind::WouldBlock) {
            rt.outside.retry_after(listener as Descriptor, ACCEPT_RESPITE);
        }
        owned(rt, client)
    }
    // The socket is writable once the attempt is over.
    [World]
    fn io_connect(rt: &mut Runtime, host: &[u8], port: i64) -> Word {
        let socket = numeric(host, port).and_then(|address| {
            with_new_socket(address, SocketKind::Stream, |socket| {
                sockets::set_option(socket, SocketOption::NoDelay, 1)?;
                sockets::connect(socket, &SocketAddress::Internet(address)).or_else(|error| {
                    let is_pending = PosixError::of(&error) == Some(PosixError::EINPROGRESS);
                    if is_pending { Ok(()) } else { Err(error) }
                })
            })
        });
        owned(rt, socket)
    }
    // `Later` while the attempt goes on.
    [World]
    fn io_connected(rt: &mut Runtime, socket: i64) -> Word {
        let socket = socket as Descriptor;
        let outcome = match descriptors::is_ready(socket, descriptors::Readiness::Writable) {
            Ok(false) => Err(ErrorKind::WouldBlock.into()),
            _ => sockets::option(socket, SocketOption::PendingError).and_then(|code| match code {
                0 => Ok(Word::UNIT),
                code => Err(io::Error::from_raw_os_error(code)),
            }),
        };
        answer(&mut rt.heap, outcome)
    }
    [World]
    fn io_end_output(rt: &mut Runtime, socket: i64) -> bool {
        rt.outside.note_change();
        let error = sockets::shut_down(socket as Descriptor, Shutdown::Write).err();
        error.as_ref().and_then(PosixError::of) != Some(PosixError::ENOTSOCK)
    }
    [Environment]
    fn io_address(rt: &mut Runtime, socket: i64, of_peer: bool) -> Word {
        let ask = if of_peer { sockets::peer_address } else { sockets::local_address };
        let address = ask(socket as Descriptor).map(|address| address_value(&mut rt.heap, address));
        answer(&mut rt.heap, address)
    }

    [World]
    fn io_receive(rt: &mut Runtime, socket: i64) -> Word {
        let chunk = &mut rt.services.get::<Belongings>(&rt.options).chunk;
        let datagram = sockets::receive(socket as Descriptor, chunk, &[]).map(|(count, sender)| {
            let fields = [rt.heap.string(&chunk[..count]), address_value(&mut rt.heap, sender)];
            rt.heap.block(0, &fields)
        });
        answer(&mut rt.heap, datagram)
    }
    [World]
    fn io_send(rt: &mut Runtime, socket: i64, host: &[u8], port: i64, text: &[u8]) -> Word {
        rt.outside.note_change();
        let send = |to| sockets::send(socket as Descriptor, text, &[], Some(&SocketAddress::Internet(to)));
        answer(&mut rt.heap, numeric(host, port).and_then(send).map(|_| Word::UNIT))
    }

    [Arguments]
    fn io_is_numeric(_: &mut Runtime, host: &[u8]) -> bool { numeric(host, 0).is_ok() }
    // Gives a pipe, on which a line will come for each address, or `!` and a reason. So an answer
    // that nobody waits for any more is dropped like any other input.
    [World]
    fn io_look_up(rt: &mut Runtime, host: &[u8]) -> Word {
        let pipe = io::pipe().and_then(|(reader, writer)| {
            let mut look_ups = LOOK_UPS.lock().unwrap_or_else(PoisonError::into_inner);
            if look_ups.1 < MOST_RESOLVERS {
                std::thread::Builder::new().spawn(resolve)?;
                look_ups.1 += 1;
            }
            look_ups.0.push_back((String::from_utf8_lossy(host).into_owned(), writer));
            prepared(files::into_descriptor(reader)?, |_| Ok(()))
        });
        owned(rt, pipe)
    }
}

/// The system's resolver can only block, so it has threads of its own for as long as there is work.
fn resolve() {
    loop {
        let mut look_ups = LOOK_UPS.lock().unwrap_or_else(PoisonError::into_inner);
        let Some((host, mut pipe)) = look_ups.0.pop_front() else {
            return look_ups.1 -= 1;
        };
        drop(look_ups);
        let lines: String = match (&*host, 0).to_socket_addrs() {
            Ok(found) => found.map(|address| format!("{}\n", address.ip())).collect(),
            Err(error) => format!("!{}\n", reason(&error)),
        };
        pipe.write_all(lines.as_bytes()).ok();
    }
}

fn numeric(host: &[u8], port: i64) -> io::Result<SocketAddr> {
    let host = String::from_utf8_lossy(host).parse::<IpAddr>();
    Ok((host.map_err(io::Error::other)?, port as u16).into())
}

fn address_value(heap: &mut Heap, address: SocketAddress) -> Word {
    let (host, port) = match address {
        SocketAddress::Internet(address) => (address.ip().to_string().into_bytes(), address.port()),
        SocketAddress::Local(path) => (path, 0),
    };
    let host = heap.string(&host);
    heap.block(0, &[host, Word::int(port.into())])
}

fn with_new_socket(
    address: SocketAddr,
    kind: SocketKind,
    set_up: impl FnOnce(Descriptor) -> io::Result<()>,
) -> io::Result<Descriptor> {
    let domain = if address.is_ipv6() {
        SocketDomain::Internet6
    } else {
        SocketDomain::Internet4
    };
    prepared(sockets::open(domain, kind, 0)?, set_up)
}

/// A new descriptor, made such that it never blocks and no child inherits it, or else closed.
fn prepared(
    file: Descriptor,
    set_up: impl FnOnce(Descriptor) -> io::Result<()>,
) -> io::Result<Descriptor> {
    let outcome = descriptors::set_inherited(file, false)
        .and_then(|()| descriptors::set_blocking(file, false));
    outcome
        .and_then(|()| set_up(file))
        .map(|()| file)
        .inspect_err(|_| _ = descriptors::close(file))
}

fn owned(rt: &mut Runtime, file: io::Result<Descriptor>) -> Word {
    let number = file.map(|file| own(rt, file));
    answer(&mut rt.heap, number)
}

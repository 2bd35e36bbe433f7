//! Sockets, their options, and the names of hosts.

#![allow(unsafe_code)]

use std::ffi::c_int;
use std::io;
use std::net::{IpAddr, ToSocketAddrs};

use libc::SOL_SOCKET;

use super::address::SocketAddress;
use super::time::seconds_of;
use super::{answer, checked, choose, combine, span, succeeded};
use crate::heap::Word;
use crate::runtime::Raise;

/// A level and a name.
type OptionName = (c_int, c_int);

const DOMAINS: &[c_int] = &[libc::AF_UNIX, libc::AF_INET, libc::AF_INET6];
const KINDS: &[c_int] = &[
    libc::SOCK_STREAM,
    libc::SOCK_DGRAM,
    libc::SOCK_RAW,
    libc::SOCK_SEQPACKET,
];
const MESSAGE_FLAGS: &[c_int] = &[libc::MSG_OOB, libc::MSG_DONTROUTE, libc::MSG_PEEK];
const FLAG_OPTIONS: &[OptionName] = &[
    (SOL_SOCKET, libc::SO_DEBUG),
    (SOL_SOCKET, libc::SO_BROADCAST),
    (SOL_SOCKET, libc::SO_REUSEADDR),
    (SOL_SOCKET, libc::SO_KEEPALIVE),
    (SOL_SOCKET, libc::SO_DONTROUTE),
    (SOL_SOCKET, libc::SO_OOBINLINE),
    (SOL_SOCKET, libc::SO_ACCEPTCONN),
    (libc::IPPROTO_TCP, libc::TCP_NODELAY),
    (libc::IPPROTO_IPV6, libc::IPV6_V6ONLY),
    (SOL_SOCKET, libc::SO_REUSEPORT),
];
const NUMBER_OPTIONS: &[c_int] = &[
    libc::SO_SNDBUF,
    libc::SO_RCVBUF,
    libc::SO_ERROR,
    libc::SO_TYPE,
    libc::SO_RCVLOWAT,
    libc::SO_SNDLOWAT,
];
const TIMEOUTS: &[OptionName] = &[
    (SOL_SOCKET, libc::SO_RCVTIMEO),
    (SOL_SOCKET, libc::SO_SNDTIMEO),
];

natives! {
    [World]
    fn unix_socket(rt: &mut Runtime, domain: Word, kind: Word, protocol: i64) -> Word {
        // SAFETY: no memory is involved.
        answer(
            rt,
            checked(unsafe {
                libc::socket(
                    choose(DOMAINS, domain),
                    choose(KINDS, kind),
                    protocol as c_int,
                )
            }),
        )
    }

    [World]
    fn unix_bind(rt: &mut Runtime, fd: i64, address: Word) -> Word {
        let outcome = SocketAddress::lend(address, |at, size| {
            // SAFETY: an address lends a pointer to as many bytes as it says.
            succeeded(unsafe { libc::bind(fd as c_int, at, size) })
        });
        answer(rt, outcome)
    }

    [World]
    fn unix_connect(rt: &mut Runtime, fd: i64, address: Word) -> Word {
        let outcome = SocketAddress::lend(address, |at, size| {
            // SAFETY: an address lends a pointer to as many bytes as it says.
            succeeded(unsafe { libc::connect(fd as c_int, at, size) })
        });
        answer(rt, outcome)
    }

    [World]
    fn unix_listen(rt: &mut Runtime, fd: i64, backlog: i64) -> Word {
        // SAFETY: no memory is involved.
        answer(
            rt,
            succeeded(unsafe { libc::listen(fd as c_int, backlog as c_int) }),
        )
    }

    [World]
    fn unix_accept(rt: &mut Runtime, fd: i64) -> Word {
        // SAFETY: the pointers are to an address's room and its size.
        answer(
            rt,
            SocketAddress::receive(|at, size| checked(unsafe { libc::accept(fd as c_int, at, size) })),
        )
    }

    [World]
    fn unix_shutdown(rt: &mut Runtime, fd: i64, command: Word) -> Word {
        let command = choose(&[libc::SHUT_RD, libc::SHUT_WR, libc::SHUT_RDWR], command);
        // SAFETY: no memory is involved.
        answer(
            rt,
            succeeded(unsafe { libc::shutdown(fd as c_int, command) }),
        )
    }

    [Environment]
    fn unix_address_of(rt: &mut Runtime, fd: i64, of_peer: bool) -> Word {
        let ask = if of_peer {
            libc::getpeername
        } else {
            libc::getsockname
        };
        // SAFETY: the pointers are to an address's room and its size.
        let found = SocketAddress::receive(|at, size| checked(unsafe { ask(fd as c_int, at, size) }));
        answer(rt, found.map(|(_, address)| address))
    }

    [World, changes(target)]
    fn unix_receive(rt: &mut Runtime, fd: i64, target: Word, flags: Word) -> Word {
        let (target, flags) = (span(target), combine(MESSAGE_FLAGS, flags));
        let received = SocketAddress::receive(|at, size| {
            // SAFETY: the pointers are to a slice, an address's room and its size.
            checked(unsafe {
                libc::recvfrom(
                    fd as c_int,
                    target.as_mut_ptr().cast(),
                    target.len(),
                    flags,
                    at,
                    size,
                )
            })
        });
        answer(rt, received)
    }

    [World]
    fn unix_send(rt: &mut Runtime, fd: i64, source: Word, flags: Word, address: Word) -> Word {
        let (source, flags) = (span(source), combine(MESSAGE_FLAGS, flags));
        let send = |at, size| {
            // SAFETY: the pointers are to a slice, and to an address or to nothing.
            checked(unsafe {
                libc::sendto(
                    fd as c_int,
                    source.as_ptr().cast(),
                    source.len(),
                    flags,
                    at,
                    size,
                )
            })
        };
        answer(
            rt,
            if address.is_int() {
                send(std::ptr::null(), 0)
            } else {
                SocketAddress::lend(address.field(0), send)
            },
        )
    }

    [World]
    fn unix_get_option(rt: &mut Runtime, fd: i64, name: Word) -> Word {
        answer(
            rt,
            get_option(fd, option_name(name), 0 as c_int).map(i64::from),
        )
    }

    [World]
    fn unix_set_option(rt: &mut Runtime, fd: i64, name: Word, number: i64) -> Word {
        answer(rt, set_option(fd, option_name(name), number as c_int))
    }

    [Environment]
    fn unix_get_timeout(rt: &mut Runtime, fd: i64, name: Word) -> Word {
        answer(
            rt,
            get_option(
                fd,
                choose(TIMEOUTS, name),
                libc::timeval {
                    tv_sec: 0,
                    tv_usec: 0,
                },
            )
            .map(seconds_of),
        )
    }

    [World]
    fn unix_set_timeout(rt: &mut Runtime, fd: i64, name: Word, seconds: f64) -> Word {
        let time = libc::timeval {
            tv_sec: seconds as _,
            tv_usec: (seconds.fract() * 1e6) as _,
        };
        answer(rt, set_option(fd, choose(TIMEOUTS, name), time))
    }

    [Arguments]
    fn unix_inet_addr_of_string(_: &mut Runtime, text: &[u8]) -> Result<Vec<u8>, Raise> {
        match String::from_utf8_lossy(text).parse() {
            Ok(IpAddr::V4(address)) => Ok(address.octets().into()),
            Ok(IpAddr::V6(address)) => Ok(address.octets().into()),
            Err(_) => Err(Raise::failure("inet_addr_of_string")),
        }
    }

    [Arguments]
    fn unix_string_of_inet_addr(_: &mut Runtime, octets: &[u8]) -> String {
        super::address::ip_address(octets).to_string()
    }

    [Environment]
    fn unix_gethostname(_: &mut Runtime, _: ()) -> Vec<u8> {
        let mut name = [0u8; 256];
        // SAFETY: the pointer and the length are those of an array.
        unsafe { libc::gethostname(name.as_mut_ptr().cast(), name.len()) };
        name.into_iter().take_while(|&byte| byte != 0).collect()
    }

    [World]
    fn unix_addresses_of_host(rt: &mut Runtime, name: &[u8]) -> Word {
        let found = (&*String::from_utf8_lossy(name), 0).to_socket_addrs();
        let addresses: Vec<Word> = (found.into_iter().flatten())
            .filter_map(|address| match address.ip() {
                IpAddr::V4(address) => Some(rt.heap.string(&address.octets())),
                IpAddr::V6(_) => None,
            })
            .collect();
        rt.heap.block(0, &addresses)
    }
}

/// Reads `Flag name` or `Number name`.
fn option_name(name: Word) -> OptionName {
    match name.tag() {
        0 => choose(FLAG_OPTIONS, name.field(0)),
        _ => (SOL_SOCKET, choose(NUMBER_OPTIONS, name.field(0))),
    }
}

/// `T` is made of integers.
fn get_option<T: Copy>(fd: i64, (level, name): OptionName, mut value: T) -> io::Result<T> {
    let mut size = size_of::<T>() as libc::socklen_t;
    // SAFETY: the pointer is to a value of that size, for which any bytes will do.
    succeeded(unsafe {
        libc::getsockopt(fd as c_int, level, name, (&raw mut value).cast(), &mut size)
    })?;
    Ok(value)
}

fn set_option<T: Copy>(fd: i64, (level, name): OptionName, value: T) -> io::Result<()> {
    let size = size_of::<T>() as libc::socklen_t;
    // SAFETY: the pointer is to a value of that size.
    succeeded(unsafe {
        libc::setsockopt(fd as c_int, level, name, (&raw const value).cast(), size)
    })
}

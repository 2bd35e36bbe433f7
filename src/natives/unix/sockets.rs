//! Sockets, their options, and the names of hosts.

use std::net::{IpAddr, Shutdown, ToSocketAddrs};

use super::address::{ip_address, socket_address};
use super::{answer, choose, choose_each, span};
use crate::heap::Word;
use crate::runtime::Raise;
use crate::sys::sockets::{
    self, MessageFlag, SocketDomain, SocketKind, SocketOption, SocketTimeout,
};
use crate::sys::{Descriptor, process};

const DOMAINS: &[SocketDomain] = &[
    SocketDomain::Local,
    SocketDomain::Internet4,
    SocketDomain::Internet6,
];
const KINDS: &[SocketKind] = &[
    SocketKind::Stream,
    SocketKind::Datagram,
    SocketKind::Raw,
    SocketKind::SequencedPackets,
];
const MESSAGE_FLAGS: &[MessageFlag] = &[
    MessageFlag::OutOfBand,
    MessageFlag::DoNotRoute,
    MessageFlag::Peek,
];
const DIRECTIONS: &[Shutdown] = &[Shutdown::Read, Shutdown::Write, Shutdown::Both];
const FLAG_OPTIONS: &[SocketOption] = &[
    SocketOption::Debug,
    SocketOption::Broadcast,
    SocketOption::ReuseAddress,
    SocketOption::KeepAlive,
    SocketOption::DoNotRoute,
    SocketOption::OutOfBandInline,
    SocketOption::IsListening,
    SocketOption::NoDelay,
    SocketOption::OnlyInternet6,
    SocketOption::ReusePort,
];
const NUMBER_OPTIONS: &[SocketOption] = &[
    SocketOption::SendBuffer,
    SocketOption::ReceiveBuffer,
    SocketOption::PendingError,
    SocketOption::Kind,
    SocketOption::LeastReceived,
    SocketOption::LeastSent,
];
const TIMEOUTS: &[SocketTimeout] = &[SocketTimeout::Receive, SocketTimeout::Send];

natives! {
    [World]
    fn unix_socket(rt: &mut Runtime, domain: Word, kind: Word, protocol: i64) -> Word {
        answer(rt, sockets::open(choose(DOMAINS, domain), choose(KINDS, kind), protocol as i32))
    }

    [World]
    fn unix_bind(rt: &mut Runtime, fd: i64, address: Word) -> Word {
        answer(rt, sockets::bind(fd as Descriptor, &socket_address(address)))
    }

    [World]
    fn unix_connect(rt: &mut Runtime, fd: i64, address: Word) -> Word {
        answer(rt, sockets::connect(fd as Descriptor, &socket_address(address)))
    }

    [World]
    fn unix_listen(rt: &mut Runtime, fd: i64, backlog: i64) -> Word {
        answer(rt, sockets::listen(fd as Descriptor, backlog as i32))
    }

    [World]
    fn unix_accept(rt: &mut Runtime, fd: i64) -> Word {
        answer(rt, sockets::accept(fd as Descriptor))
    }

    [World]
    fn unix_shutdown(rt: &mut Runtime, fd: i64, command: Word) -> Word {
        answer(rt, sockets::shut_down(fd as Descriptor, choose(DIRECTIONS, command)))
    }

    [Environment]
    fn unix_address_of(rt: &mut Runtime, fd: i64, of_peer: bool) -> Word {
        let ask = if of_peer { sockets::peer_address } else { sockets::local_address };
        answer(rt, ask(fd as Descriptor))
    }

    [World, changes(target)]
    fn unix_receive(rt: &mut Runtime, fd: i64, target: Word, flags: Word) -> Word {
        let flags: Vec<MessageFlag> = choose_each(MESSAGE_FLAGS, flags).collect();
        let bytes = span(&mut rt.heap, target);
        let count = sockets::receive(fd as Descriptor, bytes, &flags);
        answer(rt, count)
    }

    [World]
    fn unix_send(rt: &mut Runtime, fd: i64, source: Word, flags: Word, address: Word) -> Word {
        let at_once = rt.jobs.is_in_one().then_some(MessageFlag::DoNotWait);
        let flags: Vec<MessageFlag> = choose_each(MESSAGE_FLAGS, flags).chain(at_once).collect();
        let address = (!address.is_int()).then(|| socket_address(address.field(0)));
        let bytes = span(&mut rt.heap, source);
        let count = sockets::send(fd as Descriptor, bytes, &flags, address.as_ref());
        answer(rt, count)
    }

    [World]
    fn unix_get_option(rt: &mut Runtime, fd: i64, name: Word) -> Word {
        answer(rt, sockets::option(fd as Descriptor, option_name(name)))
    }

    [World]
    fn unix_set_option(rt: &mut Runtime, fd: i64, name: Word, number: i64) -> Word {
        answer(rt, sockets::set_option(fd as Descriptor, option_name(name), number as i32))
    }

    [Environment]
    fn unix_get_timeout(rt: &mut Runtime, fd: i64, name: Word) -> Word {
        answer(rt, sockets::timeout(fd as Descriptor, choose(TIMEOUTS, name)))
    }

    [World]
    fn unix_set_timeout(rt: &mut Runtime, fd: i64, name: Word, seconds: f64) -> Word {
        answer(rt, sockets::set_timeout(fd as Descriptor, choose(TIMEOUTS, name), seconds))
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
        ip_address(octets).to_string()
    }

    [Environment]
    fn unix_gethostname(_: &mut Runtime, _: ()) -> Vec<u8> {
        process::host_name().unwrap_or_default()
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
fn option_name(name: Word) -> SocketOption {
    let table = if name.tag() == 0 {
        FLAG_OPTIONS
    } else {
        NUMBER_OPTIONS
    };
    choose(table, name.field(0))
}

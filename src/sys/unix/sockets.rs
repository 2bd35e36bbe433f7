//! Sockets, on socket2. Commands inherit them, as they do OCaml's.
//!
//! Options go through the C library: the crate lacks several, and checks values that a program may
//! pass on as they are.

use std::ffi::{OsStr, c_int};
use std::io;
use std::mem::MaybeUninit;
use std::net::Shutdown;
use std::os::fd::IntoRawFd;
use std::os::unix::ffi::OsStrExt;

use libc::{SOL_SOCKET, socklen_t};
use socket2::{Domain, SockAddr, SockRef, Socket, Type};

use super::descriptors::borrow;
use super::errors::succeeded;
use super::time::seconds_of;
use crate::sys::Descriptor;
use crate::sys::errors::PosixError;
use crate::sys::sockets::{
    MessageFlag, SocketAddress, SocketDomain, SocketKind, SocketOption, SocketTimeout,
};

/// The protocol 0 is the usual one for the domain and the kind.
pub fn open(domain: SocketDomain, kind: SocketKind, protocol: i32) -> io::Result<Descriptor> {
    let domain = match domain {
        SocketDomain::Local => Domain::UNIX,
        SocketDomain::Internet4 => Domain::IPV4,
        SocketDomain::Internet6 => Domain::IPV6,
    };
    let kind = match kind {
        SocketKind::Stream => Type::STREAM,
        SocketKind::Datagram => Type::DGRAM,
        SocketKind::Raw => Type::RAW,
        SocketKind::SequencedPackets => Type::SEQPACKET,
    };
    Socket::new_raw(domain, kind, Some(protocol.into())).map(Socket::into_raw_fd)
}

pub fn bind(socket: Descriptor, address: &SocketAddress) -> io::Result<()> {
    with(socket, |socket| socket.bind(&encode(address)?))
}

pub fn connect(socket: Descriptor, address: &SocketAddress) -> io::Result<()> {
    with(socket, |socket| socket.connect(&encode(address)?))
}

pub fn listen(socket: Descriptor, backlog: i32) -> io::Result<()> {
    with(socket, |socket| socket.listen(backlog))
}

pub fn accept(socket: Descriptor) -> io::Result<(Descriptor, SocketAddress)> {
    let (connection, peer) = with(socket, Socket::accept_raw)?;
    if super::flavour::ACCEPT_COPIES_FLAGS {
        connection.set_nonblocking(false)?;
    }
    Ok((connection.into_raw_fd(), decode(peer)))
}

pub fn shut_down(socket: Descriptor, directions: Shutdown) -> io::Result<()> {
    with(socket, |socket| socket.shutdown(directions))
}

pub fn local_address(socket: Descriptor) -> io::Result<SocketAddress> {
    with(socket, Socket::local_addr).map(decode)
}

pub fn peer_address(socket: Descriptor) -> io::Result<SocketAddress> {
    with(socket, Socket::peer_addr).map(decode)
}

/// How many bytes came, and from where.
pub fn receive(
    socket: Descriptor,
    target: &mut [u8],
    flags: &[MessageFlag],
) -> io::Result<(usize, SocketAddress)> {
    // SAFETY: the two types have one layout, and socket2 writes only bytes that it received.
    let target = unsafe { &mut *(std::ptr::from_mut(target) as *mut [MaybeUninit<u8>]) };
    let (count, sender) = with(socket, |socket| {
        socket.recv_from_with_flags(target, flag_bits(flags))
    })?;
    Ok((count, decode(sender)))
}

/// Without an address, the bytes go to the socket's peer.
pub fn send(
    socket: Descriptor,
    source: &[u8],
    flags: &[MessageFlag],
    address: Option<&SocketAddress>,
) -> io::Result<usize> {
    with(socket, |socket| match address {
        Some(address) => socket.send_to_with_flags(source, &encode(address)?, flag_bits(flags)),
        None => socket.send_with_flags(source, flag_bits(flags)),
    })
}

pub fn option(socket: Descriptor, option: SocketOption) -> io::Result<i32> {
    read_option(socket, option_name(option), 0)
}

pub fn set_option(socket: Descriptor, option: SocketOption, value: i32) -> io::Result<()> {
    write_option(socket, option_name(option), value)
}

/// In seconds, where 0 is no limit.
pub fn timeout(socket: Descriptor, timeout: SocketTimeout) -> io::Result<f64> {
    read_option(socket, timeout_name(timeout), time_of(0.0)).map(seconds_of)
}

pub fn set_timeout(socket: Descriptor, timeout: SocketTimeout, seconds: f64) -> io::Result<()> {
    write_option(socket, timeout_name(timeout), time_of(seconds))
}

fn with<T>(socket: Descriptor, act: impl FnOnce(&Socket) -> io::Result<T>) -> io::Result<T> {
    act(&SockRef::from(&borrow(&socket)?))
}

fn encode(address: &SocketAddress) -> io::Result<SockAddr> {
    const SIZE: usize = size_of::<libc::sockaddr_un>();
    match address {
        SocketAddress::Internet(address) => Ok((*address).into()),
        SocketAddress::Local(path)
            if path.len() >= SIZE - std::mem::offset_of!(libc::sockaddr_un, sun_path) =>
        {
            Err(PosixError::ENAMETOOLONG.into())
        }
        SocketAddress::Local(path) => {
            let mut address = SockAddr::unix(OsStr::from_bytes(path))?;
            // A name that starts with a zero byte is padded with zeros to the whole size.
            // SAFETY: the storage is larger than that, and was zeroed before the path was copied.
            unsafe { address.set_length(SIZE as socklen_t) };
            Ok(address)
        }
    }
}

fn decode(address: SockAddr) -> SocketAddress {
    if let Some(address) = address.as_socket() {
        return SocketAddress::Internet(address);
    }
    let path = address
        .as_pathname()
        .map(|path| path.as_os_str().as_bytes());
    SocketAddress::Local(path.unwrap_or_default().to_vec())
}

fn flag_bits(flags: &[MessageFlag]) -> c_int {
    let bits = |flag: &MessageFlag| match flag {
        MessageFlag::OutOfBand => libc::MSG_OOB,
        MessageFlag::DoNotRoute => libc::MSG_DONTROUTE,
        MessageFlag::Peek => libc::MSG_PEEK,
        MessageFlag::DoNotWait => libc::MSG_DONTWAIT,
    };
    flags.iter().fold(0, |all, flag| all | bits(flag))
}

/// A level and a name.
type OptionName = (c_int, c_int);

fn option_name(option: SocketOption) -> OptionName {
    match option {
        SocketOption::Debug => (SOL_SOCKET, libc::SO_DEBUG),
        SocketOption::Broadcast => (SOL_SOCKET, libc::SO_BROADCAST),
        SocketOption::ReuseAddress => (SOL_SOCKET, libc::SO_REUSEADDR),
        SocketOption::KeepAlive => (SOL_SOCKET, libc::SO_KEEPALIVE),
        SocketOption::DoNotRoute => (SOL_SOCKET, libc::SO_DONTROUTE),
        SocketOption::OutOfBandInline => (SOL_SOCKET, libc::SO_OOBINLINE),
        SocketOption::IsListening => (SOL_SOCKET, libc::SO_ACCEPTCONN),
        SocketOption::NoDelay => (libc::IPPROTO_TCP, libc::TCP_NODELAY),
        SocketOption::OnlyInternet6 => (libc::IPPROTO_IPV6, libc::IPV6_V6ONLY),
        SocketOption::ReusePort => (SOL_SOCKET, libc::SO_REUSEPORT),
        SocketOption::SendBuffer => (SOL_SOCKET, libc::SO_SNDBUF),
        SocketOption::ReceiveBuffer => (SOL_SOCKET, libc::SO_RCVBUF),
        SocketOption::PendingError => (SOL_SOCKET, libc::SO_ERROR),
        SocketOption::Kind => (SOL_SOCKET, libc::SO_TYPE),
        SocketOption::LeastReceived => (SOL_SOCKET, libc::SO_RCVLOWAT),
        SocketOption::LeastSent => (SOL_SOCKET, libc::SO_SNDLOWAT),
    }
}

fn timeout_name(timeout: SocketTimeout) -> OptionName {
    match timeout {
        SocketTimeout::Receive => (SOL_SOCKET, libc::SO_RCVTIMEO),
        SocketTimeout::Send => (SOL_SOCKET, libc::SO_SNDTIMEO),
    }
}

fn time_of(seconds: f64) -> libc::timeval {
    libc::timeval {
        tv_sec: seconds as _,
        tv_usec: (seconds.fract() * 1e6) as _,
    }
}

/// `T` is made of integers.
fn read_option<T: Copy>(
    socket: Descriptor,
    (level, name): OptionName,
    mut value: T,
) -> io::Result<T> {
    let mut size = size_of::<T>() as socklen_t;
    // SAFETY: the pointer is to a value of that size, for which any bytes will do.
    succeeded(unsafe {
        libc::getsockopt(socket, level, name, (&raw mut value).cast(), &mut size)
    })?;
    Ok(value)
}

fn write_option<T: Copy>(
    socket: Descriptor,
    (level, name): OptionName,
    value: T,
) -> io::Result<()> {
    let size = size_of::<T>() as socklen_t;
    // SAFETY: the pointer is to a value of that size.
    succeeded(unsafe { libc::setsockopt(socket, level, name, (&raw const value).cast(), size) })
}

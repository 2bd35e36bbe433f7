//! Sockets of the Internet, on socket2 and Winsock.

use std::io;
use std::mem::MaybeUninit;
use std::net::Shutdown;
use std::os::windows::io::{BorrowedSocket, IntoRawSocket};
use std::time::Duration;

use socket2::{Domain, MaybeUninitSlice, SockAddr, SockRef, Socket, Type};
use windows_sys::Win32::Networking::WinSock::{
    self as winsock, FD_SET, SOCKET, SOL_SOCKET, TIMEVAL,
};

use super::handles::{self, HandleKind};
use crate::sys::Descriptor;
use crate::sys::descriptors::Readiness;
use crate::sys::errors::PosixError;
use crate::sys::sockets::{
    MessageFlag, SocketAddress, SocketDomain, SocketKind, SocketOption, SocketTimeout,
};

/// How many sockets `until_ready` takes.
pub(super) const MOST_AWAITED: usize = 32;

pub fn open(domain: SocketDomain, kind: SocketKind, protocol: i32) -> io::Result<Descriptor> {
    let domain = match domain {
        SocketDomain::Local => return Err(PosixError::EAFNOSUPPORT.into()),
        SocketDomain::Internet4 => Domain::IPV4,
        SocketDomain::Internet6 => Domain::IPV6,
    };
    let kind = match kind {
        SocketKind::Stream => Type::STREAM,
        SocketKind::Datagram => Type::DGRAM,
        SocketKind::Raw => Type::from(winsock::SOCK_RAW),
        SocketKind::SequencedPackets => Type::SEQPACKET,
    };
    Socket::new(domain, kind, Some(protocol.into())).map(adopt)
}

fn adopt(socket: Socket) -> Descriptor {
    handles::list(socket.into_raw_socket() as usize, HandleKind::Socket)
}

pub fn bind(socket: Descriptor, address: &SocketAddress) -> io::Result<()> {
    with(socket, |socket| socket.bind(&encode(address)?))
}

pub fn connect(socket: Descriptor, address: &SocketAddress) -> io::Result<()> {
    with(socket, |socket| socket.connect(&encode(address)?)).map_err(|error| match error.kind() {
        io::ErrorKind::WouldBlock => PosixError::EINPROGRESS.into(),
        _ => error,
    })
}

pub fn listen(socket: Descriptor, backlog: i32) -> io::Result<()> {
    with(socket, |socket| socket.listen(backlog))
}

pub fn accept(socket: Descriptor) -> io::Result<(Descriptor, SocketAddress)> {
    let (connection, peer) = with(socket, Socket::accept)?;
    connection.set_nonblocking(false)?;
    Ok((adopt(connection), decode(peer)))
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

pub fn receive(
    socket: Descriptor,
    target: &mut [u8],
    flags: &[MessageFlag],
) -> io::Result<(usize, SocketAddress)> {
    // SAFETY: the two types have one layout, and socket2 writes only bytes that it received.
    let target = unsafe { &mut *(std::ptr::from_mut(target) as *mut [MaybeUninit<u8>]) };
    let (count, state, sender) = with_flags(socket, flags, |socket, flags| {
        loop {
            // This call alone takes the start of a datagram that is too long.
            match socket.recv_from_vectored_with_flags(&mut [MaybeUninitSlice::new(target)], flags)
            {
                // This only says that an earlier datagram found nobody.
                Err(error)
                    if error.kind() == io::ErrorKind::ConnectionReset
                        && socket.peer_addr().is_err()
                        && socket.r#type()? == Type::DGRAM => {}
                outcome => break outcome,
            }
        }
    })?;
    Ok((
        if state.is_truncated() {
            target.len()
        } else {
            count
        },
        decode(sender),
    ))
}

pub fn send(
    socket: Descriptor,
    source: &[u8],
    flags: &[MessageFlag],
    address: Option<&SocketAddress>,
) -> io::Result<usize> {
    with_flags(socket, flags, |socket, flags| match address {
        Some(address) => socket.send_to_with_flags(source, &encode(address)?, flags),
        None => socket.send_with_flags(source, flags),
    })
}

pub fn option(socket: Descriptor, option: SocketOption) -> io::Result<i32> {
    read_option(socket, option_name(option)?)
}

pub fn set_option(socket: Descriptor, option: SocketOption, value: i32) -> io::Result<()> {
    // A port that was just in use can always be bound again. Here the option would also let a
    // stream take one that another program is listening on.
    if matches!(option, SocketOption::ReuseAddress) && with(socket, Socket::r#type)? == Type::STREAM
    {
        return Ok(());
    }
    write_option(socket, option_name(option)?, value)
}

pub fn timeout(socket: Descriptor, timeout: SocketTimeout) -> io::Result<f64> {
    read_option(socket, timeout_name(timeout)).map(|milliseconds| f64::from(milliseconds) / 1e3)
}

pub fn set_timeout(socket: Descriptor, timeout: SocketTimeout, seconds: f64) -> io::Result<()> {
    write_option(socket, timeout_name(timeout), (seconds * 1e3).ceil() as i32)
}

pub(super) fn with<T>(
    socket: Descriptor,
    act: impl FnOnce(&Socket) -> io::Result<T>,
) -> io::Result<T> {
    if handles::state_of(socket)?.kind != HandleKind::Socket {
        return Err(PosixError::ENOTSOCK.into());
    }
    // SAFETY: a listed socket is open.
    act(&SockRef::from(&unsafe {
        BorrowedSocket::borrow_raw(socket as _)
    }))
}

/// The same, while the socket does not block.
pub(super) fn at_once<T>(
    socket: Descriptor,
    act: impl FnOnce(&Socket) -> io::Result<T>,
) -> io::Result<T> {
    let blocks = handles::state_of(socket)?.blocks;
    with(socket, |socket| {
        socket.set_nonblocking(true)?;
        let outcome = act(socket);
        socket.set_nonblocking(!blocks).and(outcome)
    })
}

fn with_flags<T>(
    socket: Descriptor,
    flags: &[MessageFlag],
    act: impl FnOnce(&Socket, i32) -> io::Result<T>,
) -> io::Result<T> {
    let bits = |flag: &MessageFlag| match flag {
        MessageFlag::OutOfBand => winsock::MSG_OOB,
        MessageFlag::DoNotRoute => winsock::MSG_DONTROUTE,
        MessageFlag::Peek => winsock::MSG_PEEK,
        MessageFlag::DoNotWait => 0,
    };
    let act = |socket: &Socket| act(socket, flags.iter().fold(0, |all, flag| all | bits(flag)));
    if flags
        .iter()
        .any(|flag| matches!(flag, MessageFlag::DoNotWait))
    {
        at_once(socket, act)
    } else {
        with(socket, act)
    }
}

/// Says whether one of them became ready in time. An error counts as ready.
pub(super) fn until_ready(sockets: &[(Descriptor, Readiness)], longest: Duration) -> bool {
    let mut sets = [FD_SET::default(); 3];
    for &(socket, readiness) in sockets {
        // A connection that has failed is reported as urgent data is.
        let last = if matches!(readiness, Readiness::Readable) {
            0
        } else {
            2
        };
        for set in &mut sets[readiness as usize..=last] {
            set.fd_array[set.fd_count as usize] = socket as SOCKET;
            set.fd_count += 1;
        }
    }
    let limit = TIMEVAL {
        tv_sec: longest.as_secs().min(1 << 20) as i32,
        tv_usec: longest.subsec_micros() as i32,
    };
    let [read, write, urgent] = &mut sets;
    // SAFETY: the pointers are to live values.
    unsafe { winsock::select(0, read, write, urgent, &limit) != 0 }
}

/// Reads the result of the call to Winsock that was just made.
pub(super) fn succeeded(result: i32) -> io::Result<()> {
    super::errors::succeeded((result == 0).into())
}

fn encode(address: &SocketAddress) -> io::Result<SockAddr> {
    match address {
        SocketAddress::Internet(address) => Ok((*address).into()),
        SocketAddress::Local(_) => Err(PosixError::EAFNOSUPPORT.into()),
    }
}

fn decode(address: SockAddr) -> SocketAddress {
    address
        .as_socket()
        .map_or(SocketAddress::Local(Vec::new()), SocketAddress::Internet)
}

/// A level and a name.
type OptionName = (i32, i32);

fn option_name(option: SocketOption) -> io::Result<OptionName> {
    Ok(match option {
        SocketOption::Debug => (SOL_SOCKET, winsock::SO_DEBUG),
        SocketOption::Broadcast => (SOL_SOCKET, winsock::SO_BROADCAST),
        SocketOption::ReuseAddress => (SOL_SOCKET, winsock::SO_REUSEADDR),
        SocketOption::KeepAlive => (SOL_SOCKET, winsock::SO_KEEPALIVE),
        SocketOption::DoNotRoute => (SOL_SOCKET, winsock::SO_DONTROUTE),
        SocketOption::OutOfBandInline => (SOL_SOCKET, winsock::SO_OOBINLINE),
        SocketOption::IsListening => (SOL_SOCKET, winsock::SO_ACCEPTCONN),
        SocketOption::NoDelay => (winsock::IPPROTO_TCP, winsock::TCP_NODELAY),
        SocketOption::OnlyInternet6 => (winsock::IPPROTO_IPV6, winsock::IPV6_V6ONLY),
        SocketOption::SendBuffer => (SOL_SOCKET, winsock::SO_SNDBUF),
        SocketOption::ReceiveBuffer => (SOL_SOCKET, winsock::SO_RCVBUF),
        SocketOption::PendingError => (SOL_SOCKET, winsock::SO_ERROR),
        SocketOption::Kind => (SOL_SOCKET, winsock::SO_TYPE),
        SocketOption::ReusePort | SocketOption::LeastReceived | SocketOption::LeastSent => {
            return Err(PosixError::ENOPROTOOPT.into());
        }
    })
}

fn timeout_name(timeout: SocketTimeout) -> OptionName {
    match timeout {
        SocketTimeout::Receive => (SOL_SOCKET, winsock::SO_RCVTIMEO),
        SocketTimeout::Send => (SOL_SOCKET, winsock::SO_SNDTIMEO),
    }
}

fn read_option(socket: Descriptor, (level, name): OptionName) -> io::Result<i32> {
    let mut value = 0_i32;
    with(socket, |_| {
        // SAFETY: the pointer is to a value of that size.
        succeeded(unsafe {
            winsock::getsockopt(
                socket as SOCKET,
                level,
                name,
                (&raw mut value).cast(),
                &mut 4,
            )
        })
    })?;
    Ok(value)
}

fn write_option(socket: Descriptor, (level, name): OptionName, value: i32) -> io::Result<()> {
    with(socket, |_| {
        // SAFETY: the pointer is to a value of that size.
        succeeded(unsafe {
            winsock::setsockopt(socket as SOCKET, level, name, (&raw const value).cast(), 4)
        })
    })
}

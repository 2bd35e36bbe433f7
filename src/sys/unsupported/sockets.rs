//! No socket can be opened or used.

use std::io;
use std::net::Shutdown;

use crate::sys::sockets::{
    MessageFlag, SocketAddress, SocketDomain, SocketKind, SocketOption, SocketTimeout,
};
use crate::sys::{Descriptor, refusal};

pub fn open(_: SocketDomain, _: SocketKind, _: i32) -> io::Result<Descriptor> {
    Err(refusal("open a socket"))
}

pub fn bind(_: Descriptor, _: &SocketAddress) -> io::Result<()> {
    Err(refusal("bind a socket"))
}

pub fn connect(_: Descriptor, _: &SocketAddress) -> io::Result<()> {
    Err(refusal("connect a socket"))
}

pub fn listen(_: Descriptor, _: i32) -> io::Result<()> {
    Err(refusal("listen on a socket"))
}

pub fn accept(_: Descriptor) -> io::Result<(Descriptor, SocketAddress)> {
    Err(refusal("accept a connection"))
}

pub fn shut_down(_: Descriptor, _: Shutdown) -> io::Result<()> {
    Err(refusal("shut a socket down"))
}

pub fn local_address(_: Descriptor) -> io::Result<SocketAddress> {
    Err(refusal("find the address of a socket"))
}

pub fn peer_address(_: Descriptor) -> io::Result<SocketAddress> {
    Err(refusal("find the peer of a socket"))
}

pub fn receive(
    _: Descriptor,
    _: &mut [u8],
    _: &[MessageFlag],
) -> io::Result<(usize, SocketAddress)> {
    Err(refusal("receive from a socket"))
}

pub fn send(
    _: Descriptor,
    _: &[u8],
    _: &[MessageFlag],
    _: Option<&SocketAddress>,
) -> io::Result<usize> {
    Err(refusal("send to a socket"))
}

pub fn option(_: Descriptor, _: SocketOption) -> io::Result<i32> {
    Err(refusal("read a socket's option"))
}

pub fn set_option(_: Descriptor, _: SocketOption, _: i32) -> io::Result<()> {
    Err(refusal("set a socket's option"))
}

pub fn timeout(_: Descriptor, _: SocketTimeout) -> io::Result<f64> {
    Err(refusal("read a socket's timeout"))
}

pub fn set_timeout(_: Descriptor, _: SocketTimeout, _: f64) -> io::Result<()> {
    Err(refusal("set a socket's timeout"))
}

//! Addresses of hosts and sockets, between a program's values and Rust's.

use std::net::IpAddr;

use super::SystemAnswer;
use crate::heap::{Heap, Word};
use crate::sys::sockets::SocketAddress;

/// Reads `ADDR_UNIX path` or `ADDR_INET (host, port)`.
pub fn socket_address(value: Word) -> SocketAddress {
    let bytes = value.field(0).to_bytes();
    match value.tag() {
        0 => SocketAddress::Local(bytes),
        _ => SocketAddress::Internet((ip_address(&bytes), value.field(1).as_int() as u16).into()),
    }
}

impl SystemAnswer for SocketAddress {
    fn into_value(self, heap: &mut Heap) -> Word {
        match self {
            SocketAddress::Local(path) => {
                let path = heap.string(&path);
                heap.block(0, &[path])
            }
            SocketAddress::Internet(address) => {
                let host = match address.ip() {
                    IpAddr::V4(host) => heap.string(&host.octets()),
                    IpAddr::V6(host) => heap.string(&host.octets()),
                };
                heap.block(1, &[host, Word::int(address.port().into())])
            }
        }
    }
}

/// From the 4 or 16 bytes of an `inet_addr`.
pub fn ip_address(octets: &[u8]) -> IpAddr {
    match <[u8; 16]>::try_from(octets) {
        Ok(octets) => octets.into(),
        Err(_) => <[u8; 4]>::try_from(octets).unwrap_or_default().into(),
    }
}

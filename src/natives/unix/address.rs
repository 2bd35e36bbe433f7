//! Socket addresses, between a program's `sockaddr` and the system's.

#![allow(unsafe_code)]

use std::ffi::c_int;
use std::io;
use std::net::IpAddr;

use libc::{sa_family_t, sockaddr, socklen_t};

use super::SystemAnswer;
use crate::heap::{Heap, Word};

#[repr(C)]
pub union SocketAddress {
    local: libc::sockaddr_un,
    v4: libc::sockaddr_in,
    v6: libc::sockaddr_in6,
}

impl SocketAddress {
    fn blank() -> SocketAddress {
        // SAFETY: every variant is made of integers.
        unsafe { std::mem::zeroed() }
    }

    /// Makes a call that reads the address.
    pub fn lend<T>(
        value: Word,
        call: impl FnOnce(*const sockaddr, socklen_t) -> io::Result<T>,
    ) -> io::Result<T> {
        let (mut address, bytes) = (SocketAddress::blank(), value.field(0).bytes());
        let size = if value.tag() == 0 {
            // SAFETY: every variant is made of integers, all of them set.
            let local = unsafe { &mut address.local };
            if bytes.len() >= local.sun_path.len() {
                return Err(io::Error::from_raw_os_error(libc::ENAMETOOLONG));
            }
            local.sun_family = libc::AF_UNIX as sa_family_t;
            local
                .sun_path
                .iter_mut()
                .zip(bytes)
                .for_each(|(slot, &byte)| *slot = byte as _);
            size_of::<libc::sockaddr_un>()
        } else {
            address.set_internet(ip_address(bytes), value.field(1).as_int() as u16)
        };
        call((&raw const address).cast(), size as socklen_t)
    }

    /// Makes a call that writes an address.
    pub fn receive<T>(
        call: impl FnOnce(*mut sockaddr, *mut socklen_t) -> io::Result<T>,
    ) -> io::Result<(T, SocketAddress)> {
        let (mut address, mut size) = (
            SocketAddress::blank(),
            size_of::<SocketAddress>() as socklen_t,
        );
        Ok((call((&raw mut address).cast(), &mut size)?, address))
    }

    /// Gives the size of the variant.
    fn set_internet(&mut self, host: IpAddr, port: u16) -> usize {
        match host {
            IpAddr::V4(host) => {
                self.v4.sin_family = libc::AF_INET as sa_family_t;
                self.v4.sin_port = port.to_be();
                self.v4.sin_addr.s_addr = u32::from_ne_bytes(host.octets());
                size_of::<libc::sockaddr_in>()
            }
            IpAddr::V6(host) => {
                self.v6.sin6_family = libc::AF_INET6 as sa_family_t;
                self.v6.sin6_port = port.to_be();
                self.v6.sin6_addr.s6_addr = host.octets();
                size_of::<libc::sockaddr_in6>()
            }
        }
    }
}

impl SystemAnswer for SocketAddress {
    fn into_value(self, heap: &mut Heap) -> Word {
        // SAFETY: every variant is made of integers, all of them set.
        let (local, v4, v6) = unsafe { (self.local, self.v4, self.v6) };
        let (host, port) = match c_int::from(local.sun_family) {
            libc::AF_INET => (heap.string(&v4.sin_addr.s_addr.to_ne_bytes()), v4.sin_port),
            libc::AF_INET6 => (heap.string(&v6.sin6_addr.s6_addr), v6.sin6_port),
            _ => {
                let path: Vec<u8> = local
                    .sun_path
                    .iter()
                    .map(|&c| c as u8)
                    .take_while(|&c| c != 0)
                    .collect();
                let path = heap.string(&path);
                return heap.block(0, &[path]);
            }
        };
        heap.block(1, &[host, Word::int(u16::from_be(port).into())])
    }
}

/// From the 4 or 16 bytes of an `inet_addr`.
pub fn ip_address(octets: &[u8]) -> IpAddr {
    match <[u8; 16]>::try_from(octets) {
        Ok(octets) => octets.into(),
        Err(_) => <[u8; 4]>::try_from(octets).unwrap_or_default().into(),
    }
}

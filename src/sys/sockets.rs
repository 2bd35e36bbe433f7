//! Sockets, held by descriptor as in `descriptors`, which also reads, writes and closes them.

use std::net::SocketAddr;

pub use super::system::sockets::{
    accept, bind, connect, listen, local_address, open, option, peer_address, receive, send,
    set_option, set_timeout, shut_down, timeout,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SocketAddress {
    /// A path, which is empty for a socket that has none.
    Local(Vec<u8>),
    Internet(SocketAddr),
}

#[derive(Clone, Copy)]
pub enum SocketDomain {
    Local,
    Internet4,
    Internet6,
}

#[derive(Clone, Copy)]
pub enum SocketKind {
    Stream,
    Datagram,
    Raw,
    SequencedPackets,
}

#[derive(Clone, Copy)]
pub enum MessageFlag {
    OutOfBand,
    DoNotRoute,
    Peek,
    DoNotWait,
}

/// The options whose value is an integer. For the first ten, any but 0 means yes.
#[derive(Clone, Copy)]
pub enum SocketOption {
    Debug,
    Broadcast,
    ReuseAddress,
    KeepAlive,
    DoNotRoute,
    OutOfBandInline,
    IsListening,
    NoDelay,
    OnlyInternet6,
    ReusePort,
    SendBuffer,
    ReceiveBuffer,
    PendingError,
    Kind,
    LeastReceived,
    LeastSent,
}

#[derive(Clone, Copy)]
pub enum SocketTimeout {
    Receive,
    Send,
}

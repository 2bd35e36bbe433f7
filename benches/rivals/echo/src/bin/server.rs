//! `programs/echo.rml` in tokio, on one thread. It serves that many connections, and ends.

use std::io;
use std::time::Duration;

use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpSocket, TcpStream};

async fn echo(peer: TcpStream) -> io::Result<()> {
    peer.set_nodelay(true)?;
    let (mut peer, mut line) = (BufReader::new(peer), Vec::new());
    while tokio::time::timeout(Duration::from_secs(60), peer.read_until(b'\n', &mut line)).await??
        > 0
    {
        peer.write_all(&line).await?;
        line.clear();
    }
    Ok(())
}

fn main() -> io::Result<()> {
    let count: usize = std::env::args()
        .nth(1)
        .and_then(|count| count.parse().ok())
        .unwrap_or(1);
    tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()?
        .block_on(async {
            let socket = TcpSocket::new_v4()?;
            socket.bind(([127, 0, 0, 1], 0).into())?;
            let listener = socket.listen(65_535)?;
            println!("{}", listener.local_addr()?.port());
            let mut tasks = Vec::new();
            for _ in 0..count {
                tasks.push(tokio::spawn(echo(listener.accept().await?.0)));
            }
            for task in tasks {
                task.await??;
            }
            Ok(())
        })
}

//! Opening TCP connections, from either end.

use std::future::poll_fn;
use std::io::{self, ErrorKind};
use std::net::{IpAddr, SocketAddr, ToSocketAddrs};
use std::task::{Context, Poll};
use std::time::Duration;

use mio::Interest;
use mio::net::{TcpListener, TcpStream};

use crate::events::{Direction, Source, Timer, pool};
use crate::reclaim;
use crate::system::{is_out_of_descriptors, raise_descriptor_limit, share_port};

pub type Socket = Source<TcpStream>;

/// How long one address has to itself before the next is tried beside it.
const HEAD_START: Duration = Duration::from_millis(250);
/// How long to wait for descriptors to be freed.
const SHORTAGE_PAUSE: Duration = Duration::from_millis(20);
/// The usual 128 makes clients that come in a burst wait a second. The system lowers it to its own limit.
const BACKLOG: i32 = 4096;

/// `host` is a name or an address.
pub async fn connect(host: &str, port: u16) -> io::Result<Socket> {
    match try_connect(host, port).await {
        Err(error) if is_out_of_descriptors(&error) => {
            if !raise_descriptor_limit() {
                reclaim::next_turn();
                Timer::after(SHORTAGE_PAUSE).await;
            }
            try_connect(host, port).await
        }
        outcome => outcome,
    }
}

async fn try_connect(host: &str, port: u16) -> io::Result<Socket> {
    let mut addresses = resolve(host, port).await?.into_iter();
    let (mut attempts, mut head_start) = (Vec::<Socket>::new(), Timer::after(HEAD_START));
    let mut failure = io::Error::other("the name has no address");
    // A refusal says more than that, say, IPv6 is unreachable.
    let note = |failure: &mut io::Error, error| {
        if failure.kind() != ErrorKind::ConnectionRefused {
            *failure = error;
        }
    };
    poll_fn(|context| {
        loop {
            for index in (0..attempts.len()).rev() {
                if let Poll::Ready(outcome) = attempts[index].poll(context, Direction::Write, check_connected) {
                    let socket = attempts.remove(index);
                    match outcome {
                        Ok(()) => return Poll::Ready(Ok(socket)),
                        Err(error) => note(&mut failure, error),
                    }
                }
            }
            if !attempts.is_empty() && (addresses.len() == 0 || head_start.poll_due(context).is_pending()) {
                return Poll::Pending;
            }
            match addresses.next().map(|address| start_connecting(context, address)) {
                Some(Ok(socket)) => attempts.push(socket),
                Some(Err(error)) => note(&mut failure, error),
                None => return Poll::Ready(Err(std::mem::replace(&mut failure, ErrorKind::Other.into()))),
            }
            head_start = Timer::after(HEAD_START);
        }
    })
    .await
    .inspect(send_promptly)
}

async fn resolve(host: &str, port: u16) -> io::Result<Vec<SocketAddr>> {
    if let Ok(address) = host.parse::<IpAddr>() {
        return Ok(vec![(address, port).into()]);
    }
    let host = host.to_owned();
    pool::run(move || (&*host, port).to_socket_addrs().map(Iterator::collect))?.await
}

/// The socket is not looked at before its first event, since Windows may name a peer that it is still connecting to.
fn start_connecting(context: &Context, address: SocketAddr) -> io::Result<Socket> {
    let mut socket = watched(TcpStream::connect(address)?);
    let _ = socket.poll(context, Direction::Write, |_| Err::<(), _>(ErrorKind::WouldBlock.into()))?;
    Ok(socket)
}

fn check_connected(stream: &TcpStream) -> io::Result<()> {
    if let Some(error) = stream.take_error()? {
        return Err(error);
    }
    match stream.peer_addr() {
        Err(error) if error.kind() == ErrorKind::NotConnected => Err(ErrorKind::WouldBlock.into()),
        outcome => outcome.map(drop),
    }
}

fn watched(stream: TcpStream) -> Socket {
    Source::new(stream, Interest::READABLE | Interest::WRITABLE)
}

fn send_promptly(socket: &Socket) {
    // It fails only if the peer has gone already, which the first read reports.
    let _ = socket.get().set_nodelay(true);
}

fn bind_shared(address: SocketAddr) -> io::Result<TcpListener> {
    let socket = socket2::Socket::new(socket2::Domain::for_address(address), socket2::Type::STREAM, None)?;
    share_port(&socket)?;
    socket.set_nonblocking(true)?;
    socket.bind(&address.into())?;
    socket.listen(BACKLOG).map(|()| TcpListener::from_std(socket.into()))
}

pub struct Listener {
    source: Source<TcpListener>,
    /// Set after a failure to accept, which would only happen again at once.
    pause: Option<Timer>,
}

impl Listener {
    pub fn bind(address: SocketAddr, shares_port: bool) -> io::Result<Listener> {
        let listener = if shares_port { bind_shared(address)? } else { TcpListener::bind(address)? };
        // Where a second call is refused, the backlog stays as it was.
        let _ = socket2::SockRef::from(&listener).listen(BACKLOG);
        Ok(Listener { source: Source::new(listener, Interest::READABLE), pause: None })
    }

    pub fn address(&self) -> io::Result<SocketAddr> {
        self.source.get().local_addr()
    }

    /// It never fails: while there is no room for a connection, that waits in the system's queue.
    pub fn accept(&mut self, context: &Context) -> Poll<(Socket, SocketAddr)> {
        loop {
            if let Some(pause) = &mut self.pause {
                std::task::ready!(pause.poll_due(context));
                self.pause = None;
            }
            match std::task::ready!(self.source.poll(context, Direction::Read, TcpListener::accept)) {
                Ok((stream, peer)) => {
                    let socket = watched(stream);
                    send_promptly(&socket);
                    return Poll::Ready((socket, peer));
                }
                Err(error) if error.kind() == ErrorKind::ConnectionAborted => {}
                Err(error) if is_out_of_descriptors(&error) && raise_descriptor_limit() => {}
                Err(_) => {
                    reclaim::soon();
                    self.pause = Some(Timer::after(SHORTAGE_PAUSE));
                }
            }
        }
    }
}

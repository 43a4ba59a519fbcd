//! The standard streams.

use std::io::{self, Write};

/// Opens `/dev/null` in the place of each that is closed. Otherwise the next file or pipe would get its number, and
/// with it whatever is printed.
pub fn prepare() {
    for stream in [libc::STDIN_FILENO, libc::STDOUT_FILENO, libc::STDERR_FILENO] {
        // SAFETY: the paths are C strings. A new descriptor gets the lowest free number, which is that of the stream.
        unsafe {
            if libc::fcntl(stream, libc::F_GETFD) < 0 && libc::open(c"/dev/null".as_ptr(), libc::O_RDWR) < 0 {
                // With no devices, as in a bare chroot, this refuses reads and writes as a closed stream does.
                libc::open(c"/".as_ptr(), libc::O_PATH);
            }
        }
    }
}

/// Writes all the bytes to standard output. A signal handler may call it.
pub fn write_output(mut bytes: &[u8]) -> io::Result<()> {
    while !bytes.is_empty() {
        // SAFETY: the pointer and the length are those of a slice.
        let count = unsafe { libc::write(libc::STDOUT_FILENO, bytes.as_ptr().cast(), bytes.len()) };
        if let Ok(count) = usize::try_from(count) {
            bytes = &bytes[count..];
            continue;
        }
        let error = io::Error::last_os_error();
        match error.raw_os_error() {
            Some(libc::EINTR) => {}
            // Another process that shares the stream has made it non-blocking.
            Some(libc::EAGAIN) => wait_for_room(),
            Some(libc::EBADF) => break,
            _ => return Err(error),
        }
    }
    Ok(())
}

fn wait_for_room() {
    let mut entry = libc::pollfd { fd: libc::STDOUT_FILENO, events: libc::POLLOUT, revents: 0 };
    // SAFETY: the pointer is to one live entry.
    unsafe { libc::poll(&mut entry, 1, -1) };
}

pub fn write_error(bytes: &[u8]) -> io::Result<()> {
    io::stderr().write_all(bytes)
}

//! The standard streams.

use std::io::{self, Write};

/// A missing stream is a null handle here, which no file can be given.
pub fn fill_closed() {}

/// Writes all the bytes to standard output. Any thread may call it.
pub fn write_output(bytes: &[u8]) -> io::Result<()> {
    let mut output = io::stdout().lock();
    output.write_all(bytes).and_then(|()| output.flush())
}

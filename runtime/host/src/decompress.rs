//! Decompression, with a limit on the result.

use std::io::{self, ErrorKind, Read};

use flate2::bufread::{GzDecoder, ZlibDecoder};
use ruzstd::decoding::StreamingDecoder;

const BUFFER_SIZE: usize = 32 * 1024;

#[derive(Clone, Copy)]
pub enum Format {
    Brotli,
    Gzip,
    Zlib,
    Zstd,
}

pub fn decompress(format: Format, bytes: &[u8], limit: usize) -> io::Result<Vec<u8>> {
    match format {
        _ if bytes.is_empty() => Err(ErrorKind::UnexpectedEof.into()),
        Format::Brotli => read_all(&mut brotli::Decompressor::new(bytes, BUFFER_SIZE), limit),
        Format::Gzip => read_all(&mut GzDecoder::new(bytes), limit),
        Format::Zlib => read_all(&mut ZlibDecoder::new(bytes), limit),
        Format::Zstd => decompress_zstd(bytes, limit),
    }
}

pub fn read_all(source: &mut dyn Read, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(limit as u64).read_to_end(&mut bytes)?;
    // One more byte in the list itself could double its size.
    if bytes.len() == limit && source.read(&mut [0])? > 0 { Err(too_large(limit)) } else { Ok(bytes) }
}

pub fn too_large(limit: usize) -> io::Error {
    io::Error::new(ErrorKind::FileTooLarge, format!("it is over the limit of {limit} bytes"))
}

fn decompress_zstd(bytes: &[u8], limit: usize) -> io::Result<Vec<u8>> {
    let mut reader = StreamingDecoder::new(bytes).map_err(io::Error::other)?;
    let result = read_all(&mut reader, limit)?;
    match reader.decoder.get_checksum_from_data() {
        Some(sum) if Some(sum) != reader.decoder.get_calculated_checksum() => Err(io::Error::other("wrong checksum")),
        _ => Ok(result),
    }
}

//! Compression.

use std::io::{self, ErrorKind, Read, Write};

use brotli::enc::BrotliEncoderParams;
use flate2::Compression;
use flate2::bufread::{GzEncoder, ZlibEncoder};
use luauc_core::{Call, MAX_BYTES, Result, Return};
use lz4_flex::frame::{FrameDecoder, FrameEncoder, FrameInfo};
use ruzstd::encoding::{CompressionLevel, compress_to_vec};

use crate::decompress::{self, Format as Common};
use crate::library::{bytes_argument, choose, returned};

#[derive(Clone, Copy)]
enum Format {
    Common(Common),
    /// A frame, after the length of the original in four bytes.
    Lz4,
}

const FORMATS: &[(&str, Format)] = &[
    ("brotli", Format::Common(Common::Brotli)),
    ("gzip", Format::Common(Common::Gzip)),
    ("lz4", Format::Lz4),
    ("zlib", Format::Common(Common::Zlib)),
    ("zstd", Format::Common(Common::Zstd)),
];

pub fn compress(call: &mut Call) -> Result<Return> {
    let (format, bytes) = (choose(call, "format", call.string(1)?, FORMATS)?, bytes_argument(call, 2)?);
    let asked = call.optional(3, Call::int)?;
    let up_to = |best| asked.map_or(best, |level| level.clamp(0, best));
    let level = Compression::new(up_to(9) as u32);
    let bytes = bytes.bytes();
    let outcome = match format {
        Format::Common(Common::Brotli) => compress_brotli(bytes, up_to(11)),
        Format::Common(Common::Gzip) => read_all(&mut GzEncoder::new(bytes, level)),
        Format::Lz4 => compress_lz4(bytes),
        Format::Common(Common::Zlib) => read_all(&mut ZlibEncoder::new(bytes, level)),
        Format::Common(Common::Zstd) => Ok(compress_to_vec(bytes, CompressionLevel::Fastest)),
    };
    returned(outcome.map_err(|error| call.error(format!("cannot compress: {error}")))?)
}

pub fn decompress(call: &mut Call) -> Result<Return> {
    let (format, bytes) = (choose(call, "format", call.string(1)?, FORMATS)?, bytes_argument(call, 2)?);
    let bytes = bytes.bytes();
    let outcome = match format {
        Format::Common(format) => decompress::decompress(format, bytes, MAX_BYTES),
        Format::Lz4 => decompress_lz4(bytes),
    };
    returned(outcome.map_err(|error| call.error(format!("cannot decompress: {error}")))?)
}

fn read_all(source: &mut dyn Read) -> io::Result<Vec<u8>> {
    decompress::read_all(source, MAX_BYTES)
}

fn compress_brotli(mut bytes: &[u8], quality: i32) -> io::Result<Vec<u8>> {
    let mut result = Vec::new();
    brotli::BrotliCompress(&mut bytes, &mut result, &BrotliEncoderParams { quality, ..Default::default() })?;
    Ok(result)
}

fn compress_lz4(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let start = (bytes.len() as u32).to_le_bytes().to_vec();
    let mut encoder = FrameEncoder::with_frame_info(FrameInfo::new().content_checksum(true), start);
    encoder.write_all(bytes)?;
    Ok(encoder.finish()?)
}

fn decompress_lz4(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let (len, frame) =
        bytes.split_first_chunk().filter(|(_, frame)| !frame.is_empty()).ok_or(ErrorKind::UnexpectedEof)?;
    let result = read_all(&mut FrameDecoder::new(frame))?;
    // The decoder takes a frame that is cut between blocks for a whole one.
    if result.len() < u32::from_le_bytes(*len) as usize { Err(ErrorKind::UnexpectedEof.into()) } else { Ok(result) }
}

//! Hashes and HMAC, as hexadecimal text.

use luauc_core::{Call, Result, Return, Str};
use sha2::Digest;

use crate::library::{bytes_argument, choose, returned};

#[derive(Clone, Copy)]
struct Algorithm {
    digest: fn(&[u8]) -> Vec<u8>,
    block_size: usize,
}

const ALGORITHMS: &[(&str, Algorithm)] = &[
    ("md5", of::<md5::Md5>(64)),
    ("sha1", of::<sha1::Sha1>(64)),
    ("sha224", of::<sha2::Sha224>(64)),
    ("sha256", of::<sha2::Sha256>(64)),
    ("sha384", of::<sha2::Sha384>(128)),
    ("sha512", of::<sha2::Sha512>(128)),
    ("sha3-224", of::<sha3::Sha3_224>(144)),
    ("sha3-256", of::<sha3::Sha3_256>(136)),
    ("sha3-384", of::<sha3::Sha3_384>(104)),
    ("sha3-512", of::<sha3::Sha3_512>(72)),
    ("blake3", Algorithm { digest: |message| blake3::hash(message).as_bytes().into(), block_size: 64 }),
];

const fn of<D: Digest>(block_size: usize) -> Algorithm {
    Algorithm { digest: |message| D::digest(message).to_vec(), block_size }
}

pub fn hash(call: &mut Call) -> Result<Return> {
    hexadecimal(&(algorithm(call)?.digest)(bytes_argument(call, 2)?.bytes()))
}

/// By RFC 2104.
pub fn hmac(call: &mut Call) -> Result<Return> {
    let Algorithm { digest, block_size } = algorithm(call)?;
    let (message, secret) = (bytes_argument(call, 2)?, bytes_argument(call, 3)?);
    let mut key = if secret.len() > block_size { digest(secret.bytes()) } else { secret.bytes().into() };
    key.resize(block_size, 0);
    let round = |pad: u8, text: &[u8]| digest(&[&key.iter().map(|byte| byte ^ pad).collect::<Vec<_>>(), text].concat());
    hexadecimal(&round(0x5c, &round(0x36, message.bytes())))
}

/// `sha2-256`, `sha2_256` and `sha3_256` are names too.
fn algorithm(call: &Call) -> Result<Algorithm> {
    let name = String::from_utf8_lossy(call.string(1)?.bytes()).to_ascii_lowercase();
    choose(call, "hash algorithm", Str::new(name.replace('_', "-").replace("sha2-", "sha"))?, ALGORITHMS)
}

fn hexadecimal(bytes: &[u8]) -> Result<Return> {
    let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    returned(digits.map(|digit| b"0123456789abcdef"[usize::from(digit)]).collect::<Vec<_>>())
}

//! `@lute/crypto`. Its boxes and the hashes of passwords have libsodium's formats.

use argon2::{Algorithm, Argon2, Block, Params, Version};
use crypto_secretbox::XSalsa20Poly1305;
use crypto_secretbox::aead::{AeadInPlace, KeyInit};
use data_encoding::BASE64_NOPAD;
use luauc_core::{Buffer, Call, Result, Return, Table, Userdata};
use sha2::Digest;
use subtle::ConstantTimeEq;

use super::buffer;
use crate::library::{bytes_argument, module, option, record};

type Hash = fn(&[u8]) -> Vec<u8>;

const HASHES: [(&str, Hash); 5] = [
    ("md5", hash::<md5::Md5>),
    ("sha1", hash::<sha1::Sha1>),
    ("sha256", hash::<sha2::Sha256>),
    ("sha512", hash::<sha2::Sha512>),
    ("blake2b256", hash::<blake2::Blake2b256>),
];
/// Each member of `crypto.hash` has its index in [`HASHES`] as its payload.
const HASH_TYPE: &str = "hash";

const KEY_SIZE: usize = 32;
const NONCE_SIZE: usize = 24;
const TAG_SIZE: usize = 16;

/// libsodium's costs for sensitive data: a gigabyte, four times over.
const KILOBYTES: u32 = 1 << 20;
const PASSES: u32 = 4;
const SALT_SIZE: usize = 16;
const DERIVED_SIZE: usize = 32;
/// The text of a password's hash is followed by zeros up to this.
const PASSWORD_HASH_SIZE: usize = 128;

pub fn open() -> Result<Table> {
    let each = HASHES
        .iter()
        .enumerate()
        .map(|(index, &(name, _))| Ok((name, Userdata::new(HASH_TYPE, None, index.into())?.into())));
    let secretbox = module(
        &[("keygen", |call| Ok(buffer(&random::<KEY_SIZE>(call)?)?.into())), ("open", unseal), ("seal", seal)],
        &[],
    )?;
    let parts = [
        ("hash", record(&each.collect::<Result<Vec<_>>>()?)?),
        ("secretbox", secretbox.into()),
        ("password", module(&[("hash", hash_password), ("verify", verify_password)], &[])?.into()),
    ];
    module(&[("digest", digest)], &parts)
}

fn hash<D: Digest>(message: &[u8]) -> Vec<u8> {
    D::digest(message).to_vec()
}

fn digest(call: &mut Call) -> Result<Return> {
    let chosen = call.argument(1).as_userdata().filter(|object| object.type_name() == HASH_TYPE);
    let index =
        chosen.and_then(|object| object.payload().as_number()).ok_or_else(|| call.type_error(1, "hash function"))?;
    buffer(&HASHES[index as usize].1(bytes_argument(call, 2)?.bytes())).map(Return::from)
}

fn random<const SIZE: usize>(call: &Call) -> Result<[u8; SIZE]> {
    let mut bytes = [0; SIZE];
    getrandom::fill(&mut bytes).map(|()| bytes).map_err(|error| call.error(format!("cannot get random bytes: {error}")))
}

fn exactly<const SIZE: usize>(call: &Call, name: &str, buffer: Buffer) -> Result<[u8; SIZE]> {
    let bytes = buffer.with_bytes(|bytes| (&*bytes).try_into().ok());
    bytes.ok_or_else(|| call.error(format!("open: {name} buffer should be {SIZE} bytes")))
}

fn seal(call: &mut Call) -> Result<Return> {
    let (message, given) = (bytes_argument(call, 1)?, call.optional(2, Call::buffer)?);
    let key: [u8; KEY_SIZE] = given.map_or_else(|| random(call), |key| exactly(call, "key", key))?;
    let (nonce, sealed) = (random::<NONCE_SIZE>(call)?, Buffer::new(TAG_SIZE + message.len())?);
    let message = message.bytes();
    let outcome = sealed.with_bytes(|bytes| {
        let (tag, text) = bytes.split_at_mut(TAG_SIZE);
        text.copy_from_slice(message);
        let made = XSalsa20Poly1305::new(&key.into()).encrypt_in_place_detached(&nonce.into(), &[], text);
        made.map(|made| tag.copy_from_slice(&made))
    });
    outcome.map_err(|_| call.error("seal: failed to encrypt the message"))?;
    let key = given.map_or_else(|| buffer(&key), |key| Ok(key.into()))?;
    record(&[("ciphertext", sealed.into()), ("key", key), ("nonce", buffer(&nonce)?)]).map(Return::from)
}

fn unseal(call: &mut Call) -> Result<Return> {
    let parts = call.table(1)?;
    let mut part = |name| {
        let value = option(call, parts, name)?;
        value.as_buffer().ok_or_else(|| call.argument_error(1, format!("its {name} must be a buffer")))
    };
    let (sealed, nonce, key) = (part("ciphertext")?, part("nonce")?, part("key")?);
    let (nonce, key) = (exactly::<NONCE_SIZE>(call, "nonce", nonce)?, exactly::<KEY_SIZE>(call, "key", key)?);
    let complain = || call.error("open: failed to verify the message");
    let tag = sealed.with_bytes(|bytes| bytes.first_chunk::<TAG_SIZE>().copied()).ok_or_else(complain)?;
    let opened = Buffer::new(sealed.len() - TAG_SIZE)?;
    opened.copy_from(0, sealed, TAG_SIZE..sealed.len());
    let cipher = XSalsa20Poly1305::new(&key.into());
    let outcome = opened.with_bytes(|text| cipher.decrypt_in_place_detached(&nonce.into(), &[], text, &tag.into()));
    outcome.map(|()| opened.into()).map_err(|_| complain())
}

fn hash_password(call: &mut Call) -> Result<Return> {
    let (password, salt) = (call.string(1)?, random::<SALT_SIZE>(call)?);
    let derived = derive(Algorithm::Argon2id, [KILOBYTES, PASSES, 1], password.bytes(), &salt, DERIVED_SIZE);
    let derived = derived.ok_or_else(|| call.error("hash: hit memory limit for password hashing"))?;
    let [salt, derived] = [&salt[..], &derived].map(|bytes| BASE64_NOPAD.encode(bytes));
    let mut text = format!("$argon2id$v=19$m={KILOBYTES},t={PASSES},p=1${salt}${derived}").into_bytes();
    text.resize(PASSWORD_HASH_SIZE, 0);
    buffer(&text).map(Return::from)
}

fn verify_password(call: &mut Call) -> Result<Return> {
    let (stored, password) = (call.buffer(1)?, call.string(2)?);
    let password = password.bytes();
    let verdict = stored.with_bytes(|bytes| is_hash_of(luauc_core::bytes::before_zero(bytes), password));
    Ok(verdict.unwrap_or(false).into())
}

/// None if it is not a hash, or its costs cannot be met.
fn is_hash_of(text: &[u8], password: &[u8]) -> Option<bool> {
    let parts: Vec<_> = str::from_utf8(text).ok()?.split('$').collect();
    let ["", name @ ("argon2i" | "argon2id"), "v=19", costs, salt, expected] = parts[..] else { return None };
    let mut costs = costs.split(',');
    let [memory, passes, threads] = ["m=", "t=", "p="].map(|key| costs.next()?.strip_prefix(key)?.parse().ok());
    let [salt, expected] = [salt, expected].map(|text| BASE64_NOPAD.decode(text.as_bytes()).ok());
    let (costs, expected) = ([memory?, passes?, threads?], expected?);
    Some(derive(name.parse().ok()?, costs, password, &salt?, expected.len())?.ct_eq(&expected).into())
}

fn derive(algorithm: Algorithm, costs: [u32; 3], password: &[u8], salt: &[u8], size: usize) -> Option<Vec<u8>> {
    let settings = Params::new(costs[0], costs[1], costs[2], Some(size)).ok()?;
    let (mut memory, mut derived) = (Vec::new(), vec![0; size]);
    memory.try_reserve_exact(settings.block_count()).ok()?;
    memory.resize(settings.block_count(), Block::default());
    let hasher = Argon2::new(algorithm, Version::V0x13, settings);
    hasher.hash_password_into_with_memory(password, salt, &mut derived, memory).ok().map(|()| derived)
}

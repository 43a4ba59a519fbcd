//! Reading and writing a profile's text.

use std::fmt;

use crate::{Profile, Record};

const HEADING: &str = "luauc profile ";
/// Version 2 adds the slots of fields to the bits of a value, so a file of version 1 reads as one that has seen none.
const VERSION: u32 = 2;

#[derive(Debug, PartialEq, Eq)]
pub enum Error {
    NotAProfile,
    Version(u32),
    /// With its number, from 1.
    Line(usize),
    CutShort,
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Error::NotAProfile => write!(out, "it is not a profile, which starts with `{}`", HEADING.trim_end()),
            Error::Version(found) => {
                write!(out, "its format has version {found}, and this luauc knows up to {VERSION}")
            }
            Error::Line(number) => write!(out, "it is damaged at line {number}"),
            Error::CutShort => write!(out, "it is damaged: its end is missing"),
        }
    }
}

impl Profile {
    /// Takes a byte-order mark, blank lines and any line ends, as editors and version control may leave them.
    pub fn parse(bytes: &[u8]) -> Result<Profile, Error> {
        let text = String::from_utf8_lossy(bytes).replace("\r\n", "\n");
        let lines = (1..).zip(text.trim_start_matches('\u{feff}').split(['\n', '\r']));
        let mut lines = lines.map(|(number, line)| (number, line.trim())).filter(|(_, line)| !line.is_empty());
        match lines.next().and_then(|(_, line)| line.strip_prefix(HEADING)?.parse().ok()) {
            None => return Err(Error::NotAProfile),
            Some(1..=VERSION) => {}
            Some(other) => return Err(Error::Version(other)),
        }
        let mut records: Vec<(String, Record)> = Vec::new();
        loop {
            match lines.next().ok_or(Error::CutShort)? {
                (_, "end") => break,
                (number, line) => read_line(line, &mut records).ok_or(Error::Line(number))?,
            }
        }
        match lines.next() {
            Some((number, _)) => Err(Error::Line(number)),
            None => Ok(Profile { functions: records.into_iter().collect() }),
        }
    }
}

fn read_line(line: &str, records: &mut Vec<(String, Record)>) -> Option<()> {
    let words: Vec<&str> = line.split_ascii_whitespace().collect();
    match (line.is_ascii().then_some(&words[..])?, records.last_mut()) {
        (["function", key], _) => records.push((key.to_string(), Record::default())),
        (["counts", counts @ ..], Some((_, record))) => {
            record.counts = counts.iter().map(|count| count.parse().ok()).collect::<Option<_>>()?;
        }
        (["values", values @ ..], Some((_, record))) => {
            record.values = values.iter().map(|bits| u32::from_str_radix(bits, 16).ok()).collect::<Option<_>>()?;
        }
        (["call", number, count, callee], Some((_, record))) => {
            record.calls.insert((number.parse().ok()?, callee.to_string()), count.parse().ok()?);
        }
        _ => return None,
    }
    Some(())
}

impl fmt::Display for Profile {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{HEADING}{VERSION}")?;
        for (key, Record { counts, values, calls }) in &self.functions {
            writeln!(out, "function {key}")?;
            if counts.iter().all(|&count| count == 0) {
                continue;
            }
            out.write_str("counts")?;
            counts.iter().try_for_each(|count| write!(out, " {count}"))?;
            out.write_str("\nvalues")?;
            values.iter().try_for_each(|bits| write!(out, " {bits:x}"))?;
            out.write_str("\n")?;
            calls.iter().try_for_each(|((number, callee), count)| writeln!(out, "call {number} {count} {callee}"))?;
        }
        out.write_str("end\n")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const VERSION_1: &str =
        "luauc profile 1\nfunction a:f:1\ncounts 7 0\nvalues 10 204\ncall 0 7 a:g:2\nfunction a:g:2\nend\n";

    #[test]
    fn version_1_is_read_whole_and_written_as_version_2() {
        let profile = Profile::parse(VERSION_1.as_bytes()).unwrap();
        let calls = [((0, "a:g:2".to_string()), 7)].into();
        assert_eq!(profile.functions["a:f:1"], Record { counts: vec![7, 0], values: vec![0x10, 0x204], calls });
        assert_eq!(profile.to_string(), VERSION_1.replace("profile 1", "profile 2"));
        assert_eq!(Profile::parse(profile.to_string().as_bytes()).as_ref(), Ok(&profile));
        let edited = format!("\u{feff}{}\r\n", VERSION_1.replace('\n', " \r\n"));
        assert_eq!(Profile::parse(edited.as_bytes()), Ok(profile));
    }

    #[test]
    fn runs_add_up() {
        let mut profile = Profile::parse(VERSION_1.as_bytes()).unwrap();
        profile.add(Profile::parse(VERSION_1.replace("10 204", "4 1").as_bytes()).unwrap());
        assert_eq!(
            profile.to_string(),
            VERSION_1.replace("profile 1", "profile 2").replace('7', "14").replace("10 204", "14 205")
        );
    }

    #[test]
    fn faults_are_named() {
        let fault = |text: &str| Profile::parse(text.as_bytes()).unwrap_err();
        assert_eq!(fault("print(1)"), Error::NotAProfile);
        assert_eq!(fault("luauc profile 3\nend"), Error::Version(3));
        assert_eq!(fault(&VERSION_1.replace("7 0", "7 -1")), Error::Line(3));
        assert_eq!(fault(&VERSION_1.repeat(2)), Error::Line(8));
        assert_eq!(fault(&VERSION_1.replace("end\n", "")), Error::CutShort);
    }
}

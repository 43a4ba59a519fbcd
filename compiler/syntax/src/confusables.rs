//! Finds the ASCII text that a stray Unicode character looks like.

/// One line for each ASCII text: the text, then the hexadecimal code points (or `first-last`
/// ranges) that resemble it. The data is from `confusables.txt` of Unicode Technical Standard 39,
/// copyright Unicode, Inc., under the Unicode licence (<https://www.unicode.org/license.txt>). It is
/// cut to the mappings for which the official VM gives a hint.
const TABLE: &str = include_str!("confusables.txt");

pub(crate) fn ascii_lookalike(code: u32) -> Option<&'static str> {
    let covers = |range: &str| {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        matches!(
            (u32::from_str_radix(first, 16), u32::from_str_radix(last, 16)),
            (Ok(first), Ok(last)) if (first..=last).contains(&code)
        )
    };
    TABLE
        .lines()
        .filter_map(|line| line.split_once('\t'))
        .find(|(_, codes)| codes.split(' ').any(covers))
        .map(|(text, _)| text)
}

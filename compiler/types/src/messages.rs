//! The official wording that several kinds of error share.

/// As in "expects 1 to 2 arguments, but 3 are specified". Without `most` there is no upper limit.
pub fn count_mismatch(noun: &str, least: usize, most: Option<usize>, given: usize) -> String {
    let expected = match most {
        None => format!("at least {}", counted(least, noun)),
        Some(most) if most == least => counted(least, noun),
        Some(most) => format!("{least} to {}", counted(most, noun)),
    };
    let only = if given < least { "only " } else { "" };
    match given {
        0 => format!("expects {expected}, but none are specified"),
        _ => format!("expects {expected}, but {only}{given} {} specified", is_or_are(given)),
    }
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn is_or_are(count: usize) -> &'static str {
    if count == 1 { "is" } else { "are" }
}

/// As in "1st" and "12th".
pub fn ordinal(number: usize) -> String {
    let suffix = match (number % 100, number % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    format!("{number}{suffix}")
}

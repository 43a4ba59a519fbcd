//! Makes a failing program small, by dropping cases and then statements for as long as it still fails.

use crate::compare::{Difference, Tools, Verdict};
use crate::generate::{PRELUDE, Program};
use anyhow::Result;

/// Gives the smaller source, and how it fails.
pub fn shrink(tools: &Tools, program: &Program, mut difference: Difference) -> Result<(String, Difference)> {
    let mut still_fails = |cases: &str| -> Result<bool> {
        Ok(match tools.compare(&[PRELUDE, cases].concat(), &[difference.mode])? {
            Verdict::Differs(found) if found.is_build_failure == difference.is_build_failure => {
                difference = found;
                true
            }
            _ => false,
        })
    };
    let mut cases = &program.cases[..];
    while cases.len() > 1 {
        let (first, second) = cases.split_at(cases.len() / 2);
        cases = if still_fails(&first.concat())? {
            first
        } else if still_fails(&second.concat())? {
            second
        } else {
            break;
        };
    }
    let text = cases.concat();
    let mut lines: Vec<&str> = text.split_inclusive('\n').collect();
    // Going backwards drops the uses of a variable before its declaration is tried.
    for start in (0..lines.len()).rev() {
        let Some(end) = statement_end(&lines, start) else { continue };
        let fewer = [&lines[..start], &lines[end..]].concat();
        if still_fails(&fewer.concat())? {
            lines = fewer;
        }
    }
    Ok(([PRELUDE, &lines.concat()].concat(), difference))
}

/// The line after the statement that starts at `start`, if one does.
fn statement_end(lines: &[&str], start: usize) -> Option<usize> {
    let depth = |line: &str| line.bytes().take_while(|&byte| byte == b'\t').count();
    let continues = |line: &str| ["end", "else", "until"].iter().any(|word| line.trim_start().starts_with(word));
    let own = depth(lines[start]);
    let is_inside = |line: &&&str| depth(line) > own || (depth(line) == own && continues(line));
    (!continues(lines[start])).then(|| start + 1 + lines[start + 1..].iter().take_while(is_inside).count())
}

#[test]
fn a_statement_takes_its_blocks_along() {
    let lines = ["if a then", "\tb()", "else", "\tc()", "end", "d()"];
    assert_eq!([0, 1, 2, 5].map(|start| statement_end(&lines, start)), [Some(5), Some(2), None, Some(6)]);
}

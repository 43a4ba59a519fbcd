//! Decides whether a program is for Lune, and which of Lune's modules it gets.
//!
//! One that only probes for Lune also runs under the `luau` command, and must then behave as it does there.

use std::collections::BTreeSet;

use luauc_ir::Host;
use luauc_modules::lune::{MODULES, name_in};

use super::finder::Found;
use super::paths::Pattern;

/// The paths into `@lune` that the program reaches through no branch and no `pcall`.
pub fn unguarded_paths(found: &[Found]) -> Vec<&Pattern> {
    let (mut pending, mut seen, mut paths) = (vec![0], BTreeSet::from([0]), Vec::new());
    while let Some(module) = pending.pop() {
        for request in found[module].uses.requests.iter().filter(|request| !request.is_guarded) {
            pending.extend(found[module].requires.get(&request.path.start).filter(|&&next| seen.insert(next)));
            paths.extend(Some(&request.path).filter(|path| name_in(&path.start).is_some()));
        }
    }
    paths
}

/// All the paths into `@lune` that the program may require.
pub fn possible_paths(found: &[Found]) -> Vec<&Pattern> {
    let requests = found.iter().flat_map(|found| &found.uses.requests).map(|request| &request.path);
    let may_guess = found.iter().any(|found| found.uses.has_unknown_path());
    let guesses = found.iter().filter(|_| may_guess).flat_map(|found| &found.uses.loose_paths);
    requests.chain(guesses).filter(|path| name_in(&path.start).is_some()).collect()
}

pub fn modules_used(found: &[Found], host: Host) -> BTreeSet<&'static str> {
    let paths = if host == Host::Lune { possible_paths(found) } else { unguarded_paths(found) };
    MODULES.into_iter().filter(|module| paths.iter().any(|path| may_name(path, module.as_bytes()))).collect()
}

fn may_name(path: &Pattern, module: &[u8]) -> bool {
    name_in(&path.start).is_some_and(|name| if path.is_whole { module == name } else { module.starts_with(name) })
}

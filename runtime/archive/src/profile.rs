//! Writing what the probes of `--profile-generate` have recorded.

use std::io::Write;
use std::path::{self, Path, PathBuf};
use std::sync::atomic::Ordering;

use luauc_abi::profile::{CALLEES, COUNT_BITS};
use luauc_core::program;
use luauc_core::system::ending;
use luauc_profile::{Profile, Record};

#[unsafe(no_mangle)]
extern "C" fn luauc_install_profile() {
    let named = std::env::var_os("LUAUC_PROFILE_FILE").filter(|name| !name.is_empty());
    let path = named.map_or("luauc.profile".into(), PathBuf::from);
    // The program may change its working folder.
    let path = path::absolute(&path).unwrap_or(path);
    if let Err(error) = ending::do_at_end(move || write(&path)) {
        program::abort(&format!("cannot record a profile: {error}"));
    }
}

fn write(path: &Path) {
    let Err(error) = luauc_profile::add_to_file(path, recorded()) else { return };
    let mut spare = path.as_os_str().to_owned();
    spare.push(format!(".{}", std::process::id()));
    let kept = luauc_profile::add_to_file(spare.as_ref(), recorded());
    let instead = kept.map_or(String::new(), |()| format!("; this run is in {}", Path::new(&spare).display()));
    let _ = writeln!(std::io::stderr(), "cannot add to the profile {}: {error}{instead}", path.display());
}

fn recorded() -> Profile {
    let keys: Vec<String> =
        program::probed_functions().map(|(key, _)| String::from_utf8_lossy(key.bytes()).into()).collect();
    let mut words = program::probe_words().iter().map(|word| word.load(Ordering::Relaxed));
    let records = program::probed_functions().map(|(_, sizes)| {
        let counts = words.by_ref().take(sizes.counts as usize).collect();
        let values = words.by_ref().take(sizes.values as usize).map(|bits| bits as u32).collect();
        let callees = words.by_ref().take(sizes.calls as usize * CALLEES).enumerate().filter(|&(_, word)| word != 0);
        let calls = callees.map(|(index, word)| {
            let callee = keys[(word >> COUNT_BITS) as usize].clone();
            (((index / CALLEES) as u32, callee), word & ((1 << COUNT_BITS) - 1))
        });
        Record { counts, values, calls: calls.collect() }
    });
    Profile { functions: keys.iter().cloned().zip(records).collect() }
}

//! `--runtime-require`: follows a path on disk, and loads the module there on the evaluator.
//!
//! The bundled modules are laid over the disk, each at the path that it had from the entry's folder. So a loaded module
//! gets the same copy of one as compiled code does, and its source need not be there.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use luauc_core::{Error, Result, Str, Table, program};
use luauc_modules::files::{place_of, relative, suffix_on_disk, with_suffix};
use luauc_modules::{Alias, Config, Configured, DiskAccess, Miss, NO_MODULE, Reason, Rules, Tree, luaurc};
use luauc_modules::{failed_jump, follow_alias, locate, unknown_alias, walk};

use crate::folder::{FOLDER, bundled_names, joined, path_of};
use crate::{DISK, DiskModules, Found, MANIFEST, Main, NO_CONTEXT, shared_globals};

#[derive(Default)]
struct Bundled {
    /// By place.
    modules: HashMap<PathBuf, usize>,
    /// Theirs, and all that are above them.
    places: HashSet<PathBuf>,
    /// Each with the folder that defines it.
    aliases: Vec<(PathBuf, &'static [u8], &'static [u8])>,
    overrides: &'static [Alias],
}

/// The files that have been required. Their numbers follow those of the bundled modules.
#[derive(Default)]
struct Loaded {
    files: Vec<(PathBuf, Vec<u8>)>,
    by_name: HashMap<Vec<u8>, usize>,
}

/// The disk with the bundle over it.
struct Overlay<'a> {
    bundled: &'a Bundled,
    rules: Rules,
}

static BUNDLED: LazyLock<Bundled> = LazyLock::new(|| {
    // The entry's variables are in use, so a second run of it needs a second copy.
    let each = bundled_names().skip(1).map(|(module, name)| (place_of(&path_for(&name)), module));
    let modules: HashMap<_, _> = each.collect();
    let places = modules.keys().flat_map(|place| place.ancestors()).map(PathBuf::from).collect();
    let aliases = access().aliases.iter().map(|alias| (path_for(&alias.folder), &alias.name[..], &alias.value[..]));
    Bundled { modules, places, aliases: aliases.collect(), overrides: &access().overrides }
});

thread_local! {
    static LOADED: RefCell<Loaded> = RefCell::default();
}

pub fn open(globals: Table) -> Result<()> {
    let _ = DISK.set(DiskModules { find, name, has_name, load });
    luauc_stdlib::open_environments(globals)
}

fn access() -> &'static DiskAccess {
    MANIFEST.disk.as_ref().expect("the compiler asked for this part of the runtime")
}

/// A chunk name starts from the entry's folder, or from an alias for an absolute path.
fn path_for(chunk_name: &[u8]) -> PathBuf {
    let aliased = chunk_name.iter().position(|&byte| byte != b'@').filter(|&start| start > 0).and_then(|start| {
        let rest = &chunk_name[start..];
        let mut aliases =
            access().overrides.iter().chain(&access().aliases).filter(|alias| path_of(&alias.value).is_absolute());
        aliases.find_map(|alias| match rest.strip_prefix(&alias.name[..])? {
            [b'/', way @ ..] => Some(joined(&place_of(&joined(&FOLDER, &alias.value)), way)),
            b"" | b".luau" | b".lua" => Some(place_of(&joined(&FOLDER, &alias.value))),
            _ => None,
        })
    });
    aliased.unwrap_or_else(|| joined(&FOLDER, chunk_name))
}

fn find(requirer: &[u8], path: &[u8]) -> Found {
    let is_module = crate::MODULE_BY_NAME.contains_key(requirer) || has_name(requirer);
    let requirer = match std::env::current_dir() {
        _ if is_module => place_of(&path_for(requirer)),
        // Code that the program loaded by itself, under the name of its file.
        folder => Some(place_of(&joined(&folder.unwrap_or_default(), requirer)))
            .filter(|place| matches!(suffix_on_disk(place, access().rules), Ok(Some(_))))
            .ok_or(NO_CONTEXT)?,
    };
    let place = locate(&mut Overlay { bundled: &BUNDLED, rules: access().rules }, &requirer, path)?;
    if let Some(&module) = BUNDLED.modules.get(&place) {
        return Ok(module);
    }
    let file = with_suffix(&place, suffix_on_disk(&place, access().rules).ok().flatten().ok_or(NO_MODULE)?);
    let way = relative(&FOLDER, &file);
    let parts: Vec<_> = way.iter().map(|part| part.as_encoded_bytes()).collect();
    let name = [if way.starts_with("..") { &b""[..] } else { b"./" }, &parts.join(&b'/')].concat();
    Ok(LOADED.with_borrow_mut(|Loaded { files, by_name }| {
        *by_name.entry(name).or_insert_with_key(|name| {
            files.push((file, name.clone()));
            program::module_count() + files.len() - 1
        })
    }))
}

/// The file or folder that a path means for a file, by the official rules and from the disk alone. The file's own path
/// may start from the working folder.
pub fn resolve(requirer: &[u8], path: &[u8]) -> std::result::Result<PathBuf, Vec<u8>> {
    let (rules, requirer) = (Rules::OFFICIAL, joined(&std::env::current_dir().unwrap_or_default(), requirer));
    let place = locate(&mut Overlay { bundled: &Bundled::default(), rules }, &place_of(&requirer), path)?;
    Ok(with_suffix(&place, suffix_on_disk(&place, rules).ok().flatten().unwrap_or_default()))
}

fn file_of(module: usize) -> (PathBuf, Vec<u8>) {
    LOADED.with_borrow(|loaded| loaded.files[module - program::module_count()].clone())
}

fn name(module: usize) -> Vec<u8> {
    file_of(module).1
}

fn has_name(name: &[u8]) -> bool {
    LOADED.with_borrow(|loaded| loaded.by_name.contains_key(name))
}

fn load(module: usize, environment: Table) -> Result<Main> {
    let (file, name) = file_of(module);
    let unreadable = |cause: String| [b"could not read file '", &name[..], b"': ", cause.as_bytes()].concat();
    let text = read_text(&file).map_err(|cause| Error::with_text(unreadable(cause)))?;
    shared_globals::connect(environment)?;
    let mut has_exports = false;
    let function = luauc_eval::load(&text, Str::new(&name)?, environment, |chunk| {
        chunk.has_type_exports &= access().rules.type_exports_make_a_table;
        has_exports = !chunk.exports.is_empty();
    })?;
    Ok(Main { function, has_exports })
}

fn read_text(file: &Path) -> std::result::Result<Vec<u8>, String> {
    let bytes = std::fs::read(file).map_err(|error| error.to_string())?;
    luauc_syntax::decode_source(&bytes).map(Into::into).map_err(|error| error.to_string())
}

fn config_in(folder: &Path) -> std::result::Result<Config, Reason> {
    let file = folder.join(luaurc::FILE_NAME);
    if !file.is_file() {
        return Ok(Config::default());
    }
    let text = read_text(&file).map_err(|cause| luaurc::unreadable(&cause));
    let config = text.and_then(|text| luaurc::read(&text)).and_then(Config::new);
    config.map_err(|reason| [&reason[..], b" (in ", file.as_os_str().as_encoded_bytes(), b")"].concat())
}

impl Overlay<'_> {
    fn check_exists(&self, place: PathBuf) -> std::result::Result<PathBuf, Miss> {
        if self.bundled.places.contains(&place) { Ok(place) } else { suffix_on_disk(&place, self.rules).map(|_| place) }
    }
}

impl Tree for Overlay<'_> {
    type Place = PathBuf;

    fn parent(&mut self, place: &PathBuf) -> Option<PathBuf> {
        place.parent().map(PathBuf::from)
    }

    fn child(&mut self, place: &PathBuf, name: &[u8]) -> std::result::Result<PathBuf, Miss> {
        // On Windows, a name such as `C:` would replace the whole path.
        self.check_exists(
            Some(place.join(path_of(name))).filter(|child| child.starts_with(place)).ok_or(Miss::NotFound)?,
        )
    }

    fn alias(&mut self, folder: &PathBuf, name: &[u8]) -> std::result::Result<PathBuf, Reason> {
        follow_alias(self, folder, name)
    }

    fn defines_self(&mut self, module: &PathBuf) -> bool {
        let is_allowed = self.rules.allows_defining_self;
        let is_defined = |folder: &Path| self.definition(folder.into(), luauc_modules::SELF).is_ok();
        is_allowed && module.parent().is_some_and(is_defined)
    }
}

impl Configured for Overlay<'_> {
    fn definition(&mut self, start: PathBuf, name: &[u8]) -> std::result::Result<(PathBuf, Vec<u8>), Reason> {
        let holds_here = |alias: &&Alias| alias.folder.is_empty() || start.starts_with(path_for(&alias.folder));
        if let Some(alias) = self.bundled.overrides.iter().filter(|alias| alias.name == name).find(holds_here) {
            return Ok((start, alias.value.clone()));
        }
        for folder in start.ancestors() {
            let bundled = || self.bundled.aliases.iter().find(|alias| alias.0 == folder && alias.1 == name);
            if let Some(value) = config_in(folder)?.aliases.remove(name).or_else(|| Some(bundled()?.2.into())) {
                return Ok((folder.into(), value));
            }
        }
        Err(unknown_alias(name))
    }

    fn jump(&mut self, owner: PathBuf, _: &[u8], value: &[u8]) -> std::result::Result<PathBuf, Reason> {
        match path_of(value).is_absolute() {
            true => self.check_exists(place_of(&joined(&owner, value))).map_err(|miss| failed_jump(value, miss)),
            false if self.rules.allows_bare_aliases && !value.starts_with(b"~") => walk(self, owner, value),
            false => Err(failed_jump(value, Miss::NotFound)),
        }
    }
}

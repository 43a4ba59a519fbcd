//! The hosts that a program may be written for, as data. The rest of the compiler names none of them.

mod lune;
mod lute;

use luauc_modules::{BuiltIns, Rules};

/// A program that no other host claims gets the first.
pub static HOSTS: [&Host; 3] = [&PLAIN, &lune::HOST, &lute::HOST];

/// The official `luau` command.
pub static PLAIN: Host = Host {
    name: "luau",
    title: "Luau",
    version: "Luau",
    globals: &[],
    absent_globals: &[],
    shares_globals: false,
    has_absolute_sources: false,
    runs_with_disk: false,
    rules: Rules::OFFICIAL,
    modules: &[],
    code_loaders: &[],
    unsupported: &[],
    library: None,
    module_extensions: &[],
    global_extensions: &[],
};

/// A program that runs Luau, and whose API and habits an executable takes on.
pub struct Host {
    /// For `--host`, the `environment` of a `pesde.toml`, and the alias under which its modules are.
    pub name: &'static str,
    /// For messages.
    pub title: &'static str,
    /// `_VERSION`.
    pub version: &'static str,
    /// Those beyond the standard library's.
    pub globals: &'static [&'static str],
    /// Those of the standard library that it lacks.
    pub absent_globals: &'static [&'static str],
    /// A global that one module assigns is seen by all.
    pub shares_globals: bool,
    /// `debug.info` names a module by its absolute path.
    pub has_absolute_sources: bool,
    /// `luauc run` turns on `--runtime-require`.
    pub runs_with_disk: bool,
    pub rules: Rules,
    /// The types of each may require those before it.
    pub modules: &'static [Module],
    /// The names of those that load any text, so that a program that requires one is built as if it named `loadstring`.
    pub code_loaders: &'static [&'static str],
    /// Modules that the real host has and luauc lacks.
    pub unsupported: &'static [&'static str],
    pub library: Option<&'static Library>,
    /// The parts of the runtime that all its modules need. `NAME` stands for the symbol `luauc_install_NAME`.
    pub module_extensions: &'static [&'static str],
    /// Those that install its globals, after the former.
    pub global_extensions: &'static [&'static str],
}

/// A built-in module, which the extension `HOST_NAME` links, with `_` for any `/`.
pub struct Module {
    /// In lower case.
    pub name: &'static str,
    /// A Luau module that declares its types.
    pub types: &'static str,
}

/// Modules in Luau that the host carries under a second alias. A build bundles them from a copy on the user's machine.
pub struct Library {
    pub alias: &'static str,
    /// The host puts a copy in `~/INSTALLED/VERSION/ALIAS`, when the user runs the command `installer`.
    pub installed: &'static str,
    pub installer: &'static str,
    /// A file of it that requires one of the host's modules, which tells it from a project's own folder of that alias.
    pub telltale: &'static str,
    /// Its parts that are of no use without the host's unsupported modules.
    pub unsupported: &'static [&'static str],
    /// It requires some modules under this alias that are not installed with it. Each has a name and a text here.
    pub supplement_alias: &'static str,
    pub supplements: &'static [(&'static str, &'static str)],
}

impl Host {
    pub fn named(name: &str) -> Option<&'static Host> {
        HOSTS.into_iter().find(|host| host.name == name)
    }

    pub fn with_modules() -> impl Iterator<Item = &'static Host> {
        HOSTS.into_iter().filter(|host| host.has_modules())
    }

    pub fn has_modules(&self) -> bool {
        !self.modules.is_empty()
    }

    /// What follows the host's alias in a path, in lower case, if the path starts with that.
    pub fn name_in(&self, path: &[u8]) -> Option<Vec<u8>> {
        luauc_modules::name_under(self.name.as_bytes(), path).filter(|_| self.has_modules())
    }

    pub fn provides(&self, name: &[u8]) -> bool {
        self.modules.iter().any(|module| module.name.as_bytes() == name)
    }

    pub fn lacks(&self, name: &[u8]) -> bool {
        self.unsupported.iter().any(|module| module.as_bytes() == name)
    }

    pub fn path_of(&self, module: &Module) -> String {
        format!("@{}/{}", self.name, module.name)
    }

    pub fn extension_of(&self, module: &Module) -> String {
        format!("{}_{}", self.name, module.name.replace('/', "_"))
    }

    /// What `require` says of the modules that an executable does not have.
    pub fn built_ins(&self, is_linked: impl Fn(&Module) -> bool) -> BuiltIns {
        let Host { name, title, .. } = self;
        let unsupported = format!("this {title} module is not supported");
        let unsupported = self.unsupported.iter().map(|&name| (name.into(), unsupported.clone().into()));
        let left_out = self.modules.iter().filter(|module| !is_linked(module));
        let left_out = left_out.map(|module| (module.name.into(), "this module was left out of the executable".into()));
        let names: Vec<_> = self.modules.iter().map(|module| module.name).collect();
        BuiltIns {
            alias: name.as_bytes().into(),
            absent: unsupported.chain(left_out).collect(),
            unknown: format!("no such {title} module; those supported are {}", names.join(", ")).into(),
        }
    }
}

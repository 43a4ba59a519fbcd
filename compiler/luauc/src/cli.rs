//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use luauc_hosts::{HOSTS, Host};
use luauc_ir::{OptLevel, PASSES, Pass};

use crate::modules::Define;

/// Compiles Luau programs to standalone native executables.
#[derive(Parser)]
#[command(name = "luauc", version)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile a program and the modules that it requires into one executable
    Build {
        #[command(flatten)]
        options: BuildOptions,
        /// Where to write the result, or a folder for those of several targets [default: FILE's name without its extension]
        #[arg(short, long, value_name = "OUT", allow_hyphen_values = true)]
        output: Option<PathBuf>,
        /// Stop at an earlier form. Text goes to standard output unless -o is given
        #[arg(long, value_name = "FORM")]
        emit: Option<Emit>,
        /// As --emit ir, but stop after this pass of the optimiser
        #[arg(long, value_name = "PASS", conflicts_with_all = ["emit", "remarks"], value_parser = passes())]
        dump_after: Option<&'static Pass>,
    },
    /// Compile a program and run it, in an emulator if it is for another target
    Run {
        #[command(flatten)]
        options: BuildOptions,
        /// Arguments for the program. Put -- before them if one starts with a dash
        #[arg(value_name = "ARGS")]
        arguments: Vec<OsString>,
    },
    /// Report type errors and lints in files, folders and the modules that they require
    Check {
        #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
        paths: Vec<PathBuf>,
        #[command(flatten)]
        options: crate::check::Options,
        #[command(flatten)]
        defines: DefineOption,
        #[command(flatten)]
        library: LibraryOption,
    },
    /// Show each target as ready, or what it lacks
    Targets {
        #[command(flatten)]
        toolchain: ToolchainOption,
    },
    /// Manage targets
    #[cfg(feature = "embedded-runtime")]
    #[command(subcommand)]
    Target(TargetCommand),
    /// Print the notices that must go with an executable
    #[cfg(feature = "embedded-runtime")]
    #[command(alias = "licences")]
    Licenses {
        /// The executable's target. Repeatable [default: every short name]
        #[arg(long = "target", value_name = "TARGET", value_delimiter = ',')]
        targets: Vec<String>,
        /// The executable was built with --dynamic
        #[arg(long)]
        dynamic: bool,
        #[command(flatten)]
        toolchain: ToolchainOption,
    },
    /// Empty the cache of built programs
    Clean,
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Runs a .config.luau in a process of its own
    #[command(hide = true)]
    EvaluateConfig,
}

#[cfg(feature = "embedded-runtime")]
#[derive(Subcommand)]
pub enum TargetCommand {
    /// Build the runtime for other targets. This needs Rust
    Add {
        #[arg(required = true, value_name = "TARGET")]
        targets: Vec<String>,
        /// Also copy the runtimes to this folder, such as lib/luauc beside another luauc's bin
        #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath)]
        into: Option<PathBuf>,
        #[command(flatten)]
        toolchain: ToolchainOption,
    },
}

#[derive(Args)]
pub struct BuildOptions {
    /// The program's main file
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// -O0 builds fastest, -O1 specialises, -O2 also inlines
    #[arg(short = 'O', value_name = "LEVEL", default_value = "2", value_parser = level(), overrides_with = "level")]
    pub level: OptLevel,
    /// Keep symbols, and describe Luau files, functions and lines for debuggers
    #[arg(short = 'g')]
    pub debug: bool,
    /// Show the operations in loops that stay dynamic or allocate, and what would help
    #[arg(long)]
    pub remarks: bool,
    /// Make a slow executable that adds what it sees to luauc.profile, or to the file in LUAUC_PROFILE_FILE
    #[arg(long, conflicts_with = "profile_use")]
    pub profile_generate: bool,
    /// Optimise for what such an executable has recorded
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub profile_use: Option<PathBuf>,
    /// Also bundle this module, or all those in this folder, for paths computed at run time
    #[arg(long, value_name = "PATH")]
    pub include: Vec<PathBuf>,
    /// Let require load a module that was not bundled from disk. The executable's folder stands for FILE's
    #[arg(long)]
    pub runtime_require: bool,
    #[command(flatten)]
    pub defines: DefineOption,
    /// Whose globals the program gets [default: the one that it needs, otherwise luau]
    #[arg(long, value_parser = host())]
    pub host: Option<&'static Host>,
    #[command(flatten)]
    pub library: LibraryOption,
    /// How many components a vector has
    #[arg(long, value_name = "3|4", default_value_t = 3, value_parser = clap::value_parser!(u8).range(3..=4))]
    pub vector_size: u8,
    /// The machine to build for: x86_64, arm64, armv7, windows or a triple. `build` takes several [default: this one's kind]
    #[arg(long = "target", value_name = "TARGET", value_delimiter = ',')]
    pub targets: Vec<String>,
    /// The processor to require, by LLVM's name for it [default: the target's baseline]
    #[arg(long, value_name = "NAME|native")]
    pub cpu: Option<String>,
    /// Use the system's glibc at run time instead of including a C library
    #[arg(long)]
    pub dynamic: bool,
    #[command(flatten)]
    pub toolchain: ToolchainOption,
    /// Check types first, and stop on an error
    #[arg(long)]
    pub check: bool,
    /// Neither read nor write the cache of built programs
    #[arg(long)]
    pub no_cache: bool,
    /// Report how long each stage took
    #[arg(long)]
    pub timings: bool,
}

#[derive(Args)]
pub struct DefineOption {
    /// Make NAME and _G.NAME a constant: true, false, nil, a number, or else a string. Quotes force a string
    #[arg(long = "define", value_name = "NAME=VALUE")]
    pub all: Vec<Define>,
}

#[derive(Args)]
pub struct LibraryOption {
    /// The source of Lute's @std [default: the project's alias, otherwise the newest that `lute setup` installed]
    #[arg(long = "lute-std", value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    pub folder: Option<PathBuf>,
}

#[derive(Args)]
pub struct ToolchainOption {
    /// Settings for targets [default: the nearest toolchain.toml]
    #[arg(long = "toolchain", id = "toolchain", value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Emit {
    /// luauc's own intermediate forms
    Ir,
    /// LLVM's, after optimisation
    Llvm,
    /// Assembly
    Asm,
    /// One object file, without the runtime
    Obj,
}

fn host() -> impl TypedValueParser<Value = &'static Host> {
    PossibleValuesParser::new(HOSTS.map(|host| host.name)).try_map(|name| Host::named(&name).ok_or("no such host"))
}

fn level() -> impl TypedValueParser<Value = OptLevel> {
    PossibleValuesParser::new(["0", "1", "2"]).map(|level| match level.as_str() {
        "0" => OptLevel::O0,
        "1" => OptLevel::O1,
        _ => OptLevel::O2,
    })
}

fn passes() -> impl TypedValueParser<Value = &'static Pass> {
    PossibleValuesParser::new(PASSES.iter().map(|pass| pass.name))
        .try_map(|name| Pass::named(&name).ok_or("no such pass"))
}

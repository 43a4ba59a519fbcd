//! What each subcommand does.

#[cfg(feature = "embedded-runtime")]
mod add_target;
mod build;
mod check;
#[cfg(feature = "embedded-runtime")]
mod licenses;
mod outputs;
mod targets;

use clap::CommandFactory;

use crate::cli::{Cli, Command, ToolchainOption};
use crate::diagnostic::Result;
use crate::toolchain::Toolchain;
use crate::{cache, output};

pub fn execute(command: Command) -> Result<()> {
    let load = |option: ToolchainOption| Toolchain::load(option.file.as_deref(), ".".as_ref());
    match command {
        Command::Build { options, output, emit, dump_after } => build::build(&options, output, emit, dump_after),
        Command::Run { options, arguments } => build::run(&options, &arguments),
        Command::Check { paths, options, defines, library } => {
            check::check(&paths, &defines.all, library.folder.as_deref(), options)
        }
        Command::Targets { toolchain } => {
            let toolchain = load(toolchain)?;
            targets::list(&toolchain, toolchain.all())
        }
        #[cfg(feature = "embedded-runtime")]
        Command::Licenses { targets, dynamic, toolchain } => licenses::print(&load(toolchain)?, &targets, dynamic),
        #[cfg(feature = "embedded-runtime")]
        Command::Target(crate::cli::TargetCommand::Add { targets, into, toolchain }) => {
            add_target::add(&load(toolchain)?, &targets, into.as_deref())
        }
        Command::Clean => {
            let megabytes = cache::clear()? as f64 / f64::from(1 << 20);
            output::print(format!("Removed {megabytes:.1} MB of cached programs\n").as_bytes())
        }
        Command::Completions { shell } => {
            // The generators would offer hidden commands too.
            let all = Cli::command();
            let shown = all.get_subcommands().filter(|command| !command.is_hide_set()).cloned();
            let mut shown = clap::Command::new("luauc").version(env!("CARGO_PKG_VERSION")).subcommands(shown);
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut shown, "luauc", &mut script);
            output::print(&script)
        }
        Command::EvaluateConfig => unreachable!("`main` runs it"),
    }
}

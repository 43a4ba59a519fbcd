//! Counts the false alarms of `luauc check` in projects, and how many seeded mistakes it catches.

mod checkers;
mod mistakes;
mod project;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, ValueEnum};

use crate::checkers::Checkers;
use crate::mistakes::{Kind, Mistake};
use crate::project::{File, Project};

/// How many mistakes of a kind are tried for each that is wanted, since luau-analyze lets many pass.
const ATTEMPTS: usize = 25;

/// Compares `luauc check` with the official luau-analyze. Exits with 1 on a false alarm.
#[derive(Parser)]
struct Options {
    /// Each is copied and checked whole, with its .luaurc files
    #[arg(required = true, value_name = "FOLDER")]
    projects: Vec<PathBuf>,
    #[command(flatten)]
    checkers: Checkers,
    /// How many mistakes of each kind to find that luau-analyze catches
    #[arg(long, default_value_t = 0)]
    mistakes: usize,
    #[arg(long, default_value_t = 0)]
    seed: u64,
}

fn main() -> Result<ExitCode> {
    let Options { projects, checkers, mistakes, seed } = Options::parse();
    let projects = projects.iter().map(|folder| Project::copy(folder)).collect::<Result<Vec<_>>>()?;
    let (mut accepted, mut clean, mut alarms) = (Vec::new(), Vec::new(), 0);
    for project in &projects {
        let official = checkers.official(project, &project.files)?;
        let ours = checkers.ours(project, ".".as_ref())?;
        for file in project.files.iter().filter(|file| !official.iter().any(|error| error.file == file.path)) {
            let own: Vec<_> = ours.iter().filter(|error| error.file == file.path).collect();
            own.iter().for_each(|error| println!("false alarm in {}: {}", project.name, error.text));
            alarms += usize::from(!own.is_empty());
            accepted.push(file);
            clean.extend((own.is_empty() && project.is_strict(file, checkers.strict)).then_some((project, file)));
        }
    }
    let lines = |files: &mut dyn Iterator<Item = &File>| files.map(|file| file.text.lines().count()).sum::<usize>();
    let (all, strict) = (lines(&mut accepted.iter().copied()), lines(&mut clean.iter().map(|&(_, file)| file)));
    println!("luau-analyze accepts {} files of {all} lines; false alarms in {alarms}", accepted.len());
    println!("both accept {} strict files of {strict} lines", clean.len());
    if mistakes > 0 {
        seed_mistakes(&checkers, &clean, mistakes, &mut fastrand::Rng::with_seed(seed))?;
    }
    Ok(ExitCode::from(u8::from(alarms > 0)))
}

/// A mistake is caught by an error on its own line, or on a line where luau-analyze has one.
fn seed_mistakes(
    checkers: &Checkers,
    files: &[(&Project, &File)],
    each: usize,
    random: &mut fastrand::Rng,
) -> Result<()> {
    let sites: Vec<_> = files.iter().map(|(_, file)| mistakes::possible_in(&file.text)).collect();
    let (mut all_caught, mut all_found) = (0, 0);
    for &kind in Kind::value_variants() {
        // Each file is as likely as any other, so that long tables of data do not crowd out the code.
        let of_kind = sites.iter().map(|all| all.iter().filter(|mistake| mistake.kind == kind).collect());
        let choices: Vec<(_, Vec<&Mistake>)> =
            files.iter().zip(of_kind).filter(|(_, own): &(_, Vec<_>)| !own.is_empty()).collect();
        let (mut caught, mut found, mut tried) = (0, 0, Vec::new());
        for _ in 0..each * ATTEMPTS {
            let Some((&(project, file), own)) = random.choice(&choices).filter(|_| found < each).cloned() else {
                break;
            };
            let mistake = own[random.usize(..own.len())];
            let changed = File { path: file.path.clone(), text: mistake.made_in(&file.text) };
            if tried.contains(&std::ptr::from_ref(mistake)) || luauc_syntax::parse(changed.text.as_bytes()).is_err() {
                continue;
            }
            tried.push(std::ptr::from_ref(mistake));
            project.write(&changed)?;
            let mut official = checkers.official(project, std::slice::from_ref(&changed))?;
            official.retain(|error| error.file == file.path && error.line > 0);
            if let Some(first) = official.first() {
                let is_right = |line| line == mistake.line || official.iter().any(|error| error.line == line);
                let ours = checkers.ours(project, &file.path)?;
                found += 1;
                if ours.iter().any(|error| error.file == file.path && is_right(error.line)) {
                    caught += 1;
                } else {
                    let line = changed.text.lines().nth(mistake.line as usize - 1).unwrap_or_default().trim();
                    println!("missed in {}: {}: {line}\n    {}", project.name, mistake.line, first.text);
                }
            }
            project.write(file)?;
        }
        println!("{kind:?}: caught {caught} of {found}; luau-analyze let {} more pass", tried.len() - found);
        (all_caught, all_found) = (all_caught + caught, all_found + found);
    }
    println!("caught {all_caught} of {all_found} mistakes");
    Ok(())
}

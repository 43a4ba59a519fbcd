//! Reads many files for `luauc check`, with the modules that they require by constant paths.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use luauc_modules::{NO_MODULE, locate, lune};
use luauc_syntax::{Chunk, Span};

use super::Runner;
use super::config::{Config, Configs};
use super::disk::{self, Disk, Place};
use super::listing::files_in;
use super::scan::{Request, scan};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Source;

pub struct Graph {
    /// Those that were named come first.
    pub nodes: Vec<Node>,
    pub names_lune: bool,
}

pub struct Node {
    pub source: Source,
    /// Empty if the file cannot be read or parsed.
    pub chunk: Chunk,
    pub syntax_error: Option<(Span, Diagnostic)>,
    pub requires: BTreeMap<Vec<u8>, usize>,
    /// The paths that lead nowhere, unless the program may only be probing for them, or hides them with a cast.
    pub unknown_requires: Vec<(Span, Diagnostic)>,
    /// From the outermost folder inwards.
    pub configs: Vec<Rc<Config>>,
    place: Place,
}

struct Reader<'a> {
    disk: Disk<'a>,
    graph: Graph,
    by_file: HashMap<PathBuf, usize>,
}

impl Graph {
    /// A folder stands for all the modules in and below it.
    pub fn read(paths: &[PathBuf], runner: Runner) -> Result<Graph> {
        let disk = Disk::new(paths.first().map_or(".".as_ref(), PathBuf::as_path), Configs::new(runner), true)?;
        let mut reader =
            Reader { disk, graph: Graph { nodes: Vec::new(), names_lune: false }, by_file: HashMap::new() };
        for path in paths {
            let is_folder = path.metadata().map_err(|error| Diagnostic::io("read", path, error))?.is_dir();
            let files = if is_folder { files_in(path, b"") } else { vec![path.clone()] };
            if files.is_empty() {
                return Err(Diagnostic::error(format!("{} holds no .luau or .lua file", path.display())));
            }
            for shown in files {
                reader.add(&disk::absolute(&shown)?, shown)?;
            }
        }
        let mut next = 0;
        while let Some(node) = reader.graph.nodes.get(next) {
            let requests = scan(&node.chunk).requests;
            requests.iter().filter(|it| it.path.is_whole).try_for_each(|request| reader.follow(next, request))?;
            next += 1;
        }
        Ok(reader.graph)
    }
}

impl Reader<'_> {
    fn follow(&mut self, requirer: usize, Request { path, span, is_guarded, is_hidden, .. }: &Request) -> Result<()> {
        self.disk.explanations.clear();
        let outcome = match lune::name_in(&path.start) {
            Some(name) => {
                self.graph.names_lune = true;
                lune::locate(name).map(|_| None)
            }
            None => locate(&mut self.disk, &self.graph.nodes[requirer].place, &path.start)
                .and_then(|place| self.disk.file(&place).map(Some).ok_or_else(|| NO_MODULE.into())),
        };
        match outcome {
            Ok(Some(file)) => {
                let module = self.add(&file.path, self.disk.shown(&file.path))?;
                self.graph.nodes[requirer].requires.insert(path.start.clone(), module);
            }
            Err(reason) if !is_guarded && !is_hidden => {
                let node = &mut self.graph.nodes[requirer];
                let title = format!("Unknown require: {}", path.start.escape_ascii());
                let error = Diagnostic::error(title).note(String::from_utf8_lossy(&reason));
                node.unknown_requires.push((*span, self.disk.explanations.drain(..).fold(error, Diagnostic::note)));
            }
            _ => {}
        }
        Ok(())
    }

    fn add(&mut self, file: &Path, shown: PathBuf) -> Result<usize> {
        if let Some(&known) = self.by_file.get(file) {
            return Ok(known);
        }
        let (text, unreadable) = match Source::decode(file) {
            Ok(Source { text, .. }) => (text, None),
            Err(cause) => (Vec::new(), Some(Diagnostic::error(format!("cannot read the file: {cause}")))),
        };
        let source = Source { path: shown, text };
        let parsed = match unreadable {
            Some(unreadable) => Err((Span { first_line: 1, last_line: 1, ..Span::default() }, unreadable)),
            None => luauc_syntax::parse(&source.text).map_err(|error| (error.span, source.syntax_error(&error))),
        };
        let syntax_error = parsed.as_ref().err().cloned();
        let chunk = parsed.unwrap_or_else(|_| luauc_syntax::parse(b"").expect("an empty text is valid Luau"));
        let (place, configs) = (self.disk.home.join(disk::module_path(file).as_os_str()), self.configs_for(file)?);
        let (requires, unknown_requires) = Default::default();
        self.by_file.insert(file.into(), self.graph.nodes.len());
        self.graph.nodes.push(Node { source, chunk, syntax_error, requires, unknown_requires, configs, place });
        Ok(self.graph.nodes.len() - 1)
    }

    fn configs_for(&mut self, file: &Path) -> Result<Vec<Rc<Config>>> {
        let mut configs = Vec::new();
        for folder in file.ancestors().skip(1) {
            let config = self.disk.configs.of(folder).map_err(|fault| {
                Diagnostic::error(format!("cannot use {}: {}", self.disk.shown(&fault.file).display(), fault.cause()))
            })?;
            configs.insert(0, config);
        }
        Ok(configs)
    }
}

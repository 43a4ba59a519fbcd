//! The arguments that `process.exec` and `process.create` share.

use std::path::is_separator;

use luauc_core::{Call, Result, Table, Value};

use crate::library::{bytes_of, choose, failure, invalid_option, option};
use crate::system::child::Launch;
use crate::system::{environment, files};

/// What becomes of a child's output.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Handling {
    #[default]
    Capture,
    CaptureAndShow,
    /// The child writes to this process's own stream.
    Forward,
    Discard,
}

const HANDLINGS: &[(&str, Handling)] = &[
    ("default", Handling::Capture),
    ("inherit", Handling::CaptureAndShow),
    ("forward", Handling::Forward),
    ("none", Handling::Discard),
];

#[derive(Default)]
pub struct Request {
    pub launch: Launch,
    pub input: Option<Vec<u8>>,
    pub outputs: [Handling; 2],
}

impl Request {
    /// From the program, its arguments and the options.
    pub fn read(call: &mut Call) -> Result<Request> {
        let mut request = Request::default();
        request.launch.program = call.string(1)?.bytes().into();
        for (_, value) in call.optional(2, Call::table)?.into_iter().flat_map(Table::entries) {
            let argument = bytes_of(value)?.filter(|_| value.as_number().is_none());
            let complain =
                || call.argument_error(2, format!("list of strings expected, found a {}", value.type_name()));
            request.launch.arguments.push(argument.ok_or_else(complain)?.bytes().into());
        }
        if let Some(options) = call.optional(3, Call::table)? {
            request.launch.folder = folder(option(call, options, "cwd")?, call)?;
            request.launch.variables = variables(option(call, options, "env")?, call)?;
            let shell = option(call, options, "shell")?;
            match (shell.as_string(), shell.as_boolean()) {
                (Some(shell), _) => request.launch.through_shell(Some(shell.bytes())),
                (_, Some(true)) => request.launch.through_shell(None),
                _ if !shell.is_truthy() => {}
                _ => return Err(invalid_option(call, "shell", "boolean or string", shell)),
            }
            let streams = option(call, options, "stdio")?;
            request.read_streams(call, streams)?;
        }
        Ok(request)
    }

    fn read_streams(&mut self, call: &mut Call, streams: Value) -> Result<()> {
        let Some(streams) = streams.as_table() else {
            return handling(streams, call).map(|handling| self.outputs = [handling; 2]);
        };
        let input = option(call, streams, "stdin")?;
        if !input.is_nil() {
            let bytes = bytes_of(input)?.ok_or_else(|| invalid_option(call, "stdin", "string or buffer", input))?;
            self.input = Some(bytes.bytes().into());
        }
        self.outputs =
            [handling(option(call, streams, "stdout")?, call)?, handling(option(call, streams, "stderr")?, call)?];
        Ok(())
    }
}

fn folder(value: Value, call: &Call) -> Result<Option<Vec<u8>>> {
    if value.is_nil() {
        return Ok(None);
    }
    let given = value.as_string().ok_or_else(|| invalid_option(call, "cwd", "string", value))?;
    let folder = match (given.bytes(), environment::home_folder()) {
        ([b'~', rest @ ..], Some(home)) if rest.first().is_none_or(|&next| is_separator(next.into())) => {
            [&home, rest].concat()
        }
        (folder, _) => folder.into(),
    };
    // A failed start could not tell a missing folder from a missing program.
    match files::metadata(&folder) {
        Ok(Some(details)) if details.is_dir() => Ok(Some(folder)),
        Ok(_) => Err(failure(call, "work in", &folder, "no such directory")),
        Err(error) => Err(failure(call, "work in", &folder, error)),
    }
}

fn variables(value: Value, call: &Call) -> Result<Vec<(Vec<u8>, Vec<u8>)>> {
    if value.is_nil() {
        return Ok(Vec::new());
    }
    let text =
        |part: Value| Ok(part.to_str()?.ok_or_else(|| invalid_option(call, "env", "string", part))?.bytes().to_vec());
    let table = value.as_table().ok_or_else(|| invalid_option(call, "env", "table", value))?;
    table.entries().map(|(name, value)| Ok((text(name)?, text(value)?))).collect()
}

fn handling(value: Value, call: &Call) -> Result<Handling> {
    match value.as_string() {
        Some(name) => choose(call, "stdio kind", name, HANDLINGS),
        None if value.is_nil() => Ok(Handling::default()),
        None => Err(invalid_option(call, "stdio", "string", value)),
    }
}

//! `@lune/net` against other implementations, and against peers that misbehave. All of it stays on loopback.

mod client;
mod server;

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use crate::project::Project;

/// Debian's modules are for its own Python, which need not be the first on the path.
const PYTHON: &str = "/usr/bin/python3";

/// An authority, and a certificate from it that is good for the name localhost alone.
pub const CERTIFICATES: &str = "set -e; new='-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2'
openssl req -x509 $new -subj /CN=authority -keyout authority.key -out authority.pem
openssl req -x509 $new -subj /CN=stranger -keyout stranger.key -out stranger.pem
openssl req -x509 $new -subj /CN=localhost -keyout server.key -out server.pem -CA authority.pem -CAkey authority.key \
    -addext basicConstraints=CA:FALSE -addext subjectAltName=DNS:localhost
mkdir roots; cp authority.pem roots";

/// A program that is killed when the test ends.
struct Running(Child);

impl Running {
    /// Starts a server that prints its port as its first line.
    fn server(command: &mut Command) -> (Running, u16) {
        let mut running = Running(command.stdout(Stdio::piped()).spawn().unwrap());
        let mut line = String::new();
        BufReader::new(running.0.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        (running, line.trim().parse().expect("the server did not start"))
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// A line for the shell, with none of the settings that the tests' own environment may have.
pub fn shell(project: &Project, line: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", line]).current_dir(project.path(".")).env_remove("SSL_CERT_FILE").env_remove("SSL_CERT_DIR");
    command
}

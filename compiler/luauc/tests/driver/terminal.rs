//! A pseudo-terminal to run a program on: types keys, and follows what the screen shows.

use std::fs::File;
use std::io::{Read, Write};
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use rustix::fs::{Mode, OFlags};
use rustix::process::{Pid, Signal, kill_process};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, LocalModes, Winsize};

use crate::project::{Project, contains};

const ROWS: u16 = 6;
const COLUMNS: u16 = 30;
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Terminal {
    near_end: File,
    /// Holding it keeps the settings after the program ends.
    far_end: File,
    settings_before: String,
    program: Child,
    received: Vec<u8>,
}

impl Terminal {
    /// Runs a shell line in a session of its own.
    pub fn run(project: &Project, line: &str) -> Terminal {
        let near_end = File::from(pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap());
        pty::unlockpt(&near_end).unwrap();
        rustix::io::ioctl_fionbio(&near_end, true).unwrap();
        let name = pty::ptsname(&near_end, []).unwrap();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let far_end = File::from(rustix::fs::open(name, flags, Mode::empty()).unwrap());
        termios::tcsetwinsize(&far_end, Winsize { ws_row: ROWS, ws_col: COLUMNS, ws_xpixel: 0, ws_ypixel: 0 }).unwrap();
        let settings_before = settings(&far_end);
        let [input, output, errors] = [(); 3].map(|()| far_end.try_clone().unwrap());
        // A test runner in the background has `SIGINT` ignored.
        let mut command = Command::new("env");
        command.args(["--default-signal", "TERM=xterm", "setsid", "--ctty", "sh", "-c", &format!("exec {line}")]);
        let program =
            command.current_dir(project.path(".")).stdin(input).stdout(output).stderr(errors).spawn().unwrap();
        Terminal { near_end, far_end, settings_before, program, received: Vec::new() }
    }

    /// Waits until the program reads single keys.
    #[track_caller]
    pub fn press(&mut self, keys: &str) -> &mut Terminal {
        self.send(keys, false)
    }

    /// Waits until the terminal gives whole lines.
    #[track_caller]
    pub fn type_line(&mut self, text: &str) -> &mut Terminal {
        self.send(&format!("{text}\r"), true)
    }

    #[track_caller]
    fn send(&mut self, keys: &str, is_line: bool) -> &mut Terminal {
        self.await_state(keys, |this| {
            termios::tcgetattr(&this.far_end).unwrap().local_modes.contains(LocalModes::ICANON) == is_line
        });
        self.near_end.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Waits until the screen, with all that has scrolled off it, is this.
    #[track_caller]
    pub fn shows(&mut self, expected: &str) -> &mut Terminal {
        self.await_state(expected, |this| this.screen() == expected);
        self
    }

    pub fn signal(&mut self, signal: Signal) -> &mut Terminal {
        kill_process(Pid::from_child(&self.program), signal).unwrap();
        self
    }

    #[track_caller]
    pub fn ends(&mut self) {
        self.await_state("its end", |this| this.program.try_wait().unwrap().is_some());
    }

    /// Waits until the program has ended, with the settings as they were and the cursor shown.
    #[track_caller]
    pub fn ends_restored(&mut self) -> ExitStatus {
        self.await_state("a restored terminal", |this| {
            let last = |code| String::from_utf8_lossy(&this.received).rfind(code);
            last("\x1b[?25l") <= last("\x1b[?25h") && this.program.try_wait().unwrap().is_some()
        });
        assert_eq!(settings(&self.far_end), self.settings_before);
        self.program.wait().unwrap()
    }

    /// Waits until the program has written this, escape sequences and all, and gives all that it has written.
    #[track_caller]
    pub fn output_with(&mut self, text: &str) -> String {
        self.await_state(text, |this| contains(&this.received, text));
        String::from_utf8_lossy(&self.received).into()
    }

    #[track_caller]
    fn await_state(&mut self, wanted: &str, is_reached: impl Fn(&mut Terminal) -> bool) {
        let start = Instant::now();
        loop {
            // It fails once it has read all that there is.
            let _ = self.near_end.read_to_end(&mut self.received);
            if is_reached(self) {
                return;
            }
            assert!(start.elapsed() < PATIENCE, "waited for\n{wanted}\nbut the screen is\n{}", self.screen());
            std::thread::sleep(Duration::from_millis(2));
        }
    }

    /// Knows the sequences that move and erase, and ignores the others. Every character takes one cell.
    fn screen(&self) -> String {
        let (mut rows, mut row, mut column) = (vec![Vec::new()], 0usize, 0usize);
        let text = String::from_utf8_lossy(&self.received);
        let mut characters = text.chars();
        while let Some(character) = characters.next() {
            match character {
                '\r' => column = 0,
                '\n' => row += 1,
                '\x1b' => {
                    let rest = characters.as_str();
                    let Some(end) = rest.find(|letter: char| letter.is_ascii_alphabetic()) else { break };
                    let number = rest[1..end].parse().unwrap_or(0);
                    match characters.nth(end).unwrap() {
                        'A' => row = row.saturating_sub(number),
                        'B' => row += number,
                        'C' => column += number,
                        'D' => column = column.saturating_sub(number),
                        'G' => column = number - 1,
                        'K' => rows[row].truncate(if number == 2 { 0 } else { column }),
                        'J' => {
                            rows[row].truncate(column);
                            rows.truncate(row + 1);
                        }
                        _ => {}
                    }
                }
                _ => {
                    if column == usize::from(COLUMNS) {
                        (row, column) = (row + 1, 0);
                        rows.resize(rows.len().max(row + 1), Vec::new());
                    }
                    let length = rows[row].len().max(column + 1);
                    rows[row].resize(length, ' ');
                    rows[row][column] = character;
                    column += 1;
                }
            }
            rows.resize(rows.len().max(row + 1), Vec::new());
        }
        let lines: Vec<_> = rows.iter().map(|cells| String::from_iter(cells).trim_end().to_owned()).collect();
        lines.join("\n").trim_end().into()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.program.kill();
        let _ = self.program.wait();
    }
}

fn settings(terminal: &File) -> String {
    format!("{:?}", termios::tcgetattr(terminal).unwrap())
}

//! A pseudo-terminal that is read only when a test asks, like a link that can stall or drop.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::AsFd;
use std::process::Child;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, poll};
use rustix::termios::{self, LocalModes, Winsize};

use super::{Sandbox, eventually};

pub struct Terminal {
    master: Option<File>,
    child: Child,
    pub parser: vt100::Parser,
    pub received: Vec<u8>,
}

impl Terminal {
    /// Runs a line of `sh`, in which `ringwrack` is the program under test.
    pub fn open(sandbox: &Sandbox, line: &str, size: (u16, u16)) -> Self {
        let (master, slave) = pty_process::blocking::open().unwrap();
        let master = File::from(master.as_fd().try_clone_to_owned().unwrap());
        termios::tcsetwinsize(&master, window(size)).unwrap();
        let shell = pty_process::blocking::Command::new("/bin/sh")
            .args(["-c", line])
            .current_dir(sandbox.path(""));
        let child = shell
            .env_clear()
            .env("TERM", "xterm-256color")
            .envs(sandbox.environment())
            .spawn(slave)
            .unwrap();
        Self {
            master: Some(master),
            child,
            parser: vt100::Parser::new(cells(size.1), cells(size.0), 0),
            received: Vec::new(),
        }
    }

    /// The program itself, at 80 × 24, once it has drawn.
    pub fn start(sandbox: &Sandbox, arguments: &str) -> Self {
        let mut terminal = Self::open(sandbox, &format!("exec ringwrack {arguments}"), (80, 24));
        terminal.expect("q quit");
        terminal
    }

    fn master(&self) -> &File {
        self.master.as_ref().unwrap()
    }

    pub fn pid(&self) -> u32 {
        self.child.id()
    }

    pub fn press(&mut self, keys: &str) -> &mut Self {
        self.master().write_all(keys.as_bytes()).unwrap();
        self
    }

    /// As a terminal does it: between marks only if the program has asked for them.
    pub fn paste(&mut self, text: &str) -> &mut Self {
        self.drain();
        if self.parser.screen().bracketed_paste() {
            self.press(&format!("\x1b[200~{text}\x1b[201~"))
        } else {
            self.press(text)
        }
    }

    /// Takes in what has been sent, and tells how many bytes that was.
    pub fn drain(&mut self) -> usize {
        let (before, mut bytes) = (self.received.len(), [0; 4096]);
        while let Some(mut master) = self.master.as_ref()
            && poll(
                &mut [PollFd::new(master, PollFlags::IN)],
                Some(&Duration::ZERO.try_into().unwrap()),
            ) == Ok(1)
            && let Ok(length @ 1..) = master.read(&mut bytes)
        {
            self.parser.process(&bytes[..length]);
            self.received.extend(&bytes[..length]);
        }
        self.received.len() - before
    }

    pub fn screen(&mut self) -> String {
        self.drain();
        self.parser.screen().rows(0, 1000).collect::<Vec<_>>().join("\n")
    }

    /// Waits for these words, however many spaces stand between them.
    pub fn expect(&mut self, words: &str) -> &mut Self {
        let shown = eventually(|| {
            self.screen().split_whitespace().collect::<Vec<_>>().join(" ").contains(words)
        });
        assert!(shown, "no '{words}' in:\n{}", self.screen());
        self
    }

    pub fn resize(&mut self, size: (u16, u16)) -> &mut Self {
        self.parser.screen_mut().set_size(cells(size.1), cells(size.0));
        termios::tcsetwinsize(self.master(), window(size)).unwrap();
        self
    }

    pub fn hang_up(&mut self) {
        self.master = None;
    }

    pub fn has_ended(&mut self) -> bool {
        self.child.try_wait().unwrap().is_some()
    }

    pub fn exit_code(&mut self) -> Option<i32> {
        assert!(eventually(|| self.drain() == 0 && self.has_ended()), "still running");
        self.drain();
        self.child.wait().unwrap().code()
    }

    pub fn is_restored(&mut self) -> bool {
        self.drain();
        let cooked = termios::tcgetattr(self.master())
            .unwrap()
            .local_modes
            .contains(LocalModes::ICANON | LocalModes::ECHO);
        let screen = self.parser.screen();
        cooked && !screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste()
    }
}

fn cells(length: u16) -> std::num::NonZero<u16> {
    length.max(2).try_into().unwrap()
}

fn window((ws_col, ws_row): (u16, u16)) -> Winsize {
    Winsize { ws_row, ws_col, ws_xpixel: 0, ws_ypixel: 0 }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

//! Writes to the terminal on a thread of its own, so that a slow link holds nothing else up.

use std::io::{self, Write};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

pub struct Output {
    sender: Sender<String>,
    unwritten: Arc<(Mutex<usize>, Condvar)>,
}

impl Output {
    /// `written` hears of each write, and whether it succeeded.
    pub fn start(written: impl Fn(bool) + Send + 'static) -> Self {
        let (sender, texts) = mpsc::channel::<String>();
        let unwritten = Arc::new((Mutex::new(0), Condvar::new()));
        let shared = Arc::clone(&unwritten);
        std::thread::spawn(move || {
            for text in texts {
                let mut terminal = io::stdout();
                let outcome = terminal.write_all(text.as_bytes()).and_then(|()| terminal.flush());
                *shared.0.lock().unwrap_or_else(PoisonError::into_inner) -= 1;
                shared.1.notify_all();
                written(outcome.is_ok());
            }
        });
        Self { sender, unwritten }
    }

    pub fn send(&self, text: String) {
        *self.unwritten.0.lock().unwrap_or_else(PoisonError::into_inner) += 1;
        // The thread ends only when this sender does.
        let _ = self.sender.send(text);
    }

    /// Tells whether all was written within `patience`.
    pub fn drain(&self, patience: Duration) -> bool {
        let unwritten = self.unwritten.0.lock().unwrap_or_else(PoisonError::into_inner);
        self.unwritten
            .1
            .wait_timeout_while(unwritten, patience, |count| *count > 0)
            .is_ok_and(|(count, _)| *count == 0)
    }
}

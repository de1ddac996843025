//! Writes to the terminal on a thread of its own, so that a slow link holds nothing else up.

use std::io::{self, Write};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::base::cast::ToF64;

/// Bytes a second for frames that nobody asked for. A slower link than this is rare, so frames
/// do not queue up in it, where they could not be dropped.
const STEADY_RATE: f64 = 7000.0;
/// The same for frames that answer a key.
const URGENT_RATE: f64 = 18_000.0;
/// What was not used of that rate is saved up for so long, so that only a held key has to wait.
const CREDIT: Duration = Duration::from_millis(500);

pub struct Output {
    sender: Sender<String>,
    unwritten: Arc<(Mutex<usize>, Condvar)>,
    /// When the next steady and the next urgent frame may go.
    free_at: [Instant; 2],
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
        Self { sender, unwritten, free_at: [Instant::now(); 2] }
    }

    pub fn send(&mut self, text: String) {
        let now = Instant::now();
        let takes = |rate: f64| Duration::from_secs_f64(text.len().to_f64() / rate);
        let steady =
            (self.free_at[0].max(now) + takes(STEADY_RATE)).min(now + Duration::from_secs(2));
        let with_credit = self.free_at[1].max(now.checked_sub(CREDIT).unwrap_or(now));
        self.free_at = [steady, with_credit + takes(URGENT_RATE)];
        *self.unwritten.0.lock().unwrap_or_else(PoisonError::into_inner) += 1;
        // The thread ends only when this sender does.
        let _ = self.sender.send(text);
    }

    /// How long a frame must wait; `None` while the last is still being written.
    pub fn delay(&self, urgent: bool) -> Option<Duration> {
        self.drain(Duration::ZERO)
            .then(|| self.free_at[usize::from(urgent)].saturating_duration_since(Instant::now()))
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

//! The screen from start to end: its threads, its loop, and what is kept on the way out.

use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::app::App;
use super::keys::Press;
use super::lab::scene::Command;
pub use super::lab::scene::Field;
use super::lab::{Lab, worker};
pub use super::listeners::Watched;
use super::listeners::{self, Event};
use super::look::Look;
use super::output::Output;
pub use super::terminal::require as require_terminal;
use super::terminal::{self, Guard};
use super::{paint, panels};
use crate::base::error::{Error, Result};
use crate::base::text::shell_word;
use crate::model::scenario::Scenario;
use crate::stored::autosave;
use crate::timeline::Timeline;

pub struct Setup {
    pub timeline: Timeline,
    pub paused: bool,
    pub look: Look,
    pub field: Option<Field>,
    pub watched: Option<Watched>,
}

/// Runs the screen, and gives what to tell the user afterwards if the terminal is still there.
pub fn run(setup: Setup) -> Result<Option<String>> {
    let (events, inbox) = mpsc::channel();
    let (commands, orders) = mpsc::channel();
    listeners::signals(events.clone()).map_err(Error::listening)?;
    let mut lab = Lab::new(
        setup.timeline,
        !setup.paused,
        setup.field.clone(),
        std::env::current_dir().unwrap_or_default(),
    );
    let mut app = App::new(setup.look, terminal::present_area(), lab.scene(), setup.field);
    app.commands().into_iter().for_each(|command| lab.submit(command));
    let news = events.clone();
    let mut guard = Guard::new(Output::start(move |ok| {
        drop(news.send(if ok { Event::Written } else { Event::CutOff }));
    }))?;
    listeners::keys(events.clone());
    if let Some(watched) = setup.watched {
        listeners::file(watched, events.clone());
    }
    // A panic's message would be lost on the alternate screen, so it waits until that is left.
    let fault = Arc::new(Mutex::new(None));
    let (record, usual_hook) = (Arc::clone(&fault), panic::take_hook());
    panic::set_hook(Box::new(move |panic| {
        *record.lock().unwrap_or_else(PoisonError::into_inner) = Some(panic.to_string());
    }));
    let (quit, reachable) = std::thread::scope(|scope| {
        let lab = &mut lab;
        scope.spawn(move || {
            let _ = panic::catch_unwind(AssertUnwindSafe(|| worker::serve(lab, &orders, &events)));
            let _ = events.send(Event::WorkerEnded);
        });
        let quit = panic::catch_unwind(AssertUnwindSafe(|| {
            converse(&mut app, &mut guard, &inbox, &commands)
        }));
        let _ = commands.send(None);
        (quit.unwrap_or(false), guard.give_back())
    });
    panic::set_hook(usual_hook);
    let farewell = keep(&lab, quit);
    let fault = fault.lock().unwrap_or_else(PoisonError::into_inner).take();
    match (fault, farewell) {
        (Some(fault), farewell) => Err(Error::Unfinished(format!(
            "a fault in ringwrack: {fault}\n{}",
            farewell.unwrap_or_else(|error| error.to_string())
        ))),
        (None, farewell) => farewell.map(|farewell| reachable.then_some(farewell)),
    }
}

/// Handles all that is waiting before it draws, and draws only when the link has room.
/// Tells whether it was the user who ended it.
fn converse(
    app: &mut App,
    guard: &mut Guard,
    inbox: &Receiver<Event>,
    commands: &Sender<Option<Command>>,
) -> bool {
    let mut shown = None;
    // Whether a frame is owed, and whether it is urgent.
    let mut owed = Some(true);
    loop {
        let delay = owed.filter(|_| guard.is_taken()).and_then(|urgent| guard.output.delay(urgent));
        if delay == Some(Duration::ZERO) {
            let next = panels::draw(&app.view());
            let codes = paint::difference(shown.as_ref(), &next, app.look);
            if !codes.is_empty() {
                guard.output.send(codes);
            }
            (shown, owed) = (Some(next), None);
        }
        let first =
            inbox.recv_timeout(delay.filter(|_| owed.is_some()).unwrap_or(Duration::MAX)).ok();
        for event in first.into_iter().chain(inbox.try_iter()) {
            let mut urgent = true;
            match event {
                Event::Written => continue,
                Event::CutOff | Event::WorkerEnded => return false,
                Event::Key(Press::Control('l')) => shown = None,
                Event::Key(Press::Control('z')) => guard.suspend_job(),
                Event::Suspended => guard.suspend(),
                Event::Continued => {
                    if guard.take().is_err() {
                        return false;
                    }
                    shown = None;
                    app.resize(terminal::present_area());
                }
                Event::Key(press) => app.press(press),
                Event::Pasted(text) => app.paste(&text),
                Event::Resized => {
                    shown = None;
                    app.resize(terminal::present_area());
                }
                Event::FileSaved(scenario) => drop(commands.send(Some(Command::Reload(scenario)))),
                Event::Report(report) => {
                    urgent = report.urgent;
                    app.show(report.scene, report.notices);
                }
            }
            owed = owed.max(Some(urgent));
            app.commands().into_iter().for_each(|command| drop(commands.send(Some(command))));
            if app.quitting {
                return true;
            }
        }
    }
}

/// Saves a run that was cut off or holds unsaved work, and says how to get back to it.
fn keep(lab: &Lab, quit: bool) -> Result<String> {
    let scenario = lab.timeline.scenario();
    let told_by_flags =
        Scenario { parameters: scenario.parameters, seed: scenario.seed, ..Scenario::default() }
            == **scenario;
    let resume = |path: &std::path::Path| {
        format!("ringwrack resume {}", shell_word(&path.to_string_lossy()))
    };
    match &lab.saved_as {
        Some(path) if quit && !lab.unsaved => {
            Ok(format!("To get back to the saved run: {}", resume(path)))
        }
        None if quit && !lab.unsaved && told_by_flags && lab.timeline.samples.is_empty() => {
            Ok(format!("To see this run again: ringwrack {}", scenario.flags()))
        }
        _ => {
            let saved =
                autosave::folder().and_then(|folder| autosave::save(&lab.timeline, &folder));
            // The working folder is the last resort.
            let rescue = |error| lab.timeline.save_fresh(".".as_ref()).map_err(|_| error);
            match saved {
                Ok(path) => Ok(format!(
                    "To get back to this run and its samples: ringwrack resume\nIt is {}\nThe last {} runs are kept there.",
                    path.display(),
                    autosave::MAX_RUNS
                )),
                Err(error) => rescue(error).map(|path| {
                    format!("To get back to this run and its samples: {}", resume(&path))
                }),
            }
        }
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::{Read, Write};

    use super::*;
    use crate::survey::Survey;
    use crate::survey::indices::Analysis;

    /// The test runs itself in a pseudo-terminal, with a survey that cannot be drawn.
    #[test]
    fn a_panic_restores_the_terminal_and_saves_the_run() {
        const INSIDE: &str = "RINGWRACK_TEST_PANIC";
        if std::env::var_os(INSIDE).is_some() {
            let broken =
                Analysis { sites: vec![<_>::default(); 2], ..Analysis::of(Survey::spelled("ab")) };
            let (timeline, field) = (
                Timeline::new("", Scenario::default(), 0),
                Some(Arc::new((String::new(), broken))),
            );
            return println!(
                "{:?}",
                run(Setup { timeline, paused: true, look: Look::detect(), field, watched: None })
            );
        }
        let (state, (mut pty, inside)) =
            (tempfile::tempdir().unwrap(), pty_process::blocking::open().unwrap());
        pty.resize(pty_process::Size::new(24, 80)).unwrap();
        let this_test = pty_process::blocking::Command::new(std::env::current_exe().unwrap())
            .args(["a_panic_restores", "--nocapture"]);
        let mut child =
            this_test.env(INSIDE, "1").env("XDG_STATE_HOME", state.path()).spawn(inside).unwrap();
        pty.write_all(b"v\n").unwrap();
        let mut output = Vec::new();
        // Reading ends with an error when the other side closes.
        let _ = pty.read_to_end(&mut output);
        child.wait().unwrap();
        let output = String::from_utf8_lossy(&output);
        let afterwards = output.split_once("\x1b[?25h\x1b[?1049l").unwrap().1;
        assert!(
            afterwards.contains("a fault in ringwrack") && afterwards.contains("ringwrack resume"),
            "{afterwards}"
        );
        assert!(
            rustix::termios::tcgetattr(&pty)
                .unwrap()
                .local_modes
                .contains(rustix::termios::LocalModes::ICANON)
        );
    }
}

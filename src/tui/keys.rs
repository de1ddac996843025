//! The one table of keys, from which key handling, the hints and the help are made.

use crossterm::event::KeyCode::{
    self, BackTab, Char, Down, Enter, Esc, Left, PageDown, PageUp, Right, Tab, Up,
};
use crossterm::event::{KeyEvent, KeyEventKind, KeyModifiers};

/// Where a key acts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Time,
    Strip,
    Lab,
    Parameters,
    List,
    Samples,
    Scroll,
    Question,
    Anywhere,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Pause,
    Rows(i8),
    Checkpoint { later: bool },
    GoTo,
    Speed { up: bool },
    Moment,
    Fit,
    RowStep { longer: bool },
    Zoom { closer: bool },
    Cursor(i8),
    Pan(i8),
    Colour,
    Clones,
    Trace,
    Site,
    Sample,
    Samples,
    Parameters,
    Undo,
    NewSeed,
    Presets,
    SaveRun,
    SaveScenario,
    ExportSample,
    ExportFigure,
    Move(i8),
    Step { up: bool },
    Accept,
    OtherSample(i8),
    Indices,
    Help,
    Close,
    Quit,
}

pub struct Binding {
    pub scope: Scope,
    pub keys: &'static [(KeyCode, Action)],
    pub help: &'static str,
}

const fn bind(scope: Scope, keys: &'static [(KeyCode, Action)], help: &'static str) -> Binding {
    Binding { scope, keys, help }
}

// `[` and A to D stay free: a split arrow key arrives as those.
#[rustfmt::skip]
pub const BINDINGS: &[Binding] = {
    use {Action as A, Scope as S};
    &[
        bind(S::Time, &[(Char(' '), A::Pause)], "pause, go on"),
        bind(S::Time, &[(Left, A::Rows(-1)), (Right, A::Rows(1)), (Char(','), A::Rows(-1)), (Char('.'), A::Rows(1))], "a row back, forward"),
        bind(S::Time, &[(Char('<'), A::Checkpoint { later: false }), (Char('>'), A::Checkpoint { later: true })], "checkpoint before, after"),
        bind(S::Time, &[(Char('g'), A::GoTo)], "go to a typed time"),
        bind(S::Time, &[(Char('+'), A::Speed { up: true }), (Char('-'), A::Speed { up: false })], "faster, slower"),
        bind(S::Time, &[(Char('m'), A::Moment)], "run to a notable moment"),
        bind(S::Strip, &[(Char('f'), A::Fit)], "fit the whole run"),
        bind(S::Strip, &[(Char('r'), A::RowStep { longer: false }), (Char('R'), A::RowStep { longer: true })], "shorter, longer rows"),
        bind(S::Strip, &[(Char('z'), A::Zoom { closer: true }), (Char('x'), A::Zoom { closer: false })], "zoom in, out"),
        bind(S::Strip, &[(Char('h'), A::Cursor(-1)), (Char('l'), A::Cursor(1))], "cursor left, right"),
        bind(S::Strip, &[(Char('H'), A::Pan(-1)), (Char('L'), A::Pan(1))], "the same, in strides"),
        bind(S::Strip, &[(Up, A::Rows(-1)), (Down, A::Rows(1)), (Char('k'), A::Rows(-1)), (Char('j'), A::Rows(1))], "cursor back, on in time"),
        bind(S::Strip, &[(Char('o'), A::Colour)], "colour: sex, origin, clone"),
        bind(S::Strip, &[(Char('c'), A::Clones)], "list the largest clones"),
        bind(S::Strip, &[(Char('t'), A::Trace)], "trace who is at the cursor"),
        bind(S::Strip, &[(Char('a'), A::Site)], "add, remove a site there"),
        bind(S::Lab, &[(Char('s'), A::Sample)], "sample now"),
        bind(S::Lab, &[(Char('v'), A::Samples)], "view the samples"),
        bind(S::Lab, &[(Tab, A::Parameters), (BackTab, A::Parameters)], "to the parameters and back"),
        bind(S::Lab, &[(Char('u'), A::Undo)], "undo the latest change"),
        bind(S::Lab, &[(Char('n'), A::NewSeed)], "begin with a new seed"),
        bind(S::Lab, &[(Char('p'), A::Presets)], "pick a preset"),
        bind(S::Lab, &[(Char('w'), A::SaveRun), (Char('W'), A::SaveScenario)], "save the run, the scenario"),
        bind(S::Lab, &[(Char('e'), A::ExportSample), (Char('E'), A::ExportFigure)], "sample as CSV, view as SVG"),
        bind(S::List, &[(Up, A::Move(-1)), (Down, A::Move(1)), (Char('k'), A::Move(-1)), (Char('j'), A::Move(1))], "choose a line"),
        bind(S::List, &[(Enter, A::Accept)], "edit, trace or open it"),
        bind(S::Parameters, &[(Left, A::Step { up: false }), (Right, A::Step { up: true }), (Char('h'), A::Step { up: false }), (Char('l'), A::Step { up: true })], "step a value down, up"),
        bind(S::Samples, &[(Left, A::OtherSample(-1)), (Right, A::OtherSample(1)), (Char('h'), A::OtherSample(-1)), (Char('l'), A::OtherSample(1))], "sample before, after"),
        bind(S::Samples, &[(Char('i'), A::Indices)], "indices or boxes"),
        bind(S::Scroll, &[(Up, A::Move(-1)), (Down, A::Move(1)), (Char('k'), A::Move(-1)), (Char('j'), A::Move(1))], "scroll"),
        bind(S::Scroll, &[(PageUp, A::Move(-3)), (PageDown, A::Move(3)), (Char('K'), A::Move(-3)), (Char('J'), A::Move(3))], "scroll far"),
        bind(S::Question, &[(Enter, A::Accept), (Char('y'), A::Accept), (Char('n'), A::Close)], "yes, yes, no"),
        bind(S::Anywhere, &[(Char('?'), A::Help)], "help"),
        bind(S::Anywhere, &[(Esc, A::Close)], "close or cancel"),
        bind(S::Anywhere, &[(Char('q'), A::Quit)], "quit (also Ctrl-C)"),
    ]
};

/// The headings of the help, each with the scopes under it.
pub const SECTIONS: [(&str, &[Scope]); 6] = [
    ("time", &[Scope::Time]),
    ("the strip", &[Scope::Strip]),
    ("experiments and files", &[Scope::Lab]),
    ("in lists and parameters", &[Scope::List, Scope::Parameters]),
    ("in samples", &[Scope::Samples, Scope::Scroll]),
    ("anywhere", &[Scope::Anywhere]),
];

/// A key press as the program sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Press {
    Plain(KeyCode),
    Control(char),
}

impl Press {
    pub fn of(event: KeyEvent) -> Option<Self> {
        // AltGr arrives as Control with Alt, and makes an ordinary character.
        let control = event.modifiers.contains(KeyModifiers::CONTROL)
            && !event.modifiers.contains(KeyModifiers::ALT);
        (event.kind != KeyEventKind::Release).then_some(match event.code {
            Char('j' | 'm') if control => Self::Plain(Enter),
            Char('h') if control => Self::Plain(KeyCode::Backspace),
            Char(letter) if control => Self::Control(letter),
            code => Self::Plain(code),
        })
    }
}

fn keys_in(scopes: &[Scope]) -> impl Iterator<Item = (KeyCode, Action)> {
    let bound = |&scope: &Scope| BINDINGS.iter().filter(move |binding| binding.scope == scope);
    scopes.iter().flat_map(bound).flat_map(|binding| binding.keys).copied()
}

/// Earlier scopes go first.
pub fn action(scopes: &[Scope], code: KeyCode) -> Option<Action> {
    keys_in(scopes).find(|&(key, _)| key == code).map(|(_, action)| action)
}

/// The name of the first key that gives an action; in ASCII, that of the first that has no arrow.
pub fn name_for(scopes: &[Scope], wanted: Action, ascii: bool) -> Option<String> {
    let keys = keys_in(scopes).filter(|&(key, _)| action(scopes, key) == Some(wanted));
    keys.filter_map(|(key, _)| name(key)).find(|name| !ascii || name.is_ascii())
}

fn name(key: KeyCode) -> Option<String> {
    let name = match key {
        Char(' ') => "space",
        Char(letter) => return Some(letter.to_string()),
        Left => "←",
        Right => "→",
        Up => "↑",
        Down => "↓",
        Tab => "tab",
        Enter => "enter",
        Esc => "esc",
        _ => return None,
    };
    Some(name.to_owned())
}

impl Binding {
    pub fn label(&self, ascii: bool) -> String {
        let names = self
            .keys
            .iter()
            .filter_map(|&(key, _)| name(key))
            .filter(|name| !ascii || name.is_ascii());
        names.collect::<Vec<_>>().join(" ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_action_has_a_plain_key_and_none_is_part_of_an_arrow() {
        for binding in BINDINGS {
            for &(key, wanted) in binding.keys {
                assert!(!matches!(key, Char('[' | 'O' | 'A'..='D')));
                assert!(name_for(&[binding.scope], wanted, true).is_some(), "{wanted:?}");
            }
        }
    }

    #[test]
    fn releases_are_ignored_and_altgr_makes_characters() {
        let release = KeyEvent::new_with_kind(Char('s'), KeyModifiers::NONE, KeyEventKind::Release);
        assert_eq!(Press::of(release), None);
        let altgr = KeyEvent::new(Char('<'), KeyModifiers::CONTROL | KeyModifiers::ALT);
        assert_eq!(Press::of(altgr), Some(Press::Plain(Char('<'))));
    }

    #[test]
    fn the_manual_lists_every_key() {
        let manual = include_str!("../../docs/screen.md");
        for binding in BINDINGS.iter().filter(|binding| binding.scope != Scope::Question) {
            assert!(
                manual.contains(&format!("| `{}` |", binding.label(false))),
                "{}",
                binding.label(false)
            );
        }
    }
}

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
    Zoom,
    Lab,
    Parameters,
    List,
    Samples,
    Scroll,
    Placing,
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
    NullTest,
    Parameters,
    Undo,
    NewSeed,
    Pin,
    Seeds,
    Band,
    Storm,
    Introduce,
    Width { wider: bool },
    Sex,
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

const fn bind(scope: Scope, help: &'static str, keys: &'static [(KeyCode, Action)]) -> Binding {
    Binding { scope, keys, help }
}

/// The keys by what they are for, which is how the help lists them. `[` and A to D stay free: a
/// split arrow key arrives as those.
#[rustfmt::skip]
pub const TASKS: &[(&str, &[Binding])] = {
    use {Action as A, Scope as S};
    &[
        ("move in time", &[
            bind(S::Time, "pause, go on", &[(Char(' '), A::Pause)]),
            bind(S::Time, "a row back, forward", &[
                (Left, A::Rows(-1)), (Right, A::Rows(1)),
                (Char(','), A::Rows(-1)), (Char('.'), A::Rows(1)),
            ]),
            bind(S::Time, "checkpoint before, after", &[
                (Char('<'), A::Checkpoint { later: false }),
                (Char('>'), A::Checkpoint { later: true }),
            ]),
            bind(S::Time, "go to a typed time", &[(Char('g'), A::GoTo)]),
            bind(S::Time, "faster, slower", &[
                (Char('+'), A::Speed { up: true }), (Char('-'), A::Speed { up: false }),
            ]),
            bind(S::Time, "run to a notable moment", &[(Char('m'), A::Moment)]),
        ]),
        ("look closer", &[
            bind(S::Zoom, "zoom in, out", &[
                (Char('z'), A::Zoom { closer: true }), (Char('x'), A::Zoom { closer: false }),
            ]),
            bind(S::Strip, "cursor left, right", &[
                (Char('h'), A::Cursor(-1)), (Char('l'), A::Cursor(1)),
            ]),
            bind(S::Zoom, "the same, in strides", &[
                (Char('H'), A::Pan(-1)), (Char('L'), A::Pan(1)),
            ]),
            bind(S::Strip, "cursor back, on in time", &[
                (Up, A::Rows(-1)), (Down, A::Rows(1)),
                (Char('k'), A::Rows(-1)), (Char('j'), A::Rows(1)),
            ]),
            bind(S::Strip, "colour: sex, origin, clone", &[(Char('o'), A::Colour)]),
            bind(S::Strip, "list the largest clones", &[(Char('c'), A::Clones)]),
            bind(S::Strip, "trace who is at the cursor", &[(Char('t'), A::Trace)]),
            bind(S::Strip, "fit the whole run", &[(Char('f'), A::Fit)]),
            bind(S::Strip, "shorter, longer rows", &[
                (Char('r'), A::RowStep { longer: false }),
                (Char('R'), A::RowStep { longer: true }),
            ]),
        ]),
        ("ask what if", &[
            bind(S::Lab, "to the parameters and back", &[
                (Tab, A::Parameters), (BackTab, A::Parameters),
            ]),
            bind(S::Parameters, "there: a value down, up", &[
                (Left, A::Step { up: false }), (Right, A::Step { up: true }),
                (Char('h'), A::Step { up: false }), (Char('l'), A::Step { up: true }),
            ]),
            bind(S::Lab, "pin this run to compare", &[(Char('P'), A::Pin)]),
            bind(S::Lab, "try 20 other seeds", &[(Char('b'), A::Seeds)]),
            bind(S::Lab, "their band of another curve", &[(Char('d'), A::Band)]),
            bind(S::Lab, "begin with a new seed", &[(Char('n'), A::NewSeed)]),
            bind(S::Lab, "pick a preset", &[(Char('p'), A::Presets)]),
            bind(S::Lab, "undo the latest change", &[(Char('u'), A::Undo)]),
        ]),
        ("storm or introduce", &[
            bind(S::Strip, "a storm at the cursor", &[(Char('S'), A::Storm)]),
            bind(S::Strip, "newcomers at the cursor", &[(Char('I'), A::Introduce)]),
            bind(S::Placing, "then: move it", &[
                (Left, A::Cursor(-1)), (Right, A::Cursor(1)),
                (Char('h'), A::Cursor(-1)), (Char('l'), A::Cursor(1)),
            ]),
            bind(S::Placing, "wider, narrower", &[
                (Char('+'), A::Width { wider: true }), (Char('-'), A::Width { wider: false }),
            ]),
            bind(S::Placing, "both sexes, or one", &[(Tab, A::Sex)]),
            bind(S::Placing, "pin the run without it", &[(Char('P'), A::Pin)]),
            bind(S::Placing, "let it happen", &[(Enter, A::Accept)]),
        ]),
        ("take samples", &[
            bind(S::Lab, "sample now", &[(Char('s'), A::Sample)]),
            bind(S::Lab, "view the samples", &[(Char('v'), A::Samples)]),
            bind(S::Strip, "add, remove a site", &[(Char('a'), A::Site)]),
            bind(S::Samples, "sample before, after", &[
                (Left, A::OtherSample(-1)), (Right, A::OtherSample(1)),
                (Char('h'), A::OtherSample(-1)), (Char('l'), A::OtherSample(1)),
            ]),
            bind(S::Samples, "indices or boxes", &[(Char('i'), A::Indices)]),
            bind(S::Lab, "test the --field survey", &[(Char('T'), A::NullTest)]),
        ]),
        ("keep your work", &[
            bind(S::Lab, "save the run, the scenario", &[
                (Char('w'), A::SaveRun), (Char('W'), A::SaveScenario),
            ]),
            bind(S::Lab, "sample as CSV, view as SVG", &[
                (Char('e'), A::ExportSample), (Char('E'), A::ExportFigure),
            ]),
        ]),
        ("get around", &[
            bind(S::List, "choose a line", &[
                (Up, A::Move(-1)), (Down, A::Move(1)),
                (Char('k'), A::Move(-1)), (Char('j'), A::Move(1)),
            ]),
            bind(S::List, "edit, trace or open it", &[(Enter, A::Accept)]),
            bind(S::Scroll, "scroll", &[
                (Up, A::Move(-1)), (Down, A::Move(1)),
                (Char('k'), A::Move(-1)), (Char('j'), A::Move(1)),
            ]),
            bind(S::Scroll, "scroll far", &[
                (PageUp, A::Move(-3)), (PageDown, A::Move(3)),
                (Char('K'), A::Move(-3)), (Char('J'), A::Move(3)),
            ]),
            bind(S::Question, "yes, yes, no", &[
                (Enter, A::Accept), (Char('y'), A::Accept),
                (Char('n'), A::Close),
            ]),
            bind(S::Anywhere, "help", &[(Char('?'), A::Help)]),
            bind(S::Anywhere, "close or cancel", &[(Esc, A::Close)]),
            bind(S::Anywhere, "quit (also Ctrl-C)", &[(Char('q'), A::Quit)]),
        ]),
    ]
};

pub fn bindings() -> impl Iterator<Item = &'static Binding> {
    TASKS.iter().flat_map(|&(_, bindings)| bindings)
}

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
    let bound = |&scope: &Scope| bindings().filter(move |binding| binding.scope == scope);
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
        for binding in bindings() {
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
        for binding in bindings().filter(|binding| binding.scope != Scope::Question) {
            assert!(
                manual.contains(&format!("| `{}` |", binding.label(false))),
                "{}",
                binding.label(false)
            );
        }
    }
}

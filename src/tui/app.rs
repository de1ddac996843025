//! The state of the screen, and what each key does to it.

use std::sync::Arc;

use crossterm::event::KeyCode;
use ratatui::layout::Rect;
use tui_input::{Input, InputRequest};

use super::keys::{self, Action, Press};
use super::lab::scene::{Act, Command, Export, Field, Focus, Notice, Rows, Scene, Status};
use super::look::Look;
use super::mode::Mode;
use super::panels::layout::Layout;
use super::panels::{help, samples};
use super::settings::Setting;
use super::view::ScreenView;
use super::zoom::Zoom;
use crate::base::error::{Error, Result};
use crate::engine::PatchFacts;
use crate::figure::film::Colouring;
use crate::model::Genotype;
use crate::model::parameters::Domain;
use crate::stored::presets::PRESETS;
use crate::survey::Survey;
use crate::survey::indices::Analysis;
use crate::timeline::sample::Sample;

const CLONES_LISTED: usize = 50;
const MAX_INPUT_LENGTH: usize = 40;

pub struct App {
    pub look: Look,
    pub area: Rect,
    pub scene: Scene,
    field: Option<Field>,
    pub mode: Mode,
    notice: Option<Notice>,
    /// The chosen line of the parameter panel.
    setting: usize,
    /// The sample on show.
    shown: Option<(Arc<Sample>, Analysis)>,
    traced: Option<Genotype>,
    pub quitting: bool,
    zoom: Zoom,
    rows: Rows,
    colouring: Colouring,
    focus_sent: Option<Focus>,
    outbox: Vec<Command>,
}

fn moved(place: usize, by: isize, length: usize) -> usize {
    place.saturating_add_signed(by).min(length.saturating_sub(1))
}

impl App {
    pub fn new(look: Look, area: Rect, scene: Scene, field: Option<Field>) -> Self {
        let mut app = Self {
            mode: Mode::Watching,
            notice: None,
            setting: 0,
            shown: None,
            traced: None,
            quitting: false,
            zoom: Zoom::new(scene.scenario().coast()),
            rows: Rows::Scrolling(0),
            colouring: Colouring::Sex,
            focus_sent: None,
            outbox: Vec::new(),
            look,
            area,
            scene,
            field,
        };
        app.catch_up();
        app
    }

    pub fn resize(&mut self, area: Rect) {
        self.area = area;
        self.catch_up();
    }

    pub fn show(&mut self, scene: Scene, notices: Vec<Notice>) {
        if !scene.scenario().agrees_until(self.scene.scenario(), 0.0) {
            self.traced = None;
        }
        self.scene = scene;
        self.notice =
            notices.into_iter().rfind(|notice| !notice.text.is_empty()).or(self.notice.take());
        self.catch_up();
    }

    pub fn view(&self) -> ScreenView<'_> {
        ScreenView {
            look: self.look,
            area: self.area,
            scene: &self.scene,
            field: self.field.as_ref(),
            mode: &self.mode,
            notice: self.notice.as_ref(),
            setting: self.setting,
            shown: self.shown.as_ref(),
            chosen_clone: self.chosen_clone(),
        }
    }

    /// The commands for the laboratory since the last call.
    pub fn commands(&mut self) -> Vec<Command> {
        std::mem::take(&mut self.outbox)
    }

    /// Brings all that follows from the mode, the scene and the size up to date.
    fn catch_up(&mut self) {
        let layout = Layout::of(self.area);
        self.zoom.fit(self.scene.scenario().coast(), layout.columns());
        if matches!(self.mode, Mode::Clones) && self.traced.is_none() {
            self.traced = self.scene.leader.map(|leader| leader.genotype);
        }
        if let Mode::Samples { place, .. } = self.mode {
            let wanted =
                place.and_then(|place| self.scene.samples.get(place)).or(self.scene.samples.last());
            if wanted.map(Arc::as_ptr) != self.shown.as_ref().map(|(sample, _)| Arc::as_ptr(sample))
            {
                self.shown = wanted
                    .map(|sample| (Arc::clone(sample), Analysis::of(Survey::from_sample(sample))));
            }
        }
        let focus = Focus {
            view: self.zoom.view(),
            lines: layout.lines(),
            rows: self.rows,
            colouring: self.colouring,
            traced: self.traced,
            cursor: self.zoom.cursor,
            clones_listed: if matches!(self.mode, Mode::Clones) {
                CLONES_LISTED
            } else {
                layout.clones.height.into()
            },
            held: matches!(
                self.mode,
                Mode::Typing { .. }
                    | Mode::Asking { .. }
                    | Mode::Presets { .. }
                    | Mode::Help { .. }
            ),
        };
        if self.focus_sent.replace(focus) != Some(focus) {
            self.outbox.push(Command::Focus(focus));
        }
    }

    pub fn press(&mut self, press: Press) {
        self.notice = None;
        let action = match press {
            Press::Control('c') => Some(Action::Quit),
            Press::Control(_) => None,
            Press::Plain(code) => keys::action(self.mode.scopes(), code),
        };
        let is_digit = matches!(press, Press::Plain(KeyCode::Char('0'..='9')));
        if matches!(self.mode, Mode::Parameters) && is_digit {
            self.accept();
        }
        match action {
            Some(action) => self.perform(action),
            None => self.type_in(press),
        }
        self.catch_up();
    }

    fn type_in(&mut self, press: Press) {
        let Mode::Typing { setting, input } = &mut self.mode else { return };
        let request = match press {
            Press::Plain(KeyCode::Char(c))
                if c.is_ascii() && !c.is_control() && input.value().len() < MAX_INPUT_LENGTH =>
            {
                InputRequest::InsertChar(c)
            }
            Press::Plain(KeyCode::Backspace) => InputRequest::DeletePrevChar,
            Press::Plain(KeyCode::Delete) => InputRequest::DeleteNextChar,
            Press::Plain(KeyCode::Left) => InputRequest::GoToPrevChar,
            Press::Plain(KeyCode::Right) => InputRequest::GoToNextChar,
            Press::Control('u') => InputRequest::DeleteLine,
            Press::Plain(KeyCode::Enter) => {
                let (setting, value) = (*setting, input.value().to_owned());
                self.notice = self.enter(setting, value).err().map(|error| Notice::of(Err(error)));
                return;
            }
            _ => return,
        };
        input.handle(request);
    }

    /// A value that is refused stays where it is, to be mended.
    fn enter(&mut self, setting: Option<Setting>, value: String) -> Result<()> {
        match setting {
            _ if value.trim().is_empty() => self.close(),
            None => {
                let time = Domain::Real(0.0..=self.scene.scenario().parameters.duration)
                    .parse("time", &value)?;
                self.outbox.push(Command::GoTo(time));
                self.mode = Mode::Watching;
            }
            Some(setting) => {
                setting.put(self.scene.scenario(), &value)?;
                if setting.restarts() {
                    self.mode = Mode::Asking { setting, value };
                } else {
                    self.act(Act::Set(setting, value));
                    self.mode = Mode::Parameters;
                }
            }
        }
        Ok(())
    }

    fn act(&mut self, act: Act) {
        self.outbox.push(Command::Act(act));
    }

    /// Opens a view, or closes it if it is open.
    fn toggle(&mut self, mode: Mode) {
        let is_open = std::mem::discriminant(&mode) == std::mem::discriminant(&self.mode);
        self.mode = if is_open { Mode::Watching } else { mode };
    }

    fn perform(&mut self, action: Action) {
        let latest_sample = Mode::Samples { place: None, indices: false, scroll: 0 };
        let shown = if let Mode::Samples { place, .. } = self.mode { Some(place) } else { None };
        match action {
            Action::Pause => self.outbox.push(Command::Pause),
            Action::Rows(rows) => self.outbox.push(Command::Rows(rows)),
            Action::Checkpoint { later } => self.outbox.push(Command::Checkpoint { later }),
            Action::Speed { up } => self.outbox.push(Command::Speed { up }),
            Action::GoTo => self.mode = Mode::Typing { setting: None, input: Input::default() },
            Action::Moment => self.act(Act::Moment),
            Action::Fit => {
                self.rows =
                    if self.rows == Rows::WholeRun { Rows::Scrolling(0) } else { Rows::WholeRun }
            }
            Action::RowStep { longer } => {
                let steps = if let Rows::Scrolling(steps) = self.rows { steps } else { 0 };
                self.rows = Rows::Scrolling((steps + if longer { 1 } else { -1 }).clamp(-15, 6));
            }
            Action::Zoom { closer } => self.zoom.step(closer),
            Action::Cursor(by) => self.zoom.shift(by.into()),
            Action::Pan(by) => self.zoom.shift(isize::from(by) * 10),
            Action::Colour => self.colouring = self.colouring.next(),
            Action::Clones => self.toggle(Mode::Clones),
            Action::Trace => self.trace(),
            Action::Site => {
                let patch = self.zoom.point();
                self.act(Act::Site(patch));
            }
            Action::Sample => {
                self.act(Act::Sample);
                self.mode = latest_sample;
            }
            Action::Samples => self.toggle(latest_sample),
            Action::Parameters => self.toggle(Mode::Parameters),
            Action::Undo => self.act(Act::Undo),
            Action::NewSeed => self.act(Act::NewSeed),
            Action::Presets => {
                self.mode = Mode::Presets {
                    chosen: PRESETS.iter().position(|p| p.name == self.scene.title).unwrap_or(0),
                }
            }
            Action::SaveRun => self.act(Act::Export(Export::Run)),
            Action::SaveScenario => self.act(Act::Export(Export::Scenario)),
            Action::ExportSample => self.act(Act::Export(Export::SampleTable(shown.flatten()))),
            Action::ExportFigure => {
                self.act(Act::Export(shown.map_or(Export::Strip, Export::SampleFigure)));
            }
            Action::Move(by) => self.move_by(by.into()),
            Action::Step { up } => self.step_setting(up),
            Action::Accept => self.accept(),
            Action::OtherSample(_) | Action::Indices => self.browse_samples(action),
            Action::Help => self.toggle(Mode::Help { scroll: 0 }),
            Action::Close => self.close(),
            Action::Quit => self.quitting = true,
        }
    }

    fn trace(&mut self) {
        let under_cursor = match self.scene.at_cursor {
            Some((_, PatchFacts::Occupied { individual, .. })) => Some(individual.genotype),
            _ => None,
        };
        if under_cursor.is_none() && self.traced.is_none() {
            self.notice = Some(Notice::of(Err(Error::input(
                "Put the cursor (h, l) on someone, or pick a clone from the list (c).",
            ))));
        }
        self.traced = under_cursor.filter(|_| under_cursor != self.traced);
    }

    fn browse_samples(&mut self, action: Action) {
        let taken = self.scene.samples.len();
        if let Mode::Samples { place, indices, scroll } = &mut self.mode {
            if let Action::OtherSample(by) = action {
                *place = Some(moved(place.unwrap_or(taken.saturating_sub(1)), by.into(), taken));
            } else {
                (*indices, *scroll) = (!*indices, 0);
            }
        }
    }

    /// The place of the traced clone in the list.
    fn chosen_clone(&self) -> Option<usize> {
        self.scene.clones.iter().position(|clone| Some(clone.lineage.genotype) == self.traced)
    }

    fn move_by(&mut self, by: isize) {
        let hidden = match self.mode {
            Mode::Samples { .. } => samples::hidden_lines(&self.view()),
            Mode::Help { .. } => help::hidden_lines(&self.view()),
            _ => 0,
        };
        let chosen_clone = self.chosen_clone();
        match &mut self.mode {
            Mode::Presets { chosen } => *chosen = moved(*chosen, by, PRESETS.len()),
            Mode::Samples { scroll, .. } | Mode::Help { scroll } => {
                *scroll = moved(hidden.min(*scroll), 5 * by, hidden + 1);
            }
            Mode::Clones => {
                let clones = &self.scene.clones;
                let next =
                    clones.get(chosen_clone.map_or(0, |chosen| moved(chosen, by, clones.len())));
                self.traced = next.map(|clone| clone.lineage.genotype);
            }
            _ => self.setting = moved(self.setting, by, Setting::all().len()),
        }
    }

    fn step_setting(&mut self, up: bool) {
        let setting = Setting::all()[self.setting];
        if setting.restarts() {
            let value = setting.stepped(self.scene.scenario(), 0.0, up);
            self.notice =
                self.enter(Some(setting), value).err().map(|error| Notice::of(Err(error)));
        } else {
            self.act(Act::Step { setting, up });
        }
    }

    fn accept(&mut self) {
        match std::mem::replace(&mut self.mode, Mode::Watching) {
            Mode::Parameters => {
                self.mode = Mode::Typing {
                    setting: Some(Setting::all()[self.setting]),
                    input: Input::default(),
                }
            }
            Mode::Asking { setting, value } => {
                self.act(Act::Set(setting, value));
                self.mode = Mode::Parameters;
            }
            Mode::Presets { chosen } => self.act(Act::Preset(PRESETS[chosen].name)),
            _ => {
                if let Some(clone) = self.chosen_clone().map(|place| self.scene.clones[place]) {
                    self.zoom.jump(clone.lineage.patch as usize);
                }
            }
        }
    }

    fn close(&mut self) {
        match std::mem::replace(&mut self.mode, Mode::Watching) {
            Mode::Typing { setting: Some(_), .. } | Mode::Asking { .. } => {
                self.mode = Mode::Parameters;
            }
            Mode::Watching
                if matches!(self.scene.status, Status::Seeking { .. } | Status::Searching) =>
            {
                self.outbox.push(Command::Cancel);
            }
            Mode::Watching => (self.traced, self.zoom.cursor) = (None, None),
            Mode::Clones => self.traced = None,
            _ => {}
        }
    }
}

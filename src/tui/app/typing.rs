//! Values that are typed or stepped.

use crossterm::event::KeyCode;
use tui_input::InputRequest;

use super::App;
use crate::base::error::Result;
use crate::model::parameters::Domain;
use crate::tui::keys::Press;
use crate::tui::lab::scene::{Act, Command, Notice};
use crate::tui::mode::Mode;
use crate::tui::settings::Setting;

const MAX_INPUT_LENGTH: usize = 40;

impl App {
    pub(super) fn type_in(&mut self, press: Press) {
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
            None if value.trim().is_empty() => self.mode = Mode::Watching,
            Some(_) if value.trim().is_empty() => self.mode = Mode::Parameters,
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

    pub(super) fn step_setting(&mut self, up: bool) {
        let setting = Setting::all()[self.setting];
        if setting.restarts() {
            let value = setting.stepped(self.scene.scenario(), 0.0, up);
            self.notice =
                self.enter(Some(setting), value).err().map(|error| Notice::of(Err(error)));
        } else {
            self.act(Act::Step { setting, up });
        }
    }
}

//! The colours of the figures. Those of clones serve the screen too.

use plotters::style::RGBColor;

pub type Colour = RGBColor;

pub const WHITE: Colour = RGBColor(255, 255, 255);
pub const BLACK: Colour = RGBColor(0, 0, 0);
pub const DARK_GREY: Colour = RGBColor(85, 85, 85);
pub const GREY: Colour = RGBColor(176, 176, 176);
pub const RED: Colour = RGBColor(214, 47, 39);
pub const BLUE: Colour = RGBColor(36, 92, 200);
pub const PURPLE: Colour = RGBColor(150, 50, 180);
pub const LILAC: Colour = RGBColor(221, 196, 232);
pub const YELLOW: Colour = RGBColor(255, 215, 0);

/// After Okabe and Ito: apart for colour-blind eyes, and light enough for black letters. They
/// repeat, so a clone also has a letter.
pub const CLONES: [Colour; 8] = [
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 175, 135),
    RGBColor(240, 228, 66),
    RGBColor(215, 135, 175),
    RGBColor(235, 110, 40),
    RGBColor(135, 135, 255),
    RGBColor(175, 215, 95),
];

pub fn clone(number: usize) -> Colour {
    CLONES[number % CLONES.len()]
}

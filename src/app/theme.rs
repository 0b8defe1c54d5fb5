//! Colours, sizes and fonts, each named once.

use egui::{Color32, CornerRadius, FontFamily, FontId, Stroke, TextStyle, Theme, Ui, vec2};

use crate::report::colours::{self, Rgb};

pub const GAP: f32 = 8.0;
pub const ROW: f32 = 26.0;
pub const RADIUS: u8 = 5;
pub const WORD: FontId = FontId::proportional(21.0);
/// For running text that is too long for the size of a word at hand.
pub const TEXT: FontId = FontId::proportional(17.0);
pub const BODY: FontId = FontId::proportional(14.5);
pub const LABEL: FontId = FontId::proportional(13.0);
pub const SMALL: FontId = FontId::proportional(12.0);
pub const FIGURE: FontId = FontId::proportional(26.0);

#[derive(Clone, Copy)]
pub struct Palette {
    pub dark: bool,
    pub page: Color32,
    pub side: Color32,
    pub card: Color32,
    pub line: Color32,
    pub button: Color32,
    pub text: Color32,
    pub quiet: Color32,
    pub accent: Color32,
    pub selected: Color32,
    pub disputed: Color32,
    pub warning: Color32,
    pub good: Color32,
    pub bad: Color32,
}

const fn hex(rgb: u32) -> Color32 {
    Color32::from_rgb((rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8)
}

const LIGHT: Palette = Palette {
    dark: false,
    page: hex(0xffffff),
    side: hex(0xf1f3f6),
    card: hex(0xf6f7f9),
    line: hex(0xd3d8e0),
    button: hex(0xe3e7ed),
    text: hex(0x0d1014),
    quiet: hex(0x4a525e),
    accent: hex(0x0060a0),
    selected: hex(0xd6e9f8),
    disputed: hex(0xfdf0dc),
    warning: hex(0x9a4a00),
    good: hex(0x006b4e),
    bad: hex(0xb3261e),
};

const DARK: Palette = Palette {
    dark: true,
    page: hex(0x181b20),
    side: hex(0x21252c),
    card: hex(0x232830),
    line: hex(0x3c434f),
    button: hex(0x343b46),
    text: hex(0xf0f2f5),
    quiet: hex(0xaab2be),
    accent: hex(0x72c0f5),
    selected: hex(0x1f405c),
    disputed: hex(0x3a2f1e),
    warning: hex(0xf5b366),
    good: hex(0x5fd4aa),
    bad: hex(0xff9088),
};

pub fn palette(ui: &Ui) -> Palette {
    if ui.visuals().dark_mode { DARK } else { LIGHT }
}

pub fn colour([red, green, blue]: Rgb) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

impl Palette {
    /// For an annotator or a learner, by its number.
    pub fn series(&self, number: usize) -> Color32 {
        colour(colours::series(number, self.dark))
    }
}

pub fn install(context: &egui::Context) {
    // The monospace font has the arrows and shapes that the text font lacks.
    let mut fonts = egui::FontDefinitions::default();
    fonts.families.entry(FontFamily::Proportional).or_default().push("Hack".into());
    context.set_fonts(fonts);
    for (theme, palette) in [(Theme::Light, LIGHT), (Theme::Dark, DARK)] {
        context.style_mut_of(theme, |style| apply(style, palette));
    }
}

fn apply(style: &mut egui::Style, palette: Palette) {
    style.text_styles.extend([
        (TextStyle::Heading, FontId::proportional(20.0)),
        (TextStyle::Body, BODY),
        (TextStyle::Button, BODY),
        (TextStyle::Small, SMALL),
        (TextStyle::Monospace, FontId::monospace(13.0)),
    ]);
    style.spacing.item_spacing = vec2(GAP, 6.0);
    style.spacing.button_padding = vec2(GAP, 3.0);
    style.spacing.interact_size.y = 23.0;
    style.spacing.scroll = egui::style::ScrollStyle {
        floating_width: 4.0,
        dormant_handle_opacity: 0.3,
        active_handle_opacity: 0.45,
        interact_handle_opacity: 0.7,
        dormant_background_opacity: 0.0,
        active_background_opacity: 0.0,
        foreground_color: true,
        ..egui::style::ScrollStyle::thin()
    };
    style.interaction.selectable_labels = false;
    style.scroll_animation = egui::style::ScrollAnimation::none();
    let visuals = &mut style.visuals;
    (visuals.panel_fill, visuals.window_fill) = (palette.page, palette.page);
    (visuals.extreme_bg_color, visuals.faint_bg_color) = (palette.page, palette.card);
    (visuals.warn_fg_color, visuals.error_fg_color) = (palette.warning, palette.bad);
    (visuals.weak_text_color, visuals.hyperlink_color) = (Some(palette.quiet), palette.accent);
    visuals.window_stroke = Stroke::new(1.0, palette.line);
    visuals.selection.bg_fill = palette.selected;
    visuals.selection.stroke = Stroke::new(1.0, palette.accent);
    visuals.slider_trailing_fill = true;
    let widgets = &mut visuals.widgets;
    for state in [
        &mut widgets.noninteractive,
        &mut widgets.inactive,
        &mut widgets.hovered,
        &mut widgets.active,
        &mut widgets.open,
    ] {
        state.fg_stroke.color = palette.text;
        state.corner_radius = CornerRadius::same(RADIUS);
    }
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, palette.line);
    widgets.inactive.bg_stroke = Stroke::new(1.0, palette.line);
    (widgets.inactive.bg_fill, widgets.inactive.weak_bg_fill) = (palette.button, palette.button);
    (widgets.hovered.bg_fill, widgets.hovered.weak_bg_fill) = (palette.line, palette.line);
}

//! The colours of figures, safe for the common kinds of colour blindness.

pub type Rgb = [u8; 3];

/// After Okabe and Ito, darkened for a light page and lightened for a dark one.
const ON_LIGHT: [Rgb; 7] = [
    [0, 104, 170],
    [196, 82, 0],
    [0, 130, 95],
    [170, 78, 140],
    [140, 110, 0],
    [88, 80, 190],
    [90, 96, 106],
];
const ON_DARK: [Rgb; 7] = [
    [98, 184, 240],
    [245, 160, 70],
    [70, 205, 160],
    [228, 150, 198],
    [232, 218, 90],
    [170, 160, 255],
    [176, 182, 192],
];

/// For annotators and learners, by their number.
pub fn series(number: usize, dark: bool) -> Rgb {
    (if dark { ON_DARK } else { ON_LIGHT })[number % ON_LIGHT.len()]
}

/// One hue, from the page's lightness (0) to its opposite (1).
pub fn heat(level: f64, dark: bool) -> Rgb {
    let [from, to] =
        if dark { [[34, 38, 46], [255, 176, 84]] } else { [[248, 247, 244], [190, 66, 0]] };
    let level = level.clamp(0.0, 1.0);
    std::array::from_fn(|at| (f64::from(from[at]) + level * f64::from(to[at] - from[at])) as u8)
}

pub fn diagonal(dark: bool) -> Rgb {
    if dark { [58, 66, 80] } else { [220, 226, 234] }
}

pub fn text_on(fill: Rgb) -> Rgb {
    let [red, green, blue] = fill.map(f64::from);
    if 0.299 * red + 0.587 * green + 0.114 * blue > 128.0 { [20, 22, 26] } else { [255, 255, 255] }
}

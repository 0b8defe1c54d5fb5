//! The system libraries that the window loads on Linux. Without one, the toolkit would panic.
//!
//! They are loaded and not linked, so that the command line works on a server without them.
//! packaging/debian/control lists the same ones as dependencies.

use itertools::Itertools;

use crate::words::listed;

#[derive(Debug, Clone, Copy)]
pub struct Library {
    /// Any one of them will do.
    files: &'static [&'static str],
    debian_package: &'static str,
}

const KEYBOARD: Library =
    Library { files: &["libxkbcommon.so.0"], debian_package: "libxkbcommon0" };

pub const FOR_X11: &[Library] = &[
    Library { files: &["libX11.so.6"], debian_package: "libx11-6" },
    Library { files: &["libX11-xcb.so.1"], debian_package: "libx11-xcb1" },
    Library { files: &["libXcursor.so.1"], debian_package: "libxcursor1" },
    Library { files: &["libXi.so.6"], debian_package: "libxi6" },
    KEYBOARD,
    Library { files: &["libxkbcommon-x11.so.0"], debian_package: "libxkbcommon-x11-0" },
    Library { files: &["libGL.so.1", "libEGL.so.1"], debian_package: "libgl1" },
];

pub const FOR_WAYLAND: &[Library] = &[
    Library { files: &["libwayland-client.so.0"], debian_package: "libwayland-client0" },
    Library { files: &["libwayland-egl.so.1"], debian_package: "libwayland-egl1" },
    KEYBOARD,
    Library { files: &["libEGL.so.1"], debian_package: "libegl1" },
];

impl Library {
    pub fn file(&self) -> &'static str {
        self.files[0]
    }
}

pub fn missing_among(needed: &[Library]) -> Vec<Library> {
    let is_missing = |library: &Library| !library.files.iter().any(|file| can_be_loaded(file));
    needed.iter().copied().filter(is_missing).collect()
}

fn can_be_loaded(file: &str) -> bool {
    // SAFETY: loading runs the library's own start-up code, as the toolkit is about to do anyway.
    let library = unsafe { libloading::Library::new(file) };
    // It stays loaded, since not every graphics library survives being unloaded.
    library.map(std::mem::forget).is_ok()
}

pub fn how_to_install(missing: &[Library]) -> String {
    format!(
        "the window cannot open, since this system lacks {}. On Debian or Ubuntu, run \
         `sudo apt install {}`",
        listed(missing.iter().map(Library::file)),
        missing.iter().map(|library| library.debian_package).join(" ")
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(target_os = "linux")]
    fn a_missing_library_is_named_with_its_package() {
        let needed = [
            Library { files: &["libabsent.so.1", "libc.so.6"], debian_package: "libc6" },
            Library { files: &["libabsent.so.2"], debian_package: "libabsent2" },
        ];
        assert_eq!(
            how_to_install(&missing_among(&needed)),
            "the window cannot open, since this system lacks libabsent.so.2. On Debian or Ubuntu, \
             run `sudo apt install libabsent2`"
        );
    }

    #[test]
    fn the_debian_package_depends_on_every_library() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/packaging/debian/control");
        let control = std::fs::read_to_string(path).unwrap();
        let depends = control.lines().find(|line| line.starts_with("Depends:")).unwrap();
        for library in FOR_X11.iter().chain(FOR_WAYLAND) {
            assert!(
                depends.split([' ', ',']).any(|name| name == library.debian_package),
                "{library:?}"
            );
        }
    }
}

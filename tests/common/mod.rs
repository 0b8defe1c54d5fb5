//! A scratch folder in which the program is run.

#[cfg(feature = "encoders")]
#[allow(dead_code, reason = "few test programs need an encoder")]
#[path = "../../src/encoder/running/tests/tiny.rs"]
pub mod tiny_encoder;

use std::fs;
use std::process::{Command, Output};

use tempfile::TempDir;

pub struct Folder(pub TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| fs::write(folder.0.path().join(name), text).unwrap());
        folder
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_adjudica"));
        command.current_dir(self.0.path()).args(arguments);
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
        command.env("ADJUDICA_CACHE", self.0.path().join("cache"));
        command.env("HF_HUB_CACHE", self.0.path().join("hub")).env("HF_HUB_OFFLINE", "1");
        command.env("ADJUDICA_DATA", self.0.path().join("data"));
        command
    }

    /// Returns standard output and standard error together.
    #[track_caller]
    pub fn run(&self, status: i32, arguments: &[&str]) -> String {
        let Output { status: ended, stdout, stderr } = self.command(arguments).output().unwrap();
        let said = String::from_utf8([stdout, stderr].concat()).unwrap();
        assert_eq!(ended.code(), Some(status), "{said}");
        said
    }

    #[track_caller]
    pub fn line(&self, status: i32, line: &str) -> String {
        self.run(status, &line.split(' ').collect::<Vec<_>>())
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn export(&self, name: &str) -> String {
        self.run(0, &["export", "p.adjudica", "-o", name]);
        self.read(name)
    }
}

//! What a reading makes of one file.

/// Whose work a file is, and which document.
#[derive(Debug, Clone, Default)]
pub struct Owner {
    pub name: String,
    /// Owners of one name are different people if this differs.
    pub namesake: usize,
    /// What to call them if there is a namesake.
    pub long_name: String,
    pub document: String,
}

impl Owner {
    pub fn new(name: &str, document: &str) -> Self {
        let (name, document) = (name.to_owned(), document.to_owned());
        Self { long_name: name.clone(), name, namesake: 0, document }
    }
}

//! The tables of format 4. Those of formats 2 and 3 have the same columns, but for the checksum.
//!
//! Their definitions are compared with a file's, letter by letter, so they must never change. No
//! table has an index, which would be a second copy of its keys that no checksum covers.

use rusqlite::Connection;

use super::error::{Result, StoreError};

#[derive(Debug, Clone, Copy)]
pub struct Table {
    pub name: &'static str,
    /// Without `checksum`, which comes last.
    pub columns: &'static str,
    /// The whole number by which the rows are ordered.
    pub order: &'static str,
    /// For messages.
    pub contents: &'static str,
    pub definition: &'static str,
}

pub const META: Table = Table {
    name: "meta",
    columns: "key, json",
    order: "rowid",
    contents: "its settings",
    definition: "CREATE TABLE meta (key TEXT NOT NULL, json TEXT NOT NULL, checksum INTEGER NOT NULL)",
};

pub const SOURCES: Table = Table {
    name: "sources",
    columns: "part, file, name, bytes",
    order: "part",
    contents: "its copies of the annotators' files",
    definition: "CREATE TABLE sources (part INTEGER PRIMARY KEY, file INTEGER NOT NULL, \
        name TEXT NOT NULL, bytes BLOB NOT NULL, checksum INTEGER NOT NULL)",
};

pub const CORPUS: Table = Table {
    name: "corpus",
    columns: "run, part, crc32, postcard",
    order: "rowid",
    contents: "its sentences",
    definition: "CREATE TABLE corpus (run INTEGER NOT NULL, part TEXT NOT NULL, \
        crc32 INTEGER NOT NULL, postcard BLOB NOT NULL, checksum INTEGER NOT NULL)",
};

pub const RULINGS: Table = Table {
    name: "rulings",
    columns: "sentence, layer, anchor, json",
    order: "sentence",
    contents: "its decisions",
    definition: "CREATE TABLE rulings (sentence INTEGER NOT NULL, layer TEXT NOT NULL, \
        anchor TEXT NOT NULL, json TEXT NOT NULL, checksum INTEGER NOT NULL, \
        PRIMARY KEY (sentence, layer, anchor)) WITHOUT ROWID",
};

pub const HISTORY: Table = Table {
    name: "history",
    columns: "step, action, of_step, at, json",
    order: "step",
    contents: "its history",
    definition: "CREATE TABLE history (step INTEGER PRIMARY KEY, action TEXT NOT NULL, \
        of_step INTEGER, at INTEGER NOT NULL, json TEXT NOT NULL, checksum INTEGER NOT NULL)",
};

pub const EXPERIMENTS: Table = Table {
    name: "experiments",
    columns: "id, number, at, json",
    order: "id",
    contents: "its training runs",
    definition: "CREATE TABLE experiments (id INTEGER PRIMARY KEY, number INTEGER NOT NULL, \
        at INTEGER NOT NULL, json TEXT NOT NULL, checksum INTEGER NOT NULL)",
};

pub const ALL: [Table; 6] = [META, SOURCES, CORPUS, RULINGS, HISTORY, EXPERIMENTS];

/// A row for each other table. Its three numbers add up to 0, which shows damage to the row itself.
const DEFINITION_OF_DIGESTS: &str = "CREATE TABLE digests (name TEXT NOT NULL, \
    row_count INTEGER NOT NULL, sum INTEGER NOT NULL, balance INTEGER NOT NULL)";

/// With the tables' names.
pub fn definitions() -> impl Iterator<Item = (&'static str, &'static str)> {
    let with_checksums = ALL.into_iter().map(|table| (table.name, table.definition));
    with_checksums.chain([("digests", DEFINITION_OF_DIGESTS)])
}

pub fn create(connection: &Connection) -> Result<()> {
    for (_, definition) in definitions() {
        connection.execute(definition, [])?;
    }
    for table in ALL {
        connection.execute("INSERT INTO digests VALUES (?1, 0, 0, 0)", [table.name])?;
    }
    Ok(())
}

pub fn check_definitions(connection: &Connection) -> Result<()> {
    let sql = "SELECT 1 FROM sqlite_schema WHERE name = ?1 AND sql = ?2";
    let mut query = connection.prepare(sql)?;
    for definition in definitions() {
        if !query.exists(definition)? {
            return Err(StoreError::unreadable("its list of tables"));
        }
    }
    Ok(())
}

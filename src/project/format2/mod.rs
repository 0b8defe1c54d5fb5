//! Formats 2 and 3, in types of its own.
//!
//! Everything is found by name: layers, the parts of the corpus and the fields of a ruling. So a
//! further layer or field is a further name, and needs no new format.

mod comments;
pub mod corpus;
pub mod guideline;
pub mod history;
pub mod lineage;
pub mod rulings;
pub mod runs;
pub mod setup;
mod signed;
mod spans;

use rusqlite::Connection;

use super::error::Result;

const TABLES: &str = "
    CREATE TABLE corpus (
        run INTEGER NOT NULL, part TEXT NOT NULL, crc32 INTEGER NOT NULL, postcard BLOB NOT NULL,
        PRIMARY KEY (run, part));
    CREATE TABLE rulings (
        sentence INTEGER NOT NULL, layer TEXT NOT NULL, anchor TEXT NOT NULL, json TEXT NOT NULL,
        PRIMARY KEY (sentence, layer, anchor)) WITHOUT ROWID;
    CREATE TABLE history (
        step INTEGER PRIMARY KEY, action TEXT NOT NULL, of_step INTEGER, at INTEGER NOT NULL, json TEXT NOT NULL);
    CREATE TABLE experiments (id INTEGER PRIMARY KEY, number INTEGER NOT NULL, at INTEGER NOT NULL, json TEXT NOT NULL);
";

pub fn create_tables(connection: &Connection) -> Result<()> {
    Ok(connection.execute_batch(TABLES)?)
}

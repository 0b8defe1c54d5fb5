//! The annotated files among the sources: zips unpacked in memory, and tools' own files left out.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use super::Source;
use super::error::{ImportError, Result, Warning};
use super::limits::{MAX_FILES, MAX_UNPACKED_BYTES, MAX_ZIP_DEPTH};
use super::source::{extension, file_name, is_clutter, stem};
use crate::words::listed;

/// Arborator-Grew exports these beside its users.
pub const NOT_USERS: [&str; 3] = ["last", "validated", "base_tree"];

pub struct Member {
    /// A file in a zip is named as if the zip were a folder.
    pub source: Source,
    /// The annotator and the document, where a tool's layout gives them.
    pub owner: Option<(String, String)>,
}

pub fn members(sources: &[Source], warnings: &mut Vec<Warning>) -> Result<Vec<Member>> {
    let mut unpacker = Unpacker { files: Vec::new(), room: MAX_UNPACKED_BYTES };
    sources.iter().try_for_each(|source| unpacker.add(source.clone(), 0))?;
    let mut projects: Vec<_> =
        unpacker.files.iter().filter_map(|it| inception_root(&it.name)).map(String::from).collect();
    projects.sort();
    projects.dedup();
    let mut members = Vec::new();
    for source in unpacker.files {
        match projects.iter().find_map(|root| source.name.strip_prefix(root)) {
            Some(path) => {
                let owner = inception_owner(path);
                members.extend(owner.is_some().then_some(Member { source, owner }));
            }
            None => members.push(Member { source, owner: None }),
        }
    }
    let is_empty = |root: &&String| !members.iter().any(|it| it.source.name.starts_with(*root));
    if let Some(root) = projects.iter().find(is_empty) {
        let cause = "this INCEpTION export has no annotations to read, or only binary .ser \
                     files. Export it again (Settings, Export, backup archive) with CoNLL-U, \
                     WebAnno TSV 3 or UIMA CAS XMI as the secondary format";
        return Err(ImportError::in_file(root.trim_end_matches('/'), cause));
    }
    // The zips inside a project have random names, and the users are to come in a steady order.
    for run in members.chunk_by_mut(|a, b| a.owner.is_some() && b.owner.is_some()) {
        run.sort_by(|a, b| a.owner.cmp(&b.owner));
    }
    leave_out_arborator_folders(&mut members, warnings);
    Ok(members)
}

fn leave_out_arborator_folders(members: &mut Vec<Member>, warnings: &mut Vec<Warning>) {
    let folder = |member: &Member| {
        let name = &member.source.name;
        let parent = name.rsplit('/').nth(1).filter(|_| extension(name).starts_with("conll"))?;
        NOT_USERS.into_iter().find(|&known| known == parent)
    };
    let found = NOT_USERS.into_iter().filter(|&it| members.iter().any(|m| folder(m) == Some(it)));
    let found = listed(found);
    if !found.is_empty() && members.iter().any(|member| folder(member).is_none()) {
        members.retain(|member| folder(member).is_none());
        let message = format!("left out as Arborator-Grew's own folders, not annotators': {found}");
        warnings.push(Warning::general(message));
    }
}

/// The folder of the INCEpTION or WebAnno project that this file is a sure sign of.
fn inception_root(name: &str) -> Option<&str> {
    let file = file_name(name);
    if file.starts_with("exportedproject") && file.ends_with(".json") {
        return name.strip_suffix(file);
    }
    let folders = name.rmatch_indices('/').map(|(at, _)| at + 1).chain([0]);
    let is_sign = |&start: &usize| match name[start..].split('/').collect::<Vec<_>>()[..] {
        ["annotation_ser", _, _] => true,
        ["curation", _, .., file] => stem(file) == "CURATION_USER",
        ["annotation", document, .., file] => {
            let is_file_name = ["txt", "conllu", "conll", "tsv", "xmi", "pdf", "html"]
                .contains(&extension(document).as_str());
            is_file_name || stem(file) == "INITIAL_CAS" || extension(file) == "xmi"
        }
        _ => false,
    };
    folders.into_iter().find(is_sign).map(|start| &name[..start])
}

/// The user and document of `annotation/DOC/USER.EXT`, or of the file in a zip in that place.
fn inception_owner(path: &str) -> Option<(String, String)> {
    let ["annotation", document, outer, ref inner @ ..] = path.split('/').collect::<Vec<_>>()[..]
    else {
        return None;
    };
    let is_temporary = ["webanno", "inception"].iter().any(|tool| outer.starts_with(tool));
    let user = stem(inner.last().filter(|_| is_temporary).unwrap_or(&outer));
    let is_user = !matches!(user, "INITIAL_CAS" | "CURATION_USER") && extension(path) != "ser";
    is_user.then(|| (user.to_owned(), document.to_owned()))
}

type Zip<'a> = ZipArchive<Cursor<&'a [u8]>>;

pub fn is_zip(source: &Source) -> bool {
    source.bytes.starts_with(b"PK\x03\x04") || source.bytes.starts_with(b"PK\x05\x06")
}

fn damaged(source: &Source, error: impl std::fmt::Display) -> ImportError {
    ImportError::in_file(&source.name, format!("the archive cannot be read: {error}"))
}

fn too_large(source: &Source) -> ImportError {
    let cause = format!("it unpacks to more than {} MB", MAX_UNPACKED_BYTES >> 20);
    ImportError::in_file(&source.name, cause)
}

fn open_zip(source: &Source, room: u64) -> Result<Zip<'_>> {
    let zip = Zip::new(Cursor::new(&source.bytes)).map_err(|error| damaged(source, error))?;
    if zip.len() > MAX_FILES {
        return Err(ImportError::in_file(&source.name, format!("more than {MAX_FILES} files")));
    }
    if zip.decompressed_size().is_some_and(|size| size > room.into()) {
        return Err(too_large(source));
    }
    Ok(zip)
}

/// Counts what comes out, since an entry can lie about its size.
fn unpack(entry: impl Read, into: &mut impl io::Write, room: &mut u64, of: &Source) -> Result<()> {
    let size = io::copy(&mut entry.take(*room + 1), into).map_err(|error| damaged(of, error))?;
    *room = room.checked_sub(size).ok_or_else(|| too_large(of))?;
    Ok(())
}

/// Refuses a zip that is no workbook, or one that unpacks to too much.
pub fn check_workbook(source: &Source) -> Result<()> {
    let mut room = MAX_UNPACKED_BYTES;
    let mut zip = open_zip(source, room)?;
    if zip.index_for_name("xl/workbook.xml").is_none() {
        let cause = "this is an archive, and one file is needed; unpack it, or save it as .xlsx";
        return Err(ImportError::in_file(&source.name, cause));
    }
    (0..zip.len()).try_for_each(|index| {
        let entry = zip.by_index(index).map_err(|error| damaged(source, error))?;
        unpack(entry, &mut io::sink(), &mut room, source)
    })
}

struct Unpacker {
    files: Vec<Source>,
    room: u64,
}

impl Unpacker {
    fn add(&mut self, source: Source, depth: usize) -> Result<()> {
        let refuse = |cause: String| Err(ImportError::in_file(&source.name, cause));
        if self.files.len() >= MAX_FILES {
            return refuse(format!("more than {MAX_FILES} files"));
        }
        let zip = is_zip(&source).then(|| open_zip(&source, self.room)).transpose()?;
        let Some(mut zip) = zip.filter(|zip| zip.index_for_name("xl/workbook.xml").is_none())
        else {
            self.files.push(source);
            return Ok(());
        };
        if ["word/document.xml", "mimetype"].iter().any(|it| zip.index_for_name(it).is_some()) {
            return refuse("this kind of document cannot be read; save it as .xlsx or .csv".into());
        }
        if depth >= MAX_ZIP_DEPTH {
            return refuse(format!("archives nest more than {MAX_ZIP_DEPTH} deep"));
        }
        let names = zip.file_names().map(|name| Ok(name?.replace('\\', "/")));
        let names = names.collect::<zip::result::ZipResult<Vec<_>>>();
        let mut entries: Vec<_> =
            names.map_err(|it| damaged(&source, it))?.into_iter().zip(0..).collect();
        entries.retain(|(name, _)| {
            let is_hidden = |part: &str| part == "__MACOSX" || part.starts_with(".git");
            !name.ends_with('/') && !is_clutter(file_name(name)) && !name.split('/').any(is_hidden)
        });
        if entries.is_empty() && depth == 0 {
            return refuse("the archive holds no data files".into());
        }
        entries.sort();
        for (name, index) in entries {
            let mut bytes = Vec::new();
            // These only show what kind of archive it is.
            if extension(&name) != "ser" {
                let entry = zip.by_index(index).map_err(|error| damaged(&source, error))?;
                unpack(entry, &mut bytes, &mut self.room, &source)?;
            }
            let name = name.trim_start_matches("./");
            self.add(Source::new(format!("{}/{name}", source.name), bytes), depth + 1)?;
        }
        Ok(())
    }
}

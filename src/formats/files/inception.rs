//! INCEpTION and WebAnno project exports: which of their files are whose work.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;

use super::clutter::{SAMPLE_BYTES, may_hold_labels};
use super::member::{Member, MemberKind};
use crate::formats::base::error::{ImportError, Result, Warning};
use crate::formats::base::file_names::{extension, file_name, stem};
use crate::formats::base::source::Source;
use crate::formats::base::words::normal;
use crate::words::listed;

/// The document as it was before anyone opened it.
const INITIAL_USER: &str = "INITIAL_CAS";
const CURATION_USER: &str = "CURATION_USER";

/// Turns the files into members, leaving out what in a project's export is nobody's annotation.
pub fn members(files: Vec<Source>, warnings: &mut Vec<Warning>) -> Result<Vec<Member>> {
    let roots: FxHashSet<String> =
        files.iter().filter_map(|it| project_root(&it.name)).map(String::from).collect();
    // A project's members take the place of its first file, which keeps the order of the inputs.
    let mut projects: Vec<ExportedProject> = Vec::new();
    let mut places = FxHashMap::default();
    let mut members = Vec::new();
    for source in files {
        let root = folder_starts(&source.name).find_map(|start| roots.get(&source.name[..start]));
        let Some(root) = root else {
            members.push(vec![Member::new(source, MemberKind::Work)]);
            continue;
        };
        let place = *places.entry(root).or_insert_with(|| {
            projects.push(ExportedProject {
                root,
                place: members.len(),
                ..ExportedProject::default()
            });
            members.push(Vec::new());
            projects.len() - 1
        });
        projects[place].add(source);
    }
    for project in projects {
        let place = project.place;
        members[place] = project.into_members(warnings)?;
    }
    Ok(members.into_iter().flatten().collect())
}

/// Where each part of the path starts, from the last.
fn folder_starts(path: &str) -> impl Iterator<Item = usize> {
    path.rmatch_indices('/').map(|(at, _)| at + 1).chain([0])
}

fn is_manifest(file: &str) -> bool {
    file.starts_with("exportedproject") && file.ends_with(".json")
}

/// Some versions put each user's file in a zip with a random name.
fn is_temporary_zip(name: &str) -> bool {
    ["webanno", "inception"].iter().any(|tool| name.starts_with(tool)) && name.ends_with(".zip")
}

/// The folder of the project that this file is a sure sign of. A folder called `annotation` is not.
fn project_root(path: &str) -> Option<&str> {
    if is_manifest(file_name(path)) {
        return path.strip_suffix(file_name(path));
    }
    let is_sign = |&start: &usize| match path[start..].split('/').collect::<Vec<_>>()[..] {
        ["annotation_ser", _, _] => true,
        ["curation", _, .., file] => stem(file) == CURATION_USER,
        ["annotation", _, .., file] if stem(file) == INITIAL_USER => true,
        ["annotation", _, zip, _] if is_temporary_zip(zip) => true,
        ["annotation", document, _] => ["txt", "conllu", "conll", "tsv", "xmi", "pdf", "html"]
            .contains(&extension(document).as_str()),
        _ => false,
    };
    folder_starts(path).find(is_sign).map(|start| &path[..start])
}

/// One user's version of one document.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Version {
    user: String,
    document: String,
}

impl Version {
    fn new(user: &str, document: &str) -> Self {
        Self { user: normal(user).into(), document: normal(document).into() }
    }
}

fn describe<'a>(versions: impl IntoIterator<Item = &'a Version>) -> String {
    listed(versions.into_iter().map(|it| format!("{} of {}", it.document, it.user)))
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Manifest {
    annotation_documents: Vec<ManifestEntry>,
    source_documents: Vec<ManifestEntry>,
}

#[derive(Deserialize)]
struct ManifestEntry {
    name: String,
    user: Option<String>,
    state: Option<String>,
}

#[derive(Default)]
struct States {
    /// Those that a manager has locked, which INCEpTION leaves out of agreement and curation.
    ignored: FxHashSet<Version>,
    unfinished: FxHashSet<Version>,
}

#[derive(Default)]
struct ExportedProject<'a> {
    /// Empty, or ending in `/`.
    root: &'a str,
    place: usize,
    manifest: Option<Source>,
    versions: Vec<(Version, Source)>,
    /// Those in the binary format, which every backup has beside any readable one.
    binary_versions: Vec<Version>,
    /// The documents as they were imported, by name.
    originals: Vec<(String, Source)>,
    /// The curator's version of each document that has a readable one.
    curations: BTreeMap<String, Source>,
    has_binary_curation: bool,
    strays: Vec<String>,
}

impl ExportedProject<'_> {
    fn add(&mut self, source: Source) {
        let name = source.name.clone();
        match name[self.root.len()..].split('/').collect::<Vec<_>>()[..] {
            [file] if is_manifest(file) => self.manifest = Some(source),
            ["annotation" | "annotation_ser", document, file] if extension(file) == "ser" => {
                self.binary_versions.push(Version::new(stem(file), document));
            }
            ["annotation", document, zip, .., file] if is_temporary_zip(zip) => {
                self.add_version(Version::new(stem(file), document), source);
            }
            ["annotation", document, file, ..] => {
                self.add_version(Version::new(stem(file), document), source);
            }
            ["curation" | "curation_ser", _, .., file] if extension(file) == "ser" => {
                self.has_binary_curation = true
            }
            ["curation", document, _, ..] => {
                self.add_version(Version::new(CURATION_USER, document), source)
            }
            ["source", document] => self.originals.push((normal(document).into(), source)),
            _ if looks_labelled(&source) => self.strays.push(name),
            _ => {}
        }
    }

    fn add_version(&mut self, version: Version, source: Source) {
        if version.user == CURATION_USER {
            self.curations.insert(version.document, source);
        } else {
            self.versions.push((version, source));
        }
    }

    fn name(&self) -> &str {
        match self.root.trim_end_matches('/') {
            "" => ".",
            name => name,
        }
    }

    fn into_members(mut self, warnings: &mut Vec<Warning>) -> Result<Vec<Member>> {
        if self.versions.iter().all(|(version, _)| version.user == INITIAL_USER) {
            let cause = "this INCEpTION export has no annotations to read, or only binary .ser \
                         files. Export it again (Settings, Export, backup archive) with CoNLL-U, \
                         WebAnno TSV 3 or UIMA CAS XMI or JSON as the secondary format";
            return Err(ImportError::in_file(self.name(), cause));
        }
        // The zips inside a project have random names, and the users are to come in a steady order.
        self.versions.sort_by(|a, b| a.0.cmp(&b.0));
        let States { ignored, unfinished } = self.states(warnings);
        warnings.extend(
            self.notes(&ignored, &unfinished)
                .into_iter()
                .map(|it| Warning::in_file(self.name(), it)),
        );

        let mut members = Vec::new();
        let mut with_initial_version = FxHashSet::default();
        for (version, source) in self.versions {
            if version.user == INITIAL_USER {
                with_initial_version.insert(version.document.clone());
                members.push(
                    Member::new(source, MemberKind::FoundPreAnnotation)
                        .in_document(version.document),
                );
            } else if !ignored.contains(&version) {
                let is_unfinished = unfinished.contains(&version);
                let member = Member::new(source, MemberKind::WorkOf(version.user));
                members.push(Member { is_unfinished, ..member.in_document(version.document) });
            }
        }
        for (document, source) in self.curations {
            let is_unfinished = unfinished.contains(&Version::new(CURATION_USER, &document));
            members.push(Member {
                is_unfinished,
                ..Member::new(source, MemberKind::Curation).in_document(document)
            });
        }
        // Older exports have no readable initial version, but it was made from the imported file.
        for (document, source) in self.originals {
            if !with_initial_version.contains(&document) && looks_labelled(&source) {
                members.push(
                    Member::new(source, MemberKind::FoundPreAnnotation).in_document(document),
                );
            }
        }
        Ok(members)
    }

    fn states(&self, warnings: &mut Vec<Warning>) -> States {
        let Some(source) = &self.manifest else { return States::default() };
        let json = source.bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&source.bytes);
        let manifest = serde_json::from_slice::<Manifest>(json).unwrap_or_else(|error| {
            let message = "it cannot be read, so documents that INCEpTION ignores may be counted";
            warnings.push(Warning::at(&source.name, error.line(), message));
            Manifest::default()
        });
        let mut states = States::default();
        // The state of a source document is that of its curation.
        for entry in manifest.annotation_documents.iter().chain(&manifest.source_documents) {
            let version = Version::new(entry.user.as_deref().unwrap_or(CURATION_USER), &entry.name);
            match entry.state.as_deref() {
                None | Some("FINISHED" | "CURATION_FINISHED") => false,
                Some("IGNORE") => states.ignored.insert(version),
                Some(_) => states.unfinished.insert(version),
            };
        }
        states
    }

    /// What holds labels and is not read, and what is read though it may be half done.
    fn notes(&self, ignored: &FxHashSet<Version>, unfinished: &FxHashSet<Version>) -> Vec<String> {
        let readable = || self.versions.iter().map(|(version, _)| version);
        let has_readable: FxHashSet<&Version> = readable().collect();
        let only_binary = self.binary_versions.iter().filter(|version| {
            version.user != INITIAL_USER
                && !has_readable.contains(version)
                && !ignored.contains(version)
        });
        let lists = [
            (
                "left out, as INCEpTION itself leaves out what has the state IGNORE",
                describe(readable().filter(|version| ignored.contains(version))),
            ),
            (
                "left out, since the export has them only as binary .ser files",
                describe(only_binary),
            ),
            (
                "left out, since they lie outside the project's annotation folder",
                listed(&self.strays),
            ),
            (
                "not marked as finished, so spans that are still missing may count as disagreements",
                describe(readable().filter(|version| unfinished.contains(version))),
            ),
        ];
        let lists = lists.into_iter().filter(|(_, list)| !list.is_empty());
        let mut notes: Vec<String> = lists.map(|(why, list)| format!("{why}: {list}")).collect();
        if self.has_binary_curation && self.curations.is_empty() {
            notes.push(
                "the curation was left out, since the export has it only as binary .ser files"
                    .into(),
            );
        }
        notes
    }
}

fn looks_labelled(source: &Source) -> bool {
    may_hold_labels(&source.name, &source.bytes[..source.bytes.len().min(SAMPLE_BYTES as usize)])
}

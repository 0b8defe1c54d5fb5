//! What the paths of files say of their annotators and documents, under each reading.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::name_parts::{JOINERS, NamePosition};
use super::owner::Owner;
use super::{copies, name_parts, recurring_parts};
use crate::formats::base::attribution::AnnotatorsFrom;
use crate::formats::base::file_names::{DATA_EXTENSIONS, extension, file_name, stem};
use crate::formats::base::words::normal;

/// A file that does not say whose work it is.
pub struct UnnamedFile<'a> {
    pub path: &'a str,
    /// Files that hold the same text have the same number.
    pub text: usize,
    /// The one `# user_id` that all its sentences have.
    pub user_id: Option<&'a str>,
}

struct SplitPath<'a> {
    /// Without those that all files share.
    folders: Vec<&'a str>,
    /// The folder that holds the file, shared or not.
    parent: Option<&'a str>,
    name: String,
}

pub struct Paths<'a> {
    files: Vec<UnnamedFile<'a>>,
    split: Vec<SplitPath<'a>>,
}

impl<'a> Paths<'a> {
    pub fn of(files: Vec<UnnamedFile<'a>>) -> Self {
        let without_extension = |path: &'a str| (path.strip_suffix(file_name(path)), stem(path));
        let uses = files.iter().counts_by(|file| without_extension(file.path));
        let mut split = Vec::new();
        for file in &files {
            let mut folders: Vec<&str> = file.path.split('/').map(without_archive_ending).collect();
            folders.pop();
            folders.retain(|folder| !matches!(*folder, "" | "." | ".."));
            let name = telling_name(file.path, uses[&without_extension(file.path)] > 1);
            split.push(SplitPath { parent: folders.last().copied(), folders, name });
        }
        let shared = shared_start(split.iter().map(|path| &path.folders[..]));
        for path in &mut split {
            path.folders.drain(..shared);
        }
        // `anna/old` is Anna's, if her own files lie beside it.
        let with_files: FxHashSet<Vec<&str>> = split.iter().map(|it| it.folders.clone()).collect();
        for path in &mut split {
            if let [above @ .., last] = &path.folders[..]
                && !above.is_empty()
                && copies::is_folder_of_versions(last)
                && with_files.contains(above)
            {
                path.folders.pop();
            }
        }
        Self { files, split }
    }

    /// Those worth weighing. Of two that share out the files alike, the earlier has better names.
    pub fn possible_readings(&self) -> Vec<AnnotatorsFrom> {
        let depth = self.split.iter().map(|path| path.folders.len()).max().unwrap_or(0);
        let mut readings = vec![AnnotatorsFrom::FileNames];
        readings.extend((1..=depth).map(AnnotatorsFrom::Folders));
        readings.extend((1..=depth).map(AnnotatorsFrom::TopFolders));
        // A name is not cut without a reason, or `per-olof` and `per-erik` might become one.
        let (names, texts) = (self.names(), self.texts());
        if name_parts::name_a_document(&names, &texts, NamePosition::End) {
            readings.push(AnnotatorsFrom::NameEnd);
        }
        if name_parts::name_a_document(&names, &texts, NamePosition::Start) {
            readings.push(AnnotatorsFrom::NameStart);
        }
        // A name that comes with several texts names no document. And where names differ in
        // length, a part's number does not say what it is.
        let mut first_texts = FxHashMap::default();
        let is_whole = |(name, text)| *first_texts.entry(name).or_insert(text) != text;
        let has_whole_names = names.iter().zip(&texts).any(is_whole);
        let mut lengths = names.iter().map(|it| name_parts::parts(it).count());
        if !has_whole_names && let Ok(length) = lengths.all_equal_value() {
            readings.extend((1..=length).map(AnnotatorsFrom::NamePart));
        }
        if self.files.iter().all(|file| file.user_id.is_some()) {
            readings.push(AnnotatorsFrom::UserIds);
        }
        readings.extend([AnnotatorsFrom::FolderPaths, AnnotatorsFrom::Files]);
        readings
    }

    /// One for each file. A file of which the reading says nothing is named after itself.
    pub fn owners(&self, reading: AnnotatorsFrom) -> Vec<Owner> {
        let mut owners = match reading {
            AnnotatorsFrom::Files => self.one_for_each_file(),
            AnnotatorsFrom::FileNames => self.by_file_name(),
            AnnotatorsFrom::Folders(level) => self.by_folder(|depth| depth.saturating_sub(level)),
            AnnotatorsFrom::TopFolders(level) => {
                self.by_folder(|depth| depth.min(level).saturating_sub(1))
            }
            AnnotatorsFrom::FolderPaths => self.one_for_each_folder(),
            AnnotatorsFrom::NameEnd => self.by_side_of_name(NamePosition::End),
            AnnotatorsFrom::NameStart => self.by_side_of_name(NamePosition::Start),
            AnnotatorsFrom::NamePart(part) => self.by_part_of_name(part.saturating_sub(1)),
            AnnotatorsFrom::RecurringParts => self.by_recurring_parts(),
            AnnotatorsFrom::UserIds => self.by_user_id(),
        };
        // File names are typed by hand, and some systems store their accents apart.
        let mut spellings = FxHashMap::default();
        for owner in &mut owners {
            let name = normal(&owner.name);
            owner.name = spellings.entry(name.to_lowercase()).or_insert(name).to_string();
        }
        if !matches!(reading, AnnotatorsFrom::Files | AnnotatorsFrom::FolderPaths) {
            copies::merge_versions(&mut owners, &self.texts());
        }
        owners
    }

    /// The names of the files that lie beside the folders and not in one, if they hold different
    /// texts. Those may well be one annotator's documents.
    pub fn different_texts_beside_folders(&self) -> Vec<&str> {
        let all = self.files.iter().zip(&self.split);
        let beside: Vec<_> = all.filter(|(_, path)| path.folders.is_empty()).collect();
        if beside.len() == self.files.len() || beside.iter().map(|(file, _)| file.text).all_equal()
        {
            return Vec::new();
        }
        beside.iter().map(|(_, path)| path.name.as_str()).collect()
    }

    fn names(&self) -> Vec<&str> {
        self.split.iter().map(|path| path.name.as_str()).collect()
    }

    fn texts(&self) -> Vec<usize> {
        self.files.iter().map(|file| file.text).collect()
    }

    fn by_file_name(&self) -> Vec<Owner> {
        let names = name_parts::differing_parts(&self.names());
        let owner = |(path, name): (&SplitPath, &str)| match path.folders[..] {
            [] => Owner::new(name, path.parent.unwrap_or(&path.name)),
            _ => Owner::new(name, &path.folders.join("/")),
        };
        self.split.iter().zip(names).map(owner).collect()
    }

    fn one_for_each_file(&self) -> Vec<Owner> {
        let mut owners = self.by_file_name();
        for (nth, (owner, path)) in owners.iter_mut().zip(&self.split).enumerate() {
            owner.namesake = nth;
            owner.long_name = joined(&path.folders, &path.name);
        }
        owners
    }

    fn one_for_each_folder(&self) -> Vec<Owner> {
        let mut numbers = FxHashMap::default();
        let mut owners = self.by_file_name();
        for (owner, path) in owners.iter_mut().zip(&self.split) {
            let Some(folder) = path.folders.last() else { continue };
            let next = numbers.len();
            *owner = Owner {
                namesake: *numbers.entry(&path.folders).or_insert(next),
                long_name: path.folders.join("/"),
                ..Owner::new(folder, name_parts::without(&path.name, folder))
            };
        }
        owners
    }

    /// `place` says which of so many folders is the annotator's.
    fn by_folder(&self, place: impl Fn(usize) -> usize) -> Vec<Owner> {
        let in_folders = || self.split.iter().filter(|path| !path.folders.is_empty());
        // The folders above an annotator's tell documents apart only if someone has several.
        let mut first_above = FxHashMap::default();
        let above_matters = in_folders().any(|path| {
            let (above, own) = path.folders.split_at(place(path.folders.len()));
            *first_above.entry(own[0]).or_insert(above) != above
        });
        let mut owners = Vec::new();
        for path in &self.split {
            if path.folders.is_empty() {
                owners.push(Owner::new(&path.name, &path.name));
                continue;
            }
            let at = place(path.folders.len());
            let name = path.folders[at];
            let mut folders = path.folders[if above_matters { 0 } else { at }..].to_vec();
            folders.retain(|folder| *folder != name);
            owners.push(Owner::new(name, &joined(&folders, name_parts::without(&path.name, name))));
        }
        owners
    }

    fn by_side_of_name(&self, side: NamePosition) -> Vec<Owner> {
        let cuts = name_parts::cut_names(&self.names(), &self.texts(), side);
        let owner = |(path, cut): (&SplitPath, Option<name_parts::Cut>)| match cut {
            Some(cut) => Owner::new(cut.annotator, &joined(&path.folders, cut.document)),
            None => Owner::new(&path.name, &path.name),
        };
        self.split.iter().zip(cuts).map(owner).collect()
    }

    fn by_part_of_name(&self, at: usize) -> Vec<Owner> {
        let owner = |path: &SplitPath| {
            let mut parts: Vec<&str> = name_parts::parts(&path.name).collect();
            if at >= parts.len() {
                return Owner::new(&path.name, &path.name);
            }
            let name = parts.remove(at);
            Owner::new(name, &joined(&path.folders, &parts.join("-")))
        };
        self.split.iter().map(owner).collect()
    }

    fn by_recurring_parts(&self) -> Vec<Owner> {
        let paths: Vec<_> = self.split.iter().map(|it| joined(&it.folders, &it.name)).collect();
        recurring_parts::split_names(&paths, &self.texts())
            .unwrap_or_else(|| self.one_for_each_file())
    }

    fn by_user_id(&self) -> Vec<Owner> {
        let owner = |(file, path): (&UnnamedFile, &SplitPath)| {
            let name = file.user_id.unwrap_or(&path.name);
            Owner::new(name, &joined(&path.folders, name_parts::without(&path.name, name)))
        };
        self.files.iter().zip(&self.split).map(owner).collect()
    }
}

/// The file's name without what only gives its format: `doc_anna` for `doc.conllu_anna`.
fn telling_name(path: &str, only_extension_differs: bool) -> String {
    let mut pieces = file_name(path).split('.');
    let mut name = pieces.next().unwrap_or("").to_owned();
    let mut goes_on_after_format = false;
    for piece in pieces {
        let format = piece.split(JOINERS).next().unwrap_or("");
        if DATA_EXTENSIONS.contains(&format.to_lowercase().as_str()) {
            goes_on_after_format |= format != piece;
            name += &piece[format.len()..];
        } else {
            name = format!("{name}.{piece}");
        }
    }
    let ends_in_format = DATA_EXTENSIONS.contains(&extension(path).as_str());
    if ends_in_format || !(goes_on_after_format || only_extension_differs) {
        return stem(path).to_owned();
    }
    name
}

/// Zips and workbooks are read as folders.
fn without_archive_ending(folder: &str) -> &str {
    folder.trim_end_matches(".zip").trim_end_matches(".xlsx")
}

fn joined(folders: &[&str], name: &str) -> String {
    [folders, &[name]].concat().join("/")
}

/// How many folders all the paths start with.
fn shared_start<'a>(mut paths: impl Iterator<Item = &'a [&'a str]>) -> usize {
    let Some(first) = paths.next() else { return 0 };
    let shared_with = |other: &[&str]| first.iter().zip(other).take_while(|(a, b)| a == b).count();
    paths.map(shared_with).min().unwrap_or(first.len())
}

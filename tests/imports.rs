//! No two source files import one another, directly or by way of others, and the modules keep
//! the order that docs/architecture.md gives them.
//!
//! A name that a `mod.rs` only passes on counts as imported from the file that defines it. The
//! tests at the end of a file, and files of tests, may import anything.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::LazyLock;

use regex::Regex;

static WORD_OR_SIGN: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\w+|[{},*]").unwrap());
static COMMENT: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"//.*").unwrap());
static USE_ITEM: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?m)^\s*(pub(?:\(\w+\))? )?use ([^;]+);").unwrap());
static PATH: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\w+(::\w+)+").unwrap());

/// A module's path from the crate's root.
type Module = Vec<String>;

#[derive(Default)]
struct SourceFile {
    /// Every path that the file imports or spells out from `crate` or `super`.
    imports: Vec<Module>,
    /// By name, where each of its `pub use` items comes from.
    passed_on: BTreeMap<String, Module>,
    /// The modules of which it passes on everything.
    passed_on_whole: Vec<Module>,
    code: String,
}

/// `a::{b, c::{d}}` gives `a::b` and `a::c::d`.
fn flattened(tree: &str) -> Vec<Module> {
    let (mut paths, mut current, mut prefixes) = (Vec::new(), Module::new(), vec![Module::new()]);
    let mut is_alias = false;
    for token in WORD_OR_SIGN.find_iter(&format!("{tree},")).map(|it| it.as_str()) {
        match token {
            "{" => prefixes.push(current.clone()),
            "," | "}" => {
                if Some(&current) != prefixes.last() {
                    paths.push(current);
                }
                if token == "}" {
                    prefixes.pop();
                }
                current = prefixes.last().unwrap().clone();
                is_alias = false;
            }
            "as" => is_alias = true,
            name if !is_alias => current.push(name.to_owned()),
            _ => {}
        }
    }
    paths
}

fn absolute(from: &Module, path: &[String]) -> Module {
    let mut module = from.clone();
    for part in path {
        match part.as_str() {
            "crate" => module.clear(),
            "super" => drop(module.pop()),
            "self" => {}
            _ => module.push(part.clone()),
        }
    }
    module
}

fn parse(module: &Module, text: &str) -> SourceFile {
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code = COMMENT.replace_all(code, "");
    let mut file = SourceFile { code: code.to_string(), ..SourceFile::default() };
    let uses = &*USE_ITEM;
    for found in uses.captures_iter(&code) {
        for path in flattened(&found[2]) {
            let (name, mut target) = (path.last().unwrap().clone(), absolute(module, &path));
            if found.get(1).is_none() {
                file.imports.push(target);
            } else if name == "*" {
                target.pop();
                file.passed_on_whole.push(target);
            } else {
                file.passed_on.insert(name, target);
            }
        }
    }
    for found in PATH.find_iter(&uses.replace_all(&code, "")) {
        file.imports.push(absolute(module, &flattened(found.as_str())[0]));
    }
    file
}

fn read_files(folder: &Path, module: &Module, files: &mut BTreeMap<Module, SourceFile>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let own = if name == "mod" || name == "lib" {
            module.clone()
        } else {
            [&module[..], std::slice::from_ref(&name)].concat()
        };
        if name.ends_with("tests") || name == "testing" {
            continue;
        } else if path.is_dir() {
            read_files(&path, &own, files);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            files.insert(own.clone(), parse(&own, &std::fs::read_to_string(&path).unwrap()));
        }
    }
}

/// The file that defines what `path` names; `None` for a bare module.
fn defining_file(files: &BTreeMap<Module, SourceFile>, path: &[String]) -> Option<Module> {
    let length = (0..=path.len()).rfind(|&length| files.contains_key(&path[..length]))?;
    let (module, file) = (&path[..length], &files[&path[..length]]);
    let Some(name) = path.get(length) else {
        let has_children =
            files.keys().any(|other| other.len() > length && other.starts_with(module));
        return (!has_children).then(|| module.to_vec());
    };
    if let Some(source) = file.passed_on.get(name) {
        return defining_file(files, &[&source[..], &path[length + 1..]].concat());
    }
    let mut wholes = file.passed_on_whole.iter().map(Vec::as_slice);
    Some(
        wholes
            .find(|whole| files[*whole].code.contains(&format!(" {name} ")))
            .unwrap_or(module)
            .to_vec(),
    )
}

/// Each circle as the names of its files.
fn circles(files: &BTreeMap<Module, SourceFile>) -> BTreeSet<Vec<String>> {
    let imported_by = |module: &Module| -> BTreeSet<Module> {
        let imported = files[module].imports.iter().filter_map(|path| defining_file(files, path));
        imported.filter(|other| other != module).collect()
    };
    let edges: BTreeMap<&Module, _> =
        files.keys().map(|module| (module, imported_by(module))).collect();
    let reached_from = |start: &Module| {
        let (mut reached, mut pending) = (BTreeSet::new(), Vec::from_iter(&edges[start]));
        while let Some(module) = pending.pop() {
            if reached.insert(module.clone()) {
                pending.extend(&edges[module]);
            }
        }
        reached
    };
    let reach: BTreeMap<&Module, _> =
        files.keys().map(|module| (module, reached_from(module))).collect();
    let circle_of = |module: &Module| -> Vec<String> {
        reach[module]
            .iter()
            .filter(|other| reach[other].contains(module))
            .map(|other| other.join("::"))
            .collect()
    };
    files.keys().map(circle_of).filter(|circle| !circle.is_empty()).collect()
}

#[test]
fn no_source_files_import_one_another_in_a_circle() {
    let mut files = BTreeMap::new();
    read_files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &Module::new(), &mut files);
    let found = circles(&files);
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn a_circle_through_a_name_that_is_passed_on_is_found() {
    let texts = [
        ("m", "pub use a::A;"),
        ("m::a", "use super::{b::B};"),
        ("m::b", "fn f() { super::A::new() }"),
    ];
    let file = |(name, text): (&str, &str)| {
        let module = flattened(name).remove(0);
        (module.clone(), parse(&module, text))
    };
    assert_eq!(
        circles(&texts.map(file).into()),
        [vec!["m::a".to_owned(), "m::b".to_owned()]].into()
    );
}

/// The modules of the table in docs/architecture.md, a row at a time.
fn documented_order() -> Vec<Vec<&'static str>> {
    let (_, modules) = include_str!("../docs/architecture.md").split_once("## Modules").unwrap();
    let rows =
        modules.split("\n## ").next().unwrap().lines().filter(|line| line.starts_with("| `"));
    rows.map(|row| row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2).collect()).collect()
}

/// Each file that is in no row of `order`, or that imports from a later row than its own.
fn against_the_order(files: &BTreeMap<Module, SourceFile>, order: &[Vec<&str>]) -> Vec<String> {
    let row_of = |module: &Module| order.iter().position(|row| row.contains(&module[0].as_str()));
    let is_the_librarys =
        |module: &Module| module.first().is_some_and(|it| it != "main" && it != "bin");
    let mut found = Vec::new();
    for (module, file) in files.iter().filter(|(module, _)| is_the_librarys(module)) {
        let Some(own_row) = row_of(module) else {
            found.push(format!("{} is not in the table", module[0]));
            continue;
        };
        for path in file.imports.iter().chain(file.passed_on.values()) {
            if !path.is_empty() && row_of(path) > Some(own_row) {
                found.push(format!("{} uses {}", module.join("::"), path.join("::")));
            }
        }
    }
    found
}

#[test]
fn each_module_uses_only_those_above_it_in_the_architecture() {
    let mut files = BTreeMap::new();
    read_files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &Module::new(), &mut files);
    let mut order = documented_order();
    assert_eq!(against_the_order(&files, &order), [""; 0]);
    order.swap(1, 2);
    assert!(!against_the_order(&files, &order).is_empty(), "a wrong order goes unnoticed");
}

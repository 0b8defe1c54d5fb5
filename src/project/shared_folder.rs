//! Tells from its path and its drive whether a project lies where other computers may change it.

use std::path::{Path, PathBuf};

/// How the folders of services begin, in lower case, with the services' names.
const SYNCED_FOLDERS: [(&str, &str); 15] = [
    ("dropbox", "Dropbox"),
    ("onedrive", "OneDrive"),
    ("icloud drive", "iCloud"),
    ("iclouddrive", "iCloud"),
    ("mobile documents", "iCloud"),
    ("google drive", "Google Drive"),
    ("googledrive", "Google Drive"),
    ("my drive", "Google Drive"),
    ("shared drives", "Google Drive"),
    ("nextcloud", "Nextcloud"),
    ("owncloud", "ownCloud"),
    ("sciebo", "sciebo"),
    ("seafile", "Seafile"),
    ("pclouddrive", "pCloud"),
    ("cloudstorage", "a cloud service"),
];

/// What services put at the top of a synced folder, whatever that is called.
const MARKERS: [(&str, &str); 4] = [
    (".dropbox.cache", "Dropbox"),
    (".nextcloudsync.log", "Nextcloud"),
    (".owncloudsync.log", "ownCloud"),
    (".stfolder", "Syncthing"),
];

const NETWORK_FILE_SYSTEMS: &str = "nfs nfs4 cifs smb3 smbfs afs afpfs webdav davfs ceph lustre \
    fuse.sshfs fuse.rclone fuse.gvfsd-fuse fuse.glusterfs";

#[derive(Debug, Clone, PartialEq)]
pub struct SharedFolder {
    pub top: PathBuf,
    /// `None` for a network drive.
    synced_by: Option<&'static str>,
}

impl SharedFolder {
    /// It may wait for the drive.
    pub fn holding(project: &Path) -> Option<Self> {
        // This follows links, and on Windows gives a network drive's letter as its server.
        let path = std::fs::canonicalize(project).ok()?;
        Self::synced(&path).or_else(|| Self::on_network(&path, &mounted_drives()))
    }

    fn synced(project: &Path) -> Option<Self> {
        project.ancestors().skip(1).find_map(|folder| {
            let name = folder.file_name()?.to_string_lossy().to_lowercase();
            // An account may follow, as in “OneDrive - University” or “Dropbox (Personal)”.
            let is_named = |start| {
                name.strip_prefix(start).is_some_and(|rest| !rest.starts_with(char::is_alphabetic))
            };
            let by_name = SYNCED_FOLDERS.iter().find(|(start, _)| is_named(start));
            let (_, service) =
                by_name.or_else(|| MARKERS.iter().find(|(it, _)| folder.join(it).exists()))?;
            Some(Self { top: folder.to_owned(), synced_by: Some(service) })
        })
    }

    fn on_network(project: &Path, mounted_drives: &str) -> Option<Self> {
        if let Some(rest) = project.to_string_lossy().strip_prefix(r"\\?\UNC\") {
            let share: Vec<&str> = rest.split('\\').take(2).collect();
            return Some(Self { top: format!(r"\\{}", share.join(r"\")).into(), synced_by: None });
        }
        let drives = mounted_drives.lines().filter_map(place_and_file_system);
        let (top, file_system) = drives
            .filter(|(place, _)| project.starts_with(place))
            .max_by_key(|(place, _)| place.components().count())?;
        let is_remote = NETWORK_FILE_SYSTEMS.split(' ').any(|it| it == file_system);
        is_remote.then_some(Self { top, synced_by: None })
    }

    pub fn advice(&self) -> String {
        match self.synced_by {
            Some(service) => format!(
                "This project is in a folder that {service} syncs. That is fine on one computer at a time: close it, and let the sync finish, before you open it on another. Colleagues each work on a copy of their own, and merge."
            ),
            None => "This project is on a network drive. That is fine on one computer at a time, while the connection holds. Colleagues each work on a copy of their own, and merge.".into(),
        }
    }
}

/// A line for each. Where they cannot be listed, there is just no advice.
fn mounted_drives() -> String {
    let bytes = if cfg!(target_os = "macos") {
        std::process::Command::new("/sbin/mount").output().map(|output| output.stdout)
    } else {
        std::fs::read("/proc/self/mounts")
    };
    String::from_utf8_lossy(&bytes.unwrap_or_default()).into_owned()
}

/// macOS writes `DEVICE on PLACE (SYSTEM, …)`, and Linux `DEVICE PLACE SYSTEM …`.
fn place_and_file_system(line: &str) -> Option<(PathBuf, &str)> {
    if let Some((_, rest)) = line.split_once(" on ") {
        let (place, details) = rest.rsplit_once(" (")?;
        return Some((place.into(), details.split([',', ')']).next()?));
    }
    let mut fields = line.split(' ').skip(1);
    Some((fields.next()?.replace(r"\040", " ").into(), fields.next()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_synced_folder_is_told_by_its_name_or_its_marker() {
        let service = |path: &Path| SharedFolder::synced(path).and_then(|it| it.synced_by);
        for (path, expected) in [
            ("/u/Dropbox (Personal)/work/p.adjudica", Some("Dropbox")),
            ("/u/OneDrive - University/p.adjudica", Some("OneDrive")),
            ("/u/Library/CloudStorage/GoogleDrive-ann/p.adjudica", Some("Google Drive")),
            ("/u/Library/Mobile Documents/com~apple~CloudDocs/p.adjudica", Some("iCloud")),
            ("/u/dropboxes/dropbox.adjudica", None),
        ] {
            assert_eq!(service(Path::new(path)), expected, "{path}");
        }
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join(".stfolder")).unwrap();
        assert_eq!(service(&folder.path().join("work/p.adjudica")), Some("Syncthing"));
    }

    #[test]
    fn a_network_drive_is_told_by_the_innermost_mount() {
        let drives = "/dev/a / ext4 rw 0 0\nhost:/x /net/our\\040group nfs4 rw 0 0\n\
            /dev/b /net/our\\040group/local ext4 rw 0 0\n//ann@host/x on /Volumes/Our lab (smbfs, nodev)";
        for (path, top) in [
            ("/net/our group/p.adjudica", Some("/net/our group")),
            ("/net/our group/local/p.adjudica", None),
            ("/Volumes/Our lab/p.adjudica", Some("/Volumes/Our lab")),
            (r"\\?\UNC\host\share\work\p.adjudica", Some(r"\\host\share")),
            ("/home/p.adjudica", None),
        ] {
            let found = SharedFolder::on_network(Path::new(path), drives);
            assert_eq!(found.map(|it| it.top), top.map(PathBuf::from), "{path}");
        }
    }
}

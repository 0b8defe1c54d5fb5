//! Fetches models from the Hugging Face hub, into the folder that its other clients use too.
//!
//! The crate `hf-hub` is not used: it cannot be cancelled without an asynchronous runtime, which
//! would add minutes to the build.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use ureq::Agent;
use ureq::tls::{RootCerts, TlsConfig};

use super::config::Config;
use super::files::{self, ModelFiles};
use crate::control::Control;
use crate::encoder::name::EncoderName;

const PATIENCE: Duration = Duration::from_secs(60);
const MOST_REDIRECTS: usize = 5;

impl EncoderName {
    /// Never uses the network.
    pub fn is_on_this_machine(&self) -> bool {
        Hub::of_user().files(self).is_ok()
    }

    /// The bytes that `download` would fetch. The hub is asked for sizes only.
    pub fn download_size(&self, control: &Control) -> Result<u64> {
        Hub::of_user().download_size(self, control)
    }

    /// Does nothing if the model is on this machine.
    pub fn download(&self, control: &Control) -> Result<()> {
        Hub::of_user().download(self, control)
    }
}

pub struct Hub {
    pub address: String,
    pub folder: PathBuf,
    pub is_offline: bool,
}

/// What is still to be fetched of a model's latest version.
struct Wanted {
    commit: String,
    files: Vec<(&'static str, u64)>,
}

impl Hub {
    pub fn of_user() -> Self {
        let variable = |name| std::env::var(name).ok().filter(|it| !it.is_empty());
        let path = |name| variable(name).map(PathBuf::from);
        let caches = path("XDG_CACHE_HOME")
            .unwrap_or_else(|| dirs::home_dir().unwrap_or_default().join(".cache"));
        let home = path("HF_HOME").unwrap_or_else(|| caches.join("huggingface"));
        let is_yes = |it: String| ["1", "true", "yes", "on"].contains(&it.to_lowercase().as_str());
        Self {
            address: variable("HF_ENDPOINT").unwrap_or_else(|| "https://huggingface.co".into()),
            folder: path("HF_HUB_CACHE").unwrap_or_else(|| home.join("hub")),
            is_offline: variable("HF_HUB_OFFLINE").is_some_and(is_yes),
        }
    }

    fn folder_of(&self, model: &str) -> PathBuf {
        self.folder.join(format!("models--{}", model.replace('/', "--")))
    }

    fn snapshot(&self, model: &str, commit: &str) -> PathBuf {
        self.folder_of(model).join("snapshots").join(commit)
    }

    pub fn files(&self, name: &EncoderName) -> Result<ModelFiles> {
        let Some(model) = name.hub_name() else {
            return ModelFiles::in_folder(Path::new(&name.to_string()));
        };
        let commit = fs::read_to_string(self.folder_of(model).join("refs/main")).ok();
        let files =
            commit.and_then(|it| ModelFiles::in_folder(&self.snapshot(model, it.trim())).ok());
        files.with_context(|| {
            format!(
                "the encoder {} is not on this machine: to download it, choose it in the window \
                 or name it after --encoder",
                name.in_full()
            )
        })
    }

    /// The hub's name for a model that is yet to be fetched.
    fn missing<'a>(&self, name: &'a EncoderName) -> Result<Option<&'a str>> {
        match (self.files(name), name.hub_name()) {
            (Ok(files), _) => files.config().map(|_| None),
            (Err(error), None) => Err(error),
            (Err(_), Some(model)) if self.is_offline => {
                bail!("{model} is not on this machine, and HF_HUB_OFFLINE forbids downloading it")
            }
            (Err(_), model) => Ok(model),
        }
    }

    pub fn download_size(&self, name: &EncoderName, control: &Control) -> Result<u64> {
        let Some(model) = self.missing(name)? else { return Ok(0) };
        Ok(self.wanted(&agent(), model, control)?.size())
    }

    pub fn download(&self, name: &EncoderName, control: &Control) -> Result<()> {
        let Some(model) = self.missing(name)? else { return Ok(()) };
        let agent = agent();
        let wanted = self.wanted(&agent, model, control)?;
        let snapshot = self.snapshot(model, &wanted.commit);
        let references = self.folder_of(model).join("refs");
        for folder in [&snapshot, &references] {
            fs::create_dir_all(folder).with_context(|| {
                format!("cannot make {}; HF_HOME names another folder", folder.display())
            })?;
        }
        control.begin(wanted.size());
        for file in files::ALL {
            if let Some(&(_, size)) = wanted.files.iter().find(|it| it.0 == file) {
                let address =
                    self.address_of(&format!("/{model}/resolve/{}/{file}", wanted.commit));
                fetch(&agent, &address, size, &snapshot.join(file), control)
                    .with_context(|| format!("cannot download {file} of {model}"))?;
            }
            // A model that cannot be run is refused before its weights are fetched.
            if file == files::CONFIG {
                Config::parse(&fs::read(snapshot.join(file))?).context(model.to_owned())?;
            }
        }
        Ok(fs::write(references.join("main"), wanted.commit)?)
    }

    fn address_of(&self, path: &str) -> String {
        format!("{}{path}", self.address.trim_end_matches('/'))
    }

    fn wanted(&self, agent: &Agent, model: &str, control: &Control) -> Result<Wanted> {
        let mut wanted = Wanted { commit: "main".into(), files: Vec::new() };
        for file in files::ALL {
            control.check()?;
            let (commit, size) = self.look_up(agent, model, &wanted.commit, file)?;
            if !self.snapshot(model, &commit).join(file).is_file() {
                wanted.files.push((file, size));
            }
            wanted.commit = commit;
        }
        Ok(wanted)
    }

    /// A file's commit and size.
    fn look_up(
        &self,
        agent: &Agent,
        model: &str,
        version: &str,
        file: &str,
    ) -> Result<(String, u64)> {
        let mut path = format!("/{model}/resolve/{version}/{file}");
        for _ in 0..MOST_REDIRECTS {
            let request = agent.head(self.address_of(&path)).config().max_redirects(0).build();
            let response = match request.call() {
                Err(ureq::Error::StatusCode(401 | 403 | 404)) if file == files::CONFIG => {
                    bail!(
                        "the Hugging Face hub has no public model {model}, and no folder has that name"
                    )
                }
                Err(ureq::Error::StatusCode(404)) => {
                    bail!("{model} has no {file}, which Adjudica needs")
                }
                other => other.with_context(|| format!("cannot reach {}", self.address))?,
            };
            let header = |name| response.headers().get(name)?.to_str().ok();
            // Within the hub, a redirect leads to the answer. One to its storage is the answer.
            if let Some(location) = header("location").filter(|it| it.starts_with('/')) {
                path = location.to_owned();
                continue;
            }
            let is_commit =
                |it: &&str| !it.is_empty() && it.bytes().all(|it| it.is_ascii_hexdigit());
            let commit = header("x-repo-commit").filter(is_commit);
            let size = header("x-linked-size").or(header("content-length"));
            if let (Some(commit), Some(Ok(size))) = (commit, size.map(str::parse)) {
                return Ok((commit.to_owned(), size));
            }
            break;
        }
        bail!("{} does not answer as the Hugging Face hub does", self.address)
    }
}

impl Wanted {
    fn size(&self) -> u64 {
        self.files.iter().fold(0, |sum, &(_, size)| sum.saturating_add(size))
    }
}

fn agent() -> Agent {
    #[allow(deprecated, reason = "only public files are fetched, and AWS-LC is slow to build")]
    let cryptography = Arc::new(rustls::crypto::ring::default_provider());
    let tls = TlsConfig::builder()
        .root_certs(RootCerts::PlatformVerifier)
        .unversioned_rustls_crypto_provider(cryptography);
    let config = Agent::config_builder()
        .tls_config(tls.build())
        .user_agent(concat!("adjudica/", env!("CARGO_PKG_VERSION")))
        .timeout_connect(Some(PATIENCE))
        .timeout_per_read(Some(PATIENCE));
    config.build().new_agent()
}

/// The file gets its name only when it is whole.
fn fetch(agent: &Agent, address: &str, size: u64, path: &Path, control: &Control) -> Result<()> {
    // The name is fixed, so that the next attempt replaces what a killed process has left.
    let partial = path.with_added_extension("incomplete");
    let mut file = File::options().create(true).write(true).truncate(false).open(&partial)?;
    if let Err(fs::TryLockError::WouldBlock) = file.try_lock() {
        return Err(anyhow!("it is already being downloaded"));
    }
    let mut fill = || {
        file.set_len(0)?;
        let mut body = agent.get(address).call()?.into_body().into_reader().take(size);
        let mut buffer = vec![0; 1 << 16];
        while let count @ 1.. = body.read(&mut buffer)? {
            control.check()?;
            file.write_all(&buffer[..count])?;
            control.advance(count as u64);
        }
        ensure!(body.limit() == 0, "the download ended early");
        file.sync_all()?;
        Ok(fs::rename(&partial, path)?)
    };
    fill().inspect_err(|_| drop(fs::remove_file(&partial)))
}

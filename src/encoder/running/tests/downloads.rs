use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::path::Path;
use std::sync::{Arc, Mutex};

use tempfile::TempDir;

use super::tiny_model;
use crate::control::{Control, is_cancelled};
use crate::encoder::name::EncoderName;
use crate::encoder::running::files::{ALL, CONFIG, ModelFiles, TOKENIZER, WEIGHTS};
use crate::encoder::running::hub::Hub;

/// A hub on loopback with the one model `tiny/bert`.
struct MockHub {
    hub: Hub,
    served: TempDir,
    downloads: TempDir,
    requests: Arc<Mutex<Vec<String>>>,
}

impl MockHub {
    /// `before_weights` may change the bytes that are about to be sent.
    fn start(mut before_weights: impl FnMut(&mut Vec<u8>) + Send + 'static) -> Self {
        let (served, downloads) = (TempDir::new().unwrap(), TempDir::new().unwrap());
        tiny_model(served.path(), 1);
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = format!("http://{}", listener.local_addr().unwrap());
        let hub =
            Hub { address: address.clone(), folder: downloads.path().into(), is_offline: false };
        let requests = Arc::<Mutex<Vec<String>>>::default();
        let (log, folder) = (requests.clone(), served.path().to_owned());
        std::thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let lines = BufReader::new(&stream).lines().map_while(Result::ok);
                let request = lines.take_while(|it| !it.is_empty()).collect::<Vec<_>>().remove(0);
                let path = request.split(' ').nth(1).unwrap();
                let (head, mut body) = answer(&address, &folder, path);
                let length = body.len();
                if request.starts_with("HEAD") {
                    body.clear();
                } else if path == format!("/storage/{WEIGHTS}") {
                    before_weights(&mut body);
                }
                log.lock().unwrap().push(request);
                let head = format!(
                    "HTTP/1.1 {head}\r\nconnection: close\r\ncontent-length: {length}\r\n\r\n"
                );
                let _ = stream.write_all(&[head.as_bytes(), &body].concat());
            }
        });
        Self { hub, served, downloads, requests }
    }

    fn was_asked(&self, method: &str, file: &str) -> bool {
        self.requests.lock().unwrap().iter().any(|it| it.starts_with(method) && it.contains(file))
    }

    fn downloaded(&self) -> Vec<String> {
        let snapshot = self.downloads.path().join("models--tiny--bert/snapshots/c0ffee");
        let names = snapshot.read_dir().unwrap().map(|it| it.unwrap().file_name());
        itertools::sorted(names.map(|it| it.into_string().unwrap())).collect()
    }

    fn size(&self, file: &str) -> u64 {
        self.served.path().join(file).metadata().unwrap().len()
    }
}

/// As on the real hub, weights are redirected to another address, and small files within it.
fn answer(address: &str, folder: &Path, path: &str) -> (String, Vec<u8>) {
    let file = path.rsplit('/').next().unwrap();
    let (commit, is_ours) = ("x-repo-commit: c0ffee", path.starts_with("/tiny/bert/resolve/"));
    match std::fs::read(folder.join(file)) {
        Ok(bytes) if path.starts_with("/storage/") => (format!("200 OK\r\n{commit}"), bytes),
        Ok(bytes) if is_ours && file == WEIGHTS => {
            let link =
                format!("x-linked-size: {}\r\nlocation: {address}/storage/{file}", bytes.len());
            (format!("302 Found\r\n{commit}\r\n{link}"), Vec::new())
        }
        Ok(_) if is_ours => (format!("307 Moved\r\nlocation: /storage/{file}"), Vec::new()),
        _ => ("404 Not Found".into(), Vec::new()),
    }
}

fn name() -> EncoderName {
    "tiny/bert".parse().unwrap()
}

#[test]
fn nothing_is_fetched_before_the_download_and_nothing_after_it() {
    let (mock, control) = (MockHub::start(|_| {}), Control::default());
    let error = mock.hub.files(&name()).err().unwrap().to_string();
    assert!(error.contains("tiny/bert is not on this machine") && !mock.was_asked("", ""));
    let size = mock.hub.download_size(&name(), &control).unwrap();
    assert_eq!(size, ALL.map(|it| mock.size(it)).iter().sum::<u64>());
    assert!(!mock.was_asked("GET", ""));

    mock.hub.download(&name(), &control).unwrap();
    assert_eq!(control.fraction(), Some(1.0));
    let served = ModelFiles::in_folder(mock.served.path()).unwrap();
    assert_eq!(
        mock.hub.files(&name()).unwrap().fingerprint().unwrap(),
        served.fingerprint().unwrap()
    );
    mock.requests.lock().unwrap().clear();
    mock.hub.download(&name(), &control).unwrap();
    assert!(!mock.was_asked("", ""));
}

#[test]
fn a_broken_download_leaves_no_half_file_and_is_taken_up_again() {
    let mut lengths = [1000, usize::MAX].into_iter();
    let mock = MockHub::start(move |bytes| bytes.truncate(lengths.next().unwrap()));
    let control = Control::default();
    let error = mock.hub.download(&name(), &control).unwrap_err();
    assert_eq!(error.to_string(), "cannot download model.safetensors of tiny/bert");
    assert_eq!(mock.downloaded(), [CONFIG, TOKENIZER]);
    assert!(mock.hub.files(&name()).is_err());
    assert_eq!(mock.hub.download_size(&name(), &control).unwrap(), mock.size(WEIGHTS));
    mock.hub.download(&name(), &control).unwrap();
    assert!(mock.hub.files(&name()).is_ok());
}

#[test]
fn a_cancelled_download_leaves_no_half_file() {
    let control = Control::default();
    let cancelled = control.clone();
    let mock = MockHub::start(move |_| cancelled.cancel());
    assert!(is_cancelled(&mock.hub.download(&name(), &control).unwrap_err()));
    assert_eq!(mock.downloaded(), [CONFIG, TOKENIZER]);
}

#[test]
fn what_cannot_be_run_is_refused_before_its_weights_are_fetched() {
    let mut mock = MockHub::start(|_| {});
    let error_of = |hub: &Hub, name: &str| {
        format!("{:#}", hub.download(&name.parse().unwrap(), &Control::default()).unwrap_err())
    };
    assert!(error_of(&mock.hub, "tiny/other").contains("no public model tiny/other"));
    std::fs::write(mock.served.path().join(CONFIG), r#"{"model_type": "t5"}"#).unwrap();
    assert!(error_of(&mock.hub, "tiny/bert").contains("of the type “t5”"));
    std::fs::remove_file(mock.served.path().join(WEIGHTS)).unwrap();
    assert!(error_of(&mock.hub, "tiny/bert").contains("has no model.safetensors"));
    assert!(!mock.was_asked("GET", WEIGHTS));
    mock.hub.is_offline = true;
    assert!(error_of(&mock.hub, "tiny/bert").contains("HF_HUB_OFFLINE"));
}

//! The window on large corpora, without a display: time to first view, memory, frames, decisions.
//!
//! `cargo bench --features bench --bench window`. Each size runs in a process of its own, so that
//! its peak memory (read on Linux only) is its own.

mod corpora;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use adjudica::bench::Window;
use cpu_time::ThreadTime;
use egui::{Event, Key, Modifiers, RawInput};

use corpora::{ANNOTATORS, Layers};

// As in the program.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const FRAMES: usize = 300;

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    if let Some(at) = arguments.iter().position(|argument| argument == "--measure") {
        return measure(Path::new(&arguments[at + 1]));
    }
    for (layers, tokens) in Layers::ALL.into_iter().flat_map(|it| [(it, 100_000), (it, 1_000_000)])
    {
        let kind = layers.name();
        // An argument picks the corpora whose names hold it.
        if arguments[1..].iter().any(|wanted| !wanted.starts_with('-') && !kind.contains(wanted)) {
            continue;
        }
        let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).expect("a scratch folder");
        let megabytes = layers.write_corpus(folder.path(), tokens) as f64 / 1e6;
        println!("\n{kind}, {tokens} tokens × {ANNOTATORS} annotators, {megabytes:.1} MB a file");
        let own = std::env::current_exe().expect("the benchmark's own path");
        assert!(
            Command::new(own)
                .arg("--measure")
                .arg(folder.path())
                .status()
                .is_ok_and(|s| s.success())
        );
    }
}

struct Driver {
    context: egui::Context,
    window: Window,
    started: Instant,
}

impl Driver {
    /// Lays out and tessellates one frame at 1920×1080; returns this thread's CPU time for it.
    fn frame(&mut self, key: Option<(Modifiers, Key)>) -> Duration {
        let press = |(modifiers, key)| {
            [true, false].map(|pressed| Event::Key {
                key,
                physical_key: None,
                pressed,
                repeat: false,
                modifiers,
            })
        };
        let input = RawInput {
            screen_rect: Some(egui::Rect::from_min_size(
                egui::Pos2::ZERO,
                egui::vec2(1920.0, 1080.0),
            )),
            time: Some(self.started.elapsed().as_secs_f64()),
            events: key.into_iter().flat_map(press).collect(),
            ..RawInput::default()
        };
        let before = ThreadTime::now();
        let mut output = self.context.run_ui(input, |ui| self.window.ui(ui));
        output.textures_delta.clear();
        std::hint::black_box(self.context.tessellate(output.shapes, output.pixels_per_point));
        before.elapsed()
    }

    fn settle(&mut self) {
        let mut idle_frames = 0;
        while idle_frames < 3 {
            idle_frames = if self.window.is_idle() { idle_frames + 1 } else { 0 };
            self.frame(None);
            std::thread::sleep(Duration::from_millis(if idle_frames == 0 { 16 } else { 0 }));
        }
    }

    /// From the frame that switches to the view, moving down its list where it has one.
    fn frames_of(&mut self, view: Key) -> Duration {
        let keys = std::iter::once(view).chain(std::iter::repeat(Key::ArrowDown)).take(FRAMES);
        let frames = keys.map(|key| {
            std::thread::sleep(Duration::from_millis(4));
            self.frame(Some((Modifiers::NONE, key)))
        });
        percentile_99(frames.collect())
    }
}

fn percentile_99(mut times: Vec<Duration>) -> Duration {
    times.sort();
    times[(times.len() * 99).div_ceil(100) - 1]
}

fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<u64>().ok()
    });
    kilobytes.map_or("unknown".into(), |kilobytes| format!("{} MB", kilobytes * 1024 / 1_000_000))
}

fn measure(folder: &Path) {
    let entries = std::fs::read_dir(folder).expect("the corpus").flatten();
    let mut files: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
    files.sort();
    let context = egui::Context::default();
    let window = Window::open(&context, &folder.join("data"), files);
    let mut driver = Driver { context, window, started: Instant::now() };
    while !driver.window.shows_figures() {
        driver.frame(None);
        std::thread::sleep(Duration::from_millis(16));
    }
    println!(
        "  open to first view, with its figures: {:.2?}, {}",
        driver.started.elapsed(),
        peak_memory()
    );
    driver.settle();
    println!("  all background work done: {:.2?}, {}", driver.started.elapsed(), peak_memory());

    let views = [
        ("Agreement", Key::F2),
        ("Adjudicate", Key::F3),
        ("Groups", Key::F4),
        ("Check", Key::F5),
        ("Train", Key::F6),
        ("Teach", Key::F7),
    ];
    for training in [false, true] {
        if training {
            driver.window.train_at_length();
        }
        let times = views.map(|(name, key)| {
            let time = driver.frames_of(key);
            if !training {
                driver.settle();
            }
            format!("{name} {time:.1?}")
        });
        driver.frame(Some((Modifiers::NONE, Key::F3)));
        let open = driver.window.open_cases();
        let decisions = (0..FRAMES).map(|_| {
            std::thread::sleep(Duration::from_millis(16));
            let pressed = Instant::now();
            driver.frame(Some((Modifiers::NONE, Key::Num1)));
            let drawn = pressed.elapsed();
            while !driver.window.is_saved() {
                std::thread::sleep(Duration::from_micros(200));
                driver.frame(None);
            }
            (drawn, pressed.elapsed())
        });
        let (drawn, saved): (Vec<_>, Vec<_>) = decisions.unzip();
        let (drawn, saved) = (percentile_99(drawn), percentile_99(saved));
        assert!(driver.window.open_cases() < open, "the keys must have decided something");
        let state = if training { "while training" } else { "otherwise idle" };
        println!("  frame CPU, 99th percentile, {state}: {}", times.join(", "));
        println!(
            "  decision, 99th percentile of wall time, {state}: drawn {drawn:.1?}, shown as saved {saved:.1?}"
        );
    }
}

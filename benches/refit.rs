//! How long the adviser takes to learn from one more decision, as the window has it do.
//!
//!     cargo bench --features bench --bench refit -- PROJECT...

use std::path::Path;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> anyhow::Result<()> {
    // Cargo adds the flag --bench.
    for project in std::env::args().skip(1).filter(|argument| !argument.starts_with("--")) {
        let (first_fit, mut refits) = adjudica::bench::times_of_the_adviser(Path::new(&project))?;
        refits.sort();
        let [median, slowest] =
            [refits.get(refits.len() / 2), refits.last()].map(|it| it.copied().unwrap_or_default());
        println!("{project}: first fit {first_fit:.2?}; refit {median:.2?}, at most {slowest:.2?}");
    }
    Ok(())
}

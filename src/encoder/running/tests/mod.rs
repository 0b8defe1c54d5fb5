mod downloads;
mod tiny;
mod vectors;

use crate::encoder::name::EncoderName;

pub fn tiny_model(folder: &std::path::Path, seed: u64) -> EncoderName {
    tiny::write(folder, seed);
    EncoderName::of_folder(folder).unwrap()
}

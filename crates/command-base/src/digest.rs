//! SHA-256 digests, in hexadecimal.

use std::io::{self, BufRead};

use sha2::{Digest, Sha256};

/// Of the text's bytes.
pub fn of_text(text: &str) -> String {
    hex(Sha256::new_with_prefix(text))
}

/// Of all that `input` gives.
pub fn of_stream(mut input: impl BufRead) -> io::Result<String> {
    let mut hash = Sha256::new();
    while let chunk @ [_, ..] = input.fill_buf()? {
        hash.update(chunk);
        let length = chunk.len();
        input.consume(length);
    }
    Ok(hex(hash))
}

fn hex(hash: Sha256) -> String {
    hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

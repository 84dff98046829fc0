//! Reading a file, whatever its compression, encoding and line ends.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::GzDecoder;

use super::{FileError, ParseError};

/// The largest file that we read, before and after decompression.
const MAX_BYTES: u64 = 256 << 20;

const GZIP_SIGNATURE: &[u8] = b"\x1f\x8b";

/// We recognise these containers only in order to name them in a refusal.
const FOREIGN_SIGNATURES: [(&[u8], &str); 7] = [
    (b"PK\x03\x04", "a zip archive (or an .xlsx, .ods or .npz file); unpack it or save it as text"),
    (b"\xd0\xcf\x11\xe0", "an Office document; save it as text"),
    (b"BZh91AY", "compressed with bzip2; unpack it or use gzip"),
    (b"\xfd7zXZ\0", "compressed with xz; unpack it or use gzip"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it or use gzip"),
    (b"MATLAB 5.0", "a MATLAB file; save it as text"),
    (b"%PDF-", "a PDF document"),
];

/// The file's bytes, decompressed if they are gzipped.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, FileError> {
    let too_large = |what| FileError::new(path, format!("{what} {} MiB limit", MAX_BYTES >> 20));
    let unreadable = |error| FileError::io(path, "read", &error);
    let file = File::open(path).map_err(unreadable)?;
    let fits = file.metadata().map_err(unreadable)?.len() <= MAX_BYTES;
    let bytes = if fits { read_capped(file, MAX_BYTES).map_err(unreadable)? } else { None };
    let bytes = bytes.ok_or_else(|| too_large("the file is larger than the"))?;
    if !bytes.starts_with(GZIP_SIGNATURE) {
        return Ok(bytes);
    }
    decompress(&bytes, MAX_BYTES)
        .map_err(|error| FileError::io(path, "decompress this gzip file", &error))?
        .ok_or_else(|| too_large("the file decompresses to more than the"))
}

/// The file's text, with `\n` for every line end and no byte-order mark.
pub(crate) fn read_text(path: &Path) -> Result<String, FileError> {
    decode(&read_bytes(path)?).map_err(|error| error.in_file(path))
}

/// What `parse` makes of the file's text.
pub(crate) fn read_with<T>(
    path: &Path,
    parse: impl FnOnce(&str) -> Result<T, ParseError>,
) -> Result<T, FileError> {
    parse(&read_text(path)?).map_err(|error| error.in_file(path))
}

fn read_capped(source: impl Read, cap: u64) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    source.take(cap + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() as u64 <= cap).then_some(bytes))
}

/// Joins the members of a gzip file, and skips the zeros that pad it to whole blocks, as gzip does.
fn decompress(mut packed: &[u8], cap: u64) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    while packed.iter().any(|&byte| byte != 0) {
        match read_capped(GzDecoder::new(&mut packed), cap - bytes.len() as u64)? {
            Some(member) => bytes.extend(member),
            None => return Ok(None),
        }
    }
    Ok(Some(bytes))
}

/// The text that these bytes encode, with `\n` for every line end and no byte-order mark.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, ParseError> {
    if let Some((_, kind)) = FOREIGN_SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(ParseError::new(format!("the file is {kind}")));
    }
    let (text, _, _) = guess_encoding(bytes).decode(bytes);
    if text.contains('\0') {
        return Err(ParseError::new("the file is not text in UTF-8, UTF-16 or Latin-1"));
    }
    // DOS ends a file with Ctrl-Z, and editors that do not know the mark add a second one.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok(if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.into()
    })
}

/// The encoding to assume if there is no byte-order mark.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=127, 0, 1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, 0, 1..=127, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn every_common_encoding_gives_the_same_text() {
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
            text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
        };
        let forms = [
            "\u{feff}café\r\n2\r\n".as_bytes().to_vec(),
            b"caf\xe9\r2\r\x1a".to_vec(),
            utf16("\u{feff}café\n2\n", u16::to_le_bytes),
            utf16("café\n2\n", u16::to_le_bytes),
            utf16("café\n2\n", u16::to_be_bytes),
        ];
        for bytes in forms {
            assert_eq!(decode(&bytes).unwrap(), "café\n2\n");
        }
    }

    #[test]
    fn binary_files_are_refused_by_kind() {
        assert!(decode(b"PK\x03\x04..").unwrap_err().cause.contains("zip"));
        assert!(decode(b"\x7fELF\0\0").unwrap_err().cause.contains("not text"));
    }

    fn gzip(bytes: &[u8]) -> Vec<u8> {
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        packer.write_all(bytes).unwrap();
        packer.finish().unwrap()
    }

    #[test]
    fn decompression_stops_at_the_cap() {
        let packed = [gzip(&[b' '; 600]), gzip(&[b' '; 401])].concat();
        assert_eq!(decompress(&packed, 1000).unwrap(), None);
        assert_eq!(decompress(&packed, 1001).unwrap().unwrap().len(), 1001);
    }

    #[test]
    fn only_zeros_may_follow_the_last_gzip_member() {
        let padded = [gzip(b"1,"), gzip(b"2"), vec![0; 512]].concat();
        assert_eq!(decompress(&padded, 10).unwrap().unwrap(), b"1,2");
        assert!(decompress(&[&padded[..], b"3"].concat(), 10).is_err());
    }
}

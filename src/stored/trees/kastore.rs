//! The container of tskit's files: arrays of numbers under names, all little-endian.

use std::collections::BTreeMap;
use std::io::{self, Write};

use crate::base::cast;

const MAGIC: &[u8; 8] = b"\x89KAS\r\n\x1a\n";
const VERSION: [u16; 2] = [1, 0];
/// The size of the header, and of the descriptor of each array.
const RECORD: usize = 64;
const ALIGNMENT: usize = 8;

pub trait Element: Copy {
    /// The format's number for this type.
    const CODE: u8;
    fn append_to(self, bytes: &mut Vec<u8>);
}

macro_rules! elements {
    ($($type:ty = $code:literal),*) => {$(
        impl Element for $type {
            const CODE: u8 = $code;
            fn append_to(self, bytes: &mut Vec<u8>) {
                bytes.extend(self.to_le_bytes());
            }
        }
    )*};
}
elements!(i8 = 0, u8 = 1, i32 = 4, u32 = 5, u64 = 7, f64 = 9);

struct Array {
    code: u8,
    len: usize,
    bytes: Vec<u8>,
}

/// Readers search the names by halving, so they are kept sorted.
#[derive(Default)]
pub struct Store(BTreeMap<String, Array>);

fn record(mut bytes: Vec<u8>, numbers: &[usize]) -> Vec<u8> {
    bytes.extend(numbers.iter().flat_map(|&number| (number as u64).to_le_bytes()));
    bytes.resize(RECORD, 0);
    bytes
}

impl Store {
    pub fn put<T: Element>(&mut self, name: &str, elements: impl IntoIterator<Item = T>) {
        let mut bytes = Vec::new();
        for element in elements {
            element.append_to(&mut bytes);
        }
        let array = Array { code: T::CODE, len: bytes.len() / size_of::<T>(), bytes };
        self.0.insert(name.to_owned(), array);
    }

    pub fn write(&self, file: &mut dyn Write) -> io::Result<()> {
        let mut name_start = RECORD * (1 + self.0.len());
        let names_end = name_start + self.0.keys().map(String::len).sum::<usize>();
        let (mut descriptors, mut end) = (Vec::new(), names_end);
        for (name, array) in &self.0 {
            let start = end.next_multiple_of(ALIGNMENT);
            let code = u64::from(array.code).to_le_bytes().into();
            descriptors.extend(record(code, &[name_start, name.len(), start, array.len]));
            (name_start, end) = (name_start + name.len(), start + array.bytes.len());
        }
        let mut header = MAGIC.to_vec();
        header.extend(VERSION.iter().flat_map(|part| part.to_le_bytes()));
        header.extend(cast::to_u32(self.0.len()).to_le_bytes());
        file.write_all(&record(header, &[end]))?;
        file.write_all(&descriptors)?;
        self.0.keys().try_for_each(|name| file.write_all(name.as_bytes()))?;
        let mut written = names_end;
        for array in self.0.values() {
            let start = written.next_multiple_of(ALIGNMENT);
            file.write_all(&[0; ALIGNMENT][..start - written])?;
            file.write_all(&array.bytes)?;
            written = start + array.bytes.len();
        }
        Ok(())
    }
}

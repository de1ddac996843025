//! The finished runs of a sweep. Each process appends to a file of its own, so none needs a lock,
//! and each line ends in a checksum, so one that a kill has torn is just a run to do again.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crate::base::cast;
use crate::base::error::{Error, Result};
use crate::base::{files, table};

const MAX_LINE_LENGTH: u64 = 4096;
const MAX_OPEN_FILES: usize = 100;
/// An entry of the index holds a file's number above this many bits of offset.
const OFFSET_BITS: u32 = 40;

pub struct Journal {
    path: PathBuf,
    file: File,
}

impl Journal {
    pub fn begin(folder: &Path) -> Result<Self> {
        files::create_folder(folder)?;
        let path = folder.join(format!("{:016x}.log", rand::random::<u64>()));
        let file = File::create_new(&path).map_err(|reason| Error::writing(&path, reason))?;
        Ok(Self { path, file })
    }

    pub fn record(&mut self, run: usize, row: &[String]) -> Result<()> {
        let entry = format!("{run} {}", table::row(row).trim_end());
        let line = format!("{entry} {:08x}\n", crc32fast::hash(entry.as_bytes()));
        self.file.write_all(line.as_bytes()).map_err(|reason| Error::writing(&self.path, reason))
    }
}

fn parse(line: &[u8]) -> Option<(usize, &str)> {
    let (entry, checksum) = str::from_utf8(line).ok()?.trim_end().rsplit_once(' ')?;
    let (run, row) = entry.split_once(' ')?;
    (u32::from_str_radix(checksum, 16).ok()? == crc32fast::hash(entry.as_bytes()))
        .then_some((run.parse().ok()?, row))
}

fn read_line(reader: &mut BufReader<File>, line: &mut Vec<u8>) -> io::Result<u64> {
    line.clear();
    reader.take(MAX_LINE_LENGTH).read_until(b'\n', line).map(|length| length as u64)
}

/// Where each finished run stands. The rows themselves stay on disk.
pub struct Finished {
    paths: Vec<PathBuf>,
    /// By run; 0 where it is missing.
    index: Vec<u64>,
}

impl Finished {
    pub fn scan(folder: &Path, runs: usize) -> Result<Self> {
        let entries =
            fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let paths: Vec<PathBuf> = entries
            .filter(|path| path.extension().is_some_and(|e| e == "log") && path.is_file())
            .collect();
        let (mut index, mut line) = (vec![0; runs], Vec::new());
        for (file, path) in (1_u64..).zip(&paths) {
            let unreadable = |reason| files::unreadable(path, &reason);
            let (mut reader, mut offset) =
                (BufReader::new(File::open(path).map_err(unreadable)?), 0);
            while let length @ 1.. = read_line(&mut reader, &mut line).map_err(unreadable)? {
                if let Some(entry) = parse(&line).and_then(|(run, _)| index.get_mut(run)) {
                    *entry = file << OFFSET_BITS | offset;
                }
                offset += length;
            }
        }
        Ok(Self { paths, index })
    }

    pub fn missing(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.index.len()).filter(|&run| self.index[run] == 0)
    }

    /// Visits the rows in order of run.
    pub fn each(&self, mut visit: impl FnMut(usize, &str) -> io::Result<()>) -> io::Result<()> {
        let (mut open, mut line) = (HashMap::new(), Vec::new());
        for &entry in self.index.iter().filter(|&&entry| entry != 0) {
            let (file, offset) =
                (cast::to_usize(entry >> OFFSET_BITS) - 1, entry % (1 << OFFSET_BITS));
            if open.len() > MAX_OPEN_FILES {
                open.clear();
            }
            let (reader, position) = match open.entry(file) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    new.insert((BufReader::new(File::open(&self.paths[file])?), 0))
                }
            };
            if *position != offset {
                reader.seek(SeekFrom::Start(offset))?;
            }
            *position = offset + read_line(reader, &mut line)?;
            let (run, row) = parse(&line)
                .ok_or_else(|| io::Error::other("a journal changed while it was read"))?;
            visit(run, row)?;
        }
        Ok(())
    }
}

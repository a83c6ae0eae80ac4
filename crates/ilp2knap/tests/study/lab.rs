//! A temporary folder in which to run the binary.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// The best value is 17, at x = 4 and y = 2.
pub(crate) const PLAN: &str =
    "Maximize\n 3 x + 2 y + 1\nSubject To\n a: x + y <= 6\n b: 150 x + 70 y <= 777\nGeneral\n x y\nEnd\n";
/// The best value is 3.
pub(crate) const COINS: &str = "Minimize\n x + y\nSubject To\n 2 x + 5 y = 12\nGeneral\n x y\nEnd\n";

/// The continuous t is 5/3 at the optimum, where a = 2.
pub(crate) const THIRDS: &str = "Minimize\n t\nSubject To\n 3 t - 2 a >= 0\n 3 t + a >= 7\nGeneral\n a\nEnd\n";
/// Their optima, 33333333 and 6666666667, lie beyond CP-SAT's default clip, and the second beyond microlp's.
pub(crate) const WIDE: [&str; 2] = [
    "Maximize\n x + y\nSubject To\n 3 x + 5 y <= 100000001\nBounds\n x <= 5e7\n y <= 5e7\nGeneral\n x y\nEnd\n",
    "Minimize\n x + y\nSubject To\n 2 x + 3 y = 20000000001\nGeneral\n x y\nEnd\n",
];

pub(crate) fn in_crate(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub(crate) struct Lab(TempDir);

pub(crate) struct Said {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Said {
    pub(crate) fn by(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { code: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }

    #[track_caller]
    pub(crate) fn ends(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}\n{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub(crate) fn json(self) -> Value {
        serde_json::from_str(&self.ends(0).out).unwrap()
    }
}

impl Lab {
    /// Holds `plan.lp` and `coins.lp`, in a folder whose name would trip a shell.
    pub(crate) fn new() -> Self {
        let lab = Self(TempDir::with_prefix("a b; $(c) ").unwrap());
        lab.write("plan.lp", PLAN);
        lab.write("coins.lp", COINS);
        std::fs::create_dir(lab.path(".tmp")).unwrap();
        lab
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn entries(&self, name: &str) -> Vec<Value> {
        self.read(name).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    pub(crate) fn names(&self, results: &str) -> Vec<String> {
        self.entries(results).iter().map(|entry| entry["name"].as_str().unwrap().into()).collect()
    }

    /// Each line of a CSV file, as its cells under `headings` with `|` between them.
    pub(crate) fn sheet(&self, name: &str, headings: &[&str]) -> Vec<String> {
        let lines = csv::Reader::from_path(self.path(name)).unwrap().into_deserialize::<HashMap<String, String>>();
        let cells = |line: HashMap<_, String>| headings.iter().map(|&key| &line[key][..]).collect::<Vec<_>>().join("|");
        lines.map(Result::unwrap).map(cells).collect()
    }

    /// Each row of a page's table of models, with `|` between its cells.
    pub(crate) fn page_rows(&self, name: &str) -> Vec<String> {
        let row = |row: &str| {
            let cells = row.split("</td>").map(|cell| cell.rsplit('>').next().unwrap()).collect::<Vec<_>>();
            cells[..cells.len() - 1].join("|")
        };
        let page = self.read(name);
        page.split_once("id=\"models\"").unwrap().1.split("<tr").skip(2).map(row).collect()
    }

    /// The binary, with the words of `line` as its arguments.
    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ilp2knap"));
        command.args(line.split(' ')).current_dir(self.0.path()).env("TMPDIR", self.path(".tmp"));
        command
    }

    /// Without pip packages, and with a folder of these tests first on PATH.
    #[cfg(unix)]
    pub(crate) fn command_with_programs(&self, line: &str, folder: &str) -> Command {
        let mut command = self.command(&format!("{line} --python no-such-python"));
        let path = format!("{}/{folder}:{}", in_crate("tests/study").display(), std::env::var("PATH").unwrap());
        command.env("PATH", path);
        command
    }

    pub(crate) fn run(&self, line: &str) -> Said {
        Said::by(&mut self.command(line))
    }
}

/// Each run as `solver status objective`.
pub(crate) fn outcomes(entry: &Value) -> Vec<String> {
    let words = |run: &Value| {
        ["solver", "status", "objective"].iter().filter_map(|key| run[key].as_str()).collect::<Vec<_>>().join(" ")
    };
    entry["runs"].as_array().unwrap().iter().map(words).collect()
}

//! The fixture format, which `tests/fixtures/README.md` describes.

use crate::sandbox::{Files, GO_MOD, Sandbox, read_folder, repository_path};

pub struct Fixture {
    pub name: String,
    head: String,
    sections: Files,
}

impl Fixture {
    /// Those whose folder's name passes `is_wanted`.
    pub fn all(is_wanted: impl Fn(&str) -> bool) -> Vec<Fixture> {
        let parse = |(path, bytes): (String, Vec<u8>)| {
            let name = path.strip_suffix(".txtar").filter(|name| name.split('/').next().is_some_and(&is_wanted))?;
            Some(Fixture::parse(name, &String::from_utf8(bytes).unwrap()))
        };
        let fixtures: Vec<Fixture> =
            read_folder(&repository_path("tests/fixtures")).into_iter().filter_map(parse).collect();
        assert!(!fixtures.is_empty());
        fixtures
    }

    fn parse(name: &str, text: &str) -> Fixture {
        let mut parts = vec![("", String::new())];
        for line in text.split_inclusive('\n') {
            match line.strip_prefix("-- ").and_then(|rest| rest.strip_suffix(" --\n")) {
                Some(path) => parts.push((path, String::new())),
                None => parts.last_mut().unwrap().1 += line,
            }
        }
        let head = parts.remove(0).1;
        Fixture {
            name: name.to_owned(),
            head,
            sections: parts.into_iter().map(|(path, text)| (path.to_owned(), text.into())).collect(),
        }
    }

    pub fn headers(&self, key: &str) -> impl Iterator<Item = &str> {
        self.head.lines().filter_map(move |line| Some(line.strip_prefix(key)?.strip_prefix(": ")?.trim()))
    }

    pub fn header(&self, key: &str) -> &str {
        self.headers(key).next().unwrap_or_default()
    }

    pub fn is_go(&self) -> bool {
        self.sections.keys().any(|path| path.ends_with(".go"))
    }

    pub fn java_release(&self) -> &str {
        self.headers("java").next().unwrap_or("17")
    }

    pub fn arguments(&self) -> String {
        let chosen = match self.header("transform") {
            "all" => String::new(),
            names => format!("-t '{names}'"),
        };
        format!("--root . {chosen} {}", self.header("args"))
    }

    /// The project as the tool gets it.
    pub fn files(&self) -> Files {
        let hidden = self.hidden_files();
        let mut files = self.sections.clone();
        files.retain(|path, _| !path.starts_with('@') && !hidden.contains_key(path));
        if !files.keys().any(|path| {
            ["go.mod", "pom.xml", "build.gradle", "build.gradle.kts"].iter().any(|name| path.ends_with(name))
        }) {
            let pom = format!(
                "<project><properties><maven.compiler.release>{}</maven.compiler.release></properties></project>\n",
                self.java_release()
            );
            files.extend([if self.is_go() {
                ("go.mod".into(), GO_MOD.into())
            } else {
                ("pom.xml".into(), pom.into())
            }]);
        }
        files
    }

    pub fn hidden_files(&self) -> Files {
        self.header("hidden").split_whitespace().map(|path| (path.to_owned(), self.sections[path].clone())).collect()
    }

    /// What the program prints once it is changed.
    pub fn expected_output(&self) -> String {
        String::from_utf8(self.sections.get("@stdout-after").unwrap_or(&self.sections["@stdout"]).clone()).unwrap()
    }

    pub fn applied_to(&self, files: &Files) -> Sandbox {
        let sandbox = Sandbox::new(files);
        sandbox.succeed(&format!("--apply {}", self.arguments()));
        sandbox
    }
}

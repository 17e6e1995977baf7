//! However a file was saved, it gets the same edits and keeps its bytes.

use rayon::prelude::*;

use crate::fixture::Fixture;
use crate::sandbox::{Files, Sandbox, go_file};

const CHAIN: &str = "class A {\n    String name(int n) {\n        if (n == 1) {\n            return \"TEXT\";\n        } else if (n == 2) {\n            return \"two\"; // TEXT\n        } else {\n            return \"many\";\n        }\n    }\n}\n";

fn replaced(bytes: &[u8], old: &str, new: &[u8]) -> Vec<u8> {
    regex::bytes::Regex::new(old).unwrap().replace_all(bytes, regex::bytes::NoExpand(new)).into_owned()
}

fn applied(name: &str, bytes: &[u8]) -> Vec<u8> {
    let sandbox = Sandbox::new([(name, bytes)]);
    sandbox.succeed("--apply --java-version 25").says("1 change written");
    sandbox.files().remove(name).unwrap()
}

#[test]
fn line_ends_and_marks_make_no_difference() {
    type Save = fn(&[u8]) -> Vec<u8>;
    let forms: [Save; 3] = [
        |bytes| replaced(bytes, "\n", b"\r\n"),
        |bytes| [b"\xef\xbb\xbf", bytes].concat(),
        |bytes| bytes.trim_ascii_end().to_vec(),
    ];
    Fixture::all(|folder| folder == "together").par_iter().for_each(|fixture| {
        let plain = fixture.applied_to(&fixture.files()).files();
        for save in forms {
            let saved =
                |files: &Files| files.iter().map(|(path, bytes)| (path.clone(), save(bytes))).collect::<Files>();
            assert!(fixture.applied_to(&saved(&fixture.files())).files() == saved(&plain), "{}", fixture.name);
        }
    });
}

#[test]
fn legacy_encodings_keep_their_bytes() {
    let plain = applied("A.java", CHAIN.as_bytes());
    // Latin-1, then GBK and Shift-JIS whose last byte is that of a backslash.
    for text in [&b"Gr\xf6\xdfe\\\" caf\xe9"[..], b"\xb6\xa9\xb5\xa5\xd5\\", b"\x88\xea\x97\x97\x95\\"] {
        assert_eq!(applied("A.java", &replaced(CHAIN.as_bytes(), "TEXT", text)), replaced(&plain, "TEXT", text));
    }
}

#[test]
fn with_mixed_line_ends_each_line_keeps_its_own() {
    let mixed = |bytes: &[u8]| replaced(bytes, "\"two\"\n", b"\"two\"\r\n");
    let plain = go_file("count");
    assert_eq!(applied("a.go", &mixed(plain.as_bytes())), mixed(&applied("a.go", plain.as_bytes())));
}

#[test]
fn utf16_is_named_in_a_warning() {
    let bytes: Vec<u8> = format!("\u{feff}{CHAIN}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(Sandbox::new([("A.java", bytes)]).succeed("-n").says("A.java:1: is UTF-16").stdout, "");
}

#[test]
fn syntax_that_the_grammars_refuse_is_not_lost() {
    for member in [
        "int f(Object o) { return switch (o) { case B.P(B.Q(int x), int y) -> x; default -> 0; }; }",
        "int f(Object o) { return switch (o) { case Integer _, Long _ -> 1; default -> 0; }; }",
        "int f(Object o) { return switch (o) { case final Integer i -> i; default -> 0; }; }",
        "boolean f(Object o) { return o instanceof B.P(int x); }",
        "A(int n) { if (n < 0) throw new Error(); super(); }",
        "void f(String @Nullable ... names) {}",
    ] {
        let source =
            format!("import module java.base;\n\n{}", CHAIN.replace("class A {", &format!("class A {{\n    {member}")));
        assert!(String::from_utf8(applied("A.java", source.as_bytes())).unwrap().contains(member));
    }
    for rest in [
        "var p, s = new(1 + 2), make([]int, 0)\n",
        "func f(make func(int, int) int) int { return make(1, 2) }\n",
        "type last int",
    ] {
        assert!(applied("a.go", format!("{}\n{rest}", go_file("count")).as_bytes()).ends_with(rest.as_bytes()));
    }
}

#[test]
fn a_comment_that_an_escape_ends_makes_the_file_unreadable() {
    let source = CHAIN.replace("// TEXT", "// \\u000a n++;");
    assert_eq!(Sandbox::new([("A.java", source)]).succeed("-n").says("A.java:6: a Unicode escape").stdout, "");
}

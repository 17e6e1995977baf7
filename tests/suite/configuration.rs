//! `refactor.toml`.

use crate::sandbox::Sandbox;

#[test]
fn the_nearest_file_applies_with_globs_relative_to_it() {
    let sandbox = Sandbox::with_chains(["a", "sub/b", "sub/old/c"]);
    sandbox.write("refactor.toml", "transforms = [\"bool-to-enum\"]\n");
    sandbox.write("sub/refactor.toml", "exclude = [\"/old/**\"]\n");
    assert!(sandbox.listed("file", "").is_empty());
    assert_eq!(sandbox.listed("file", "sub"), ["sub/b.go"]);
    assert_eq!(sandbox.listed("file", "--config sub/refactor.toml"), ["a.go", "sub/b.go"]);
    assert_eq!(sandbox.listed("file", "--no-config").len(), 3);
}

#[test]
fn flags_win_over_the_file() {
    let sandbox = Sandbox::with_chains(["a"]);
    sandbox.write("refactor.toml", "\u{feff}transforms = []\r\n\r\n[if-to-switch]\r\nmin-branches = 4\r\n");
    assert!(sandbox.listed("file", "-t if-to-switch").is_empty());
    assert_eq!(sandbox.listed("file", "-t if-to-switch --set if-to-switch.min-branches=3"), ["a.go"]);
}

#[test]
fn mistakes_are_placed() {
    let sandbox = Sandbox::with_chains(["a"]);
    for (text, message) in [
        ("\nexclud = []", "refactor.toml:2:1: unknown key `exclud`; did you mean `exclude`?"),
        (
            "transforms = [\n  \"if-to-swich\"]",
            "refactor.toml:2:3: unknown transform `if-to-swich`; did you mean `if-to-switch`?",
        ),
        ("[if-to-switch]\ntagles = true", ":2:1: unknown key `tagles`; did you mean `tagless`?"),
        ("[defensive-copy]\nstyle = \"imutable\"", ":2:9: unknown value `imutable`; did you mean `immutable`?"),
        ("keep-api = \"yes\"", ":1:12: invalid type"),
        ("exclude = [\"a[\"]", ":1:12: "),
        ("keep-api =", "refactor.toml:1:"),
        ("verify = \"touch ran\"", "unknown key `verify`"),
        ("[[step]]\nverify = \"touch ran\"", "unknown key `step`"),
    ] {
        sandbox.write("refactor.toml", text);
        sandbox.refuse("--apply", message);
    }
}

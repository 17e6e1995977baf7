//! What the names of enums have in common in both languages.

use serde::Deserialize;

const MEANINGLESS: &str = "arg bool cond condition flag mode ok on param result state status val value yes";

/// `further` are the words that say nothing in the language at hand.
pub fn is_meaningless(word: &str, further: &str) -> bool {
    MEANINGLESS.split(' ').chain(further.split(' ')).any(|listed| listed.eq_ignore_ascii_case(word))
}

/// A user's choice of names, written `Compression` or `Compression:NONE,GZIP`.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct EnumNames {
    pub type_name: String,
    /// The constants for false and for true, used as written.
    pub constants: Option<[String; 2]>,
}

impl TryFrom<String> for EnumNames {
    type Error = String;

    fn try_from(written: String) -> Result<EnumNames, String> {
        let parts: Vec<String> = written
            .splitn(2, ':')
            .enumerate()
            .flat_map(|(index, part)| part.splitn(index + 1, ','))
            .map(|name| name.trim().to_owned())
            .collect();
        let is_identifier = |name: &String| {
            name.starts_with(char::is_alphabetic)
                && name.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
        };
        match parts.as_slice() {
            _ if !parts.iter().all(is_identifier) => {}
            [type_name] => return Ok(EnumNames { type_name: type_name.clone(), constants: None }),
            [type_name, off, on] if off != on && off != type_name && on != type_name => {
                return Ok(EnumNames { type_name: type_name.clone(), constants: Some([off.clone(), on.clone()]) });
            }
            _ => {}
        }
        Err(format!("`{written}` is not a type's name, or three different names as in `Compression:NONE,GZIP`"))
    }
}

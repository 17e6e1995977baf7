//! The values of literals.

use super::arithmetic::Value;
use crate::source::Node;

/// `None` for an imaginary or hexadecimal floating-point number, and one that is out of range.
pub(super) fn value_of(literal: Node<'_>) -> Option<Value> {
    let text = literal.text();
    let quoted = || text.get(1..text.len() - 1).filter(|_| text.is_ascii() || !literal.tree().has_legacy_encoding());
    match literal.kind() {
        "int_literal" => integer(&text.replace('_', "").to_ascii_lowercase()).map(Value::Int),
        "float_literal" => text.replace('_', "").parse().ok().map(Value::Float),
        "raw_string_literal" => Some(Value::Text(quoted()?.replace('\r', "").into_bytes())),
        "rune_literal" => unescape(quoted()?).map(|(unit, _)| Value::Int(unit.code().into())),
        "interpreted_string_literal" => {
            let (mut rest, mut bytes) = (quoted()?, Vec::new());
            while !rest.is_empty() {
                let unit;
                (unit, rest) = unescape(rest)?;
                match unit {
                    Unit::Byte(byte) => bytes.push(byte),
                    Unit::Letter(letter) => bytes.extend(letter.encode_utf8(&mut [0; 4]).bytes()),
                }
            }
            Some(Value::Text(bytes))
        }
        _ => None,
    }
}

fn integer(text: &str) -> Option<i128> {
    let (radix, digits) = match text.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0b", digits)) => (2, digits),
        Some(("0o", digits)) => (8, digits),
        _ => (if text.starts_with('0') { 8 } else { 10 }, text),
    };
    i128::from_str_radix(digits, radix).ok()
}

enum Unit {
    Byte(u8),
    Letter(char),
}

impl Unit {
    fn code(&self) -> u32 {
        match *self {
            Unit::Byte(byte) => byte.into(),
            Unit::Letter(letter) => letter.into(),
        }
    }
}

/// The first character or escape of the text, and the rest.
fn unescape(text: &str) -> Option<(Unit, &str)> {
    let mut letters = text.chars();
    let first = letters.next()?;
    if first != '\\' {
        return Some((Unit::Letter(first), letters.as_str()));
    }
    let (radix, digits, is_byte) = match letters.next()? {
        'x' => (16, 2..4, true),
        'u' => (16, 2..6, false),
        'U' => (16, 2..10, false),
        '0'..='7' => (8, 1..4, true),
        named => {
            let control = "abtnvfr".find(named).map(|position| char::from(7 + position as u8));
            return Some((Unit::Letter(control.unwrap_or(named)), letters.as_str()));
        }
    };
    let code = u32::from_str_radix(text.get(digits.clone())?, radix).ok()?;
    let unit = if is_byte { Unit::Byte(code.try_into().ok()?) } else { Unit::Letter(char::from_u32(code)?) };
    Some((unit, text.get(digits.end..)?))
}

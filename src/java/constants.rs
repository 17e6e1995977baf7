//! The values of constant expressions, as the compiler folds them.

use std::sync::Arc;

use super::expressions::is_misread_cast;
use super::syntax::{operands, operator};
use super::{Answer, Model, Primitive, Type};
use crate::memo::Memo;
use crate::source::Node;

/// The most that a class file can hold.
const MAX_STRING_LENGTH: usize = 65_535;

#[derive(Default)]
pub struct Caches<'p> {
    values: Memo<Node<'p>, Constant>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    /// Of type `byte`, `short`, `char`, `int` or `long`.
    Integer(i64, Primitive),
    Boolean(bool),
    /// In UTF-16, as Java has it.
    String(Arc<[u16]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoValue {
    NotConstant,
    /// It may be a constant. Floating-point values are never worked out.
    Unknown,
}

pub type Constant = Result<Value, NoValue>;

impl Value {
    /// As string concatenation writes it.
    pub fn text(&self) -> String {
        String::from_utf16_lossy(&self.code_units())
    }

    fn code_units(&self) -> Vec<u16> {
        match self {
            Value::Integer(code, Primitive::Char) => vec![*code as u16],
            Value::Integer(number, _) => number.to_string().encode_utf16().collect(),
            Value::Boolean(truth) => truth.to_string().encode_utf16().collect(),
            Value::String(units) => units.to_vec(),
        }
    }
}

/// The number as a cast to `target` leaves it.
pub fn narrowed(number: i64, target: Primitive) -> Constant {
    let wrapped = match target {
        Primitive::Byte => i64::from(number as i8),
        Primitive::Short => i64::from(number as i16),
        Primitive::Char => i64::from(number as u16),
        Primitive::Int => i64::from(number as i32),
        Primitive::Long => number,
        _ => return Err(NoValue::Unknown),
    };
    Ok(Value::Integer(wrapped, target))
}

impl<'p> Model<'p> {
    pub fn constant(&self, expression: Node<'p>) -> Constant {
        self.constants.values.get_acyclic(expression, || Err(NoValue::NotConstant), || self.fold(expression))
    }

    /// Whether a loop's condition is the constant `true`.
    pub(super) fn is_constant_true(&self, condition: Node<'p>) -> Answer {
        match self.constant(condition) {
            Err(NoValue::Unknown) => Answer::Unknown,
            value => (value == Ok(Value::Boolean(true))).into(),
        }
    }

    fn fold(&self, expression: Node<'p>) -> Constant {
        let of = |part: Option<Node<'p>>| self.constant(part.ok_or(NoValue::Unknown)?);
        match expression.kind() {
            "true" | "false" => Ok(Value::Boolean(expression.kind() == "true")),
            "character_literal" => match quoted_units(expression)?[..] {
                [code] => Ok(Value::Integer(code.into(), Primitive::Char)),
                _ => Err(NoValue::Unknown),
            },
            "string_literal" => Ok(Value::String(quoted_units(expression)?.into())),
            "parenthesized_expression" => of(expression.children().next()),
            "identifier" | "field_access" => self.fold_name(expression),
            "cast_expression" if is_misread_cast(expression) => Err(NoValue::Unknown),
            "cast_expression" => converted(of(expression.field("value"))?, &self.type_of(expression)),
            "unary_expression" => fold_unary(operator(expression), of(expression.field("operand"))?),
            "binary_expression" => {
                match operands(expression).map(|(left, right)| (self.constant(left), self.constant(right))) {
                    Some((Ok(left), Ok(right))) => fold_binary(operator(expression), left, right),
                    Some((Err(NoValue::NotConstant), _) | (_, Err(NoValue::NotConstant))) => Err(NoValue::NotConstant),
                    _ => Err(NoValue::Unknown),
                }
            }
            "ternary_expression" => {
                let is_met = of(expression.field("condition"))? == Value::Boolean(true);
                let (first, second) = (of(expression.field("consequence"))?, of(expression.field("alternative"))?);
                converted(if is_met { first } else { second }, &self.type_of(expression))
            }
            kind if kind.ends_with("integer_literal") => integer_literal(expression.text()),
            kind if kind.ends_with("point_literal") => Err(NoValue::Unknown),
            _ => Err(NoValue::NotConstant),
        }
    }

    fn fold_name(&self, name: Node<'p>) -> Constant {
        if name.field("object").is_some_and(|qualifier| !self.is_type_name(qualifier)) {
            return Err(NoValue::NotConstant);
        }
        let variable = self.variable(name).ok_or(NoValue::Unknown)?;
        let initializer = variable.initializer().filter(|_| variable.is_final()).ok_or(NoValue::NotConstant)?;
        converted(self.constant(initializer)?, &self.type_of_variable(variable))
    }

    /// Whether the expression names a class or a package, and not a value.
    pub fn is_type_name(&self, expression: Node<'p>) -> bool {
        match expression.kind() {
            "identifier" => self.variable(expression).is_none(),
            "field_access" => {
                expression.field("field").is_some_and(|last| last.kind() == "identifier")
                    && self.variable(expression).is_none()
                    && expression.field("object").is_some_and(|qualifier| self.is_type_name(qualifier))
            }
            _ => false,
        }
    }
}

fn converted(value: Value, target: &Type<'_>) -> Constant {
    match (&value, target) {
        (Value::Integer(number, _), Type::Primitive(primitive)) => narrowed(*number, *primitive),
        (Value::Boolean(_), Type::Primitive(Primitive::Boolean)) => Ok(value),
        (Value::String(_), _) if target.is_string() => Ok(value),
        _ if target.is_known() => Err(NoValue::NotConstant),
        _ => Err(NoValue::Unknown),
    }
}

fn integer_literal(text: &str) -> Constant {
    let text = text.replace('_', "").to_ascii_lowercase();
    let digits = text.trim_end_matches('l');
    let (digits, radix) = match digits.as_bytes() {
        [b'0', b'x', ..] => (&digits[2..], 16),
        [b'0', b'b', ..] => (&digits[2..], 2),
        [b'0', _, ..] => (digits, 8),
        _ => (digits, 10),
    };
    let number = u64::from_str_radix(digits, radix).map_err(|_| NoValue::Unknown)?;
    narrowed(number as i64, if text.ends_with('l') { Primitive::Long } else { Primitive::Int })
}

/// The value of a character or string literal. That of a text block is not worked out.
fn quoted_units(literal: Node<'_>) -> Result<Vec<u16>, NoValue> {
    let text = literal.text();
    if text.starts_with("\"\"\"") || !text.is_ascii() && literal.tree().has_legacy_encoding() {
        return Err(NoValue::Unknown);
    }
    let mut rest = text.get(1..text.len().saturating_sub(1)).unwrap_or_default();
    let mut units = Vec::new();
    while let Some((plain, escaped)) = rest.split_once('\\') {
        let (unit, after) = escape(escaped).ok_or(NoValue::Unknown)?;
        units.extend(plain.encode_utf16().chain([unit]));
        rest = after;
    }
    units.extend(rest.encode_utf16());
    Ok(units)
}

/// Reads what follows a backslash, and gives the text after it too.
fn escape(text: &str) -> Option<(u16, &str)> {
    let unit = match *text.as_bytes().first()? {
        b'u' => {
            let (digits, rest) = text.trim_start_matches('u').split_at_checked(4)?;
            // An escaped backslash or quote is read again as source.
            return u16::from_str_radix(digits, 16)
                .ok()
                .filter(|unit| ![0x5c, 0x22].contains(unit))
                .map(|unit| (unit, rest));
        }
        first @ b'0'..=b'7' => {
            let length = text
                .bytes()
                .take(if first <= b'3' { 3 } else { 2 })
                .take_while(|digit| matches!(digit, b'0'..=b'7'))
                .count();
            return Some((u16::from_str_radix(&text[..length], 8).ok()?, &text[length..]));
        }
        b'b' => 8,
        b't' => 9,
        b'n' => 10,
        b'f' => 12,
        b'r' => 13,
        b's' => 32,
        other => other.into(),
    };
    Some((unit, text.get(1..)?))
}

fn fold_unary(operator: &str, operand: Value) -> Constant {
    match (operator, operand) {
        ("!", Value::Boolean(truth)) => Ok(Value::Boolean(!truth)),
        ("+", Value::Integer(number, width)) => narrowed(number, width.max(Primitive::Int)),
        ("-", Value::Integer(number, width)) => narrowed(number.wrapping_neg(), width.max(Primitive::Int)),
        ("~", Value::Integer(number, width)) => narrowed(!number, width.max(Primitive::Int)),
        _ => Err(NoValue::Unknown),
    }
}

fn fold_binary(operator: &str, left: Value, right: Value) -> Constant {
    match (operator, &left, &right) {
        (_, Value::Integer(left, left_width), Value::Integer(right, right_width)) => {
            let is_shift = matches!(operator, "<<" | ">>" | ">>>");
            let width = Primitive::Int.max(*left_width).max(if is_shift { Primitive::Int } else { *right_width });
            fold_integers(operator, *left, *right, width)
        }
        ("+", ..) => {
            let joined = [left.code_units(), right.code_units()].concat();
            if joined.len() > MAX_STRING_LENGTH { Err(NoValue::Unknown) } else { Ok(Value::String(joined.into())) }
        }
        ("==", ..) => Ok(Value::Boolean(left == right)),
        ("!=" | "^", ..) => Ok(Value::Boolean(left != right)),
        ("&&" | "&", Value::Boolean(left), Value::Boolean(right)) => Ok(Value::Boolean(*left && *right)),
        ("||" | "|", Value::Boolean(left), Value::Boolean(right)) => Ok(Value::Boolean(*left || *right)),
        _ => Err(NoValue::Unknown),
    }
}

fn fold_integers(operator: &str, left: i64, right: i64, width: Primitive) -> Constant {
    let is_long = width == Primitive::Long;
    let distance = right as u32 & if is_long { 63 } else { 31 };
    let number = match operator {
        "+" => left.wrapping_add(right),
        "-" => left.wrapping_sub(right),
        "*" => left.wrapping_mul(right),
        "/" | "%" if right == 0 => return Err(NoValue::NotConstant),
        "/" => left.wrapping_div(right),
        "%" => left.wrapping_rem(right),
        "&" => left & right,
        "|" => left | right,
        "^" => left ^ right,
        "<<" => left << distance,
        ">>" => left >> distance,
        ">>>" if is_long => (left as u64 >> distance) as i64,
        ">>>" => i64::from(left as u32 >> distance),
        "!=" => return Ok(Value::Boolean(left != right)),
        _ => {
            let holds = |symbol, is_so: bool| is_so && operator.contains(symbol);
            return Ok(Value::Boolean(
                holds('<', left < right) || holds('=', left == right) || holds('>', left > right),
            ));
        }
    };
    narrowed(number, width)
}

//! Go's arithmetic on constant values.

use super::types::Basic;

/// Strings that double from constant to constant would soon fill the memory.
const MAX_TEXT_BYTES: usize = 1 << 16;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Bool(bool),
    Int(i128),
    /// Rounded, where Go's is exact.
    Float(f64),
    Text(Vec<u8>),
}

impl Value {
    pub(super) fn as_float(&self) -> Option<f64> {
        match *self {
            Value::Int(number) => Some(number as f64),
            Value::Float(number) => Some(number),
            _ => None,
        }
    }
}

/// `None` where it depends on the platform.
pub(super) fn complement_mask(basic: Basic) -> Option<i128> {
    match basic {
        Basic::Uint8 => Some(u8::MAX.into()),
        Basic::Uint16 => Some(u16::MAX.into()),
        Basic::Uint32 => Some(u32::MAX.into()),
        Basic::Uint64 => Some(u64::MAX.into()),
        Basic::Uint | Basic::Uintptr => None,
        _ => Some(-1),
    }
}

pub(super) fn converted(value: Value, target: Basic) -> Option<Value> {
    /// Up to here a float holds every integer exactly.
    const EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    match (value, target) {
        (Value::Int(code), Basic::String) => {
            let letter = u32::try_from(code).ok().and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER);
            Some(Value::Text(letter.to_string().into_bytes()))
        }
        (Value::Float(number), _) if target.is_integer() => {
            (number.fract() == 0.0 && number.abs() < EXACT).then_some(Value::Int(number as i128))
        }
        (value, Basic::Float32 | Basic::Float64) => value.as_float().map(Value::Float),
        (_, Basic::Complex64 | Basic::Complex128) => None,
        (value, _) => Some(value),
    }
}

pub(super) fn operate(left: &Value, operator: &str, right: &Value) -> Option<Value> {
    match (left, operator, right) {
        (Value::Bool(left), "&&", Value::Bool(right)) => Some(Value::Bool(*left && *right)),
        (Value::Bool(left), "||", Value::Bool(right)) => Some(Value::Bool(*left || *right)),
        (Value::Text(left), "+", Value::Text(right)) => {
            (left.len() + right.len() <= MAX_TEXT_BYTES).then(|| Value::Text([&left[..], right].concat()))
        }
        (Value::Int(left), _, Value::Int(right)) => operate_on_integers(*left, operator, *right).map(Value::Int),
        _ => {
            let (left, right) = left.as_float().zip(right.as_float())?;
            let results = [("+", left + right), ("-", left - right), ("*", left * right), ("/", left / right)];
            results
                .iter()
                .find(|(mark, result)| *mark == operator && result.is_finite())
                .map(|(_, it)| Value::Float(*it))
        }
    }
}

fn operate_on_integers(left: i128, operator: &str, right: i128) -> Option<i128> {
    match operator {
        "+" => left.checked_add(right),
        "-" => left.checked_sub(right),
        "*" => left.checked_mul(right),
        "/" => left.checked_div(right),
        "%" => left.checked_rem(right),
        "&" => Some(left & right),
        "|" => Some(left | right),
        "^" => Some(left ^ right),
        "&^" => Some(left & !right),
        "<<" => left.checked_mul(2_i128.checked_pow(right.try_into().ok()?)?),
        ">>" => left.checked_shr(right.try_into().ok()?),
        _ => None,
    }
}

//! Numbers in string forms.

use std::fmt;

/// Displays a number as C's `%g` does: in six significant digits, without trailing zeros.
pub struct General(pub f64);

impl fmt::Display for General {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(number) = *self;
        if !number.is_finite() {
            let sign = if number.is_sign_negative() { "-" } else { "" };
            return write!(f, "{sign}{}", if number.is_nan() { "nan" } else { "inf" });
        }
        // The exponent is that of the rounded number: 999999.5 has 6.
        let scientific = format!("{number:.5e}");
        let (digits, exponent) = scientific.split_once('e').ok_or(fmt::Error)?;
        match exponent.parse::<i32>().map_err(|_| fmt::Error)? {
            exponent @ -4..6 => f.write_str(trimmed(&format!("{number:.*}", (5 - exponent) as usize))),
            exponent => write!(f, "{}e{exponent:+03}", trimmed(digits)),
        }
    }
}

fn trimmed(digits: &str) -> &str {
    if digits.contains('.') { digits.trim_end_matches('0').trim_end_matches('.') } else { digits }
}

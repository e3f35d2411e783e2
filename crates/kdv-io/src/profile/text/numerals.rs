//! The ways in which a number, or the lack of one, is written.

use super::dialect::Dialect;

/// A longer field is not copied to see whether it is a number in another spelling.
const LONGEST_NUMBER: usize = 400;

impl Dialect {
    /// The number in a field, with an exponent as C, Fortran or Mathematica writes it. NaN and the
    /// infinities count, so that they can be reported.
    pub(super) fn number(self, field: &str) -> Option<f64> {
        let has_other_mark = field.contains(self.with_other_mark().decimal_mark);
        let plain = if has_other_mark { None } else { field.parse().ok() };
        plain.or_else(|| {
            if field.len() > LONGEST_NUMBER || !field.bytes().any(|byte| byte.is_ascii_digit()) {
                return None;
            }
            let ungrouped = self.ungrouped(field);
            let field = ungrouped.as_deref().or((!has_other_mark).then_some(field))?;
            let mut text = field.replace(',', ".").replace(['D', 'd'], "e").replace("*^", "e");
            // Fortran drops the letter from an exponent of three digits: 1.5-100.
            let sign = text
                .len()
                .checked_sub(4)
                .filter(|&at| at > 0 && matches!(text.as_bytes()[at], b'+' | b'-'));
            if let Some(at) = sign.filter(|_| text.contains('.') && !text.contains(['e', 'E'])) {
                text.insert(at, 'e');
            }
            text.parse().ok()
        })
    }

    /// Whether a field is a number with thousands separators.
    pub(super) fn is_grouped(self, field: &str) -> bool {
        self.number(field).is_some() && self.ungrouped(field).is_some()
    }

    /// A number without its thousands separators, where they can be nothing else: 1,500.50 and
    /// 1,500,000, but not 1,500.
    fn ungrouped(self, field: &str) -> Option<String> {
        let other = self.with_other_mark().decimal_mark;
        let whole = field.split(self.decimal_mark).next()?;
        // A comma-separated row with a blank in a number has more likely lost a comma.
        let sign = whole
            .chars()
            .find(|&c| c == other || "'’".contains(c) || c == ' ' && self.separator != ',')?;
        let decimals = &field[whole.len()..];
        let has_decimals = decimals.ends_with(|c: char| c.is_ascii_digit());
        let is_plain = sign != other || has_decimals || whole.matches(sign).count() > 1;
        (is_plain && is_in_thousands(whole, sign) && !decimals.contains(other))
            .then(|| whole.replace(sign, "") + decimals)
    }

    /// Whether a field is a number, or stands for one that is missing.
    pub(super) fn is_value(self, field: &str) -> bool {
        is_missing_value(field) || self.number(field).is_some()
    }

    /// Whether fields that are no row are rather a damaged row than a title, header or footer.
    pub(super) fn is_damaged_row(self, fields: &[&str], columns: usize) -> bool {
        // "(0.5)", "1.2.3" or "5 cm", but not "u1" or "2024 survey".
        let looks_like_a_value = |field: &&str| {
            let is_numeral = field
                .trim_start_matches(|c: char| !c.is_alphanumeric())
                .starts_with(char::is_numeric);
            let is_unit = *field == "-" && columns > 1
                || field.starts_with(['(', '[']) && field.contains(char::is_alphabetic);
            let is_short = field.chars().filter(|c| c.is_alphabetic()).count() <= 3;
            !is_unit && (is_numeral && is_short || self.is_value(field))
        };
        let values = fields.iter().filter(|field| looks_like_a_value(field)).count();
        // Blanks also separate the words of a title such as "Run 3".
        let is_sentence = self.separator == ' '
            && !fields
                .iter()
                .any(|field| field.contains(self.decimal_mark) && looks_like_a_value(field));
        values == fields.len() || values > 0 && fields.len() <= columns && !is_sentence
    }
}

/// Whether this is what a program writes in place of a value that it does not have.
pub(super) fn is_missing_value(field: &str) -> bool {
    const MARKS: [&str; 17] = [
        "na",
        "n/a",
        "null",
        "none",
        "missing",
        "-",
        "--",
        "?",
        "#n/a",
        "#div/0!",
        "#value!",
        "#num!",
        "#ref!",
        "<na>",
        "indeterminate",
        "complexinfinity",
        "undefined",
    ];
    MARKS.iter().any(|mark| field.eq_ignore_ascii_case(mark))
        || ["***", "1.#", "nan("].iter().any(|mark| field.trim_start_matches('-').starts_with(mark))
}

/// Whether a whole number has this `sign` between groups of three digits.
pub(super) fn is_in_thousands(whole: &str, sign: char) -> bool {
    let mut groups = whole.strip_prefix(['-', '+']).unwrap_or(whole).split(sign);
    let are_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    groups
        .next()
        .is_some_and(|it| (1..=3).contains(&it.len()) && are_digits(it) && !it.starts_with('0'))
        && groups.all(|group| group.len() == 3 && are_digits(group))
}

/// Whether a field is written as an integer.
pub(super) fn is_whole(field: &str) -> bool {
    field.parse::<i64>().is_ok()
}

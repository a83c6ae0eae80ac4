//! The tokens of OPB, and which of them are names.

use crate::text;

/// The characters that end a word and start a token of their own.
fn is_mark(c: char) -> bool {
    matches!(c, ';' | ':' | '*' | '<' | '>' | '=' | '!' | '≤' | '≥' | '≠' | '~' | '¬' | '"')
}

fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

pub(super) fn is_name(token: &str) -> bool {
    token.starts_with(|first| starts_name(first) || first == '"')
}

pub(super) fn is_negation(token: &str) -> bool {
    matches!(token, "~" | "¬")
}

/// The bytes in the token that `rest` starts with.
pub(super) fn token_length(rest: &str) -> usize {
    // Nearly every token is a short word such as `x12` or `-3`, which its bytes alone show.
    let sign = usize::from(rest.starts_with(['+', '-']));
    let plain = sign + rest.bytes().skip(sign).take_while(u8::is_ascii_alphanumeric).count();
    if plain > 0 && rest.as_bytes().get(plain) == Some(&b' ') {
        return plain;
    }
    let end = match rest.chars().next() {
        None => None,
        Some('<' | '>' | '=' | '!') if rest[1..].starts_with('=') => Some(2),
        Some('"') => memchr::memchr3(b'"', b'\n', b'\r', &rest.as_bytes()[1..])
            .map(|inner| 1 + inner + usize::from(rest[1 + inner..].starts_with('"'))),
        Some(first) if is_mark(first) || first == '[' => Some(first.len_utf8()),
        Some(first) if starts_name(first) => name_end(rest),
        Some(_) => rest.find(|c| c <= ' ' || is_mark(c)),
    };
    end.unwrap_or(rest.len())
}

/// A plus sign starts the next term. Between brackets, only a blank or a semicolon ends the name.
fn name_end(rest: &str) -> Option<usize> {
    let mut depth = 0;
    rest.find(|c| {
        match c {
            '[' | '(' | '{' => depth += 1,
            ']' | ')' | '}' => depth -= 1,
            _ => {}
        }
        c <= ' ' || c == ';' || (depth <= 0 && (c == '+' || is_mark(c)))
    })
}

/// The name in a token that starts with a quote, if that is closed and holds one.
pub(crate) fn unquoted(token: &str) -> Option<&str> {
    token.strip_prefix('"')?.strip_suffix('"').filter(|name| !name.is_empty() && !name.contains(char::is_control))
}

/// The first character that a name without quotes cannot have there.
///
/// A name has letters, digits, `_` and `'`, any of `.#$@` before one of those, and indices in matching brackets. A hyphen
/// is a fault, since `x1-2` may as well be a difference.
pub(super) fn stray_character(name: &str) -> Option<&str> {
    let is_plain = |c: char| c.is_alphanumeric() || c == '_';
    let mut open = Vec::new();
    for token in name.matches(|c| !is_plain(c)) {
        let fits = match token {
            "[" | "(" | "{" => {
                open.push(token);
                true
            }
            "]" => open.pop() == Some("["),
            ")" => open.pop() == Some("("),
            "}" => open.pop() == Some("{"),
            _ if !open.is_empty() => !token.starts_with(char::is_control),
            "'" => text::offset(name, token) > 0,
            "." | "#" | "$" | "@" => text::after(name, token).starts_with(is_plain),
            _ => false,
        };
        if !fits {
            return Some(token);
        }
    }
    open.pop()
}

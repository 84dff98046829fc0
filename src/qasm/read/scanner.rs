//! Taking words, blanks and comments from source text.

use crate::qasm::Version;

#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    pub rest: &'a str,
    /// Only version 3 has block comments, and names outside ASCII.
    pub version: Version,
}

// Inlined, the smallest of these compare with a known text in place, and not by a call.
impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, version: Version) -> Self {
        Self { rest: text, version }
    }

    pub fn peek(&self) -> Option<u8> {
        self.rest.bytes().next()
    }

    #[inline(always)]
    pub fn take(&mut self, len: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(len);
        taken
    }

    /// Takes `text` if it comes next.
    #[inline(always)]
    pub fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    /// Skips blanks, then takes `text` if it comes next.
    #[inline(always)]
    pub fn eat_token(&mut self, text: &str) -> bool {
        self.skip_blanks();
        self.eat(text)
    }

    /// Takes bytes while they belong. `belongs` must give one answer for all bytes outside ASCII.
    #[inline(always)]
    pub fn take_while(&mut self, belongs: impl Fn(u8) -> bool) -> &'a str {
        self.take(self.rest.bytes().position(|byte| !belongs(byte)).unwrap_or(self.rest.len()))
    }

    #[inline]
    pub fn word(&mut self) -> &'a str {
        let start = *self;
        self.take_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        if self.version == Version::Three && self.peek().is_some_and(|byte| !byte.is_ascii()) {
            self.rest = self.rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        }
        self.since(start)
    }

    pub fn digits(&mut self) -> &'a str {
        self.take_while(|byte| byte.is_ascii_digit())
    }

    /// Skips white space, then takes a comment if one comes next. A block comment that never ends
    /// is left for the parser to refuse.
    #[inline]
    pub fn comment(&mut self) -> Option<&'a str> {
        self.rest = self.rest.trim_ascii_start();
        if self.peek().is_some_and(|byte| !byte.is_ascii()) {
            self.rest = self.rest.trim_start();
        }
        match self.rest.as_bytes() {
            [b'/', b'/', ..] => Some(self.take_while(|byte| byte != b'\n').trim_end()),
            [b'/', b'*', ..] if self.version == Version::Three => {
                let inside = self.rest["/*".len()..].find("*/")?;
                Some(self.take("/*".len() + inside + "*/".len()))
            }
            _ => None,
        }
    }

    /// Skips white space and comments.
    #[inline]
    pub fn skip_blanks(&mut self) {
        while self.comment().is_some() {}
    }

    /// What has been taken since `earlier`.
    #[inline(always)]
    pub fn since(&self, earlier: Self) -> &'a str {
        &earlier.rest[..earlier.rest.len() - self.rest.len()]
    }
}

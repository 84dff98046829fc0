//! A cursor over source text.

#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    pub rest: &'a str,
}

impl<'a> Scanner<'a> {
    pub fn peek(&self) -> Option<u8> {
        self.rest.bytes().next()
    }

    pub fn take(&mut self, len: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(len);
        taken
    }

    /// Takes `text` if it comes next.
    pub fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    /// Takes bytes while they belong. `belongs` must give one answer for all bytes outside ASCII.
    pub fn take_while(&mut self, belongs: impl Fn(u8) -> bool) -> &'a str {
        self.take(self.rest.bytes().position(|byte| !belongs(byte)).unwrap_or(self.rest.len()))
    }

    pub fn word(&mut self) -> &'a str {
        self.take_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    }

    pub fn digits(&mut self) -> &'a str {
        self.take_while(|byte| byte.is_ascii_digit())
    }

    /// Skips white space, then takes a comment if one comes next.
    pub fn comment(&mut self) -> Option<&'a str> {
        self.rest = self.rest.trim_ascii_start();
        if self.peek().is_some_and(|byte| !byte.is_ascii()) {
            self.rest = self.rest.trim_start();
        }
        self.rest.starts_with("//").then(|| self.take_while(|byte| byte != b'\n').trim_end())
    }

    /// Skips white space and comments.
    pub fn skip_blanks(&mut self) {
        while self.comment().is_some() {}
    }

    /// What has been taken since `earlier`.
    pub fn since(&self, earlier: Self) -> &'a str {
        &earlier.rest[..earlier.rest.len() - self.rest.len()]
    }
}

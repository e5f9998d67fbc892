//! Standard output, warnings, and the line of progress that a long script shows on a terminal.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError, mpsc};
use std::time::{Duration, Instant};

use crate::failure::Failure;

const FIRST_SHOWN: Duration = Duration::from_secs(1);
const REDRAWN: Duration = Duration::from_millis(100);

#[derive(Default)]
struct Progress {
    line: AtomicUsize,
    /// Whether the line of progress is on the screen. Whoever holds the lock may write to the terminal.
    is_shown: Mutex<bool>,
}

impl Progress {
    fn erase(&self) -> MutexGuard<'_, bool> {
        let mut is_shown = self.is_shown.lock().unwrap_or_else(PoisonError::into_inner);
        if std::mem::take(&mut *is_shown) {
            // Progress is a courtesy, so a failure to show it is not reported.
            let _ = write!(io::stderr(), "\r\x1b[K");
        }
        is_shown
    }

    /// Redraws until the sender of `done` is dropped. It has a thread, as one statement may take long.
    fn show_until(&self, done: &mpsc::Receiver<()>, line_count: usize) {
        let (start, mut wait) = (Instant::now(), FIRST_SHOWN);
        while done.recv_timeout(wait) == Err(mpsc::RecvTimeoutError::Timeout) {
            let mut is_shown = self.erase();
            let (line, seconds) = (self.line.load(Ordering::Relaxed), start.elapsed().as_secs());
            let _ = write!(
                io::stderr(),
                "line {line} of {line_count} ({}%), {seconds} s",
                100 * line / line_count.max(1)
            );
            (*is_shown, wait) = (true, REDRAWN);
        }
        drop(self.erase());
    }
}

/// Standard output, which takes the line of progress away before it writes.
struct Output<'a>(&'a Progress);

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let _turn = self.0.erase();
        io::stdout().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        let _turn = self.0.erase();
        io::stdout().flush()
    }
}

pub struct Terminal<'a> {
    output: BufWriter<Output<'a>>,
    progress: &'a Progress,
    file: &'a str,
    has_sections: bool,
}

impl Terminal<'_> {
    /// Runs `work` on the script `file` of `line_count` lines, and then writes out all that it printed.
    pub fn with<T>(
        file: &str,
        line_count: usize,
        work: impl FnOnce(&mut Terminal<'_>) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let progress = &Progress::default();
        std::thread::scope(|scope| {
            let (_running, done) = mpsc::channel();
            if io::stderr().is_terminal() {
                scope.spawn(move || progress.show_until(&done, line_count));
            }
            let mut terminal =
                Terminal { output: BufWriter::new(Output(progress)), progress, file, has_sections: false };
            let result = work(&mut terminal);
            let flushed = terminal.flush();
            result.and_then(|value| Ok(flushed.map(|()| value)?))
        })
    }

    pub fn reach(&self, line: usize) {
        self.progress.line.store(line, Ordering::Relaxed);
    }

    /// Writes a warning to standard error, after the answers so far. Those matter more, so only their failure is one.
    pub fn warn(&mut self, warning: impl std::fmt::Display) -> io::Result<()> {
        self.flush()?;
        let _turn = self.progress.erase();
        let _ = io::stderr().write_all(format!("warning: {}: {warning}\n", self.file).as_bytes());
        Ok(())
    }

    /// Writes a heading, apart from the section before.
    pub fn section(&mut self, heading: std::fmt::Arguments<'_>) -> io::Result<()> {
        let gap = if std::mem::replace(&mut self.has_sections, true) { "\n" } else { "" };
        writeln!(self, "{gap}{heading}")
    }
}

impl Write for Terminal<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.output.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

//! Running the commands that a Markdown page shows.

use std::fs;
use std::path::Path;
use std::process::Command;

fn fits(expected: &[&str], actual: &[&str]) -> bool {
    match expected.split_first() {
        None => actual.is_empty(),
        Some((&"…", rest)) => (0..=actual.len()).any(|skipped| fits(rest, &actual[skipped..])),
        Some((line, rest)) => actual.first() == Some(line) && fits(rest, &actual[1..]),
    }
}

/// Follows a page in `folder`, and returns the number of commands.
///
/// A block with a name after its language is a file. In a `console` block, each `$` line is run, and the lines
/// after it are all that it prints, where `…` stands for any lines.
pub fn follow(page: &Path, folder: &Path) -> usize {
    let (text, page) = (fs::read_to_string(page).unwrap(), page.display());
    let binaries = Path::new(super::SOAS).parent().unwrap().display();
    let mut commands = 0;
    for block in text.split("\n```").skip(1).step_by(2) {
        let (kind, body) = block.split_once('\n').unwrap();
        if let Some((_, name)) = kind.split_once(' ') {
            fs::write(folder.join(name), format!("{body}\n")).unwrap();
        }
        for entry in format!("\n{body}").split("\n$ ").skip(1).filter(|_| kind == "console") {
            let lines: Vec<_> = entry.trim_end().lines().collect();
            let output = Command::new("sh")
                .args(["-c", &format!("exec 2>&1; {}", lines[0])])
                .env("PATH", format!("{binaries}:{}", std::env::var("PATH").unwrap()))
                .env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("generated"))
                .env("CARGO_PROFILE_DEV_DEBUG", "false")
                .current_dir(folder)
                .output();
            let printed = String::from_utf8(output.unwrap().stdout).unwrap();
            let actual: Vec<_> = printed.trim_end().lines().map(str::trim_end).collect();
            assert!(fits(&lines[1..], &actual), "{page}: {}\n{printed}", lines[0]);
            commands += 1;
        }
    }
    commands
}

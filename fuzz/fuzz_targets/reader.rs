//! The reader never panics, every message renders, and what it reads it can write and read again.
#![no_main]

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use soas_language::{Files, Language};

/// The fuzzer's file, beside the bundled examples for it to import.
struct Beside<'a>(&'a [u8]);

impl Files for Beside<'_> {
    fn open(&self, path: &Path) -> io::Result<(PathBuf, Box<dyn Read + '_>)> {
        let example = path.to_str().and_then(soas_examples::text).map(str::as_bytes);
        let bytes = if path == Path::new("input") { Some(self.0) } else { example };
        Ok((path.into(), Box::new(bytes.ok_or(io::ErrorKind::NotFound)?)))
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match Language::load_from(&Beside(bytes), "input") {
        Err(error) => assert!(!error.to_string().is_empty()),
        Ok(language) => {
            assert!(language.warnings().iter().all(|warning| !warning.to_string().is_empty()));
            let proved = language.proofs().lemmas().count();
            let shown = language.to_string();
            let again =
                Language::parse("shown", &shown).unwrap_or_else(|error| panic!("{shown}\n{error}"));
            assert_eq!(language.operators().count(), again.operators().count(), "{shown}");
            assert_eq!(language.statements().count(), again.statements().count(), "{shown}");
            assert!(language.rules().names().eq(again.rules().names()), "{shown}");
            assert_eq!(language.rules().claims().len(), again.rules().claims().len(), "{shown}");
            assert_eq!(proved, again.proofs().lemmas().count(), "{shown}");
            for (a, b) in language.statements().zip(again.statements()) {
                assert!(
                    a.name == b.name
                        && a.is_axiom == b.is_axiom
                        && a.equation.is_variant_of(&b.equation),
                    "{}\n{shown}",
                    a.name
                );
            }
        }
    }
});

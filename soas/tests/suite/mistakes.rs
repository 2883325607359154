//! Wrong files get a located message, and oddly saved ones read as clean ones do.

use crate::common::{BASE, brief, example, load};
use soas::{Language, Source};

#[test]
fn mistakes_in_files_are_located() {
    let prelude = "type\n N : 0-ary\nterm\n z : N\n succ : N -> N\n {d : N.N -> N}\n";
    for (text, message, help) in [
        (
            " add : N N -> N",
            "7:10: expected `->`, or two spaces before the next argument, found `N`",
            "two spaces, or a tab",
        ),
        (" add : N  N", "7:12: expected `->` and the result's sort, found nothing more", ""),
        (" add N -> N", "7:6: expected `:`, found `N`", ""),
        (
            " f : N -> N.N",
            "7:11: only the result of a derived operator can bind variables",
            "braces",
        ),
        (
            " f : N | _+_ left",
            "7:14: expected a fixity, such as `l20`, `r30` or `20`, found `left`",
            "",
        ),
        (" {f : N", "7:8: expected `}`, found nothing more", ""),
        (" f(x) : N", "7:2: an operator's name cannot contain `(`", ""),
        (
            "f : N",
            "7:1: expected a block's keyword, such as `type`, `term`, `theory` or `rules`, found `f`",
            "indented",
        ),
        ("theroy", "7:1: unknown block `theroy`", "did you mean `theory`?"),
        (" theory", "7:2: a block's keyword starts at the margin", ""),
        ("syntax Late", "7:1: the `syntax` header must come first, and only once", ""),
        ("type\n N : 1-ary", "8:2: two different sorts are called `N`", "the earlier one"),
        ("type\n _→_ : 2-ary", "8:2: a sort's name cannot contain `→`", ""),
        ("type\n _+_ : 1-ary", "8:2: `_+_` does not mark a place for each of 1 arguments", ""),
        (
            "type\n M : binary",
            "8:6: expected an arity from `0-ary` to `255-ary`, `integers` or `strings`, found `binary`",
            "",
        ),
        ("theory\n (e) |> suc(z) = z", "8:9: unknown operator `suc`", "did you mean `succ`?"),
        ("theory\n (e) |> succ(z = z\n (f) |> z = z", "8:16: expected `,` or `)`, found `=`", ""),
        (
            "theory\n (e) |> succ(z, succ(z), z) = z",
            "8:9: `succ` takes 1 argument, but is given 3",
            "",
        ),
        ("theory\n (e) m : N.N |> m(z) = z", "8:17: unknown operator `m`", "square brackets"),
        ("theory\n (e) m : N.N |> m = z", "8:17: `m` takes 1 argument, but is given 0", ""),
        ("theory\n (e) m : α |> succ(m) = z", "8:20: expected sort N, but `m` has sort α", ""),
        (
            "theory\n (e) a : N b : N |> a = b",
            "8:12: expected the end of the group, found `b`",
            "two spaces",
        ),
        ("theory\n (e) a a : N |> a = a", "8:8: two different metavariables are called `a`", ""),
        (
            "theory\n (e) |> d(z) = z",
            "8:11: this argument of `d` binds 1 variable, but is written with 0",
            "",
        ),
        (
            "theory\n z = z",
            "8:2: expected `(name)` to start an equation, or a property, found `z`",
            "",
        ),
        (
            "theory\n 'succ' involtive",
            "8:9: unknown property `involtive`",
            "did you mean `involutive`?",
        ),
        (
            "theory\n 'succ' commutative",
            "8:2: `succ` takes 1 argument, but is given 2",
            "do not fit",
        ),
        (
            "theory\n “succ” involutive",
            "8:2: expected `(name)` to start an equation, or a property, found `“succ”`",
            "double quotes",
        ),
        ("define\n z = z", "8:2: `z` is not derived", "braces"),
        ("define\n d(x. m[x]) = d(x. m[x])", "8:2: definitions go round in a circle: d → d", ""),
        (
            "define\n d(x. m) = z",
            "8:4: on the left of a definition, each argument is a metavariable applied to its own binders",
            "x1. m[x1]",
        ),
    ] {
        let error = Language::parse("test", &format!("{prelude}{text}")).unwrap_err();
        assert_eq!(brief(&error), message);
        assert!(error.to_string().contains(help), "{error}");
    }
}

#[test]
fn an_error_underlines_its_place() {
    let expected = "error: unknown operator `lamb`\n --> <term>:1:8\n  |\n1 | lam(x. lamb(y. y))\n  |        ^^^^\n  |\n  = help: did you mean `lam`?";
    assert_eq!(example("stlc").term("lam(x. lamb(y. y))").unwrap_err().to_string(), expected);
    let infinite = "1:1: this term has no sort: one of its sorts would have to contain itself";
    assert_eq!(brief(&example("stlc").term("lam(x. app(x, x))").unwrap_err()), infinite);
}

#[test]
fn mistakes_in_imports_are_located() {
    let error = |header: &str| {
        brief(
            &load([("main", header), ("base", BASE), ("back", "syntax B extends main")])
                .unwrap_err(),
        )
    };
    assert_eq!(error("syntax M extends bsae"), "1:18: cannot read bsae: no such file");
    assert_eq!(
        error("syntax M extends back"),
        "1:18: imports go round in a circle: main → back → main"
    );
    assert_eq!(
        error("syntax M extends base (hiding x)"),
        "1:31: unknown sort, operator or equation `x`"
    );
    assert_eq!(
        error("syntax M extends base (using e; hiding f)"),
        "1:40: an import cannot have both `using` and `hiding`"
    );
    assert_eq!(
        error("syntax M extends base (renaming e:⊕ to d)"),
        "1:35: nothing to rename here has the symbol `⊕`"
    );
    assert_eq!(
        error("syntax M extend base"),
        "1:10: expected `extends`, or a block at the margin, found `extend`"
    );
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let text = "syntax Café\n\ntype\n  É : 0-ary\nterm\n  é' : É  É -> É -- a note\ntheory\n  'é'' commutative\n";
    let read = |bytes: &[u8]| {
        let folder = crate::common::folder(&[("file", bytes)]);
        Language::load(folder.path().join("file")).unwrap().to_string()
    };
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(bytes));
    let marked = format!("\u{feff}{text}");
    let texts = [
        marked.clone(),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace("  ", "\t"),
        text.replace(' ', "\u{a0}"),
        text.replace('\n', " \n \t \n-- a comment\n"),
        text.trim_end().into(),
        text.replace('é', "e\u{301}").replacen('É', "E\u{301}", 2),
        text.replace(" '", " ‘").replace('\'', "’"),
        text.replace(':', "\u{200b}:"),
    ];
    let encoded = [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
    ];
    for bytes in texts.map(String::into_bytes).iter().chain(&encoded) {
        assert_eq!(read(bytes), read(text.as_bytes()), "{:?}", String::from_utf8_lossy(bytes));
    }
}

#[test]
fn what_is_not_text_is_refused_with_the_cause() {
    let error = |bytes: &[u8]| Source::read("f", bytes).unwrap_err().problem().to_string();
    assert!(
        error(b"term\n caf\xe9 : *")
            .ends_with("line 2 has the byte 0xE9, probably from a legacy code page")
    );
    assert!(error(b"\x7fELF\x02\x01\x01\0\xff").ends_with("it looks like a binary file"));
    assert!(error(b"term\n\x1b[31m").contains("line 2 has the control character U+001B"));
    assert!(error(b"\xff\xfe\0\0t\0\0\0").ends_with("it is in UTF-32"));
    assert_eq!(
        Source::read("f", std::io::repeat(b' ')).unwrap_err().problem().to_string(),
        "over the limit of 67108864 bytes"
    );
    assert_eq!(brief(&Language::parse("f", " \n-- nothing\n").unwrap_err()), "f is empty");
}

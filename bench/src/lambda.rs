//! Closed λ-terms, as every engine takes and returns them.

use std::fmt;
use std::rc::Rc;

/// With de Bruijn indices, so that equal terms print alike.
#[derive(Clone, soas::Binding)]
pub enum Lambda {
    #[soas(variable)]
    Var(usize),
    Lam(#[soas(scope)] Rc<Lambda>),
    App(Rc<Lambda>, Rc<Lambda>),
}

impl Lambda {
    pub fn lam(body: Lambda) -> Lambda {
        Lambda::Lam(body.into())
    }

    pub fn app(f: Lambda, a: Lambda) -> Lambda {
        Lambda::App(f.into(), a.into())
    }

    /// Reads `lam(x. app(x, x))`, trusting the brackets: as little work as a reader can do.
    pub fn read(line: &str) -> Option<Lambda> {
        fn next<'a>(
            words: &mut impl Iterator<Item = &'a str>,
            scope: &mut Vec<&'a str>,
        ) -> Option<Lambda> {
            Some(match words.next()? {
                "app" => Lambda::app(next(words, scope)?, next(words, scope)?),
                "lam" => {
                    scope.push(words.next()?);
                    let body = next(words, scope)?;
                    scope.pop();
                    Lambda::lam(body)
                }
                name => Lambda::Var(scope.iter().rev().position(|bound| *bound == name)?),
            })
        }
        next(
            &mut line.split(['(', ')', ',', '.', ' ']).filter(|word| !word.is_empty()),
            &mut vec![],
        )
    }

    fn write(&self, f: &mut fmt::Formatter, depth: usize) -> fmt::Result {
        match self {
            Lambda::Var(index) => return write!(f, "x{}", depth - 1 - index),
            Lambda::Lam(body) => {
                write!(f, "lam(x{depth}. ").and_then(|()| body.write(f, depth + 1))?
            }
            Lambda::App(g, a) => {
                write!(f, "app(").and_then(|()| g.write(f, depth))?;
                write!(f, ", ").and_then(|()| a.write(f, depth))?;
            }
        }
        write!(f, ")")
    }
}

impl fmt::Display for Lambda {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.write(f, 0)
    }
}

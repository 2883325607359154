//! A claim as one more law, for reports and test harnesses.

use soas_laws::{Failure, Law, Outcome, Runner, Settings, Status};

use super::judge::Tester;
use super::{Claim, Report};

impl Claim {
    /// The claim as a row of `soas-report`, with the id `claim.NAME`.
    #[doc(hidden)]
    pub fn law(&self) -> Law {
        let mut law = Law::new(format!("claim.{}", self.name()), "", self.to_string());
        law.group = "claims";
        // Laws are run side by side already.
        law.run_by(self.clone().on_threads(1))
    }
}

impl Runner for Claim {
    fn run(&self, settings: &Settings) -> Outcome {
        outcome(self.test(settings))
    }

    fn exhaust(&self, size: usize) -> Outcome {
        outcome(Tester::new(self, None).exhaust(size))
    }
}

fn outcome(report: Report) -> Outcome {
    let status = match (&report.counterexample, report.why_unknown(), report.why_vacuous()) {
        (Some(found), ..) => {
            let notes = found.sections(false).map(|(title, text)| (title.into(), text)).collect();
            Status::Fail(Failure::new("the rules".into(), notes, found.values.size()))
        }
        (None, Some(reason), _) => Status::Unknown(match report.undecided_text(false) {
            Some(case) => format!("{reason}\n{case}"),
            None => reason.into(),
        }),
        (None, None, Some(reason)) => Status::Vacuous(reason),
        (None, None, None) => Status::Pass,
    };
    Outcome::new(status, report.cases)
}

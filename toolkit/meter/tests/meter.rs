//! Limits by a clock that the test moves.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use soas_meter::{Budget, Effort, Host, Limit, Limits, Meter};

/// A host with one thread, and its time in milliseconds.
fn host() -> (Host, Arc<AtomicU64>) {
    let time = Arc::new(AtomicU64::new(0));
    let clock = time.clone();
    let host = Host::default().with_threads(1);
    (host.with_clock(move || Duration::from_millis(clock.load(Relaxed))), time)
}

#[test]
fn a_meter_counts_steps_bytes_and_the_time_that_it_is_given() {
    let (host, time) = host();
    let mut limits = Limits::default();
    limits.fuel = 1;
    let mut meter = host.run(|| Meter::new(&limits));
    assert_eq!([meter.step(), meter.step()], [Ok(()), Err(Limit::Fuel)]);
    assert_eq!(meter.check(limits.memory + 1), Err(Limit::Memory));
    time.store(9_999, Relaxed);
    assert_eq!((meter.check(0), meter.rest().time), (Ok(()), Some(Duration::from_millis(1))));
    time.store(10_000, Relaxed);
    assert_eq!(meter.check(0), Err(Limit::Time));
}

#[test]
fn cancelling_ends_the_work_of_that_host_on_every_thread() {
    let host = Host::default();
    let meter = host.run(|| Meter::new(&Limits::steps(5)));
    let endless = |effort: &Effort| while effort.spend(1).is_ok() {};
    host.run(|| Budget::Work(u64::MAX).race(|_| host.cancel(), endless));
    assert_eq!(meter.check(0), Err(Limit::Time));
    assert_eq!(Meter::new(&Limits::steps(5)).check(0), Ok(()));
}

#[test]
fn with_one_thread_neither_search_starves_the_other() {
    let race = |needs: [u64; 2]| {
        let (host, time) = host();
        // It succeeds if it is left alone for so many milliseconds.
        let search = |needs: u64, effort: &Effort| {
            for _ in 0..needs {
                time.fetch_add(1, Relaxed);
                effort.spend(1_000).ok()?;
            }
            effort.finish();
            Some(needs)
        };
        let budget = Budget::Time(Duration::from_secs(10));
        let found = host.run(|| budget.race(|e| search(needs[0], e), |e| search(needs[1], e)));
        (found, time.load(Relaxed))
    };
    assert_eq!(race([u64::MAX, 50]), ((None, Some(50)), 20 + 20 + 80 + 50));
    assert_eq!(race([3_000, u64::MAX]).0, (Some(3_000), None));
    assert_eq!(race([u64::MAX, 3_000]).0, (None, Some(3_000)));
    assert_eq!(race([u64::MAX, u64::MAX]), ((None, None), 10_000));
}

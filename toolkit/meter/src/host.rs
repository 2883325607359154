//! The clock, the threads and the signal to stop.

#![expect(clippy::disallowed_methods, reason = "this is the one place that asks the system")]

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::thread::{Scope, ScopedJoinHandle};
use std::time::{Duration, Instant};

type Clock = Arc<dyn Fn() -> Duration + Send + Sync>;

/// What the engines get their time and their threads from, and what can stop them. The default is the
/// system's clock and all its cores. Clones are cancelled together.
///
/// An editor runs some work in one thread with [`run`](Self::run), and calls [`cancel`](Self::cancel) from
/// another. A browser, which has neither `Instant` nor threads, gives a clock and asks for one thread.
#[derive(Clone)]
pub struct Host {
    clock: Option<Clock>,
    threads: Option<usize>,
    /// The host of work that was given none has no flag, as nobody could set it.
    is_cancelled: Option<Arc<AtomicBool>>,
}

const SYSTEM: Host = Host { clock: None, threads: None, is_cancelled: None };

thread_local! {
    static CURRENT: RefCell<Host> = const { RefCell::new(SYSTEM) };
}

impl Default for Host {
    fn default() -> Host {
        Host { is_cancelled: Some(Arc::default()), ..SYSTEM }
    }
}

impl Host {
    /// The same, where `clock` gives the time since any fixed moment.
    pub fn with_clock(self, clock: impl Fn() -> Duration + Send + Sync + 'static) -> Host {
        Host { clock: Some(Arc::new(clock)), ..self }
    }

    /// The same, where one piece of work uses at most so many threads. With 1 it starts none.
    pub fn with_threads(self, threads: usize) -> Host {
        Host { threads: Some(threads.max(1)), ..self }
    }

    /// Ends all the work that it runs, now or later, as if that were out of time.
    pub fn cancel(&self) {
        if let Some(flag) = &self.is_cancelled {
            flag.store(true, Ordering::Relaxed);
        }
    }

    /// Runs `work`, in which every normalisation, search and test of a claim uses this host.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> T {
        /// Puts the outer host back, even after a panic.
        struct Restore(Host);

        impl Drop for Restore {
            fn drop(&mut self) {
                CURRENT.set(self.0.clone());
            }
        }

        let _restore = Restore(CURRENT.replace(self.clone()));
        work()
    }

    /// The one that this thread is running in.
    #[doc(hidden)]
    pub fn current() -> Host {
        CURRENT.with_borrow(Host::clone)
    }

    /// The time since some fixed moment.
    #[doc(hidden)]
    pub fn now(&self) -> Duration {
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        match &self.clock {
            Some(clock) => clock(),
            None => START.elapsed(),
        }
    }

    /// How many threads are worth using for work that can be shared out.
    #[doc(hidden)]
    pub fn threads(&self) -> usize {
        static CORES: LazyLock<usize> =
            LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
        self.threads.unwrap_or_else(|| *CORES)
    }

    /// Runs `work` on a new thread in this host, unless no thread may or can be started.
    #[doc(hidden)]
    pub fn spawn<'scope, T: Send + 'scope>(
        &self,
        scope: &'scope Scope<'scope, '_>,
        work: impl FnOnce() -> T + Send + 'scope,
    ) -> Option<ScopedJoinHandle<'scope, T>> {
        if self.threads == Some(1) {
            return None;
        }
        let host = self.clone();
        std::thread::Builder::new().spawn_scoped(scope, move || host.run(work)).ok()
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.is_cancelled.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }
}

impl std::fmt::Debug for Host {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let mut fields = f.debug_struct("Host");
        fields.field("threads", &self.threads).field("is_cancelled", &self.is_cancelled());
        fields.finish_non_exhaustive()
    }
}

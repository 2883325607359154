//! Doing a row of jobs on several threads, with the results in order.

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};

/// How many results may wait for an earlier one, for each thread.
const AHEAD: usize = 64;

/// A result, with where to say that it has been used if its thread waits for that.
type Delivery<T> = (T, Option<SyncSender<()>>);

/// What `work` makes of each of `jobs`. A thread takes no new job while a result of its own that `is_large` is kept.
///
/// Nothing waits for the threads to end, so to stop at one result costs nothing, however long a later one takes.
pub fn in_order<J: Send + 'static, T: Send + 'static>(
    jobs: Vec<J>,
    threads: usize,
    work: &'static (impl Fn(J) -> T + Sync),
    is_large: fn(&T) -> bool,
) -> impl Iterator<Item = T> {
    let (queue, turns) = sync_channel::<Receiver<Delivery<T>>>(AHEAD * threads);
    let jobs = Arc::new(Mutex::new(jobs.into_iter()));
    let mut started = 0;
    // The caller is thread enough for one.
    let wanted = if threads > 1 { threads } else { 0 };
    for _ in 0..wanted {
        let jobs = jobs.clone();
        let queue = queue.clone();
        // A job gets its turn under the lock, so the turns are in the order of the jobs.
        let take = move || {
            let mut jobs = jobs.lock().unwrap_or_else(PoisonError::into_inner);
            let job = jobs.next()?;
            let (outbox, turn) = sync_channel(1);
            queue.send(turn).ok()?;
            Some((job, outbox))
        };
        let run = move || {
            while let Some((job, outbox)) = take() {
                let result = work(job);
                if is_large(&result) {
                    let (receipt, is_used) = sync_channel(0);
                    _ = outbox.send((result, Some(receipt)));
                    _ = is_used.recv();
                } else {
                    _ = outbox.send((result, None));
                }
            }
        };
        started += usize::from(std::thread::Builder::new().spawn(run).is_ok());
    }
    drop(queue);
    let mut receipt = None;
    std::iter::from_fn(move || {
        drop(receipt.take());
        if started == 0 {
            return jobs.lock().unwrap_or_else(PoisonError::into_inner).next().map(work);
        }
        let result;
        (result, receipt) = turns.recv().ok()?.recv().expect("no job panics");
        Some(result)
    })
}

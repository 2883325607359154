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
    for _ in 0..if threads > 1 { threads } else { 0 } {
        let (jobs, queue) = (jobs.clone(), queue.clone());
        // A job gets its turn under the lock, so the turns are in the order of the jobs.
        let take = move || {
            let mut jobs = jobs.lock().unwrap_or_else(PoisonError::into_inner);
            let (job, (outbox, turn)) = (jobs.next()?, sync_channel(1));
            queue.send(turn).ok().map(|()| (job, outbox))
        };
        let run = move || {
            while let Some((job, outbox)) = take() {
                let result = work(job);
                let (receipt, is_used) = is_large(&result).then(|| sync_channel(0)).unzip();
                _ = outbox.send((result, receipt));
                is_used.inspect(|is_used| _ = is_used.recv());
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

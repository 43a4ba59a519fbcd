//! Futures that the loop drives on nobody's behalf, such as a server's connections. Each keeps the program running.

use std::pin::Pin;

use super::{Listener, loop_state};

type Job = (Pin<Box<dyn Future<Output = ()>>>, Listener);

struct Jobs {
    /// A job is out of its place while it is being polled.
    places: Vec<Option<Job>>,
    free: Vec<usize>,
}

loop_state! {
    static JOBS: Jobs = Jobs { places: Vec::new(), free: Vec::new() };
}

/// The future is first polled by the next [`dispatch`](super::dispatch).
pub fn spawn(future: impl Future<Output = ()> + 'static) {
    JOBS.with_borrow_mut(|jobs| {
        let place = jobs.free.pop().unwrap_or_else(|| {
            jobs.places.push(None);
            jobs.places.len() - 1
        });
        let listener = Listener::new(advance, place as u64);
        listener.context().waker().wake_by_ref();
        jobs.places[place] = Some((Box::pin(future), listener));
    });
}

pub fn is_idle() -> bool {
    JOBS.with_borrow(|jobs| jobs.free.len() == jobs.places.len())
}

fn advance(place: u64) {
    let place = place as usize;
    let Some((mut future, listener)) = JOBS.with_borrow_mut(|jobs| jobs.places[place].take()) else { return };
    if future.as_mut().poll(&mut listener.context()).is_pending() {
        JOBS.with_borrow_mut(|jobs| jobs.places[place] = Some((future, listener)));
    } else {
        JOBS.with_borrow_mut(|jobs| jobs.free.push(place));
    }
}

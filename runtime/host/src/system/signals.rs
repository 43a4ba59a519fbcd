//! Hearing of signals. One has its usual effect again as soon as nobody listens for it.

use std::io;
use std::task::{Context, Poll, Waker};

use luauc_core::system::diversion::Diversion;

use super::os;
use super::streams::{Amount, Reader};
use crate::events::loop_state;

struct Signal {
    name: &'static str,
    diversion: Diversion,
    arrivals: Reader,
    /// How often it has come.
    count: usize,
    receivers: usize,
}

loop_state! {
    static SIGNALS: Vec<Signal> = Vec::new();
}

/// Any number may listen for one signal, and each hears of every arrival.
pub struct Receiver {
    signal: usize,
    heard: usize,
}

impl Receiver {
    /// None if this system has no such signal.
    pub fn new(name: &'static str) -> io::Result<Option<Receiver>> {
        SIGNALS.with_borrow_mut(|signals| {
            let index = signals.iter().position(|signal| signal.name == name).unwrap_or(signals.len());
            if index == signals.len() {
                let (reader, writer) = io::pipe()?;
                let Some(diversion) = Diversion::new(name, writer)? else { return Ok(None) };
                let arrivals = Reader::new(os::Input::pipe(reader));
                signals.push(Signal { name, diversion, arrivals, count: 0, receivers: 0 });
            }
            let signal = &mut signals[index];
            signal.count_arrivals(&Context::from_waker(Waker::noop()));
            signal.diversion.start();
            signal.receivers += 1;
            Ok(Some(Receiver { signal: index, heard: signal.count }))
        })
    }

    /// Ready once for each arrival.
    pub fn next(&mut self, context: &Context) -> Poll<()> {
        if SIGNALS.with_borrow_mut(|signals| signals[self.signal].count_arrivals(context)) == self.heard {
            return Poll::Pending;
        }
        self.heard = self.heard.wrapping_add(1);
        Poll::Ready(())
    }
}

impl Drop for Receiver {
    fn drop(&mut self) {
        SIGNALS.with_borrow_mut(|signals| {
            let signal = &mut signals[self.signal];
            signal.receivers -= 1;
            if signal.receivers == 0 {
                signal.diversion.stop();
            }
        });
    }
}

impl Signal {
    fn count_arrivals(&mut self, context: &Context) -> usize {
        while let Poll::Ready(Ok(bytes @ [_, ..])) = self.arrivals.read(context, Amount::UpTo(usize::MAX)) {
            self.count = self.count.wrapping_add(bytes.len());
        }
        self.count
    }
}

//! Lends a borrowed closure to threads that may or may not be started later.
//!
//! Scoped threads would do, but only code that borrows the scope can start them, and a supervisor borrows nothing. A
//! thread that stood by for that adds 5% to the time of a small job, and up to 17%.

use std::sync::{Arc, PoisonError, RwLock};

type Task<'a> = &'a (dyn Fn(usize) + Sync + 'a);

/// Clones share the closure.
#[derive(Clone, Default)]
pub(super) struct Loan(Arc<RwLock<Option<Task<'static>>>>);

impl Loan {
    /// Lends `task` while `body` runs, and then waits for the calls that are under way.
    #[allow(unsafe_code, reason = "no safe code can hand a borrow to a thread that an unknown thread starts")]
    pub(super) fn lend(&self, task: Task<'_>, body: impl FnOnce()) {
        struct Recall<'a>(&'a Loan);
        impl Drop for Recall<'_> {
            fn drop(&mut self) {
                self.0.set(None);
            }
        }
        let _recall = Recall(self);
        // SAFETY: the reference is used only in `call`, under the read lock. `_recall` removes it under the write lock
        // before this function returns or unwinds, so no use outlives the borrow.
        self.set(Some(unsafe { std::mem::transmute::<Task<'_>, Task<'static>>(task) }));
        body();
    }

    /// Calls the closure, unless the loan has ended.
    pub(super) fn call(&self, argument: usize) {
        let guard = self.0.read().unwrap_or_else(PoisonError::into_inner);
        guard.iter().for_each(|task| task(argument));
    }

    fn set(&self, task: Option<Task<'static>>) {
        *self.0.write().unwrap_or_else(PoisonError::into_inner) = task;
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    #[test]
    fn a_loan_waits_for_a_call_under_way_and_refuses_later_ones() {
        let (loan, begun, sum) = (Loan::default(), Barrier::new(2), AtomicUsize::new(0));
        let task = |term| {
            begun.wait();
            (0..1000).for_each(|_| std::thread::yield_now());
            sum.fetch_add(term, Ordering::Relaxed);
        };
        loan.lend(&task, || {
            let loan = loan.clone();
            std::thread::spawn(move || loan.call(1));
            begun.wait();
        });
        loan.call(10);
        assert_eq!(sum.into_inner(), 1);
    }
}

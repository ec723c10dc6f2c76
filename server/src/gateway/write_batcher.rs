//! Batching a busy worker's socket writes.
//!
//! A write to a socket wakes the process at the other end, and on a virtual machine that can cost
//! more than the whole decision. So before a request writes, it waits for the worker's other ready
//! requests to reach the same point. Their writes then happen together, and the peer is woken only
//! once. There is no timer: an idle worker has no other ready requests, so it does not wait.

use std::{any::Any, cell::Cell, rc::Rc};

use actix_http::{Request, Response};
use actix_web::dev::{Extensions, Service, ServiceResponse};
use tokio::sync::Notify;

/// One for each worker.
#[derive(Default)]
pub(crate) struct WriteBatcher {
    is_batch_open: Cell<bool>,
    released: Notify,
}

/// Whether a connection has carried a request.
struct IsReused(Cell<bool>);

impl WriteBatcher {
    /// For `HttpServer::on_connect`.
    pub(crate) fn on_connect(_: &dyn Any, connection: &mut Extensions) {
        connection.insert(IsReused(Cell::new(false)));
    }

    /// Wraps the whole app, so that actix can reuse a request's memory for the next request while
    /// the response waits.
    ///
    /// A client that half-closes the connection cancels a waiting response. One-shot clients such
    /// as `nc` do that immediately, so the first response on a connection is not batched.
    pub(crate) fn batch_responses<B, S: Service<Request, Response = ServiceResponse<B>>>(
        self: &Rc<Self>,
        request: Request,
        next: &S,
    ) -> impl Future<Output = Result<Response<B>, S::Error>> + use<B, S> {
        let is_reused = request.conn_data::<IsReused>().is_some_and(|it| it.0.replace(true));
        let (batcher, response) = (self.clone(), next.call(request));
        async move {
            let response = response.await.map(Response::from);
            if is_reused {
                batcher.join().await;
            }
            response
        }
    }

    /// Returns once the tasks that are ready now have run. Yielding once is not enough, because
    /// actix polls a new request twice in a row.
    pub(super) async fn join(self: &Rc<Self>) {
        let released = self.released.notified();
        if !self.is_batch_open.replace(true) {
            let batcher = self.clone();
            actix_web::rt::spawn(async move {
                batcher.is_batch_open.set(false);
                batcher.released.notify_waiters();
            });
        }
        released.await;
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use futures_util::future::join_all;

    use super::*;

    #[actix_web::test]
    async fn ready_requests_all_decide_before_any_writes() {
        let (batcher, order) =
            (Rc::<WriteBatcher>::default(), Rc::new(RefCell::new(String::new())));
        for _ in 0..2 {
            let request = |_| {
                let (batcher, order) = (batcher.clone(), order.clone());
                actix_web::rt::spawn(async move {
                    order.borrow_mut().push('d');
                    batcher.join().await;
                    order.borrow_mut().push('w');
                })
            };
            join_all((0..3).map(request)).await;
        }
        assert_eq!(*order.borrow(), "dddwwwdddwww");
    }
}

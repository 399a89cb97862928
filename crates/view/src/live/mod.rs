//! The live page and its server.
//!
//! | Route | Job |
//! |---|---|
//! | `GET /` | the page |
//! | `GET /run` | a WebSocket that drives one chain |
//! | `POST /settings` | says why a form would be refused, if it would |
//! | `POST /board`, `/board/{position}` | turns the bytes of a file into a picture of its first board, or another |

mod form;
mod guard;
mod hub;
mod load;
mod run;
mod socket;
mod thinning;

use std::io;
use std::net::{SocketAddr, TcpListener};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, Path};
use axum::http::{StatusCode, header};
use axum::response::Html;
use axum::routing::{get, post};
use axum::{Json, Router, middleware};
use serde_json::{Value, json};
use tokio::sync::Semaphore;

use self::form::Form;
use self::guard::Guard;
pub use self::hub::Hub;
use self::load::Loaded;
use self::run::Run;
use crate::page::{Page, modules};

const PAGE: Page = Page {
    body: include_str!("../../web/live/body.html"),
    style: include_str!("../../web/live/style.css"),
    modules: modules![
        "live/main.js",
        "live/curve.js",
        "live/files.js",
        "live/form.js",
        "live/messages.js",
        "live/run.js",
        "live/server.js",
    ],
};

/// Room for the largest board as a grid with separators.
const MAX_FILE_BYTES: usize = 4 << 20;
const STOP_POLL: Duration = Duration::from_millis(50);

/// The server of the live page. It opens no file.
///
/// ```no_run
/// let server = queens_view::Server::bind(([127, 0, 0, 1], 0).into())?;
/// println!("http://{}", server.address());
/// server.run(&false.into())?;
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Server {
    listener: TcpListener,
    address: SocketAddr,
    hubs: Vec<Hub>,
}

impl Server {
    /// Starts to listen. Port 0 takes any free one.
    ///
    /// # Errors
    /// When the system refuses the address, as it does if the port is in use.
    pub fn bind(address: SocketAddr) -> io::Result<Self> {
        let listener = TcpListener::bind(address)?;
        listener.set_nonblocking(true)?;
        Ok(Self { address: listener.local_addr()?, listener, hubs: Vec::new() })
    }

    /// Also answers requests that come through this hub's proxy. Other sites stay refused.
    #[must_use]
    pub fn with_hub(mut self, hub: Hub) -> Self {
        self.hubs.push(hub);
        self
    }

    /// Where it listens.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Serves until `stop` is set. It blocks, so do not call it from async code.
    ///
    /// # Errors
    /// When the system cannot provide the event loop.
    pub fn run(self, stop: &AtomicBool) -> io::Result<()> {
        let routes = self.routes();
        let stopped = async {
            while !stop.load(Ordering::Relaxed) {
                tokio::time::sleep(STOP_POLL).await;
            }
        };
        tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
            let listener = tokio::net::TcpListener::from_std(self.listener)?;
            tokio::select! {
                served = axum::serve(listener, routes).into_future() => served,
                () = stopped => Ok(()),
            }
        })
    }

    fn routes(&self) -> Router {
        let limits = json!({ "max_file_bytes": MAX_FILE_BYTES, "max_form_bytes": socket::MAX_MESSAGE_BYTES });
        let page = Bytes::from(PAGE.render(&limits));
        // JupyterLab shows a proxied page in a frame of its own.
        let framing = if self.hubs.is_empty() { "DENY" } else { "SAMEORIGIN" };
        let page = ([(header::X_FRAME_OPTIONS, framing)], Html(page));
        let guard = Arc::new(Guard { bound: self.address.ip(), hubs: self.hubs.clone() });
        let board = post(show_board).layer(DefaultBodyLimit::max(MAX_FILE_BYTES));
        Router::new()
            .route("/", get(page))
            .route("/run", get(socket::open).with_state(Arc::new(Semaphore::new(socket::MAX_RUNS))))
            .route(
                "/settings",
                post(try_form).layer(DefaultBodyLimit::max(socket::MAX_MESSAGE_BYTES)),
            )
            .route("/board", board.clone())
            .route("/board/{position}", board)
            .layer(middleware::map_request_with_state(guard, guard::refuse_strangers))
    }
}

/// This takes no place among the runs, so a page can ask before it gives up its own.
async fn try_form(Json(form): Json<Form>) -> Json<Value> {
    Json(json!({ "error": on_worker(move || Run::start(&form)).await.err() }))
}

async fn show_board(
    position: Option<Path<usize>>,
    file: Bytes,
) -> Result<Json<Loaded>, (StatusCode, String)> {
    let loaded = on_worker(move || load::load(&file, position.map_or(0, |path| path.0))).await;
    loaded.map(Json).map_err(|message| (StatusCode::UNPROCESSABLE_ENTITY, message))
}

/// Keeps slow work off the one thread that serves every page. Errors are messages for the user.
async fn on_worker<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, String> + Send + 'static,
) -> Result<T, String> {
    tokio::task::spawn_blocking(work).await.map_err(|error| error.to_string())?
}

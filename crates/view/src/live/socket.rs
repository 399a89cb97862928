//! The WebSocket of one run.
//!
//! The page sends its form, and then a number of steps for each frame that it wants. Each message
//! gets one reply, a frame or an error, and the chain moves only when asked. So nothing can queue
//! up: a slow page asks for fewer and longer frames, and a closed one frees its run.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::State;
use axum::extract::ws::{Message, WebSocket, WebSocketUpgrade};
use axum::response::Response;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tokio::sync::Semaphore;
use tokio::time::timeout;

use super::form::Form;
use super::on_worker;
use super::run::Run;

pub(super) const MAX_RUNS: usize = 4;
/// On a restart, the old run may not have given up its place yet.
const WAIT_FOR_PLACE: Duration = Duration::from_secs(1);
/// Room for a list of every price in a cube of N = 20.
pub(super) const MAX_MESSAGE_BYTES: usize = 128 << 10;
/// A page that vanished without closing its socket holds its place for this long.
const PATIENCE: Duration = Duration::from_secs(600);

pub(super) async fn open(
    State(places): State<Arc<Semaphore>>,
    upgrade: WebSocketUpgrade,
) -> Response {
    let upgrade = upgrade.max_message_size(MAX_MESSAGE_BYTES).max_frame_size(MAX_MESSAGE_BYTES);
    upgrade.on_upgrade(async move |mut socket| {
        if let Err(message) = converse(&mut socket, &places).await {
            // If this fails too, nobody is left to tell.
            _ = send(&mut socket, &json!({ "error": message })).await;
        }
    })
}

async fn converse(socket: &mut WebSocket, places: &Semaphore) -> Result<(), String> {
    let Some(form) = receive::<Form>(socket).await? else { return Ok(()) };
    let Ok(_place) = timeout(WAIT_FOR_PLACE, places.acquire()).await else {
        return Err(format!("{MAX_RUNS} runs are going already; stop one, or close its tab"));
    };
    let mut run = on_worker(move || Run::start(&form)).await?;
    let mut wanted = Some(0);
    while let Some(steps) = wanted {
        let frame;
        (frame, run) = on_worker(move || Ok((json!(run.advance(steps)), run))).await?;
        send(socket, &frame).await?;
        wanted = receive(socket).await?;
    }
    Ok(())
}

/// The next message, or `None` once the page has closed the socket.
async fn receive<T: DeserializeOwned>(socket: &mut WebSocket) -> Result<Option<T>, String> {
    let next_text = async {
        // Reading on past a close frame is what sends the answer to it.
        while let Some(message) = socket.recv().await {
            if let Message::Text(text) = message? {
                return Ok(Some(text));
            }
        }
        Ok::<_, axum::Error>(None)
    };
    let text = timeout(PATIENCE, next_text).await.map_err(|_| "the run was idle for too long")?;
    let text = text.map_err(|error| error.to_string())?;
    text.map(|text| serde_json::from_str(&text).map_err(|error| error.to_string())).transpose()
}

async fn send(socket: &mut WebSocket, reply: &Value) -> Result<(), String> {
    let sent = timeout(PATIENCE, socket.send(Message::text(reply.to_string()))).await;
    sent.map_err(|error| error.to_string())?.map_err(|error| error.to_string())
}

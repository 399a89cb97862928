//! Keeping other web sites away from a server on the user's own machine.

use std::net::IpAddr;

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{StatusCode, header};

pub(super) async fn refuse_strangers(
    State(bound): State<IpAddr>,
    request: Request,
) -> Result<Request, (StatusCode, &'static str)> {
    let text = |name| request.headers().get(name).map(|value| value.to_str().unwrap_or_default());
    let host = text(header::HOST).unwrap_or_default();
    if !is_own_host(host, bound) {
        let why = "unknown Host; use localhost, or the IP address that the server listens on";
        return Err((StatusCode::FORBIDDEN, why));
    }
    // Any site may open a WebSocket or post to this address, but its browser says who asks.
    if text(header::ORIGIN).is_some_and(|origin| origin.strip_prefix("http://") != Some(host)) {
        return Err((StatusCode::FORBIDDEN, "requests from other sites are refused"));
    }
    Ok(request)
}

/// Any name but `localhost` could be a stranger's, pointed at this machine. The port is free to
/// differ, as it does through a tunnel.
fn is_own_host(host: &str, bound: IpAddr) -> bool {
    let Ok(authority) = host.parse::<Authority>() else { return false };
    match authority.host().trim_matches(['[', ']']).parse::<IpAddr>() {
        Ok(address) => address.is_loopback() || address == bound || bound.is_unspecified(),
        Err(_) => authority.host().eq_ignore_ascii_case("localhost"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_this_machine_is_a_known_host() {
        let (loopback, everywhere) = ([127, 0, 0, 1].into(), [0, 0, 0, 0].into());
        for host in ["localhost:8080", "LOCALHOST", "127.0.0.1:9", "[::1]:8080"] {
            assert!(is_own_host(host, loopback), "{host}");
        }
        for host in ["", "example.com", "localhost.example.com:8080", "127.0.0.1.example.com"] {
            assert!(!is_own_host(host, loopback) && !is_own_host(host, everywhere), "{host}");
        }
        assert!(!is_own_host("192.0.2.7:8080", loopback));
        assert!(is_own_host("192.0.2.7:8080", everywhere));
        assert!(is_own_host("192.0.2.7:8080", [192, 0, 2, 7].into()));
    }
}

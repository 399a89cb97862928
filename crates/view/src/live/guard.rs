//! Keeping other web sites away from a server on the user's own machine.

use std::net::IpAddr;
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{StatusCode, header};

use super::hub::Hub;

/// The names under which the server may be reached.
pub(super) struct Guard {
    pub(super) bound: IpAddr,
    pub(super) hubs: Vec<Hub>,
}

impl Guard {
    fn check(&self, host: &str, origin: Option<&str>) -> Result<(), &'static str> {
        let is_own = is_own_host(host, self.bound);
        if !is_own && !self.hubs.iter().any(|hub| hub.is_host(host)) {
            return Err("unknown Host; use localhost, or the IP address that the server listens \
                        on. Behind a JupyterHub, name it: queens serve --hub URL");
        }
        // Any site may open a WebSocket or post to this address, but its browser says who asks.
        let is_known = |origin: &str| {
            (is_own && origin.strip_prefix("http://") == Some(host))
                || self.hubs.iter().any(|hub| hub.origin() == origin)
        };
        origin.is_none_or(is_known).then_some(()).ok_or("requests from other sites are refused")
    }
}

pub(super) async fn refuse_strangers(
    State(guard): State<Arc<Guard>>,
    request: Request,
) -> Result<Request, (StatusCode, &'static str)> {
    let text = |name| request.headers().get(name).map(|value| value.to_str().unwrap_or_default());
    let checked = guard.check(text(header::HOST).unwrap_or_default(), text(header::ORIGIN));
    checked.map(|()| request).map_err(|why| (StatusCode::FORBIDDEN, why))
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

    #[test]
    fn naming_a_hub_lets_in_that_site_alone() {
        let hubs = vec!["https://hub.example.org".parse().unwrap()];
        let guard = Guard { bound: [127, 0, 0, 1].into(), hubs };
        for host in ["hub.example.org", "HUB.example.org:443", "localhost:8080"] {
            assert!(guard.check(host, None).is_ok(), "{host}");
            assert!(guard.check(host, Some("https://hub.example.org")).is_ok(), "{host}");
            for origin in ["http://hub.example.org", "https://hub.example.org:444", "null"] {
                assert!(guard.check(host, Some(origin)).is_err(), "{host} {origin}");
            }
        }
        for host in
            ["example.org", "a.hub.example.org", "hub.example.org.test", "hub.example.org:1"]
        {
            assert!(guard.check(host, None).is_err(), "{host}");
        }
    }
}

//! The site whose proxy stands between the browser and the server.

use std::str::FromStr;

use axum::http::Uri;
use queens_experiment::Error;

/// A JupyterHub, or any other proxy that passes on its own `Host` and `Origin`.
///
/// ```
/// let hub: queens_view::Hub = "https://hub.example.org/user/ada/".parse()?;
/// assert_eq!(hub.page(8080, None), "https://hub.example.org/user/ada/proxy/8080/");
/// # Ok::<(), queens_experiment::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hub {
    scheme: &'static str,
    /// As a browser sends it: in lower case, and without the scheme's own port.
    host: String,
    path: String,
}

impl Hub {
    /// Where jupyter-server-proxy shows the server on `port`. A `prefix`, which is the path of
    /// the user's Jupyter server, replaces the path of the hub's address.
    pub fn page(&self, port: u16, prefix: Option<&str>) -> String {
        let path = prefix.unwrap_or(&self.path).trim_end_matches('/');
        format!("{}{path}/proxy/{port}/", self.origin())
    }

    pub(super) fn origin(&self) -> String {
        format!("{}://{}", self.scheme, self.host)
    }

    pub(super) fn is_host(&self, host: &str) -> bool {
        let host = host.strip_suffix(usual_port(self.scheme)).unwrap_or(host);
        host.eq_ignore_ascii_case(&self.host)
    }
}

fn usual_port(scheme: &str) -> &'static str {
    if scheme == "https" { ":443" } else { ":80" }
}

impl FromStr for Hub {
    type Err = Error;

    /// An address as the browser shows it. Without a scheme it is taken to be `https`.
    fn from_str(text: &str) -> Result<Self, Error> {
        let refusal = || {
            Error::Usage(format!(
                "`{text}` is not the address of one site, such as https://hub.example.org"
            ))
        };
        let (scheme, rest) = text.trim().split_once("://").unwrap_or(("https", text.trim()));
        let scheme = ["https", "http"].into_iter().find(|known| scheme.eq_ignore_ascii_case(known));
        let scheme = scheme.ok_or_else(refusal)?;
        let uri: Uri = format!("{scheme}://{rest}").parse().map_err(|_| refusal())?;
        let name = uri.host().unwrap_or_default();
        let host = uri.port_u16().map_or(name.to_owned(), |port| format!("{name}:{port}"));
        // This leaves no room for a wildcard, a list, a password or a port that is no number.
        let is_plain = name.chars().all(|at| at.is_ascii_alphanumeric() || "-._[:]".contains(at));
        if name.is_empty()
            || !is_plain
            || uri.authority().is_none_or(|whole| whole.as_str() != host)
        {
            return Err(refusal());
        }
        let host = host.strip_suffix(usual_port(scheme)).unwrap_or(&host).to_ascii_lowercase();
        Ok(Self { scheme, host, path: uri.path().to_owned() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_is_read_as_a_browser_would_send_it() {
        for (text, origin) in [
            ("hub.example.org", "https://hub.example.org"),
            (" HTTPS://Hub.Example.org:443/user/ada/lab?x=1#y", "https://hub.example.org"),
            ("http://hub.example.org:443", "http://hub.example.org:443"),
            ("http://[::1]:8000/", "http://[::1]:8000"),
        ] {
            assert_eq!(text.parse::<Hub>().unwrap().origin(), origin);
        }
    }

    #[test]
    fn only_one_plain_site_can_be_named() {
        let texts =
            ["", "*", "*.example.org", "a.org,b.org", "ftp://a.org", "https://", "/user/ada"];
        for text in texts.into_iter().chain(["me:pw@a.org", "a.org:port", "a.org:99999", "a b"]) {
            assert!(text.parse::<Hub>().is_err(), "{text}");
        }
    }
}

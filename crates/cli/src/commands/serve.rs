//! `serve`.

use std::io;
use std::net::{AddrParseError, IpAddr, Ipv4Addr, SocketAddr};

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use queens_view::{Hub, Server};

use crate::arguments::{examples, switch};
use crate::exit::{Exit, Failure, Result};
use crate::output::{print_lines, tell};
use crate::signals::Signals;

pub(super) fn command() -> Command {
    let port = Arg::new("port").long("port").value_name("P").value_parser(value_parser!(u16));
    let host = Arg::new("host").long("host").value_name("ADDRESS").value_parser(parse_host);
    let hub = Arg::new("hub").long("hub").value_name("URL").value_parser(str::parse::<Hub>);
    Command::new("serve")
        .about("Serve a page on which to watch a chain live")
        .arg(port.default_value("8080").help("The port; 0 takes any free one"))
        .arg(host.default_value("127.0.0.1").help("The IP address to listen on"))
        .arg(hub.action(ArgAction::Append).help(
            "The JupyterHub through whose proxy the page is opened; other sites stay refused",
        ))
        .arg(switch("quiet", "Print the address and nothing else"))
        .after_help(examples(&["serve", "serve --port 0", "serve --hub https://hub.example.org"]))
}

fn parse_host(text: &str) -> Result<IpAddr, AddrParseError> {
    if text == "localhost" { Ok(Ipv4Addr::LOCALHOST.into()) } else { text.parse() }
}

pub(super) fn run(matches: &ArgMatches) -> Result<Exit> {
    let host: IpAddr = *matches.get_one("host").expect("--host has a default");
    let port: u16 = *matches.get_one("port").expect("--port has a default");
    let address = SocketAddr::new(host, port);
    let server = Server::bind(address).map_err(|error| cannot_listen(address, &error))?;
    let hubs = || matches.get_many::<Hub>("hub").into_iter().flatten();
    let server = hubs().cloned().fold(server, Server::with_hub);
    let signals = Signals::catch()?;

    // The hub sets this for each user's server, to a path such as /user/ada/.
    let prefix = std::env::var("JUPYTERHUB_SERVICE_PREFIX").ok();
    let proxied = hubs().map(|hub| hub.page(server.address().port(), prefix.as_deref()));
    print_lines([format!("http://{}/", server.address())].into_iter().chain(proxied))?;
    if !host.is_loopback() {
        tell("warning: anyone who can reach this address can start runs; there is no password");
    }
    if !matches.get_flag("quiet") {
        let which = if hubs().next().is_some() { "the hub's" } else { "that" };
        tell(format_args!("Open {which} address in a browser. Ctrl-C stops the server."));
    }
    server.run(&signals.flag()).map_err(|error| cannot_listen(address, &error))?;
    Ok(signals.release().unwrap_or(Exit::Done))
}

fn cannot_listen(address: SocketAddr, error: &io::Error) -> Failure {
    Failure::System(match error.kind() {
        io::ErrorKind::AddrInUse => format!(
            "port {} is in use; choose another with --port, or any free one with --port 0",
            address.port()
        ),
        _ => format!("cannot listen on {address}: {error}"),
    })
}

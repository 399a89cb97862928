//! `serve`.

use std::io;
use std::net::{AddrParseError, IpAddr, Ipv4Addr, SocketAddr};

use clap::{Arg, ArgMatches, Command, value_parser};
use queens_view::Server;

use crate::arguments::{examples, switch};
use crate::exit::{Exit, Failure, Result};
use crate::output::{print_lines, tell};
use crate::signals::Signals;

pub(super) fn command() -> Command {
    let port = Arg::new("port").long("port").value_name("P").value_parser(value_parser!(u16));
    let host = Arg::new("host").long("host").value_name("ADDRESS").value_parser(parse_host);
    Command::new("serve")
        .about("Serve a page on which to watch a chain live")
        .arg(port.default_value("8080").help("The port; 0 takes any free one"))
        .arg(host.default_value("127.0.0.1").help("The IP address to listen on"))
        .arg(switch("quiet", "Print the address and nothing else"))
        .after_help(examples(&["serve", "serve --port 0"]))
}

fn parse_host(text: &str) -> Result<IpAddr, AddrParseError> {
    if text == "localhost" { Ok(Ipv4Addr::LOCALHOST.into()) } else { text.parse() }
}

pub(super) fn run(matches: &ArgMatches) -> Result<Exit> {
    let host: IpAddr = *matches.get_one("host").expect("--host has a default");
    let port: u16 = *matches.get_one("port").expect("--port has a default");
    let address = SocketAddr::new(host, port);
    let server = Server::bind(address).map_err(|error| cannot_listen(address, &error))?;
    let signals = Signals::catch()?;

    print_lines([format!("http://{}/", server.address())])?;
    if !host.is_loopback() {
        tell("warning: anyone who can reach this address can start runs; there is no password");
    }
    if !matches.get_flag("quiet") {
        tell("Open that address in a browser. Ctrl-C stops the server.");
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

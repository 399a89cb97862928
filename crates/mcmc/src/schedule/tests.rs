use super::curve::{Curve, MAX_BETA};
use super::{Schedule, Thermostat};

fn curve(text: &str) -> Curve {
    text.parse::<Schedule>().unwrap().0
}

#[test]
fn each_schedule_follows_its_formula_and_reads_back_as_written() {
    let t = 50.0f64;
    for (text, expected) in [
        ("constant:7", 7.0),
        ("geometric:beta0=0.1,rate=1.001", 0.1 * 1.001f64.powf(t)),
        ("geometric:t0=100,alpha=0.9999", 1.0 / (100.0 * 0.9999f64.powf(t))),
        ("geometric:t0=auto,alpha=0.9", -0.8f64.ln() / 3.0 / 0.9f64.powf(t)),
        ("geometric:t0=auto,tau=0.5,alpha=1", 2f64.ln() / 3.0),
        ("linear:beta0=0.1,scale=10000", 0.1 * (1.0 + t / 10_000.0)),
        ("geometric:from=1,to=9", 3.0),
        ("linear:from=1,to=5", 3.0),
        ("log", t.ln()),
        ("log:scale=2", (t * t).ln()),
        ("power:2", t * t),
        ("table:0=9,40=1,80=5", 2.0),
        ("table:60=3,70=4", 3.0),
        ("table:10=3,20=4.5", 4.5),
        ("exp", MAX_BETA),
    ] {
        let beta = Thermostat::new(curve(text), 99, 0, || 3.0).beta(50);
        assert!((beta / expected - 1.0).abs() < 1e-9, "{text}: {beta}");
        assert_eq!(text.parse::<Schedule>().unwrap().to_string(), text);
    }
}

#[test]
fn beta_saturates() {
    for text in [
        "exp",
        "power:1e300",
        "constant:inf",
        "linear:beta0=1e300,scale=1e-300",
        "geometric:t0=1e-320,alpha=1e-320",
        "log:scale=1e308",
    ] {
        let beta = |step| Thermostat::new(curve(text), 10, 0, || 1.0).beta(step);
        assert!([1, 2].iter().all(|&step| (0.0..=MAX_BETA).contains(&beta(step))), "{text}");
        assert_eq!([1000, 10u64.pow(18)].map(beta), [MAX_BETA; 2], "{text}");
    }
}

#[test]
fn a_bad_schedule_is_refused_with_its_cause() {
    for (text, cause) in [
        ("constant:nan", "must be a number"),
        ("constant:-1", "negative"),
        ("constant", "needs `beta="),
        ("cosine:1", "unknown schedule `cosine`"),
        ("log:scael=2", "unknown key `scael`"),
        ("geometric:beta0=1,rte=2", "`rte`"),
        ("geometric:from=0,to=5", "above 0"),
        ("linear:from=1,from=2,to=3", "twice"),
        ("reheat:alpha=1.5", "at most 1"),
        ("constant:T=-1", "negative"),
        ("constant:7,T=1", "unknown key `beta`"),
        ("table:", "not STEP=BETA"),
        ("table:5=1,5=2", "later than"),
        ("table:1.5=1", "whole number"),
        ("table:1=nan", "must be a number"),
        ("exp:2", "unknown key `2`"),
    ] {
        let message = text.parse::<Schedule>().unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn a_temperature_is_one_over_beta() {
    assert_eq!(["constant:T=0.2", "constant:t=0"].map(curve), [5.0, MAX_BETA].map(Curve::Constant));
}

#[test]
fn the_ends_of_a_stretch_bound_a_table_that_rises_and_falls() {
    let thermostat = Thermostat::new(curve("table:5=1,9=8,30=0,31=6,500=2"), 0, 0, || 1.0);
    for first in 1..600 {
        let last = thermostat.stretch_end(first).min(700);
        let [a, b] = [first, last].map(|step| thermostat.beta(step));
        assert!((first..=last).all(|step| (a.min(b)..=a.max(b)).contains(&thermostat.beta(step))));
    }
}

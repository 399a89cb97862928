//! Annealing schedules, as users write them.

use std::fmt;
use std::str::FromStr;

use crate::error::{Invalid, require};

/// β saturates here, long after the last uphill move became impossible.
pub(crate) const MAX_BETA: f64 = 1e12;

/// The share of uphill moves that `t0=auto` accepts at first.
const DEFAULT_TAU: f64 = 0.8;

/// How the inverse temperature β changes with the step. Parsed from text such as `constant:7`
/// or `geometric:t0=100,alpha=0.9999`; it never yields a negative, infinite or NaN β.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Schedule(pub(crate) Curve);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Curve {
    Constant(f64),
    Geometric { beta0: f64, rate: f64 },
    Cooling { t0: FirstTemperature, alpha: f64 },
    GeometricSpan { from: f64, to: f64 },
    Linear { beta0: f64, scale: f64 },
    LinearSpan { from: f64, to: f64 },
    Log { scale: f64 },
    Power(f64),
    Exp,
    Reheat { t0: FirstTemperature, alpha: f64, patience: u64, gamma: f64 },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FirstTemperature {
    Fixed(f64),
    /// Measured, so that the share `tau` of uphill moves is accepted.
    Auto {
        tau: f64,
    },
}

impl Schedule {
    /// Whether β runs `from` one value `to` another, and so depends on the number of steps.
    pub fn spans_budget(self) -> bool {
        matches!(self.0, Curve::GeometricSpan { .. } | Curve::LinearSpan { .. })
    }
}

impl FromStr for Schedule {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let text = text.to_ascii_lowercase();
        let (name, arguments) = text.split_once(':').unwrap_or((&text, ""));
        let mut arguments = Arguments::parse(name.trim(), arguments)?;
        let curve = arguments.curve()?;
        arguments.finish()?;
        Ok(Self(curve))
    }
}

/// The `key=value` list of a schedule. Reading a key uses it up, so that leftovers are noticed.
struct Arguments<'a> {
    name: &'a str,
    unread: Vec<(&'a str, &'a str)>,
    known: Vec<&'static str>,
}

impl<'a> Arguments<'a> {
    fn parse(name: &'a str, text: &'a str) -> Result<Self, Invalid> {
        let bare_key = match name {
            "constant" => "beta",
            "power" => "exponent",
            "log" => "scale",
            _ => "",
        };
        let mut unread: Vec<(&str, &str)> = Vec::new();
        for item in text.split(',').map(str::trim).filter(|item| !item.is_empty()) {
            let (key, value) = item.split_once('=').unwrap_or((bare_key, item));
            let key = key.trim();
            let key = if key.is_empty() { item } else { key };
            require!(unread.iter().all(|seen| seen.0 != key), "`{key}` is given twice");
            unread.push((key, value.trim()));
        }
        Ok(Self { name, unread, known: Vec::new() })
    }

    fn curve(&mut self) -> Result<Curve, Invalid> {
        let is_span = self.has("from") || self.has("to");
        Ok(match self.name {
            "constant" => Curve::Constant(self.beta("beta")?),
            "geometric" if is_span => {
                Curve::GeometricSpan { from: self.positive("from")?, to: self.positive("to")? }
            }
            "geometric" if self.has("t0") || self.has("alpha") => {
                Curve::Cooling { t0: self.first_temperature()?, alpha: self.positive("alpha")? }
            }
            "geometric" => {
                Curve::Geometric { beta0: self.positive("beta0")?, rate: self.positive("rate")? }
            }
            "linear" if is_span => {
                Curve::LinearSpan { from: self.beta("from")?, to: self.beta("to")? }
            }
            "linear" => {
                Curve::Linear { beta0: self.beta("beta0")?, scale: self.positive("scale")? }
            }
            "log" => Curve::Log { scale: self.or_default("scale", "1").positive("scale")? },
            "power" => Curve::Power(self.positive("exponent")?),
            "exp" => Curve::Exp,
            "reheat" => self.reheat()?,
            name => {
                return Err(Invalid(format!(
                    "unknown schedule `{name}`; choose from constant, geometric, linear, log, \
                     power, exp, reheat (for example constant:7)"
                )));
            }
        })
    }

    fn reheat(&mut self) -> Result<Curve, Invalid> {
        let t0 = self.or_default("t0", "auto").first_temperature()?;
        let alpha = self.or_default("alpha", "0.9999").positive("alpha")?;
        let patience = self.or_default("patience", "50000").positive("patience")?;
        let gamma = self.or_default("gamma", "0.3").positive("gamma")?;
        require!(alpha <= 1.0, "alpha must be at most 1 to cool between reheats, not {alpha}");
        require!(patience.fract() == 0.0, "patience must be a whole number, not {patience}");
        Ok(Curve::Reheat { t0, alpha, patience: patience as u64, gamma })
    }

    fn has(&self, key: &str) -> bool {
        self.unread.iter().any(|argument| argument.0 == key)
    }

    fn or_default(&mut self, key: &'static str, value: &'static str) -> &mut Self {
        if !self.has(key) {
            self.unread.push((key, value));
        }
        self
    }

    fn take(&mut self, key: &'static str) -> Result<&'a str, Invalid> {
        self.known.push(key);
        if let Some(at) = self.unread.iter().position(|argument| argument.0 == key) {
            return Ok(self.unread.remove(at).1);
        }
        let given: Vec<_> =
            self.unread.iter().map(|argument| format!("`{}`", argument.0)).collect();
        let given = if given.is_empty() { "nothing".to_owned() } else { given.join(" and ") };
        Err(Invalid(format!("the schedule `{}` needs `{key}=…` but has {given}", self.name)))
    }

    fn number(&mut self, key: &'static str) -> Result<f64, Invalid> {
        let text = self.take(key)?;
        let number = text.replace('_', "").parse().unwrap_or(f64::NAN);
        require!(!f64::is_nan(number), "{key} must be a number, not `{text}`");
        require!(number >= 0.0, "{key} cannot be negative, but is {text}");
        Ok(number.abs())
    }

    fn beta(&mut self, key: &'static str) -> Result<f64, Invalid> {
        Ok(self.number(key)?.min(MAX_BETA))
    }

    fn positive(&mut self, key: &'static str) -> Result<f64, Invalid> {
        let number = self.number(key)?;
        require!(number > 0.0 && number.is_finite(), "{key} must be above 0 and finite");
        Ok(number)
    }

    fn first_temperature(&mut self) -> Result<FirstTemperature, Invalid> {
        if !self.unread.contains(&("t0", "auto")) {
            return self.positive("t0").map(FirstTemperature::Fixed);
        }
        self.take("t0")?;
        let tau = if self.has("tau") { self.positive("tau")? } else { DEFAULT_TAU };
        require!(tau < 1.0, "tau is a share of the uphill moves, so below 1, not {tau}");
        Ok(FirstTemperature::Auto { tau })
    }

    fn finish(self) -> Result<(), Invalid> {
        let Some((key, _)) = self.unread.first() else { return Ok(()) };
        let known = if self.known.is_empty() { "none".to_owned() } else { self.known.join(", ") };
        Err(Invalid(format!(
            "unknown key `{key}` in the schedule `{}`; it takes {known}",
            self.name
        )))
    }
}

impl fmt::Display for Schedule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Curve::Constant(beta) => write!(f, "constant:{beta}"),
            Curve::Geometric { beta0, rate } => write!(f, "geometric:beta0={beta0},rate={rate}"),
            Curve::Cooling { t0, alpha } => write!(f, "geometric:{t0},alpha={alpha}"),
            Curve::GeometricSpan { from, to } => write!(f, "geometric:from={from},to={to}"),
            Curve::Linear { beta0, scale } => write!(f, "linear:beta0={beta0},scale={scale}"),
            Curve::LinearSpan { from, to } => write!(f, "linear:from={from},to={to}"),
            Curve::Log { scale: 1.0 } => write!(f, "log"),
            Curve::Log { scale } => write!(f, "log:scale={scale}"),
            Curve::Power(exponent) => write!(f, "power:{exponent}"),
            Curve::Exp => write!(f, "exp"),
            Curve::Reheat { t0, alpha, patience, gamma } => {
                write!(f, "reheat:{t0},alpha={alpha},patience={patience},gamma={gamma}")
            }
        }
    }
}

impl fmt::Display for FirstTemperature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Fixed(t0) => write!(f, "t0={t0}"),
            Self::Auto { tau: DEFAULT_TAU } => write!(f, "t0=auto"),
            Self::Auto { tau } => write!(f, "t0=auto,tau={tau}"),
        }
    }
}

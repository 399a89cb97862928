//! Reading a schedule from text.

use std::str::FromStr;

use super::curve::{Curve, DEFAULT_TAU, FirstTemperature, MAX_BETA, Schedule};
use super::table;
use crate::error::Invalid;
use crate::require;

impl FromStr for Schedule {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let text = text.to_ascii_lowercase();
        let (name, arguments) = text.split_once(':').unwrap_or((&text, ""));
        if name.trim() == "table" {
            return table::parse(arguments).map(|table| Self(Curve::Table(table)));
        }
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
            "constant" if self.has("t") => Curve::Constant(self.number("t")?.recip().min(MAX_BETA)),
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
                return Err(Invalid::new(format!(
                    "unknown schedule `{name}`; choose from constant, geometric, linear, log, \
                     power, exp, reheat, table (for example constant:7)"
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
        Err(Invalid::new(format!("the schedule `{}` needs `{key}=…` but has {given}", self.name)))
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
        Err(Invalid::new(format!(
            "unknown key `{key}` in the schedule `{}`; it takes {known}",
            self.name
        )))
    }
}

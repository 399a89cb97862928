//! Numbers with the digits that their errors justify.

use crate::output::grouped;

/// With one more digit than the error justifies, and at least three.
pub(super) fn scientific(log10: f64, error: Option<f64>) -> String {
    let decimals = error.filter(|&error| error > 0.0).map_or(2.0, |error| -error.log10().floor());
    let decimals = decimals.clamp(2.0, 8.0) as usize;
    // Rounding may carry 9.996 into the next power of ten, which `{:e}` takes care of.
    let rounded = format!("{:.decimals$e}", 10f64.powf(log10 - log10.floor()));
    let (mantissa, carry) = rounded.split_once('e').unwrap_or((&rounded, "0"));
    format!("{mantissa}e{}", log10.floor() as i64 + i64::from(carry == "1"))
}

/// An error as a share of its value, or for a large one as a factor.
pub(super) fn relative(error: Option<f64>) -> String {
    match error.map(|error| 100.0 * error) {
        None => "± unknown".to_owned(),
        Some(percent) if percent >= 100.0 => {
            let log10 = percent / 100.0 / std::f64::consts::LN_10;
            match log10 < 3.0 {
                true => format!("×/÷ {:.1}", (percent / 100.0).exp()),
                false => format!("×/÷ 1e{log10:.0}"),
            }
        }
        Some(percent) => {
            let decimals = (1.0 - percent.log10().floor()).clamp(0.0, 6.0) as usize;
            let digits = format!("{percent:.decimals$}");
            let digits = if decimals > 0 {
                digits.trim_end_matches('0').trim_end_matches('.')
            } else {
                &digits
            };
            format!("± {digits}%")
        }
    }
}

/// Three digits, or as many as there are before the point with the rest of them zeros.
pub(super) fn significant(value: f64) -> String {
    let rounded: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    match rounded {
        1e9.. => format!("{rounded:.2e}"),
        100.0.. | 0.0 => grouped(rounded),
        _ => format!("{rounded:.*}", (2.0 - rounded.log10().floor()) as usize),
    }
}

pub(super) fn duration(seconds: f64) -> String {
    match seconds {
        0.9995.. => format!("{} s", significant(seconds)),
        0.9995e-3.. => format!("{} ms", significant(seconds * 1e3)),
        _ => format!("{} µs", significant(seconds * 1e6)),
    }
}

/// A value and its error, to the error's second digit but no further than hundredths.
pub(super) fn with_error(value: f64, error: Option<f64>) -> [String; 2] {
    let decimals =
        error.map_or(0.0, |error| (1.0 - error.log10().floor()).clamp(0.0, 2.0)) as usize;
    let error = error.map_or("± unknown".to_owned(), |error| format!("± {error:.decimals$}"));
    [format!("{value:.decimals$}"), error]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_count_has_the_digits_that_its_error_justifies() {
        assert_eq!(scientific(2158.0374, Some(0.05)), "1.09e2158");
        assert_eq!(scientific(2158.0374, Some(0.002)), "1.090e2158");
        assert_eq!(scientific(2.99999, None), "1.00e3");
        assert_eq!(scientific(-0.01, Some(0.05)), "9.77e-1");
    }

    #[test]
    fn an_error_has_two_digits() {
        let shown = [0.05, 0.047, 0.1, 0.0023, 0.0, 2.0].map(|error| relative(Some(error)));
        assert_eq!(shown, ["± 5%", "± 4.7%", "± 10%", "± 0.23%", "± 0%", "×/÷ 7.4"]);
    }

    #[test]
    fn a_cost_has_three_digits() {
        let steps = [0.0, 1.5, 99.96, 3_024_567.0, 4.567e10].map(significant);
        assert_eq!(steps, ["0", "1.50", "100", "3,020,000", "4.57e10"]);
        let times = [4.2e-7, 0.000_999_9, 0.024_56, 4321.0].map(duration);
        assert_eq!(times, ["0.420 µs", "1.00 ms", "24.6 ms", "4,320 s"]);
        assert_eq!(with_error(57.3456, Some(0.412)), ["57.35", "± 0.41"]);
        assert_eq!(with_error(1234.5678, Some(41.2)), ["1235", "± 41"]);
    }
}

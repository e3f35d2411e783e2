//! How a solution prints.

use std::fmt;

use kdv_grid::check::Short;

use crate::domain::Domain;
use crate::ends::Side;
use crate::{Setting, Solution};

impl Solution {
    /// The conditions that held at the ends of an interval, in words. A saved run has lost them.
    #[doc(hidden)]
    pub fn end_conditions(&self) -> Option<String> {
        let Domain::Interval(ends) = &self.domain else { return None };
        ends.describe(Side::of_slope(&self.equation, self.grid, self.times[0]).ok()?)
    }
    /// The report that the solution prints, with your own `name` for each setting that a warning
    /// advises. `None` keeps the Rust name.
    pub fn report_with<'a>(&self, name: impl Fn(Setting) -> Option<&'a str>) -> String {
        let domain = if self.is_on_line() { " on the whole line, seen at" } else { "," };
        let (start, end) = (Short(self.times[0]), Short(self.final_time()));
        let mut report = format!("{}{domain} {}\n", self.equation, self.grid);
        report.extend(self.end_conditions().map(|conditions| conditions + "\n"));
        report +=
            &format!("{}: {} frames from t = {start} to {end}", self.scheme, self.times.len());
        if self.steps > 0 {
            report += &format!(" in {} steps", self.steps);
        }
        if let Some(integrator) = &self.integrator {
            report += &format!(" of {integrator}");
        }
        if self.stopped_early {
            report += ", stopped early";
        }
        if let Some(estimate) = self.error_estimate {
            report += &format!("\nestimated relative error: {estimate:.1e}");
        }
        for diagnostic in self.diagnostics() {
            report += &format!("\nwarning: {}", Setting::worded(&diagnostic.into(), &name));
        }
        report
    }
}

impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report_with(|_| None))
    }
}

//! Scales a sample of yards to all those in the country (EPA 1987, Table 4-1).

use std::collections::BTreeMap;
use std::fmt;

use serde_json::{Value, json};

use super::impact::{IMPACT_HEADINGS, json_with_impact, row_with_impact};
use super::yard_report::{NO_WALLS, total_impact};
use crate::acoustics::criteria::Eni;
use crate::acoustics::screening::yard::{PlaceSize, TrafficRate, YardType};
use crate::base::error::{Error, Result};
use crate::base::format::count;
use crate::report::table::{Cell, Table, number, text};
use crate::study::yard_file::SampledYard;

/// The yards that the national table counts together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct YardClass {
    kind: YardType,
    /// Only classification yards are counted by their traffic.
    traffic: Option<TrafficRate>,
    place: Option<PlaceSize>,
}

impl YardClass {
    fn containing(yard: &SampledYard) -> Self {
        let traffic = if yard.kind.is_classification() {
            yard.traffic
        } else {
            None
        };
        Self {
            kind: yard.kind,
            traffic,
            place: yard.place,
        }
    }

    /// Whether this class takes in places of every size, and the other only one size of the same.
    fn includes(self, other: Self) -> bool {
        self.kind == other.kind
            && self.traffic == other.traffic
            && self.place.is_none()
            && other.place.is_some()
    }
}

impl fmt::Display for YardClass {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.kind)?;
        if let Some(traffic) = self.traffic {
            write!(out, ", {traffic} traffic")?;
        }
        if let Some(place) = self.place {
            write!(out, ", place {place}")?;
        }
        Ok(())
    }
}

/// The impact of all the yards in the country of one class, or of several.
struct Estimate {
    name: String,
    sampled_count: usize,
    national_count: u32,
    impact: Eni,
}

impl Estimate {
    /// Scales the mean of the impacts of a class's sampled yards.
    fn for_class(class: YardClass, sampled_impacts: &[Eni]) -> Self {
        let sampled_count = sampled_impacts.len();
        let national_count = class.kind.national_count(class.place, class.traffic);
        let sampled_impact: Eni = sampled_impacts.iter().copied().sum();

        Self {
            name: class.to_string(),
            sampled_count,
            national_count,
            impact: sampled_impact.times(f64::from(national_count) / sampled_count as f64),
        }
    }

    fn total(classes: &[Self]) -> Self {
        Self {
            name: "Total".into(),
            sampled_count: classes.iter().map(|class| class.sampled_count).sum(),
            national_count: classes.iter().map(|class| class.national_count).sum(),
            impact: classes.iter().map(|class| class.impact).sum(),
        }
    }

    fn to_json(&self) -> Value {
        let counts = json!({
            "class": self.name,
            "sampled": self.sampled_count,
            "yards": self.national_count,
        });
        json_with_impact(counts, self.impact)
    }

    fn to_row(&self) -> Vec<Cell> {
        let counts = [
            text(&self.name),
            number(self.sampled_count as f64, 0),
            number(f64::from(self.national_count), 0),
        ];
        row_with_impact(counts, self.impact, 0)
    }
}

/// The national impact of each class of yard that the sample has, and of them all.
pub(super) struct NationalEstimate {
    classes: Vec<Estimate>,
    total: Estimate,
}

impl NationalEstimate {
    pub(super) fn from_sample(yards: &[SampledYard]) -> Result<Self> {
        let mut impacts_by_class = BTreeMap::<YardClass, Vec<Eni>>::new();
        for sampled in yards {
            let class = YardClass::containing(sampled);
            let impact = total_impact(&sampled.yard.groups(NO_WALLS));
            impacts_by_class.entry(class).or_default().push(impact);
        }

        let includes_another =
            |class: &YardClass| impacts_by_class.keys().any(|other| class.includes(*other));
        if impacts_by_class.keys().any(includes_another) {
            return Err(Error::usage(
                "some yards of one type have a `place` and some have none",
                "Give it to all or to none, or the national count would be used twice.",
            ));
        }

        let classes: Vec<Estimate> = impacts_by_class
            .iter()
            .map(|(class, impacts)| Estimate::for_class(*class, impacts))
            .collect();
        let total = Estimate::total(&classes);
        Ok(Self { classes, total })
    }

    pub(super) fn to_json(&self) -> Value {
        let classes: Vec<Value> = self.classes.iter().map(Estimate::to_json).collect();
        let counts = json!({ "yards": self.total.national_count, "classes": classes });
        json_with_impact(counts, self.total.impact)
    }

    pub(super) fn to_table(&self) -> Table {
        let title = "== Scaled to the national counts of the report's Table 4-1";
        let note = format!(
            "The classes in the sample stand for {}, of 4,169. The rest are not estimated.",
            count(self.total.national_count as usize, "yard")
        );

        Table::new("", title)
            .columns(["Class", "Sampled", "Yards"])
            .columns(IMPACT_HEADINGS)
            .rows(self.classes.iter().map(Estimate::to_row))
            .total(self.total.to_row())
            .note(note)
    }
}

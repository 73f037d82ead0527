//! The counts that layers, tables and `run.json` all report, each under the same name.

use crate::exposure::impact_counts::ImpactCounts;
use crate::study::inputs::{HOUSING, POPULATION};
use crate::study::settings::carried_name;

/// One count of the census.
pub(super) struct CensusColumn {
    /// Its name in layers and in JSON.
    pub field: String,
    pub heading: String,
    /// Its place among the counts of a census unit.
    pub index: usize,
}

/// People, housing units, and then the `carried` columns of the census.
pub(super) fn census_columns(carried: &[String]) -> Vec<CensusColumn> {
    let mut columns = vec![
        CensusColumn {
            field: "population".into(),
            heading: "People".into(),
            index: POPULATION,
        },
        CensusColumn {
            field: "housing_units".into(),
            heading: "Housing units".into(),
            index: HOUSING,
        },
    ];

    for (index, name) in (HOUSING + 1..).zip(carried) {
        columns.push(CensusColumn {
            field: carried_name(name),
            heading: name.clone(),
            index,
        });
    }
    columns
}

/// One of the [`ImpactCounts`].
#[derive(Clone, Copy)]
pub(crate) struct ImpactColumn {
    /// Its name in layers and in JSON.
    pub field: &'static str,
    pub heading: &'static str,
    pub(super) count: fn(&ImpactCounts) -> u32,
}

/// Every count, in the order in which they are written.
pub(super) const IMPACT_COLUMNS: [ImpactColumn; 8] = [
    STB_LEVEL,
    STB_INCREASE,
    STB_BOTH,
    MITIGATION,
    FTA_MODERATE,
    FTA_SEVERE,
    FTA_UNKNOWN,
    NO_BACKGROUND,
];

/// The counts that sum up a run.
pub(crate) const HEADLINE_IMPACT_COLUMNS: [ImpactColumn; 4] =
    [STB_BOTH, MITIGATION, FTA_MODERATE, FTA_SEVERE];

const STB_LEVEL: ImpactColumn = ImpactColumn {
    field: "stb_level",
    heading: "STB: level only",
    count: |counts| counts.stb_level,
};

const STB_INCREASE: ImpactColumn = ImpactColumn {
    field: "stb_increase",
    heading: "STB: increase only",
    count: |counts| counts.stb_increase,
};

const STB_BOTH: ImpactColumn = ImpactColumn {
    field: "stb_both",
    heading: "STB: both",
    count: |counts| counts.stb_both,
};

const MITIGATION: ImpactColumn = ImpactColumn {
    field: "mitigation",
    heading: "Mitigation candidates",
    count: |counts| counts.mitigation_candidates,
};

const FTA_MODERATE: ImpactColumn = ImpactColumn {
    field: "fta_moderate",
    heading: "FTA: moderate",
    count: |counts| counts.fta_moderate,
};

const FTA_SEVERE: ImpactColumn = ImpactColumn {
    field: "fta_severe",
    heading: "FTA: severe",
    count: |counts| counts.fta_severe,
};

const FTA_UNKNOWN: ImpactColumn = ImpactColumn {
    field: "fta_unknown",
    heading: "FTA: not judged",
    count: |counts| counts.fta_unknown,
};

const NO_BACKGROUND: ImpactColumn = ImpactColumn {
    field: "no_background",
    heading: "Background left out",
    count: |counts| counts.no_background,
};

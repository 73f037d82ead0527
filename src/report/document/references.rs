//! The references. A document is listed only if the rest of the appendix cites it.

use super::{Block, Chapter, Definition};
use crate::acoustics::methods::MethodName;
use crate::acoustics::model::ModelSettings;

/// Each document as the text cites it, and in full.
const DOCUMENTS: &[(&str, &str)] = &[
    (
        "24 CFR 51",
        "Code of Federal Regulations, title 24, part 51, subpart B. The noise standards of the \
         Department of Housing and Urban Development.",
    ),
    (
        "49 CFR 222",
        "Code of Federal Regulations, title 49, part 222. The Federal Railroad Administration's \
         rule on locomotive horns at crossings.",
    ),
    (
        "49 CFR 1105.7",
        "Code of Federal Regulations, title 49, section 1105.7. The Surface Transportation \
         Board's rule on environmental reports.",
    ),
    (
        "CREATE 2006",
        "Harris Miller Miller & Hanson. 2006. CREATE Railroad Noise Model User Guide.",
    ),
    (
        "EPA 1987",
        "Qian, D. 1987. Railroad Noise Impact Study. U.S. Environmental Protection Agency.",
    ),
    (
        "FTA 2006",
        "Federal Transit Administration. 2006. Transit Noise and Vibration Impact Assessment.",
    ),
    (
        "Hemingway 1975",
        "Hemingway, J. R. 1975. Development of a Model for Predicting Train Pass-by Noise \
         Profiles, with supplementary notes. Ontario Ministry of the Environment.",
    ),
    (
        "HUD DNL Calculator",
        "U.S. Department of Housing and Urban Development. Day/Night Noise Level Calculator.",
    ),
    (
        "ISO 9613-2",
        "International Organization for Standardization. 1996. Acoustics – Attenuation of sound \
         during propagation outdoors – Part 2: General method of calculation.",
    ),
    (
        "ISO/TR 17534-3",
        "International Organization for Standardization. Acoustics – Software for the calculation \
         of sound outdoors – Part 3: Recommendations for quality assured implementation of \
         ISO 9613-2.",
    ),
    (
        "STB 2013",
        "Surface Transportation Board. 2013. CSXT-LIRC Joint Use Draft Environmental Assessment, \
         Appendix G: Noise Analysis Methodology and Noise Figures.",
    ),
];

/// `wording` is the text of the other chapters.
pub(super) fn chapter(wording: &str, model: &ModelSettings) -> Chapter {
    let reference = |citation: &str, in_full: &str| Definition {
        term: citation.to_owned(),
        meaning: in_full.to_owned(),
    };
    let cited = DOCUMENTS
        .iter()
        .filter(|(citation, _)| wording.contains(citation));
    let mut references: Vec<Definition> = cited
        .map(|(citation, in_full)| reference(citation, in_full))
        .collect();

    if let (MethodName::Custom, Some(custom)) = (model.method, &model.custom) {
        references.push(reference("Own source", custom.source));
    }
    let program = format!(
        "Version {}, the program that made these calculations.",
        env!("CARGO_PKG_VERSION")
    );
    references.push(reference("railnoise", &program));
    Chapter::new("References", vec![Block::Definitions(references)])
}

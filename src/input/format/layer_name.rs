//! Applies a study's `layer` to the layers, files or folders that there are.

use crate::base::format::quoted;
use crate::base::log::{Fault, fault};
use crate::base::words::{alike, offer};

/// The position of the name that is asked for, or else of the only one.
pub(super) fn choose_layer(names: &[&str], wanted: Option<&str>) -> Result<usize, Fault> {
    let Some(wanted) = wanted else {
        return match names {
            [_] => Ok(0),
            [] => Err(fault(
                "the file holds no layer",
                "Check that it is the right file.",
            )),
            _ => Err(fault(
                "the file has several layers",
                format!("Name one with `layer`. {}", offer("", names)),
            )),
        };
    };

    let exact = names.iter().position(|name| *name == wanted);
    let found = exact.or_else(|| names.iter().position(|name| alike(name, wanted)));
    found.ok_or_else(|| {
        let message = format!("there is no layer {}", quoted(wanted));
        fault(message, offer(wanted, names))
    })
}

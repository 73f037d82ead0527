//! Tests of single [`paths`], of the [`published`] cases, and of the [`short_cuts`].

#![allow(clippy::unwrap_used)]

mod paths;
mod published;
mod short_cuts;
mod stage;

use std::path::PathBuf;

/// The folder with the reference studies, which are not in the repository.
fn reference_folder() -> PathBuf {
    let folder = std::env::var_os("RAILNOISE_REFERENCE");
    folder
        .expect("RAILNOISE_REFERENCE names the reference folder")
        .into()
}

//! Links the system's PROJ, and names the command that installs GDAL or PROJ when one is missing.

const INSTALL: &str = include_str!(".cargo/missing.txt");

fn main() {
    // The examples are built into the binary.
    ["build.rs", "config", "data"]
        .iter()
        .for_each(|path| println!("cargo::rerun-if-changed={path}"));
    // gdal-sys links GDAL itself; proj-sys is told not to build, so PROJ is linked from here.
    for (library, oldest, link) in [("gdal", "3.6", false), ("proj", "9.1", true)] {
        if pkg_config::Config::new()
            .atleast_version(oldest)
            .cargo_metadata(link)
            .probe(library)
            .is_err()
        {
            println!(
                "cargo::error={} {oldest} or later was not found.",
                library.to_uppercase()
            );
            INSTALL
                .lines()
                .for_each(|line| println!("cargo::error={line}"));
            return;
        }
    }
}

//! The `railnoise` command.

/// Contours are made of many small vectors on many threads, which the system's allocator is
/// slow at.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    railnoise::command_line()
}

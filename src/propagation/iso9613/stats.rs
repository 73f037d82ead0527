use std::sync::LazyLock;
use std::sync::atomic::*;
static C: [AtomicUsize; 8] = [const { AtomicUsize::new(0) }; 8];
static K: LazyLock<Vec<f64>> = LazyLock::new(|| {
    std::env::var("K")
        .unwrap_or("0.5 0.04 0.03 0.04 0.1 2 1 0 8 64 0.02 0 0".into())
        .split(' ')
        .map(|v| v.parse().unwrap())
        .collect()
});
pub(super) fn add(i: usize, n: usize) {
    C[i].fetch_add(n, Ordering::Relaxed);
}
pub(super) fn knob(i: usize) -> f64 {
    K[i]
}
pub(super) fn show() {
    eprintln!("spots, voices, casts, points, crests: {:?}", C);
}
/// Levels at a sample of receptors' walls, then exit.
pub(super) fn fineness() -> super::fineness::Fineness {
    super::fineness::Fineness {
        piece_length: knob(0),
        doubt: knob(1),
        untraced: knob(2),
        terrain_stride: knob(3),
        faint_side: knob(4),
    }
}
impl Drop for super::known_levels::KnownLevels {
    fn drop(&mut self) {
        show()
    }
}

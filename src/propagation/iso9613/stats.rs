use std::sync::LazyLock;
use std::sync::atomic::*;
static C: [AtomicUsize; 8] = [const { AtomicUsize::new(0) }; 8];
// 0-4 full; 5 extra; 6,7 gap; 8 cell; 9 spacing; 10 tol; 11 crowd; 12 own; 13 mean; 14-18 rough; 19 within; 20 min tol
static K: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let mut k = vec![
        0.5, 0.015, 0.03, 0.08, 0.2, 2.0, 1.0, 0.0, 8.0, 64.0, 0.02, 6.0, 0.5, 0.5, 0.8, 0.15, 0.2,
        0.2, 1.0, 1.5, 1.0,
    ];
    for kv in std::env::var("K").unwrap_or_default().split_whitespace() {
        let (a, b) = kv.split_once('=').unwrap();
        k[a.parse::<usize>().unwrap()] = b.parse().unwrap();
    }
    k
});
pub(super) fn add(i: usize, n: usize) {
    if i != 1 && i != 4 {
        C[i].fetch_add(n, Ordering::Relaxed);
    }
}
pub(super) fn knob(i: usize) -> f64 {
    K[i]
}
pub(super) fn fineness(o: usize) -> super::fineness::Fineness {
    super::fineness::Fineness {
        piece_length: knob(o),
        doubt: knob(o + 1),
        untraced: knob(o + 2),
        terrain_stride: knob(o + 3),
        faint_side: Some(knob(o + 4)).filter(|k| *k > 0.0),
    }
}
impl Drop for super::known_levels::KnownLevels {
    fn drop(&mut self) {
        eprintln!("spots, -, casts, rough, -, full: {:?}", C)
    }
}

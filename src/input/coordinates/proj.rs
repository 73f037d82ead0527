//! One coordinate operation of PROJ, in a context of its own that is quiet and shut off from the network.
//!
//! The `proj` crate can do neither, and does not say which operation it chose.

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::ptr::null_mut;

use proj_sys::{PJ, PJ_CONTEXT, PJ_COORD};

use crate::base::log::{Fault, fault};
use crate::geometry::{Point, point};
use crate::input::coordinates::crs::{CRS_FIX, Crs};

/// From one system to another, with x as east or longitude in both.
pub(crate) struct Operation {
    context: *mut PJ_CONTEXT,
    operation: *mut PJ,
}

// SAFETY: each operation owns its context, which may move between threads if only one uses it at a time.
unsafe impl Send for Operation {}

/// What PROJ knows of the shift between two datums at one place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Accuracy {
    Metres(f64),
    /// It has a shift, which comes with no stated accuracy.
    Unstated,
    /// It has no shift, and takes the longitudes and latitudes of one datum for those of the other.
    Ballpark,
}

unsafe extern "C" fn keep_quiet(_: *mut c_void, _: c_int, _: *const c_char) {}

impl Operation {
    pub(crate) fn new(from: &Crs, to: &Crs) -> Result<Self, Fault> {
        let [source, target] =
            [from, to].map(|crs| CString::new(&*crs.definition).unwrap_or_default());
        // SAFETY: every handle is checked before it is used, and is destroyed once: here, or when `made` is dropped.
        unsafe {
            let mut made = Self {
                context: proj_sys::proj_context_create(),
                operation: null_mut(),
            };
            proj_sys::proj_log_func(made.context, null_mut(), Some(keep_quiet));
            proj_sys::proj_context_set_enable_network(made.context, 0);
            let official = proj_sys::proj_create_crs_to_crs(
                made.context,
                source.as_ptr(),
                target.as_ptr(),
                null_mut(),
            );
            if !official.is_null() {
                made.operation = proj_sys::proj_normalize_for_visualization(made.context, official);
                proj_sys::proj_destroy(official);
            }
            if !made.operation.is_null() {
                return Ok(made);
            }
            let cause = proj_sys::proj_context_errno_string(
                made.context,
                proj_sys::proj_context_errno(made.context),
            );
            let cause = if cause.is_null() {
                "PROJ knows none".into()
            } else {
                CStr::from_ptr(cause).to_string_lossy()
            };
            Err(fault(
                format!("there is no way from {} to {}: {cause}", from.name, to.name),
                CRS_FIX,
            ))
        }
    }

    /// `None` where either system has no such place.
    pub(crate) fn apply(&self, at: Point) -> Option<Point> {
        let no_time = f64::INFINITY;
        // SAFETY: the operation is live, and every member of the union is made of doubles.
        let [x, y, ..] = unsafe {
            proj_sys::proj_errno_reset(self.operation);
            let given = PJ_COORD {
                v: [at.x, at.y, 0.0, no_time],
            };
            proj_sys::proj_trans(self.operation, proj_sys::PJ_DIRECTION_PJ_FWD, given).v
        };
        (x.is_finite() && y.is_finite()).then_some(point(x, y))
    }

    /// That of the shift which PROJ chooses at a place.
    pub(crate) fn accuracy_at(&self, at: Point) -> Option<Accuracy> {
        self.apply(at)?;
        // SAFETY: the operation is live. The copy is checked, and destroyed once it has been asked.
        unsafe {
            let used = proj_sys::proj_trans_get_last_used_operation(self.operation);
            if used.is_null() {
                return None;
            }
            let is_ballpark =
                proj_sys::proj_coordoperation_has_ballpark_transformation(self.context, used) != 0;
            let metres = proj_sys::proj_coordoperation_get_accuracy(self.context, used);
            proj_sys::proj_destroy(used);
            Some(match metres {
                _ if is_ballpark => Accuracy::Ballpark,
                0.0.. => Accuracy::Metres(metres),
                _ => Accuracy::Unstated,
            })
        }
    }
}

impl Drop for Operation {
    fn drop(&mut self) {
        // SAFETY: both handles are ours, and PROJ takes a null one.
        unsafe {
            proj_sys::proj_destroy(self.operation);
            proj_sys::proj_context_destroy(self.context);
        }
    }
}

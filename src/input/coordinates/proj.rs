//! One coordinate operation of PROJ, in a context of its own that is quiet and shut off from the
//! network.
//!
//! The `proj` crate can do neither, and does not say which operation it chose.

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::ptr::null_mut;

use proj_sys::{PJ, PJ_CONTEXT, PJ_COORD};

use crate::base::log::{Fault, fault};
use crate::geometry::{Point, point};
use crate::input::coordinates::crs::{CRS_FIX, Crs};

/// From one system to another, with x as east or longitude in both.
pub(super) struct CoordinateOperation {
    context: *mut PJ_CONTEXT,
    handle: *mut PJ,
}

// SAFETY: each operation owns its context, which may move between threads if only one uses it at a
// time.
unsafe impl Send for CoordinateOperation {}

/// What PROJ knows of the shift between two datums at one place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Accuracy {
    Metres(f64),
    /// It has a shift, which comes with no stated accuracy.
    Unstated,
    /// It has no shift, and takes the longitudes and latitudes of one datum for those of the other.
    Ballpark,
}

unsafe extern "C" fn discard_message(_: *mut c_void, _: c_int, _: *const c_char) {}

impl CoordinateOperation {
    pub(super) fn new(from: &Crs, to: &Crs) -> Result<Self, Fault> {
        let source = CString::new(from.definition.as_str()).unwrap_or_default();
        let target = CString::new(to.definition.as_str()).unwrap_or_default();

        // SAFETY: every handle is checked before it is used, and is destroyed once: here, or when
        // the operation is dropped.
        let operation = unsafe {
            let context = proj_sys::proj_context_create();
            proj_sys::proj_log_func(context, null_mut(), Some(discard_message));
            proj_sys::proj_context_set_enable_network(context, 0);

            // This has the axes in the registry's order, which may put latitude first.
            let official = proj_sys::proj_create_crs_to_crs(
                context,
                source.as_ptr(),
                target.as_ptr(),
                null_mut(),
            );
            let mut handle = null_mut();
            if !official.is_null() {
                handle = proj_sys::proj_normalize_for_visualization(context, official);
                proj_sys::proj_destroy(official);
            }
            Self { context, handle }
        };

        if operation.handle.is_null() {
            let cause = operation.last_error();
            let message = format!("there is no way from {} to {}: {cause}", from.name, to.name);
            return Err(fault(message, CRS_FIX));
        }
        Ok(operation)
    }

    fn last_error(&self) -> String {
        // SAFETY: the context is live, and the text that it owns is checked and then copied.
        unsafe {
            let code = proj_sys::proj_context_errno(self.context);
            let text = proj_sys::proj_context_errno_string(self.context, code);
            if text.is_null() {
                "PROJ knows none".into()
            } else {
                CStr::from_ptr(text).to_string_lossy().into_owned()
            }
        }
    }

    /// `None` where either system has no such place.
    pub(super) fn apply(&self, at: Point) -> Option<Point> {
        let no_time = f64::INFINITY;
        let source = PJ_COORD {
            v: [at.x, at.y, 0.0, no_time],
        };
        // SAFETY: the operation is live, and every member of the union is made of doubles.
        let [x, y, ..] = unsafe {
            proj_sys::proj_errno_reset(self.handle);
            proj_sys::proj_trans(self.handle, proj_sys::PJ_DIRECTION_PJ_FWD, source).v
        };
        (x.is_finite() && y.is_finite()).then_some(point(x, y))
    }

    /// The accuracy of the shift that PROJ chooses at a place.
    pub(super) fn accuracy_at(&self, at: Point) -> Option<Accuracy> {
        self.apply(at)?;
        // SAFETY: the operation is live. The copy is checked, and destroyed once it has been asked.
        unsafe {
            let used = proj_sys::proj_trans_get_last_used_operation(self.handle);
            if used.is_null() {
                return None;
            }
            let is_ballpark =
                proj_sys::proj_coordoperation_has_ballpark_transformation(self.context, used) != 0;
            let metres = proj_sys::proj_coordoperation_get_accuracy(self.context, used);
            proj_sys::proj_destroy(used);

            Some(if is_ballpark {
                Accuracy::Ballpark
            } else if metres >= 0.0 {
                Accuracy::Metres(metres)
            } else {
                Accuracy::Unstated
            })
        }
    }
}

impl Drop for CoordinateOperation {
    fn drop(&mut self) {
        // SAFETY: both handles are ours, and PROJ takes a null one.
        unsafe {
            proj_sys::proj_destroy(self.handle);
            proj_sys::proj_context_destroy(self.context);
        }
    }
}

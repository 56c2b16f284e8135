//! What is done to a plane before it is coded.

use crate::block::Fault;
use crate::kernel::{Coupling, Predictor};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::block) enum Transform {
    None,
    /// This plane and the one before are rotated left by a bit. In a float that moves the sign out of the top
    /// byte, and the whole exponent into it.
    Rotate,
    Predict(Predictor),
}

const fn delta(second_order: bool, coupling: Coupling) -> Transform {
    Transform::Predict(Predictor { second_order, coupling })
}

/// Each transform at the index of its code, with its label in an outline.
const ALL: [(Transform, &str); 8] = [
    (Transform::None, ""),
    (Transform::Rotate, "rotate "),
    (delta(false, Coupling::None), "delta "),
    (delta(true, Coupling::None), "delta2 "),
    (delta(false, Coupling::Carry), "delta+carry "),
    (delta(true, Coupling::Carry), "delta2+carry "),
    (delta(false, Coupling::Channel), "delta-channel "),
    (delta(true, Coupling::Channel), "delta2-channel "),
];

impl Transform {
    pub(super) fn from_code(code: u8) -> Result<Self, Fault> {
        ALL.get(usize::from(code))
            .map(|entry| entry.0)
            .ok_or(Fault::Malformed("a plane's transform is unknown"))
    }

    pub(super) fn code(self) -> u8 {
        ALL.iter().position(|entry| entry.0 == self).expect("every transform is listed") as u8
    }

    pub(super) fn label(self) -> &'static str {
        ALL[usize::from(self.code())].1
    }

    pub(super) fn uses_plane_before(self) -> bool {
        !matches!(self, Self::None | Self::Predict(Predictor { coupling: Coupling::None, .. }))
    }
}

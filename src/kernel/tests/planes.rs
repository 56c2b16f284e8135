//! Transposes and transforms.

use super::{Guarded, for_each_case, noise};
use crate::kernel::{CHUNK, Coupling, MAX_RECORD_WIDTH, Predictor};

#[test]
fn to_planes_and_to_records() {
    for_each_case(|kernel, len, rng| {
        for width in 1..=MAX_RECORD_WIDTH {
            let stride = len + rng.usize(..3);
            let (records, mut planes) = (noise(len * width, rng), noise((width - 1) * stride + len, rng));
            let mut expected = planes.to_vec();
            for (index, &byte) in records.iter().enumerate() {
                expected[index % width * stride + index / width] = byte;
            }
            kernel.to_planes(&records, width, &mut planes, stride);
            assert_eq!(*planes, expected);

            let mut rebuilt = noise(len * width, rng);
            kernel.to_records(&planes, stride, width, &mut rebuilt);
            assert_eq!(*rebuilt, *records);
        }
    });
}

#[test]
fn rotate_left_and_right() {
    let numbers = |low: &[u8], high: &[u8]| {
        Vec::from_iter(low.iter().zip(high).map(|(&l, &h)| u16::from_le_bytes([l, h])))
    };
    for_each_case(|kernel, len, rng| {
        let (mut low, mut high) = (noise(len, rng), noise(len, rng));
        let original = numbers(&low, &high);
        kernel.rotate_left(&mut low, &mut high);
        assert_eq!(numbers(&low, &high), Vec::from_iter(original.iter().map(|number| number.rotate_left(1))));
        kernel.rotate_right(&mut low, &mut high);
        assert_eq!(numbers(&low, &high), original);
    });
}

fn expected_residuals(predictor: Predictor, before: &[u8], plane: &[u8]) -> Vec<u8> {
    let differences = |bytes: &[u8]| {
        let mut values = Vec::from_iter(bytes.iter().map(|&byte| i32::from(byte)));
        for _ in 0..=u8::from(predictor.second_order) {
            (1..values.len()).rev().for_each(|index| values[index] -= values[index - 1]);
        }
        values.into_iter()
    };
    let residual = |(own, other): (i32, i32)| match predictor.coupling {
        Coupling::None => own as u8,
        Coupling::Carry => (own + (other + 128).div_euclid(256)) as u8,
        Coupling::Channel => (own - other) as u8,
    };
    differences(plane).zip(differences(before)).map(residual).collect()
}

#[test]
fn predict_and_restore() {
    for_each_case(|kernel, len, rng| {
        for coupling in [Coupling::None, Coupling::Carry, Coupling::Channel] {
            for predictor in [false, true].map(|second_order| Predictor { second_order, coupling }) {
                let [before, plane, mut residuals] = [(); 3].map(|()| noise(len, rng));
                kernel.predict(predictor, &before, &plane, &mut residuals);
                assert_eq!(*residuals, expected_residuals(predictor, &before, &plane));

                let whole = len / CHUNK * CHUNK;
                let mut restored = Guarded::new(&residuals[..whole]);
                kernel.restore(predictor, &Guarded::new(&before[..whole]), &mut restored);
                assert_eq!(*restored, plane[..whole]);
            }
        }
    });
}

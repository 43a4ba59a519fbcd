//! Ken Perlin's improved noise, in single precision.

use luauc_core::number;

/// The permutation of Perlin's reference implementation.
const PERMUTATION: [u8; 256] = [
    151, 160, 137, 91, 90, 15, 131, 13, 201, 95, 96, 53, 194, 233, 7, 225, 140, 36, 103, 30, 69, 142, 8, 99, 37, 240,
    21, 10, 23, 190, 6, 148, 247, 120, 234, 75, 0, 26, 197, 62, 94, 252, 219, 203, 117, 35, 11, 32, 57, 177, 33, 88,
    237, 149, 56, 87, 174, 20, 125, 136, 171, 168, 68, 175, 74, 165, 71, 134, 139, 48, 27, 166, 77, 146, 158, 231, 83,
    111, 229, 122, 60, 211, 133, 230, 220, 105, 92, 41, 55, 46, 245, 40, 244, 102, 143, 54, 65, 25, 63, 161, 1, 216,
    80, 73, 209, 76, 132, 187, 208, 89, 18, 169, 200, 196, 135, 130, 116, 188, 159, 86, 164, 100, 109, 198, 173, 186,
    3, 64, 52, 217, 226, 250, 124, 123, 5, 202, 38, 147, 118, 126, 255, 82, 85, 212, 207, 206, 59, 227, 47, 16, 58, 17,
    182, 189, 28, 42, 223, 183, 170, 213, 119, 248, 152, 2, 44, 154, 163, 70, 221, 153, 101, 155, 167, 43, 172, 9, 129,
    22, 39, 253, 19, 98, 108, 110, 79, 113, 224, 232, 178, 185, 112, 104, 218, 246, 97, 228, 251, 34, 242, 193, 238,
    210, 144, 12, 191, 179, 162, 241, 81, 51, 145, 235, 249, 14, 239, 107, 49, 192, 214, 31, 181, 199, 106, 157, 184,
    84, 204, 176, 115, 121, 50, 45, 127, 4, 150, 254, 138, 236, 205, 93, 222, 114, 67, 29, 24, 72, 243, 141, 128, 195,
    78, 66, 215, 61, 156, 180,
];

/// The midpoints of a cube's twelve edges, and four of them again to make a power of two.
const GRADIENTS: [[f32; 3]; 16] = {
    let mut gradients = [[0.0; 3]; 16];
    let mut index = 0;
    while index < gradients.len() {
        let edge = if index < 12 { index } else { [0, 9, 1, 11][index - 12] };
        let [first_axis, second_axis] = [[0, 1], [0, 2], [1, 2]][edge / 4];
        gradients[index][first_axis] = if edge & 1 == 0 { 1.0 } else { -1.0 };
        gradients[index][second_axis] = if edge & 2 == 0 { 1.0 } else { -1.0 };
        index += 1;
    }
    gradients
};

/// The baseline x86-64 has no instruction for this, and a call would cost more than the rest of the noise.
fn floor(number: f32) -> f32 {
    /// From here on, every `f32` is whole.
    const WHOLE: f32 = (1 << 23) as f32;
    let truncated = if number.abs() < WHOLE { (number as i32 as f32).copysign(number) } else { number };
    truncated - if truncated > number { 1.0 } else { 0.0 }
}

pub fn perlin(point: [f32; 3]) -> f32 {
    let floor = point.map(floor);
    let cell = floor.map(|whole| number::to_i32(whole.into()) as u8);
    let offset: [f32; 3] = std::array::from_fn(|axis| point[axis] - floor[axis]);
    let weight = offset.map(|t| t * t * t * (t * (t * 6.0 - 15.0) + 10.0));

    let influence = |corner: [u8; 3]| {
        let mix =
            |hash: u8, axis: usize| PERMUTATION[usize::from(hash.wrapping_add(cell[axis]).wrapping_add(corner[axis]))];
        let gradient = GRADIENTS[usize::from((0..3).fold(0, mix) % 16)];
        let term = |axis: usize| gradient[axis] * (offset[axis] - f32::from(corner[axis]));
        term(0) + term(1) + term(2)
    };
    let blend = |axis: usize, near: f32, far: f32| near + weight[axis] * (far - near);
    let edge = |y, z| blend(0, influence([0, y, z]), influence([1, y, z]));
    let face = |z| blend(1, edge(0, z), edge(1, z));
    blend(2, face(0), face(1))
}

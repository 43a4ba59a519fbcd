//! The `vector` library, and the metatable of vectors.

use luauc_core::{Call, Function, Result, Return, Table, Type, Vector, program};

use crate::library::{Functions, add_library, before_zero, set_type_index};
use crate::math::{clamped, sign};

const FUNCTIONS: &Functions = &[
    ("abs", |call| each_component(call, f32::abs)),
    ("angle", angle),
    ("ceil", |call| each_component(call, f32::ceil)),
    ("clamp", clamp),
    ("create", create),
    ("cross", |call| boxed(cross(call.vector(1)?, call.vector(2)?))),
    ("dot", |call| Ok(f64::from(dot(call.vector(1)?, call.vector(2)?)).into())),
    ("floor", |call| each_component(call, f32::floor)),
    ("lerp", lerp),
    ("magnitude", |call| Ok(f64::from(magnitude(call.vector(1)?)).into())),
    ("max", |call| extreme(call, |best, other| if other > best { other } else { best })),
    ("min", |call| extreme(call, |best, other| if other < best { other } else { best })),
    ("normalize", normalize),
    ("sign", |call| each_component(call, |component| sign(component.into()) as f32)),
];

pub fn open(globals: Table) -> Result<()> {
    let library = add_library(globals, "vector", FUNCTIONS)?;
    let zero = Vector([0.0; 4]);
    library.set_named("zero", zero.boxed()?)?;
    library.set_named("one", zero.map(|_| 1.0).boxed()?)?;
    set_type_index(Type::Vector, Function::native("", index)?)
}

fn boxed(vector: Vector) -> Result<Return> {
    vector.boxed().map(Return::One)
}

fn each_component(call: &Call, operation: impl Fn(f32) -> f32) -> Result<Return> {
    boxed(call.vector(1)?.map(operation))
}

fn extreme(call: &Call, better: impl Fn(f32, f32) -> f32) -> Result<Return> {
    boxed((2..=call.count()).try_fold(call.vector(1)?, |best, position| Ok(best.zip(call.vector(position)?, &better)))?)
}

fn spatial_dot(Vector(a): Vector, Vector(b): Vector) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn dot(a: Vector, b: Vector) -> f32 {
    // Adding the product of unused components would turn -0 into 0.
    if program::vector_size() == 4 { spatial_dot(a, b) + a.0[3] * b.0[3] } else { spatial_dot(a, b) }
}

fn cross(Vector(a): Vector, Vector(b): Vector) -> Vector {
    let minor = |first: usize, second: usize| a[first] * b[second] - a[second] * b[first];
    Vector([minor(1, 2), minor(2, 0), minor(0, 1), 0.0])
}

fn magnitude(vector: Vector) -> f32 {
    dot(vector, vector).sqrt()
}

fn angle(call: &mut Call) -> Result<Return> {
    let (a, b, axis) = (call.vector(1)?, call.vector(2)?, call.optional(3, Call::vector)?);
    let normal = cross(a, b);
    let angle = luauc_math::atan2(spatial_dot(normal, normal).sqrt().into(), spatial_dot(a, b).into());
    Ok(if axis.is_some_and(|axis| spatial_dot(normal, axis) < 0.0) { -angle } else { angle }.into())
}

fn clamp(call: &mut Call) -> Result<Return> {
    let (Vector(value), Vector(low), Vector(high)) = (call.vector(1)?, call.vector(2)?, call.vector(3)?);
    for (component, name) in ['x', 'y', 'z'].into_iter().enumerate() {
        if low[component].partial_cmp(&high[component]).is_none_or(|order| order.is_gt()) {
            return Err(call.argument_error(3, format!("max.{name} must be greater than or equal to min.{name}")));
        }
    }
    boxed(Vector(std::array::from_fn(|component| clamped(value[component], low[component], high[component]))))
}

fn create(call: &mut Call) -> Result<Return> {
    let mut components = [0.0; 4];
    for (index, component) in components.iter_mut().enumerate().take(call.count().max(2).min(program::vector_size())) {
        *component = call.number(index + 1)? as f32;
    }
    boxed(Vector(components))
}

fn lerp(call: &mut Call) -> Result<Return> {
    let (from, to, fraction) = (call.vector(1)?, call.vector(2)?, call.number(3)? as f32);
    boxed(if fraction == 1.0 { to } else { from.zip(to, |from, to| from + (to - from) * fraction) })
}

fn normalize(call: &mut Call) -> Result<Return> {
    let vector = call.vector(1)?;
    let scale = 1.0 / magnitude(vector);
    boxed(vector.map(|component| component * scale))
}

fn index(call: &mut Call) -> Result<Return> {
    let (vector, name) = (call.vector(1)?, call.string(2)?);
    let unknown = || call.formatted_error(&[b"attempt to index vector with '", before_zero(name.bytes()), b"'"]);
    vector.component_named(name.bytes()).map(Return::from).ok_or_else(unknown)
}

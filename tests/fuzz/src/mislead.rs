//! Turning a true profile into one such as other inputs might have given.

use luauc_profile::Profile;

/// The compiler does not act on what has run only a few times, as most generated code has.
const REPETITIONS: u64 = 1000;

/// Half of the functions keep what they have seen. In the others, values, callees and unused blocks are changed at random.
pub fn mislead(profile: &mut Profile, seed: u64) {
    let mut random = fastrand::Rng::with_seed(seed);
    let keys: Vec<String> = profile.functions.keys().cloned().collect();
    let values: Vec<u32> = profile.functions.values().flat_map(|record| record.values.clone()).collect();
    for record in profile.functions.values_mut() {
        let percent = if random.bool() { 0 } else { 25 };
        let mut changes = {
            let mut random = random.fork();
            move || random.u32(..100) < percent
        };
        for count in &mut record.counts {
            *count = REPETITIONS * if changes() { u64::from(*count == 0) } else { (*count).min(8) };
        }
        record.values.iter_mut().filter(|_| changes()).for_each(|seen| *seen = values[random.usize(..values.len())]);
        let calls = std::mem::take(&mut record.calls).into_iter().map(|((number, callee), count)| {
            let callee = if changes() { keys[random.usize(..keys.len())].clone() } else { callee };
            ((number, callee), REPETITIONS * count.min(8))
        });
        record.calls = calls.collect();
    }
}

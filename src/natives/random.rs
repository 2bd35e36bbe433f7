//! `Random`: a lagged Fibonacci generator seeded through MD5, with the constants of OCaml 4.13 so
//! that a seed gives the numbers that its users know.
//!
//! A state is an array of 55 numbers of 30 bits, followed by the index of the latest.

use md5::{Digest, Md5};

use crate::heap::{Heap, Word};
use crate::runtime::{Options, Raise, Service};

const LENGTH: usize = 55;
const LAG: usize = 24;
const LARGEST: i64 = (1 << 30) - 1;
const DEFAULT_SEED: i64 = 27_182_818;

natives! {
    [Seed, makes(State)]
    fn random_first_state(rt: &mut Runtime, _: ()) -> Word {
        let seed = rt.options.seed.unwrap_or(DEFAULT_SEED);
        new_state(&mut rt.heap, &[seed])
    }
    [Arguments, makes(State)]
    fn random_make(rt: &mut Runtime, seed: Word) -> Word {
        let seed: Vec<i64> = seed.fields().map(Word::as_int).collect();
        new_state(&mut rt.heap, if seed.is_empty() { &[0] } else { &seed })
    }
    [Environment]
    fn random_entropy(rt: &mut Runtime, _: ()) -> i64 { rt.service::<Entropy>().0.i64(0..=LARGEST) }
    [Arguments, changes(state)]
    fn random_bits(_: &mut Runtime, state: Word) -> i64 { bits(state) }
    [Arguments, changes(state), checks(bound)]
    fn random_int(_: &mut Runtime, state: Word, bound: i64) -> Result<i64, Raise> {
        below(bound, LARGEST, "Random.int", || bits(state))
    }
    [Arguments, changes(state), checks(bound)]
    fn random_full_int(_: &mut Runtime, state: Word, bound: i64) -> Result<i64, Raise> {
        const NAME: &str = "Random.full_int";
        match bound {
            ..=LARGEST => below(bound, LARGEST, NAME, || bits(state)),
            0x4000_0000..=0x7fff_ffff => {
                below(bound, 0x7fff_ffff, NAME, || bits(state) >> 15 | bits(state) >> 14 << 15)
            }
            _ => below(bound, i64::MAX / 2, NAME, || {
                bits(state) >> 10 | bits(state) >> 9 << 20 | bits(state) >> 9 << 41
            }),
        }
    }
    [Arguments, changes(state), checks(bound)]
    fn random_int32(rt: &mut Runtime, state: Word, bound: Word) -> Result<Word, Raise> {
        let draw = || bits(state) | (bits(state) & 1) << 30;
        Ok(rt.heap.int32(below(bound.as_sized_int(), i32::MAX.into(), "Random.int32", draw)? as i32))
    }
    [Arguments, changes(state), checks(bound)]
    fn random_int64(rt: &mut Runtime, state: Word, bound: Word) -> Result<Word, Raise> {
        let draw = || bits(state) | bits(state) << 30 | (bits(state) & 7) << 60;
        Ok(rt.heap.int64(below(bound.as_sized_int(), i64::MAX, "Random.int64", draw)?))
    }
    [Arguments, changes(state)]
    fn random_float(_: &mut Runtime, state: Word, bound: f64) -> f64 {
        let scale = (LARGEST + 1) as f64;
        (bits(state) as f64 / scale + bits(state) as f64) / scale * bound
    }
}

/// Where `self_init` and randomised tables get their seeds.
pub struct Entropy(pub fastrand::Rng);

impl Service for Entropy {
    fn start(options: &Options) -> Entropy {
        let seeded = |seed: i64| fastrand::Rng::with_seed(seed as u64);
        Entropy(options.seed.map_or_else(fastrand::Rng::new, seeded))
    }
}

fn new_state(heap: &mut Heap, seed: &[i64]) -> Word {
    let mut numbers: [i64; LENGTH] = std::array::from_fn(|index| index as i64);
    let mut chain = b"x".to_vec();
    for round in 0..LENGTH + seed.len().max(LENGTH) {
        chain.extend(seed[round % seed.len()].to_string().bytes());
        chain = Md5::digest(&chain).to_vec();
        let word = u32::from_le_bytes([chain[0], chain[1], chain[2], chain[3]]);
        numbers[round % LENGTH] ^= i64::from(word) & LARGEST;
    }
    let fields: Vec<Word> = numbers.into_iter().chain([0]).map(Word::int).collect();
    heap.block(0, &fields)
}

#[inline]
fn bits(state: Word) -> i64 {
    let index = (state.field(LENGTH).as_int() as usize + 1) % LENGTH;
    let oldest = state.field(index).as_int();
    let next =
        (state.field((index + LAG) % LENGTH).as_int() + (oldest ^ oldest >> 25 & 31)) & LARGEST;
    Heap::set_int_field(state, index, next);
    Heap::set_int_field(state, LENGTH, index as i64);
    next
}

/// Draws up to `largest` again until the draw is outside the last, partial run of `bound` numbers,
/// which would favour small results.
#[inline]
fn below(
    bound: i64,
    largest: i64,
    name: &str,
    mut draw: impl FnMut() -> i64,
) -> Result<i64, Raise> {
    if !(1..=largest).contains(&bound) {
        return Err(Raise::invalid_argument(name));
    }
    loop {
        let drawn = draw();
        if drawn - drawn % bound <= largest - bound + 1 {
            return Ok(drawn % bound);
        }
    }
}

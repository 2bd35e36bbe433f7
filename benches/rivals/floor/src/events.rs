//! An M/M/1 queue and PHOLD as an event loop over a binary heap.

use crate::next;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

fn exponential(seed: &mut usize, mean: f64) -> usize {
    *seed = next(*seed);
    1 + (-mean * ((*seed + 1) as f64 / 2147483648.).ln()) as usize
}

pub fn mm1(mut left: usize) -> usize {
    let (mut arrivals, mut services, mut busy, mut waited, mut queue) =
        (1, 2, false, 0, VecDeque::new());
    let mut heap = BinaryHeap::from([Reverse((exponential(&mut arrivals, 1e6), true))]);
    while let Some(Reverse((now, arrival))) = heap.pop() {
        if arrival {
            queue.push_back(now);
            left -= 1;
            if left > 0 {
                heap.push(Reverse((now + exponential(&mut arrivals, 1e6), true)))
            }
        } else {
            busy = false;
        }
        if !busy && let Some(arrived) = queue.pop_front() {
            (busy, waited) = (true, waited + now - arrived);
            heap.push(Reverse((now + exponential(&mut services, 8e5), false)));
        }
    }
    waited
}

pub fn phold(count: usize, horizon: usize) -> (usize, usize) {
    let (mut heap, mut received) = (BinaryHeap::new(), vec![0; count]);
    let forward = |heap: &mut BinaryHeap<Reverse<u128>>, now: usize, mut seed: usize| {
        let due = now + exponential(&mut seed, 1e9);
        if due < horizon * 1_000_000_000 {
            heap.push(Reverse((due as u128) << 64 | next(seed) as u128))
        }
    };
    (0..count).for_each(|id| forward(&mut heap, 0, id));
    while let Some(Reverse(event)) = heap.pop() {
        let (now, seed) = ((event >> 64) as usize, event as usize);
        received[(seed >> 8) % count] += 1;
        forward(&mut heap, now, seed);
    }
    (
        received.iter().sum(),
        received.iter().zip(1..).map(|(n, id)| n * id).sum(),
    )
}

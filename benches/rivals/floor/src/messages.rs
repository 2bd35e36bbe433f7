//! The message-passing benchmarks as one queue of (actor, message) and a handler, so that every
//! message is still queued.

use std::collections::VecDeque;
type Queue = VecDeque<(usize, usize)>;

fn dispatch(
    first: impl IntoIterator<Item = (usize, usize)>,
    mut handle: impl FnMut(&mut Queue, usize, usize),
) {
    let mut queue = Queue::from_iter(first);
    while let Some((actor, message)) = std::hint::black_box(&mut queue).pop_front() {
        handle(&mut queue, actor, message)
    }
}

pub fn pingpong(trips: usize) -> usize {
    let mut total = 0;
    dispatch([(1, 1)], |queue, actor, n| match actor {
        1 => queue.push_back((0, n + 1)),
        _ => {
            total += n;
            if n <= trips {
                queue.push_back((1, n))
            }
        }
    });
    total
}

pub fn threadring(size: usize, hops: usize) -> usize {
    let (links, mut last) = ((1..=size).map(|i| i % size).collect::<Vec<_>>(), 0);
    dispatch([(0, hops)], |queue, i, left| {
        if left == 0 {
            last = i
        } else {
            queue.push_back((links[i], left - 1))
        }
    });
    last
}

pub fn counting(messages: usize) -> usize {
    let mut total = 0;
    dispatch([(0, 1)], |queue, actor, n| match actor {
        0 => {
            queue.push_back((1, n));
            if n < messages {
                queue.push_back((0, n + 1))
            }
        }
        _ => total += n,
    });
    total
}

pub fn forkjoin(workers: usize, messages: usize) -> usize {
    let mut states: Vec<_> = (0..workers).collect();
    dispatch([(workers, 1)], |queue, id, n| match states.get_mut(id) {
        Some(state) => *state = (*state * 1103515245 + n) & 0x7fffffff,
        None => {
            queue.extend((0..workers).map(|id| (id, n)));
            if n < messages {
                queue.push_back((id, n + 1))
            }
        }
    });
    states.iter().sum()
}

pub fn philosophers(count: usize, meals: usize) -> usize {
    const HUNGRY: usize = 0;
    const EAT: usize = 1;
    const DONE: usize = 2;
    let (mut states, mut eaten, mut total) = (vec![DONE; count], vec![0; count], 0);
    let (left, right) = (
        |i| if i == 0 { count - 1 } else { i - 1 },
        |i| if i == count - 1 { 0 } else { i + 1 },
    );
    dispatch((0..count).map(|i| (i, HUNGRY)), |queue, i, message| {
        if message == EAT {
            eaten[i] += 1;
            queue.push_back((i, DONE));
            if eaten[i] < meals {
                queue.push_back((i, HUNGRY))
            }
            return;
        }
        states[i] = message;
        let mut serve = |i: usize| {
            if states[i] == HUNGRY && states[left(i)] != EAT && states[right(i)] != EAT {
                states[i] = EAT;
                queue.push_back((i, EAT));
            }
        };
        if message == HUNGRY {
            serve(i)
        } else {
            total += i + 1;
            serve(left(i));
            serve(right(i))
        }
    });
    total
}

/// Here the floor is the recursion itself.
pub fn skynet(leaves: usize, runs: usize) -> usize {
    fn tree(first: usize, size: usize) -> usize {
        if size == 1 {
            first
        } else {
            (0..10)
                .map(|i| tree(first + i * (size / 10), std::hint::black_box(size / 10)))
                .sum()
        }
    }
    (0..runs).map(|_| tree(0, leaves)).sum()
}

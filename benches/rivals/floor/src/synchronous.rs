//! The reactive workloads as state machines and loops, still one instant at a time.

/// What an Esterel compiler would make of controllers.rml: four counters and a few state bits each.
pub fn controllers(count: usize, instants: usize) -> usize {
    #[derive(Clone, Copy, PartialEq)]
    enum Wait {
        Waiting,
        Seen,
        Done,
    }

    struct Controller {
        periods: [u8; 4],
        left: [u8; 4],
        waits: [Wait; 2],
        halted: bool,
    }
    let periods = |i: usize| [2 + i % 2, 3 + i % 3, 11 + i % 7, 1 + i % 4 / 3].map(|p| p as u8);
    let mut all: Vec<_> = (1..=count)
        .map(|i| Controller {
            periods: periods(i),
            left: [0; 4],
            waits: [Wait::Waiting; 2],
            halted: false,
        })
        .collect();
    let mut fired = 0;
    for _ in 0..instants {
        for c in &mut all {
            let [a, b, reset, enabled] = [0, 1, 2, 3].map(|k| {
                let present = c.left[k] == 0;
                c.left[k] = if present { c.periods[k] } else { c.left[k] } - 1;
                present
            });
            if enabled && !c.halted {
                for (wait, present) in c.waits.iter_mut().zip([a, b]) {
                    *wait = match *wait {
                        Wait::Waiting if present => Wait::Seen,
                        Wait::Seen => Wait::Done,
                        same => same,
                    };
                }
                if c.waits == [Wait::Done; 2] {
                    (fired, c.halted) = (fired + 1, true)
                }
            }
            if reset {
                (c.waits, c.halted) = ([Wait::Waiting; 2], false)
            }
        }
    }
    fired
}

pub fn fredkin(side: usize, instants: usize, percent: usize) -> usize {
    let (rows, mut births) = (side * percent / 100, 0);
    let mut cells: Vec<u8> = (0..rows * side)
        .map(|i| ((i * 2654435761 + 12345) % 1000003 % 5 < 2) as u8)
        .collect();
    let (mut after, mut column) = (cells.clone(), vec![0; side + 2]);
    for _ in 1..instants {
        for y in 0..rows {
            let [up, own, down] =
                [y + rows - 1, y, y + 1].map(|y| &cells[y % rows * side..][..side]);
            for x in 0..side {
                column[x + 1] = up[x] ^ own[x] ^ down[x]
            }
            (column[0], column[side + 1]) = (column[side], column[1]);
            for ((cell, three), own) in after[y * side..][..side]
                .iter_mut()
                .zip(column.windows(3))
                .zip(own)
            {
                *cell = three[0] ^ three[1] ^ three[2] ^ own
            }
        }
        births += after.iter().map(|&c| c as usize).sum::<usize>();
        std::mem::swap(&mut cells, &mut after);
    }
    births
}

/// Each relay is found through the link that it waits on.
pub fn ring(size: usize, laps: usize) -> usize {
    let (mut waiter, mut links) = (vec![0; size], vec![0; size + 1]);
    let outs: Vec<_> = (0..size)
        .map(|i| {
            waiter[i * 7919 % size] = i;
            i * 7919 % size + 1
        })
        .collect();
    (1..=laps)
        .map(|lap| {
            let mut at = 0;
            links[0] = lap;
            while at < size {
                let out = outs[waiter[at]];
                links[out] = links[at] + 1;
                at = out
            }
            links[size]
        })
        .sum()
}

pub fn tickers(count: usize, instants: usize) -> usize {
    let mut all: Vec<_> = (1..=count).map(|i| (i, instants)).collect();
    for _ in 0..instants {
        for (state, left) in std::hint::black_box(&mut all) {
            (*state, *left) = ((*state * 31 + *left) & 0xffff, *left - 1)
        }
    }
    all.iter().map(|ticker| ticker.0).sum()
}

pub fn network(count: usize, rounds: usize) -> (usize, usize) {
    fn draw(seed: &mut usize, bound: usize) -> usize {
        *seed = crate::next(*seed) & 0x3fffffff;
        (*seed >> 8) % bound
    }
    let areas = (count as f64 / 4.).sqrt() as usize;
    let (width, mut delivered, mut travelled) = (areas * 100, 0, 0);
    let mut seeds: Vec<_> = (0..count).map(|id| id * 7 + 1).collect();
    let mut at: Vec<_> = seeds
        .iter_mut()
        .map(|seed| [draw(seed, width), draw(seed, width)])
        .collect();
    let (mut queues, mut posted) = (
        vec![Vec::<(usize, usize)>::new(); count],
        vec![vec![]; count],
    );
    let (mut radio, mut neighbours) = (vec![vec![]; areas * areas], vec![]);
    let distance =
        |a: [usize; 2], b: [usize; 2]| a[0].abs_diff(b[0]).pow(2) + a[1].abs_diff(b[1]).pow(2);
    let near = |v: usize| (v / 100).max(1) - 1..(v / 100 + 2).min(areas);
    for _ in 0..rounds {
        radio.iter_mut().for_each(Vec::clear);
        for id in 0..count {
            at[id] = at[id].map(|v| (v + draw(&mut seeds[id], 21)).clamp(10, width + 9) - 10);
            for y in near(at[id][1]) {
                for x in near(at[id][0]) {
                    radio[y * areas + x].push(id)
                }
            }
        }
        for id in 0..count {
            neighbours.clear();
            neighbours.extend(
                radio[at[id][1] / 100 * areas + at[id][0] / 100]
                    .iter()
                    .copied()
                    .filter(|&m| distance(at[id], at[m]) < 10000),
            );
            if draw(&mut seeds[id], 50) == 0 {
                queues[id].push((draw(&mut seeds[id], count), 0))
            }
            for (target, hops) in queues[id].drain(..) {
                if target == id {
                    (delivered, travelled) = (delivered + 1, travelled + hops);
                } else if hops < 64 {
                    posted[neighbours
                        .iter()
                        .map(|&m| (distance(at[m], at[target]), m))
                        .min()
                        .unwrap()
                        .1]
                        .push((target, hops + 1));
                }
            }
        }
        std::mem::swap(&mut queues, &mut posted);
    }
    (delivered, travelled)
}

/// Each number in flight moves on by one stage in an instant.
pub fn sieve(wanted: usize) -> usize {
    let (mut primes, mut flying) = (vec![], vec![]);
    for n in 2usize.. {
        flying.push((n, 0));
        flying.retain_mut(|(n, stage)| match primes.get(*stage) {
            Some(p) => {
                *stage += 1;
                *n % p != 0
            }
            None => {
                primes.push(*n);
                false
            }
        });
        if primes.len() >= wanted {
            break;
        }
    }
    primes[wanted - 1]
}

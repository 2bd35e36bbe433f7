//! Flocking, Schelling and WolfSheep as loops over arrays, with the same rules and draws as the rml
//! programs.

struct Lcg(usize);
impl Lcg {
    fn draw(&mut self, bound: usize) -> usize {
        self.0 = crate::next(self.0);
        (self.0 >> 8) % bound
    }

    fn uniform(&mut self) -> f64 {
        self.draw(1000000) as f64 / 1e6
    }
}

pub fn flocking(count: usize, side: f64, runs: usize) -> usize {
    let (mut rng, mut total, squares) = (Lcg(42), 0, (side / 15.) as usize);
    let square = |x: f64| (x / 15.) as usize % squares;
    let nearest = |d: f64| {
        if d > side / 2. {
            d - side
        } else if d < -side / 2. {
            d + side
        } else {
            d
        }
    };
    let wrap = |x: f64| {
        if x < 0. {
            x + side
        } else if x >= side {
            x - side
        } else {
            x
        }
    };
    let mut air = vec![Vec::<(usize, [f64; 4])>::new(); squares * squares];
    for _ in 0..runs {
        let mut birds: Vec<_> = (0..count)
            .map(|_| {
                [
                    rng.uniform() * side,
                    rng.uniform() * side,
                    rng.uniform() * 2. - 1.,
                    rng.uniform() * 2. - 1.,
                ]
            })
            .collect();
        for _ in 0..100 {
            air.iter_mut().for_each(Vec::clear);
            for (id, b) in birds.iter().enumerate().rev() {
                air[square(b[1]) * squares + square(b[0])].push((id, *b))
            }
            for (id, bird) in birds.iter_mut().enumerate() {
                let ([x, y, vx, vy], mut px, mut py, mut seen) = (*bird, 0., 0., 0f64);
                let around = |s: usize| {
                    [
                        if s == 0 { squares - 1 } else { s - 1 },
                        s,
                        if s + 1 == squares { 0 } else { s + 1 },
                    ]
                };
                for j in around(square(y)) {
                    for i in around(square(x)) {
                        for &(other, [ox, oy, ovx, ovy]) in &air[j * squares + i] {
                            let (dx, dy) = (nearest(ox - x), nearest(oy - y));
                            let d2 = dx * dx + dy * dy;
                            if d2 <= 225. && other != id {
                                let k = if d2 < 1. { 0.03 - 0.015 } else { 0.03 };
                                (px, py, seen) = (
                                    px + (k * dx + 0.05 * ovx),
                                    py + (k * dy + 0.05 * ovy),
                                    seen + 1.,
                                );
                            }
                        }
                    }
                }
                let (vx, vy) = (vx + px / seen.max(1.), vy + py / seen.max(1.));
                let norm = (vx * vx + vy * vy).sqrt();
                *bird = [
                    wrap(x + vx / norm),
                    wrap(y + vy / norm),
                    vx / norm,
                    vy / norm,
                ];
            }
        }
        total += birds
            .iter()
            .map(|b| (b[0] * 1000.) as usize + (b[1] * 1000.) as usize)
            .sum::<usize>();
    }
    total
}

pub fn schelling(agents: usize, side: usize, runs: usize) -> usize {
    let (mut rng, mut total, wide) = (Lcg(42), 0, side + 4);
    let mut places: Vec<_> = (0..side * side).map(|p| (p % side, p / side)).collect();
    let mut grid = vec![0u8; wide * wide];
    for _ in 0..runs {
        for i in 0..agents {
            places.swap(i, i + rng.draw(side * side - i))
        }
        for _ in 0..20 {
            grid.fill(0);
            for (i, &(x, y)) in places[..agents].iter().enumerate() {
                grid[(y + 2) * wide + x + 2] = 1 + i as u8 % 2
            }
            for i in 0..agents {
                let (x, y) = places[i];
                let row = |j: usize| {
                    grid[j * wide + x..][..5]
                        .iter()
                        .filter(|&&g| g == 1 + i as u8 % 2)
                        .count()
                };
                if (y..y + 5).map(row).sum::<usize>() - 1 < 8 {
                    places.swap(i, agents + rng.draw(side * side - agents))
                }
            }
        }
        total += (0..agents)
            .map(|i| (i + 1) * (places[i].1 * side + places[i].0))
            .sum::<usize>();
    }
    total
}

pub fn wolfsheep(
    sheep_count: usize,
    wolf_count: usize,
    side: usize,
    runs: usize,
) -> (usize, usize) {
    const NONE: usize = usize::MAX;
    let (mut rng, mut sheep_steps, mut wolf_steps) = (Lcg(42), 0, 0);
    let walk = |rng: &mut Lcg, cell: usize| {
        let d = rng.draw(8);
        let (d, clamp) = (d + (d >= 4) as usize, |v: usize| v.clamp(1, side) - 1);
        clamp(cell / side + d / 3) * side + clamp(cell % side + d % 3)
    };
    let (mut top, mut below, mut before) = (vec![NONE; side * side], vec![], vec![]);
    for _ in 0..runs {
        let mut ripe_at: Vec<_> = (0..side * side)
            .map(|_| {
                if rng.draw(2) == 0 {
                    0
                } else {
                    1 + rng.draw(10)
                }
            })
            .collect();
        let mut populate = |count, most| {
            (0..count)
                .map(|_| (rng.draw(side * side), (1 + rng.draw(most)) as f64))
                .collect::<Vec<_>>()
        };
        let (mut sheep, mut wolves) = (populate(sheep_count, 10), populate(wolf_count, 26));
        for step in 1..=100 {
            std::mem::swap(&mut sheep, &mut before);
            sheep.clear();
            below.clear();
            for &(cell, energy) in before.iter().filter(|s| s.0 != NONE) {
                sheep_steps += 1;
                let cell = walk(&mut rng, cell);
                let energy = if ripe_at[cell] <= step {
                    ripe_at[cell] = step + 10;
                    energy + 4.
                } else {
                    energy - 1.
                };
                let copies = if energy < 1. {
                    0
                } else if rng.draw(10) < 4 {
                    2
                } else {
                    1
                };
                for _ in 0..copies {
                    below.push(std::mem::replace(&mut top[cell], sheep.len()));
                    sheep.push((cell, energy / copies as f64));
                }
            }
            std::mem::swap(&mut wolves, &mut before);
            wolves.clear();
            for &(cell, energy) in &before {
                wolf_steps += 1;
                let cell = walk(&mut rng, cell);
                let prey = top[cell];
                let energy = if prey != NONE {
                    (top[cell], sheep[prey].0) = (below[prey], NONE);
                    energy + 12.
                } else {
                    energy - 1.
                };
                let copies = if energy < 0. {
                    0
                } else if rng.draw(10) < 2 {
                    2
                } else {
                    1
                };
                for _ in 0..copies {
                    wolves.push((cell, energy / copies as f64))
                }
            }
            top.fill(NONE);
        }
    }
    (sheep_steps, wolf_steps)
}

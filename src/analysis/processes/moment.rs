//! When something can happen, counted in instants from the start of a behaviour.

use smallvec::SmallVec;

use crate::analysis::behaviour::ShapeId;

/// Counts stop here. As an upper bound, it means that there is none.
pub const FAR: u8 = 8;

#[derive(Clone, Copy, PartialEq)]
pub struct TimeRange {
    pub earliest: u8,
    pub latest: u8,
    /// A signal that was present, and exactly how many instants before.
    pub cause: Option<(ShapeId, u8)>,
}

/// A set of moments, sorted, with one for each cause. The empty set is "never".
#[derive(Clone, Default, PartialEq)]
pub struct Moments(SmallVec<[TimeRange; 2]>);

/// A set with more causes than this forgets them.
const MAX_CAUSES: usize = 16;

impl Moments {
    pub fn between(earliest: u8, latest: u8, cause: Option<(ShapeId, u8)>) -> Moments {
        Moments(smallvec::smallvec![TimeRange {
            earliest,
            latest,
            cause
        }])
    }

    pub fn now() -> Moments {
        Moments::between(0, 0, None)
    }

    pub fn is_never(&self) -> bool {
        self.0.is_empty()
    }

    pub fn include(&mut self, other: &Moments) {
        other.0.iter().for_each(|moment| self.add(*moment));
    }

    /// The moments of `later`, which starts at one of these.
    pub fn then(&self, later: &Moments) -> Moments {
        self.combine(later, |a, b| {
            let is_exact = b.earliest == b.latest;
            let carried = a.cause.map(|(signal, lag)| (signal, lag + b.latest));
            TimeRange {
                earliest: (a.earliest + b.earliest).min(FAR),
                latest: (a.latest + b.latest).min(FAR),
                cause: b
                    .cause
                    .or(carried.filter(|(_, lag)| is_exact && *lag < FAR)),
            }
        })
    }

    /// The later of two moments.
    pub fn last_of(&self, other: &Moments) -> Moments {
        let mut either = Moments::default();
        for (these, those) in [(self, other), (other, self)] {
            let Some(floor) = those.0.iter().map(|moment| moment.earliest).min() else {
                continue;
            };
            let late = these.0.iter().filter(|moment| moment.latest >= floor);
            late.for_each(|moment| {
                either.add(TimeRange {
                    earliest: moment.earliest.max(floor),
                    ..*moment
                })
            });
        }
        either
    }

    /// The starts of the rounds of a loop whose body ends at these moments.
    pub fn rounds(&self) -> Moments {
        let mut starts = Moments::now();
        for _ in 0..=FAR {
            let next = starts.then(self);
            starts.include(&next);
        }
        starts
    }

    /// The same, if a suspension may hold it back.
    pub fn delayed(&self) -> Moments {
        self.combine(&Moments::now(), |moment, _| TimeRange {
            latest: FAR,
            ..moment
        })
    }

    /// Whether both can be the same instant, given which signals `exclude` each other.
    pub fn meets(&self, other: &Moments, exclude: impl Fn(ShapeId, ShapeId) -> bool) -> bool {
        let meet = |a: &TimeRange, b: &TimeRange| match (a.cause, b.cause) {
            (Some((x, x_lag)), Some((y, y_lag))) if x_lag == y_lag && exclude(x, y) => false,
            _ => a.earliest <= b.latest && b.earliest <= a.latest,
        };
        self.0.iter().any(|a| other.0.iter().any(|b| meet(a, b)))
    }

    fn combine(
        &self,
        other: &Moments,
        each: impl Fn(TimeRange, TimeRange) -> TimeRange,
    ) -> Moments {
        let mut all = Moments::default();
        for a in &self.0 {
            other.0.iter().for_each(|b| all.add(each(*a, *b)));
        }
        all
    }

    fn add(&mut self, moment: TimeRange) {
        match self
            .0
            .binary_search_by_key(&moment.cause, |known| known.cause)
        {
            Ok(index) => {
                let known = &mut self.0[index];
                known.earliest = known.earliest.min(moment.earliest);
                known.latest = known.latest.max(moment.latest);
            }
            Err(_) if self.0.len() >= MAX_CAUSES && moment.cause.is_some() => self.add(TimeRange {
                cause: None,
                ..moment
            }),
            Err(index) => self.0.insert(index, moment),
        }
    }
}

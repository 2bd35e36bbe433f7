//! The wall clock, dates and processor time.

use std::time::{SystemTime, UNIX_EPOCH};

use super::{SystemAnswer, answer};
use crate::heap::{Heap, Word};
use crate::sys::errors::PosixError;
use crate::sys::time::{self, Date, Zone};

natives! {
    [Environment]
    fn unix_gettimeofday(_: &mut Runtime, _: ()) -> f64 {
        SystemTime::now()
            .duration_since(UNIX_EPOCH)
            .unwrap_or_default()
            .as_secs_f64()
    }

    [Environment]
    fn unix_times(rt: &mut Runtime, _: ()) -> Word {
        let usage = time::processor_usage().unwrap_or_default();
        rt.heap.floats([usage.own, usage.children].as_flattened().iter().copied())
    }

    [Environment]
    fn unix_date_of_time(rt: &mut Runtime, is_local: bool, seconds: f64) -> Word {
        let zone = if is_local { Zone::Local } else { Zone::Universal };
        let date = if seconds.is_nan() {
            Err(PosixError::EINVAL.into())
        } else {
            time::date_at(seconds as i64, zone)
        };
        answer(rt, date)
    }

    [Environment]
    fn unix_time_of_date(rt: &mut Runtime, fields: Word) -> Word {
        let [second, minute, hour, day, month, year] =
            std::array::from_fn(|index| fields.field(index).as_int() as i32);
        let date = Date { second, minute, hour, day, month, year, ..Date::default() };
        answer(rt, time::local_time_of(date))
    }
}

impl SystemAnswer for Date {
    fn into_value(self, heap: &mut Heap) -> Word {
        let fields = [
            self.second,
            self.minute,
            self.hour,
            self.day,
            self.month,
            self.year,
            self.day_of_week,
            self.day_of_year,
            self.is_summer.into(),
        ];
        heap.block(0, &fields.map(|field| Word::int(field.into())))
    }
}

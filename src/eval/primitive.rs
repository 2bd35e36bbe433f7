//! The primitives on numbers and data.

use std::cmp::Ordering;

use super::fingerprint::nanoseconds;
use super::state::{Cause, Flow, Jump, Need, Rewriter, Stuck};
use super::value::{Datum, StoredObject};
use crate::core::{Compared, Comparison, Mutability, Predefined, Prim};
use crate::source::Span;

impl<'p> Rewriter<'_, 'p> {
    pub(crate) fn primitive(
        &mut self,
        prim: &Prim,
        operands: Vec<Datum<'p>>,
        span: Span,
    ) -> Flow<'p> {
        use Datum::{Float, Int, Time};
        let span = match prim {
            Prim::PlainSignal | Prim::Signal { .. } => span,
            Prim::Reraise => self.raised_at.unwrap_or(span),
            _ => self.reach(span),
        };
        Ok(match (prim, &operands[..]) {
            (Prim::Block(tag, Mutability::Immutable), _) => Datum::Block(*tag, operands.into()),
            (Prim::Block(tag, Mutability::Mutable), _) => {
                self.state.store.add_block(*tag, operands)
            }
            (Prim::Identity, [value]) => value.clone(),
            (Prim::Not, [Int(n)]) => Datum::bool(*n == 0),
            (Prim::Neg, [Int(n)]) => wrap(-n),
            (Prim::Div | Prim::Mod, [_, Int(0)]) => {
                return Err(raise(Predefined::DivisionByZero, None, span));
            }
            (Prim::Compare(test, at), [a, b]) => Datum::bool(self.test(*test, *at, a, b, span)?),
            (Prim::Order(_), [a, b]) => Int(self
                .compare(a, b, true, span)?
                .map_or(0, |order| order as i64)),
            (Prim::FloatOfInt, [Int(n)]) => Float(*n as f64),
            (Prim::IntOfFloat, [x]) => wrap(x.float()? as i64),
            (Prim::FloatNeg, [x]) => Float(-x.float()?),
            (Prim::FloatAbs, [x]) => Float(x.float()?.abs()),
            (Prim::FloatSqrt, [x]) => Float(x.float()?.sqrt()),
            (Prim::FloatAdd, [Time(t), Float(d)] | [Float(d), Time(t)]) if d.is_finite() => {
                self.script.delays = gcd(self.script.delays, nanoseconds(*d).unsigned_abs());
                Time(t + d)
            }
            (Prim::FloatAdd, [Time(_), Float(d)] | [Float(d), Time(_)]) => Float(*d),
            (Prim::FloatSub, [Time(a), Time(b)]) => {
                self.detail.measure_time()?;
                Float(a - b)
            }
            (Prim::FloatAdd, [x, y]) => Float(x.float()? + y.float()?),
            (Prim::FloatSub, [x, y]) => Float(x.float()? - y.float()?),
            (Prim::FloatMul, [x, y]) => Float(x.float()? * y.float()?),
            (Prim::FloatDiv, [x, y]) => Float(x.float()? / y.float()?),
            (Prim::IsInt, [value]) => Datum::bool(matches!(value, Int(_))),
            (Prim::Raise | Prim::Reraise, [exception]) => {
                return Err(Cause::Raise(exception.clone(), span).into());
            }
            (Prim::FreshException, []) => {
                Datum::Object(self.state.store.add(StoredObject::Identity))
            }
            (Prim::Native(name), _) => self.native(name, &operands, span)?,
            (_, [Int(a), Int(b)]) if let Some(n) = arithmetic(prim, *a, *b) => wrap(n),
            _ => self.access(prim, &operands, span)?,
        })
    }

    fn access(&mut self, prim: &Prim, operands: &[Datum<'p>], span: Span) -> Flow<'p> {
        let store = &mut self.state.store;
        let outside = || {
            raise(
                Predefined::InvalidArgument,
                Some("index out of bounds"),
                span,
            )
        };
        let index =
            |index: &Datum| Ok::<_, Stuck>(usize::try_from(index.int()?).unwrap_or(usize::MAX));
        let result = match (prim, operands) {
            (Prim::Tag, [value]) => store.outline(value).map(|(tag, _)| Datum::Int(tag.into())),
            (Prim::ArrayLength, [array]) => store
                .outline(array)
                .map(|(_, all)| Datum::Int(all.len() as i64)),
            (Prim::StringLength, [text]) => {
                store.bytes(text).map(|all| Datum::Int(all.len() as i64))
            }
            (Prim::Field(index, _) | Prim::FloatField(index), [value]) => store
                .block(value)
                .and_then(|(_, all)| all.get(*index as usize).cloned()),
            (Prim::SetField(index, _) | Prim::SetFloatField(index), [block, value]) => {
                let slot = store
                    .fields_mut(block)
                    .and_then(|all| all.get_mut(*index as usize));
                slot.map(|slot| *slot = value.clone()).map(|()| Datum::UNIT)
            }
            (Prim::Offset(amount), [counter]) => {
                let slot = &mut store.fields_mut(counter).ok_or(Stuck::IllTyped)?[0];
                *slot = wrap(slot.int()? + amount);
                Some(Datum::UNIT)
            }
            (Prim::ArrayGet { .. }, [array, at]) => {
                Some(store.element(array, index(at)?).ok_or_else(outside)?)
            }
            (Prim::ArraySet { .. }, [array, at, value]) => {
                *store.element_mut(array, index(at)?).ok_or_else(outside)? = value.clone();
                Some(Datum::UNIT)
            }
            (Prim::StringGet { .. }, [text, at]) => {
                let all = store.bytes(text).ok_or(Stuck::IllTyped)?;
                Some(Datum::Int(
                    (*all.get(index(at)?).ok_or_else(outside)?).into(),
                ))
            }
            (Prim::StringSet { .. }, [text, at, byte]) => {
                let all = store.bytes_mut(text).ok_or(Stuck::IllTyped)?;
                *all.get_mut(index(at)?).ok_or_else(outside)? = byte.int()? as u8;
                Some(Datum::UNIT)
            }
            _ => return self.signal_primitive(prim, operands, span),
        };
        Ok(result.ok_or(Stuck::IllTyped)?)
    }

    fn test(
        &mut self,
        test: Comparison,
        at: Compared,
        a: &Datum<'p>,
        b: &Datum<'p>,
        span: Span,
    ) -> Flow<'p, bool> {
        let order = match (test, at) {
            (Comparison::Equal | Comparison::NotEqual, Compared::Int) => {
                a.is(b).then_some(Ordering::Equal)
            }
            _ => self.compare(a, b, false, span)?,
        };
        Ok(match test {
            Comparison::Equal => order.is_some_and(Ordering::is_eq),
            Comparison::NotEqual => !order.is_some_and(Ordering::is_eq),
            Comparison::Less => order.is_some_and(Ordering::is_lt),
            Comparison::LessEqual => order.is_some_and(Ordering::is_le),
            Comparison::Greater => order.is_some_and(Ordering::is_gt),
            Comparison::GreaterEqual => order.is_some_and(Ordering::is_ge),
        })
    }

    /// OCaml's structural order. Unless it is `total`, nan is unordered, which gives `None`.
    pub(crate) fn compare(
        &mut self,
        a: &Datum<'p>,
        b: &Datum<'p>,
        total: bool,
        span: Span,
    ) -> Flow<'p, Option<Ordering>> {
        let mut pending = vec![(a.clone(), b.clone())];
        while let Some((a, b)) = pending.pop() {
            self.spend(1)?;
            if let (Datum::Time(_), Datum::Time(_)) = (&a, &b) {
                self.detail.measure_time()?;
            }
            let store = &self.state.store;
            let order = match (&a, &b) {
                _ if total && a.is(&b) => Some(Ordering::Equal),
                (Datum::Int(a), Datum::Int(b)) | (Datum::Int64(a), Datum::Int64(b)) => {
                    Some(a.cmp(b))
                }
                (Datum::Int32(a), Datum::Int32(b)) => Some(a.cmp(b)),
                (Datum::Int(_), _) => Some(Ordering::Less),
                (_, Datum::Int(_)) => Some(Ordering::Greater),
                (Datum::Time(a), Datum::Time(b)) => a.partial_cmp(b),
                (Datum::Float(_) | Datum::Time(_), _) => {
                    let (a, b) = (a.float()?, b.float()?);
                    a.partial_cmp(&b)
                        .or(total.then(|| b.is_nan().cmp(&a.is_nan())))
                }
                _ if let (Some(a), Some(b)) = (store.bytes(&a), store.bytes(&b)) => Some(a.cmp(b)),
                _ if let (Some((left, a)), Some((right, b))) =
                    (store.block(&a), store.block(&b)) =>
                {
                    pending.extend(a.iter().cloned().zip(b.iter().cloned()).rev());
                    Some((left, a.len()).cmp(&(right, b.len())))
                }
                (Datum::Object(a), Datum::Object(b)) => Some(a.cmp(b)),
                _ => {
                    return Err(raise(
                        Predefined::InvalidArgument,
                        Some("compare: functional value"),
                        span,
                    ));
                }
            };
            if order != Some(Ordering::Equal) {
                return Ok(order);
            }
        }
        Ok(Some(Ordering::Equal))
    }
}

impl Datum<'_> {
    pub fn int(&self) -> Result<i64, Stuck> {
        match self {
            Datum::Int(n) => Ok(*n),
            _ => Err(Stuck::IllTyped),
        }
    }

    pub fn float(&self) -> Result<f64, Stuck> {
        match self {
            Datum::Float(x) => Ok(*x),
            Datum::Time(_) => Err(Stuck::Needs(Need::Clock)),
            _ => Err(Stuck::IllTyped),
        }
    }
}

pub fn raise<'p>(known: Predefined, message: Option<&'static str>, span: Span) -> Jump<'p> {
    let message = message.map(|message| Datum::Text(message.as_bytes()));
    Cause::Raise(Datum::exception(known, message), span).into()
}

/// Integers have 63 bits.
fn wrap<'p>(n: i64) -> Datum<'p> {
    Datum::Int(n << 1 >> 1)
}

fn arithmetic(prim: &Prim, a: i64, b: i64) -> Option<i64> {
    Some(match prim {
        Prim::Add => a + b,
        Prim::Sub => a - b,
        Prim::Mul => a.wrapping_mul(b),
        Prim::Div => a / b,
        Prim::Mod => a % b,
        Prim::And => a & b,
        Prim::Or => a | b,
        Prim::Xor => a ^ b,
        Prim::ShiftLeft => a.wrapping_shl(b as u32),
        Prim::ShiftRight => ((a << 1) as u64 >> 1).wrapping_shr(b as u32) as i64,
        Prim::ShiftRightSigned => a.wrapping_shr(b as u32),
        _ => return None,
    })
}

pub fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

//! Strings and bytes, which are the same at run time. A string that is given back is always new.

use md5::{Digest, Md5};

use super::arrays::{ensure_room, length_of, slice};
use crate::heap::{Heap, Word};
use crate::runtime::Raise;

/// `Sys.max_string_length`.
const LONGEST: i64 = (1 << 57) - 9;
const OUT_OF_BOUNDS: &str = "index out of bounds";

natives! {
    [Arguments, makes(State), checks(length)]
    fn bytes_create(rt: &mut Runtime, length: i64) -> Result<Word, Raise> {
        create(&mut rt.heap, length)
    }
    [Arguments, makes(State), checks(length)]
    fn string_make(rt: &mut Runtime, length: i64, byte: i64) -> Result<Word, Raise> {
        let string = create(&mut rt.heap, length)?;
        rt.heap.bytes_mut(string).fill(byte as u8);
        Ok(string)
    }
    [Arguments, makes(State)]
    fn string_copy(rt: &mut Runtime, text: &[u8]) -> Word { rt.heap.string(text) }
    [Arguments, makes(State), checks(start, length)]
    fn string_sub(rt: &mut Runtime, text: &[u8], start: i64, length: i64) -> Result<Word, Raise> {
        Ok(rt.heap.string(&text[slice(text.len(), start, length, "String.sub / Bytes.sub")?]))
    }
    [Arguments, accidents]
    fn string_append(rt: &mut Runtime, a: &[u8], b: &[u8]) -> Result<Word, Raise> {
        let joined = create(&mut rt.heap, (a.len() + b.len()) as i64)?;
        let (start, end) = rt.heap.bytes_mut(joined).split_at_mut(a.len());
        start.copy_from_slice(a);
        end.copy_from_slice(b);
        Ok(joined)
    }
    [Arguments, accidents]
    fn string_concat(rt: &mut Runtime, separator: &[u8], parts: Word) -> Result<Word, Raise> {
        length_of(parts)?;
        let length: usize = parts.elements().map(|part| part.byte_length() + separator.len()).sum();
        let joined = create(&mut rt.heap, length.saturating_sub(separator.len()) as i64)?;
        let mut at = 0;
        for (index, part) in parts.elements().enumerate() {
            if index > 0 && !separator.is_empty() {
                rt.heap.bytes_mut(joined)[at..][..separator.len()].copy_from_slice(separator);
                at += separator.len();
            }
            rt.heap.copy_bytes(part, 0..part.byte_length(), joined, at);
            at += part.byte_length();
        }
        Ok(joined)
    }
    [Arguments, changes(bytes), checks(start, length)]
    fn bytes_fill(rt: &mut Runtime, bytes: Word, start: i64, length: i64, byte: i64)
        -> Result<(), Raise> {
        let range = slice(bytes.byte_length(), start, length, "String.fill / Bytes.fill")?;
        rt.heap.bytes_mut(bytes)[range].fill(byte as u8);
        Ok(())
    }
    [Arguments, changes(target), checks(from, to, count)]
    fn bytes_blit(rt: &mut Runtime, source: Word, from: i64, target: Word, to: i64, count: i64)
        -> Result<(), Raise> {
        blit(&mut rt.heap, source, from, target, to, count, "Bytes.blit")
    }
    [Arguments, changes(target), checks(from, to, count)]
    fn string_blit(rt: &mut Runtime, source: Word, from: i64, target: Word, to: i64, count: i64)
        -> Result<(), Raise> {
        blit(&mut rt.heap, source, from, target, to, count, "String.blit / Bytes.blit_string")
    }
    [Arguments]
    fn string_trim(rt: &mut Runtime, text: &[u8]) -> Word { rt.heap.string(text.trim_ascii()) }
    [Arguments, accidents]
    fn string_escaped(rt: &mut Runtime, text: &[u8]) -> Result<Vec<u8>, Raise> {
        ensure_room(&rt.heap, longest_escaped(text))?;
        Ok(escape(text, b'"'))
    }
    [Arguments]
    fn char_escaped(_: &mut Runtime, byte: i64) -> Vec<u8> { escape(&[byte as u8], b'\'') }
    [Arguments, accidents]
    fn string_split(rt: &mut Runtime, separator: i64, text: &[u8]) -> Result<Word, Raise> {
        let is_separator = |byte: &u8| *byte == separator as u8;
        // A part takes a cell of three words, a header and at most a word of padding.
        ensure_room(&rt.heap, text.len() + 40 * text.iter().filter(|byte| is_separator(byte)).count())?;
        Ok(text.rsplit(is_separator).fold(Word::UNIT, |rest, part| {
            let part = rt.heap.string(part);
            rt.heap.block(0, &[part, rest])
        }))
    }
    [Arguments]
    fn string_occurs_at(_: &mut Runtime, text: &[u8], at: i64, part: &[u8]) -> bool {
        text.get(at as usize..).is_some_and(|rest| rest.starts_with(part))
    }
    [Arguments]
    fn string_search(_: &mut Runtime, text: &[u8], from: i64, wanted: i64) -> i64 {
        let found = text[from as usize..].iter().position(|&byte| byte == wanted as u8);
        found.map_or(-1, |offset| from + offset as i64)
    }
    [Arguments]
    fn string_search_back(_: &mut Runtime, text: &[u8], last: i64, wanted: i64) -> i64 {
        let found = text[..(last + 1) as usize].iter().rposition(|&byte| byte == wanted as u8);
        found.map_or(-1, |index| index as i64)
    }
    [Arguments, checks(at)]
    fn string_get_unsigned(_: &mut Runtime, text: &[u8], at: i64, width: i64, high_first: bool)
        -> Result<i64, Raise> {
        let bytes = text[slice(text.len(), at, width, OUT_OF_BOUNDS)?].iter();
        let push = |n: i64, &byte: &u8| n << 8 | i64::from(byte);
        Ok(if high_first { bytes.fold(0, push) } else { bytes.rfold(0, push) })
    }
    [Arguments, checks(at)]
    fn string_get_sized(rt: &mut Runtime, text: &[u8], at: i64, width: i64, high_first: bool)
        -> Result<Word, Raise> {
        let n = string_get_unsigned(rt, text, at, width, high_first)?;
        Ok(if width == 4 { rt.heap.int32(n as i32) } else { rt.heap.int64(n) })
    }
    [Arguments, changes(bytes), checks(at)]
    fn bytes_set_integer(rt: &mut Runtime, bytes: Word, at: i64, width: i64, high_first: bool, n: Word)
        -> Result<(), Raise> {
        let n = if n.is_int() { n.as_int() } else { n.as_sized_int() };
        let range = slice(bytes.byte_length(), at, width, OUT_OF_BOUNDS)?;
        let target = &mut rt.heap.bytes_mut(bytes)[range];
        target.copy_from_slice(&n.to_le_bytes()[..width as usize]);
        if high_first {
            target.reverse();
        }
        Ok(())
    }
    [Arguments, accidents]
    fn digest(rt: &mut Runtime, text: &[u8]) -> Result<Word, Raise> {
        let mut state = Md5::new();
        for part in text.chunks(1 << 20) {
            rt.interrupts.check()?;
            state.update(part);
        }
        Ok(rt.heap.string(&state.finalize()))
    }
}

/// No escape is longer than four bytes.
pub fn longest_escaped(text: &[u8]) -> usize {
    let is_escaped = |byte: &&u8| !(b' '..=b'~').contains(byte) || b"\"'\\".contains(byte);
    text.len() + 3 * text.iter().filter(is_escaped).count()
}

/// The text as it is written in a literal that this quote encloses.
pub fn escape(text: &[u8], quote: u8) -> Vec<u8> {
    let mut escaped = Vec::with_capacity(text.len());
    for &byte in text {
        match byte {
            b'\n' => escaped.extend(b"\\n"),
            b'\t' => escaped.extend(b"\\t"),
            b'\r' => escaped.extend(b"\\r"),
            8 => escaped.extend(b"\\b"),
            _ if byte == quote || byte == b'\\' => escaped.extend([b'\\', byte]),
            b' '..=b'~' => escaped.push(byte),
            _ => escaped.extend([
                b'\\',
                b'0' + byte / 100,
                b'0' + byte / 10 % 10,
                b'0' + byte % 10,
            ]),
        }
    }
    escaped
}

#[inline]
fn create(heap: &mut Heap, length: i64) -> Result<Word, Raise> {
    if !(0..=LONGEST).contains(&length) {
        return Err(Raise::invalid_argument("Bytes.create"));
    }
    ensure_room(heap, length as usize)?;
    Ok(heap.zeroed_string(length as usize))
}

#[inline]
fn blit(
    heap: &mut Heap,
    source: Word,
    from: i64,
    target: Word,
    to: i64,
    count: i64,
    name: &str,
) -> Result<(), Raise> {
    let from = slice(source.byte_length(), from, count, name)?;
    let to = slice(target.byte_length(), to, count, name)?;
    heap.copy_bytes(source, from, target, to.start);
    Ok(())
}

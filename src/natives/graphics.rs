//! The natives of `Graphics`.
//!
//! Nothing here exists until a program opens a window. `Graphics` checks that one is open
//! before any other call.

use super::arrays::ensure_room;
use crate::graphics::canvas::{Canvas, Colour, Point, Size, WHITE};
use crate::graphics::input::MouseStatus;
use crate::graphics::shapes::{Arc, Pen};
use crate::graphics::studio::Studio;
use crate::graphics::text::Font;
use crate::graphics::{shapes, text};
use crate::heap::{Heap, Word};
use crate::runtime::{Interruption, Raise, Runtime, Stop};

const TRANSPARENT: i64 = -1;
/// What filling a polygon takes while it lasts.
const BYTES_PER_CORNER: usize = 200;

natives! {
    [World, accidents]
    fn graphics_open(rt: &mut Runtime, width: i64, height: i64) -> Result<bool, Raise> {
        let Some(size) = canvas_size(rt, width, height)? else {
            return Ok(false);
        };
        let (interrupter, doorbell, instant) = (rt.interrupts.handle(), rt.outside.doorbell(), rt.instant());
        if let Some(notice) =
            studio(rt).open(instant, size, doorbell, move || interrupter.interrupt(Interruption::Closed))
        {
            rt.note(&notice);
        }
        Ok(true)
    }

    [World]
    fn window_signal(rt: &mut Runtime, number: i64, signal: Word) { rt.attach_control(number as usize, signal) }

    [World]
    fn graphics_close(rt: &mut Runtime, _: ()) {
        studio(rt).close();
    }

    [World]
    fn graphics_set_title(rt: &mut Runtime, title: &[u8]) {
        studio(rt).surface().inspect(|surface| surface.set_title(&text::decode(title)));
    }

    [World, accidents]
    fn graphics_resize(rt: &mut Runtime, width: i64, height: i64) -> Result<bool, Raise> {
        let size = canvas_size(rt, width, height)?;
        Ok(size.map(|size| studio(rt).resize(size)).is_some())
    }

    [World]
    fn graphics_clear(rt: &mut Runtime, _: ()) {
        studio(rt).clear();
    }

    [Environment]
    fn graphics_width(rt: &mut Runtime, _: ()) -> i64 {
        studio(rt).scene().screen.shown().width()
    }

    [Environment]
    fn graphics_height(rt: &mut Runtime, _: ()) -> i64 {
        studio(rt).scene().screen.shown().height()
    }

    [World]
    fn graphics_set_colour(rt: &mut Runtime, colour: i64) {
        studio(rt).pen.colour = colour as Colour;
    }

    [World]
    fn graphics_set_line_width(rt: &mut Runtime, width: i64) {
        studio(rt).pen.width = width.min(Size::LONGEST_SIDE as i64);
    }

    [World]
    fn graphics_set_font(rt: &mut Runtime, name: &[u8]) {
        studio(rt).font = Font::named(&text::decode(name));
    }

    [World]
    fn graphics_set_text_size(rt: &mut Runtime, height: i64) {
        let font = &mut studio(rt).font;
        *font = font.with_height(height);
    }

    [World]
    fn graphics_plot(rt: &mut Runtime, x: i64, y: i64) {
        draw(rt, |canvas, pen| {
            let Point { x, y } = canvas.flip(Point::new(x, y));
            canvas.set(x, y, pen.colour);
        });
    }

    [Environment]
    fn graphics_pixel(rt: &mut Runtime, x: i64, y: i64) -> i64 {
        let scene = studio(rt).scene();
        let Point { x, y } = scene.screen.remembered().flip(Point::new(x, y));
        scene
            .screen
            .remembered()
            .get(x, y)
            .map_or(TRANSPARENT, i64::from)
    }

    [World]
    fn graphics_line(rt: &mut Runtime, x1: i64, y1: i64, x2: i64, y2: i64) {
        draw(rt, |canvas, pen| {
            shapes::line(canvas, pen, Point::new(x1, y1), Point::new(x2, y2))
        });
    }

    [World]
    fn graphics_rectangle(rt: &mut Runtime, is_filled: bool, x1: i64, y1: i64, x2: i64, y2: i64) {
        let shape = if is_filled {
            shapes::fill_rectangle
        } else {
            shapes::rectangle
        };
        draw(rt, |canvas, pen| {
            shape(canvas, pen, Point::new(x1, y1), Point::new(x2, y2))
        });
    }

    [World, accidents]
    fn graphics_polygon(rt: &mut Runtime, corners: Word) -> Result<(), Raise> {
        ensure_room(&rt.heap, corners.size() * BYTES_PER_CORNER)?;
        let corners: Vec<Point> = corners.fields().map(|pair| point(rt.heap.fields(pair))).collect();
        draw(rt, |canvas, pen| {
            shapes::fill_polygon(canvas, pen, &corners)
        });
        Ok(())
    }

    [World]
    fn graphics_arc(rt: &mut Runtime, is_filled: bool, ellipse: Word, start: i64, end: i64) {
        let (centre, radii) = rt.heap.fields(ellipse).split_at(2);
        let arc = Arc::new(point(centre), point(radii), start, end);
        draw(rt, |canvas, pen| {
            if is_filled {
                arc.fill(canvas, pen)
            } else {
                arc.draw(canvas, pen)
            }
        });
    }

    [World]
    fn graphics_text(rt: &mut Runtime, words: &[u8], x: i64, y: i64) {
        let (font, words) = (studio(rt).font, text::decode(words));
        draw(rt, |canvas, pen| {
            font.draw(canvas, pen.colour, Point::new(x, y), &words)
        });
    }

    [Environment]
    fn graphics_text_size(rt: &mut Runtime, words: &[u8]) -> Word {
        let font = studio(rt).font;
        rt.heap.block(
            0,
            &[font.width(&text::decode(words)), font.height()].map(Word::int),
        )
    }

    [World]
    fn graphics_put_pixels(rt: &mut Runtime, pixels: Word, width: i64, x: i64, y: i64) {
        draw(rt, |canvas, _| {
            for (index, at) in opaque_pixels(pixels, width, canvas.flip(Point::new(x, y))) {
                canvas.set(at.x, at.y, pixels.field(index).as_int() as Colour);
            }
        });
    }

    [Environment, changes(pixels)]
    fn graphics_get_pixels(rt: &mut Runtime, pixels: Word, width: i64, x: i64, y: i64) {
        let scene = studio(rt).scene();
        let canvas = scene.screen.remembered();
        for (index, at) in opaque_pixels(pixels, width, canvas.flip(Point::new(x, y))) {
            Heap::set_int_field(
                pixels,
                index,
                canvas.get(at.x, at.y).unwrap_or(WHITE).into(),
            );
        }
    }

    [World]
    fn graphics_set_displaying(rt: &mut Runtime, wanted: bool) {
        studio(rt).scene().screen.displays = wanted;
    }

    [World]
    fn graphics_set_remembering(rt: &mut Runtime, wanted: bool) {
        studio(rt).scene().screen.remembers = wanted;
    }

    [World]
    fn graphics_synchronize(rt: &mut Runtime, _: ()) {
        let instant = rt.instant();
        studio(rt).synchronize(instant);
    }

    [World, accidents]
    fn graphics_poll(rt: &mut Runtime, _: ()) -> Result<Word, Raise> {
        note_unsaved_input(rt);
        let instant = rt.instant();
        if studio(rt).polls_in_vain(instant) {
            return Err(end_without_input(rt));
        }
        let status = studio(rt).scene().input.poll();
        Ok(status_value(rt, status))
    }

    [World]
    fn graphics_take_event(rt: &mut Runtime, kinds: Word) -> Word {
        note_unsaved_input(rt);
        let is_wanted = |kind| {
            kinds
                .elements()
                .any(|wanted| wanted.as_int() == kind as i64)
        };
        let Some(status) = studio(rt).scene().input.take(is_wanted) else {
            return Word::UNIT;
        };
        let status = status_value(rt, status);
        rt.heap.block(0, &[status])
    }

    [Environment]
    fn graphics_has_window(rt: &mut Runtime, _: ()) -> bool {
        studio(rt).has_window()
    }

    [World, accidents]
    fn graphics_end_unless_in_job(rt: &mut Runtime, _: ()) -> Result<(), Raise> {
        if rt.jobs.is_in_one() {
            Ok(())
        } else {
            Err(end_without_input(rt))
        }
    }
}

/// `None` if no canvas can have that size. There must be room for the one shown and the one remembered.
fn canvas_size(rt: &Runtime, width: i64, height: i64) -> Result<Option<Size>, Raise> {
    let size = Size::new(width, height);
    let pixels = size.map_or(0, |size| size.width * size.height);
    ensure_room(&rt.heap, 2 * pixels * size_of::<Colour>()).map(|()| size)
}

fn studio(rt: &mut Runtime) -> &mut Studio {
    rt.service()
}

fn draw(rt: &mut Runtime, paint: impl Fn(&mut Canvas, Pen)) {
    let instant = rt.instant();
    studio(rt).draw(instant, paint);
}

fn point(pair: &[Word]) -> Point {
    Point::new(pair[0].as_int(), pair[1].as_int())
}

/// The index and the place of each opaque pixel of an image with that lower left corner.
fn opaque_pixels(pixels: Word, width: i64, corner: Point) -> impl Iterator<Item = (usize, Point)> {
    let height = pixels.size() as i64 / width.max(1);
    let places = (corner.y - height + 1..=corner.y)
        .flat_map(move |y| (corner.x..corner.x + width).map(move |x| Point { x, y }));
    places
        .enumerate()
        .filter(move |&(index, _)| pixels.field(index).as_int() != TRANSPARENT)
}

fn status_value(rt: &mut Runtime, MouseStatus { x, y, button, key }: MouseStatus) -> Word {
    let fields = [
        x,
        y,
        button.into(),
        key.is_some().into(),
        key.unwrap_or(0).into(),
    ];
    rt.heap.block(0, &fields.map(Word::int))
}

fn end_without_input(rt: &mut Runtime) -> Raise {
    if !studio(rt).was_closed_by_user() {
        rt.note("the program waits for a key or the mouse and has no window, so the run ends");
    }
    Raise::Stop(Stop::Exit(0))
}

fn note_unsaved_input(rt: &mut Runtime) {
    if rt.controls.log.is_some() && !std::mem::replace(&mut studio(rt).has_read_input, true) {
        rt.note("`--save-input` does not save what the program reads through `Graphics`; use `Keyboard` and `Mouse`");
    }
}

//! Lines, rectangles, polygons and arcs, with the pixels that OCaml's `Graphics` gets from X11.
//!
//! Nothing is smoothed, so a program reads back exactly the colours that it drew. A point is the
//! centre of a pixel. A pixel on the edge of a filled shape belongs to it on the left and top
//! edges only; rectangles alone include all four. tiny-skia fills polygons and sectors and
//! strokes what is wide. One-pixel outlines and whole discs, whose every pixel shows, are stepped
//! here. All functions take a program's points, and cost no more than the canvas is large.

use tiny_skia::{FillRule, LineCap, LineJoin, Paint, PathBuilder, Stroke, Transform};

use super::canvas::{Canvas, Colour, Point, Size, channels};

#[derive(Clone, Copy, Default)]
pub struct Pen {
    pub colour: Colour,
    pub width: i64,
}

/// A part of an ellipse, counterclockwise from `start` degrees.
#[derive(Clone, Copy)]
pub struct Arc {
    centre: Point,
    radii: Point,
    start: i64,
    /// From 0 to 360.
    sweep: i64,
}

pub fn line(canvas: &mut Canvas, pen: Pen, from: Point, to: Point) {
    let (from, to) = (canvas.flip(from), canvas.flip(to));
    if pen.width <= 1 {
        thin_line(canvas, pen.colour, from, to);
    } else {
        stroke(canvas, pen, path([from, to].map(coordinates)));
    }
}

pub fn rectangle(canvas: &mut Canvas, pen: Pen, low: Point, high: Point) {
    let corners = [
        low,
        Point { x: high.x, ..low },
        high,
        Point { y: high.y, ..low },
        low,
    ];
    for side in corners.windows(2) {
        line(canvas, pen, side[0], side[1]);
    }
}

pub fn fill_rectangle(canvas: &mut Canvas, Pen { colour, .. }: Pen, low: Point, high: Point) {
    let top_left = canvas.flip(Point { y: high.y, ..low });
    canvas.fill(top_left, canvas.flip(Point { x: high.x, ..low }), colour);
}

pub fn fill_polygon(canvas: &mut Canvas, Pen { colour, .. }: Pen, corners: &[Point]) {
    let outline = path(
        corners
            .iter()
            .map(|&corner| coordinates(canvas.flip(corner))),
    );
    fill(canvas, colour, outline);
}

impl Arc {
    pub fn new(centre: Point, radii: Point, start: i64, end: i64) -> Arc {
        let sweep = end - start;
        let start = if sweep < 0 { end } else { start };
        Arc {
            centre,
            radii,
            start: start.rem_euclid(360),
            sweep: sweep.abs().min(360),
        }
    }

    pub fn draw(self, canvas: &mut Canvas, pen: Pen) {
        let centre = canvas.flip(self.centre);
        if pen.width > 1 {
            return stroke(canvas, pen, path(self.outline(centre)));
        }
        let Point { x: across, y: up } = self.radii;
        let mut plot = |dx: i64, dy: i64| {
            if self.covers(dx, dy) {
                canvas.set(centre.x + dx, centre.y + dy, pen.colour);
            }
        };
        match (across, up) {
            (0, 0) => return,
            (1, 1) => [(1, 1), (1, -1), (-1, 1), (-1, -1)]
                .into_iter()
                .for_each(|(dx, dy)| plot(dx, dy)),
            _ => {}
        }
        // Steep parts get a pixel in each row, and flat parts one in each column.
        let longest = Size::LONGEST_SIDE as i64;
        for dy in (-up).max(-centre.y)..=up.min(longest - centre.y) {
            let dx = half_chord(across, up, dy);
            if dx * (up * up) as f64 >= (dy.abs() - 1) as f64 * (across * across) as f64 {
                plot(dx.round() as i64, dy);
                plot(-dx.round() as i64, dy);
            }
        }
        for dx in (-across).max(-centre.x)..=across.min(longest - centre.x) {
            let dy = half_chord(up, across, dx);
            if dy * (across * across) as f64 >= (dx.abs() - 1) as f64 * (up * up) as f64 {
                plot(dx, dy.round() as i64);
                plot(dx, -dy.round() as i64);
            }
        }
    }

    /// Fills the sector between the arc and its centre.
    pub fn fill(self, canvas: &mut Canvas, Pen { colour, .. }: Pen) {
        let centre = canvas.flip(self.centre);
        if self.sweep < 360 {
            return fill(
                canvas,
                colour,
                path(self.outline(centre).chain([coordinates(centre)])),
            );
        }
        let Point { x: across, y: up } = self.radii;
        for y in (centre.y - up).max(0)..(centre.y + up).min(canvas.height()) {
            let half = half_chord(across, up, y - centre.y);
            let left = Point {
                x: centre.x - half.floor() as i64,
                y,
            };
            let is_apex = y == centre.y - up && across > 0;
            let x = centre.x + half.ceil() as i64 - i64::from(!is_apex);
            canvas.fill(left, Point { x, y }, colour);
        }
    }

    /// Whether the arc passes in this direction from the centre, `dy` pointing down.
    fn covers(self, dx: i64, dy: i64) -> bool {
        self.sweep == 360 || {
            let (x, y) = (dx * self.radii.y.max(1), -dy * self.radii.x.max(1));
            let angle = (y as f64).atan2(x as f64).to_degrees();
            (angle - self.start as f64).rem_euclid(360.0) <= self.sweep as f64
        }
    }

    /// Points close enough that the chords stay within a small part of a pixel of the curve.
    fn outline(self, centre: Point) -> impl Iterator<Item = (f32, f32)> {
        let sweep = (self.sweep as f64).to_radians();
        let steps = (sweep * 3.0 * (self.radii.x.max(self.radii.y) as f64).sqrt()) as u32 + 2;
        (0..=steps).map(move |step| {
            let angle =
                (self.start as f64).to_radians() + sweep * f64::from(step) / f64::from(steps);
            let x = centre.x as f64 + self.radii.x as f64 * angle.cos();
            (
                x as f32,
                (centre.y as f64 - self.radii.y as f64 * angle.sin()) as f32,
            )
        })
    }
}

/// Half the chord of an ellipse, parallel to the radius `along` and `offset` from the centre.
fn half_chord(along: i64, other: i64, offset: i64) -> f64 {
    if other == 0 {
        return along as f64;
    }
    along as f64 * ((other * other - offset * offset) as f64).sqrt() / other as f64
}

/// Includes both ends, and where two pixels are as near takes the one toward `to`.
fn thin_line(canvas: &mut Canvas, colour: Colour, from: Point, to: Point) {
    let is_steep = (to.y - from.y).abs() >= (to.x - from.x).abs();
    let turn = |point: Point| {
        if is_steep {
            Point {
                x: point.y,
                y: point.x,
            }
        } else {
            point
        }
    };
    let (from, to) = (turn(from), turn(to));
    let (run, rise) = ((to.x - from.x).abs().max(1), to.y - from.y);
    let extent = if is_steep {
        canvas.height()
    } else {
        canvas.width()
    };
    for x in from.x.min(to.x).max(0)..=from.x.max(to.x).min(extent - 1) {
        let climbed = (2 * (x - from.x).abs() * rise.abs() + run) / (2 * run);
        let pixel = turn(Point {
            x,
            y: from.y + climbed * rise.signum(),
        });
        canvas.set(pixel.x, pixel.y, colour);
    }
}

fn coordinates(point: Point) -> (f32, f32) {
    (point.x as f32, point.y as f32)
}

fn path(points: impl IntoIterator<Item = (f32, f32)>) -> PathBuilder {
    let mut path = PathBuilder::new();
    for (x, y) in points {
        if path.is_empty() {
            path.move_to(x, y)
        } else {
            path.line_to(x, y)
        }
    }
    path
}

/// tiny-skia samples a pixel at its middle. A little less than half a pixel gives the pixels
/// that lie exactly on an edge to the shape on their right, or else below.
const TO_SAMPLES: Transform = Transform {
    sx: 1.0,
    kx: 0.0,
    ky: 0.0,
    sy: 1.0,
    tx: 0.46,
    ty: 0.499,
};

fn fill(canvas: &mut Canvas, colour: Colour, outline: PathBuilder) {
    if let Some(path) = outline.finish() {
        canvas
            .pixmap
            .fill_path(&path, &paint(colour), FillRule::EvenOdd, TO_SAMPLES, None);
    }
}

fn stroke(canvas: &mut Canvas, pen: Pen, outline: PathBuilder) {
    let (line_cap, line_join) = (LineCap::Round, LineJoin::Round);
    let stroke = Stroke {
        width: pen.width as f32,
        line_cap,
        line_join,
        ..Stroke::default()
    };
    if let Some(path) = outline.finish() {
        canvas
            .pixmap
            .stroke_path(&path, &paint(pen.colour), &stroke, TO_SAMPLES, None);
    }
}

fn paint(colour: Colour) -> Paint<'static> {
    let [red, green, blue] = channels(colour);
    let mut paint = Paint {
        anti_alias: false,
        ..Paint::default()
    };
    paint.set_color_rgba8(red, green, blue, u8::MAX);
    paint
}

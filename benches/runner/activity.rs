//! The cost of an instant of a 500×500 automaton against the share of its cells that are active.

use crate::measure::{once, row, table};
use crate::{Bench, Result};

const PERCENTS: [u32; 5] = [0, 4, 42, 60, 83];

/// The cost of an instant is the difference between a short and a long run, which cancels set-up.
const INSTANTS: [u32; 2] = [10, 60];

/// A name and a colour for each way of running the automaton.
const SERIES: [(&str, &str); 3] = [
    ("rml", "#0072b2"),
    ("plain loops", "#009e73"),
    ("rmlc", "#d55e00"),
];

pub fn run(bench: &Bench) -> Result<()> {
    let shown = if bench.peer.is_some() { 3 } else { 2 };
    let columns = ["active cells", "rml", "plain loops", "rmlc"];
    table(
        "Milliseconds per instant of the 500×500 automaton",
        &columns[..=shown],
    );
    let mut rows = Vec::new();
    for percent in PERCENTS {
        let (short, long) = (
            seconds(bench, INSTANTS[0], percent)?,
            seconds(bench, INSTANTS[1], percent)?,
        );
        let cost = |(short, long): (&f64, &f64)| {
            (long - short).max(0.0) * 1e3 / f64::from(INSTANTS[1] - INSTANTS[0])
        };
        let costs: Vec<f64> = short.iter().zip(&long).map(cost).collect();
        let cells = costs.iter().map(|cost| format!("{cost:.1}"));
        row(&[format!("{percent} %")]
            .into_iter()
            .chain(cells)
            .collect::<Vec<_>>());
        rows.push(costs);
    }
    let file = &bench.options.plot;
    std::fs::write(file, plot(&rows)).map_err(|error| format!("{}: {error}", file.display()))?;
    println!("\nThe plot is in {}.", file.display());
    Ok(())
}

/// The times of the series, which must all print the same count.
fn seconds(bench: &Bench, instants: u32, percent: u32) -> Result<Vec<f64>> {
    let args = format!("500 {instants} {percent}");
    let output = once(&mut bench.rml_run("fredkin_loops", &args))?.output;
    let ours = ["fredkin", "fredkin_loops"]
        .map(|name| bench.measure(&mut bench.rml_run(name, &args), &output));
    let theirs = bench
        .peer
        .iter()
        .map(|peer| bench.measure(&mut peer.plain("fredkin", &args)?, &output));
    ours.into_iter()
        .chain(theirs)
        .map(|run| Ok(run?.seconds))
        .collect()
}

/// A line chart, with a row of costs for each of `PERCENTS`.
fn plot(rows: &[Vec<f64>]) -> String {
    let highest = rows
        .iter()
        .flatten()
        .fold(1.0, |highest, cost| cost.max(highest));
    let magnitude = 10f64.powf((highest / 5.0).log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|factor| factor * magnitude);
    let step = steps
        .into_iter()
        .find(|step| step * 5.0 >= highest)
        .unwrap_or(10.0 * magnitude);
    let ticks = (highest / step).ceil();
    let x = |percent: u32| 60.0 + f64::from(percent) * 5.4;
    let y = |cost: f64| 330.0 - cost / (ticks * step) * 280.0;
    let mut svg = vec![
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 380" font-family="sans-serif" font-size="13">"#.to_string(),
        r#"<rect width="640" height="380" fill="white"/>"#.to_string(),
        text(20.0, 25.0, "start", "black", "Milliseconds per instant of a 500×500 automaton"),
        text(330.0, 370.0, "middle", "black", "active cells"),
    ];
    for cost in (0..=ticks as u32).map(|tick| f64::from(tick) * step) {
        svg.push(format!(
            r##"<path d="M60 {:.1}H600" stroke="#ddd"/>"##,
            y(cost)
        ));
        svg.push(text(
            52.0,
            y(cost) + 4.0,
            "end",
            "black",
            &format!("{}", cost as f32),
        ));
    }
    for percent in (0..=100).step_by(20) {
        svg.push(text(
            x(percent),
            350.0,
            "middle",
            "black",
            &format!("{percent} %"),
        ));
    }
    for (index, (name, colour)) in SERIES.iter().enumerate().take(rows[0].len()) {
        let points = PERCENTS
            .iter()
            .zip(rows)
            .map(|(percent, row)| (x(*percent), y(row[index])));
        let line: String = points
            .clone()
            .map(|(x, y)| format!("{x:.1},{y:.1} "))
            .collect();
        svg.push(format!(
            r#"<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="2"/>"#
        ));
        svg.extend(
            points.map(|(x, y)| {
                format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3" fill="{colour}"/>"#)
            }),
        );
        svg.push(text(
            72.0,
            68.0 + 18.0 * index as f64,
            "start",
            colour,
            &format!("● {name}"),
        ));
    }
    svg.join("\n") + "\n</svg>\n"
}

fn text(x: f64, y: f64, anchor: &str, colour: &str, words: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" fill="{colour}">{words}</text>"#)
}

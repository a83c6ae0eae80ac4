//! The page's plots, as SVG. They hold no text from the results: names go in the captions around them.

use anyhow::Result;
use plotters::coord::Shift;
use plotters::coord::ranged1d::ValueFormatter;
use plotters::prelude::*;

use super::join::{Joined, Model};

const SIZE: (u32, u32) = (420, 340);
const FONT: (&str, u32) = ("sans-serif", 16);
const GRID: RGBColor = RGBColor(228, 231, 235);

/// Shorter times count as this, since a logarithmic axis has no zero.
const SHORTEST: f64 = 1e-5;

/// The colour of the series at `index`. The first seven are Okabe and Ito's, for readers of any colour vision.
pub(super) fn colour(index: usize) -> RGBColor {
    const COLOURS: [u32; 16] = [
        0x0072b2, 0xe69f00, 0x009e73, 0xd55e00, 0xcc79a7, 0x56b4e9, 0x000000, 0x8c6d31, 0x7b4173, 0x999999, 0x637939,
        0xbcbd22, 0x393b79, 0x17becf, 0xad494a, 0x9e9ac8,
    ];
    let [_, red, green, blue] = COLOURS[index % COLOURS.len()].to_be_bytes();
    RGBColor(red, green, blue)
}

/// For each model that `series` solved, its time over the fastest; in rising order.
fn ratios(joined: &Joined<'_>, series: usize) -> Vec<f64> {
    let ratio = |model: &Model<'_>| {
        let run = model.run(series)?.run;
        run.status.is_solved().then(|| run.seconds.max(SHORTEST) / model.fastest(run).max(SHORTEST))
    };
    let mut ratios: Vec<_> = joined.models.iter().filter_map(ratio).collect();
    ratios.sort_by(f64::total_cmp);
    ratios
}

/// Dolan and Moré's performance profile: the share of models solved within a factor of the fastest time.
pub(super) fn profile(joined: &Joined<'_>) -> Result<String> {
    let models = joined.models.iter().filter(|model| !model.runs.is_empty()).count() as f64;
    let curves: Vec<_> = (0..joined.series.len()).map(|series| ratios(joined, series)).collect();
    let right = decade_above(curves.iter().flatten().copied());
    draw(|area| {
        let mut chart = builder(area).build_cartesian_2d((1.0..right).log_scale(), 0.0..102.0)?;
        axes(&mut chart, "factor over the fastest time", "% of models solved")?;
        for (index, ratios) in curves.iter().enumerate().rev() {
            let share = |solved: usize| 100.0 * solved as f64 / models;
            let steps = ratios.iter().enumerate().flat_map(|(at, &ratio)| [(ratio, share(at)), (ratio, share(at + 1))]);
            let line = [(1.0, 0.0)].into_iter().chain(steps).chain([(right, share(ratios.len()))]);
            chart.draw_series(LineSeries::new(line, colour(index).stroke_width(2)))?;
        }
        Ok(())
    })
}

/// The time of each series of `ours` against that of `peer`, on logarithmic axes. A cross is a model that one of the
/// two did not solve.
pub(super) fn duel(joined: &Joined<'_>, ours: &[usize], peer: usize) -> Result<String> {
    let point = |model: &Model<'_>, route| {
        let runs = [model.run(peer)?, model.run(route)?];
        Some((
            runs.map(|placed| placed.charged().max(SHORTEST)),
            runs.iter().all(|placed| placed.run.status.is_solved()),
        ))
    };
    let series: Vec<Vec<_>> =
        ours.iter().map(|&route| joined.models.iter().filter_map(|model| point(model, route)).collect()).collect();
    let times = || series.iter().flatten().flat_map(|(times, _)| *times);
    let (low, high) = (10f64.powf(times().fold(0.1, f64::min).log10().floor()), decade_above(times()));
    draw(|area| {
        let mut chart = builder(area).build_cartesian_2d((low..high).log_scale(), (low..high).log_scale())?;
        axes(&mut chart, "the peer's seconds", "ilp2knap's seconds")?;
        chart.draw_series(LineSeries::new([(low, low), (high, high)], BLACK.mix(0.5)))?;
        for (&index, points) in ours.iter().zip(&series) {
            let places = |wanted| points.iter().filter(move |(_, solved)| *solved == wanted).map(|&([x, y], _)| (x, y));
            chart.draw_series(places(true).map(|place| Circle::new(place, 4, colour(index).mix(0.7).filled())))?;
            chart.draw_series(places(false).map(|place| Cross::new(place, 4, colour(index).stroke_width(2))))?;
        }
        Ok(())
    })
}

/// The capacity bits of each series of `folders` against rows, on logarithmic axes.
pub(super) fn capacities(joined: &Joined<'_>, folders: &[usize]) -> Result<String> {
    let point = |model: &Model<'_>, series| {
        Some((model.fact(|entry| entry.rows)?.max(1) as f64, model.capacity_bits(series)?.max(1.0)))
    };
    let series: Vec<Vec<_>> =
        folders.iter().map(|&series| joined.models.iter().filter_map(|model| point(model, series)).collect()).collect();
    let right = decade_above(series.iter().flatten().map(|point| point.0));
    let top = decade_above(series.iter().flatten().map(|point| point.1));
    draw(|area| {
        let mut chart = builder(area).build_cartesian_2d((0.8..right).log_scale(), (0.8..top).log_scale())?;
        axes(&mut chart, "rows of the model", "bits of the capacity")?;
        for (&index, points) in folders.iter().zip(&series) {
            chart.draw_series(points.iter().map(|&place| Circle::new(place, 4, colour(index).mix(0.7).filled())))?;
        }
        Ok(())
    })
}

/// The least power of ten, from 1, that leaves room beyond every value.
fn decade_above(values: impl Iterator<Item = f64>) -> f64 {
    10f64.powf((values.fold(0.5, f64::max) * 1.2).min(1e15).log10().ceil())
}

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

fn draw(paint: impl FnOnce(&Area<'_>) -> Result<()>) -> Result<String> {
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
    paint(&area)?;
    area.present()?;
    drop(area);
    Ok(svg)
}

fn builder<'a, 'b>(area: &'a Area<'b>) -> ChartBuilder<'a, 'static, SVGBackend<'b>> {
    let mut builder = ChartBuilder::on(area);
    builder.margin_top(10).margin_right(26).x_label_area_size(44).y_label_area_size(68);
    builder
}

fn axes<X, Y>(chart: &mut ChartContext<'_, SVGBackend<'_>, Cartesian2d<X, Y>>, across: &str, up: &str) -> Result<()>
where
    X: Ranged<ValueType = f64> + ValueFormatter<f64>,
    Y: Ranged<ValueType = f64> + ValueFormatter<f64>,
{
    // Through f32, which hides the last-place error of a computed power of ten.
    let label = |&value: &f64| match value as f32 {
        value if value == 0.0 || (0.001..1e5).contains(&value) => format!("{value}"),
        value => format!("{value:e}"),
    };
    let mut mesh = chart.configure_mesh();
    mesh.x_desc(across).y_desc(up).x_labels(8).y_labels(8).x_label_formatter(&label).y_label_formatter(&label);
    mesh.label_style(FONT).axis_desc_style(FONT).bold_line_style(GRID).light_line_style(TRANSPARENT).max_light_lines(0);
    Ok(mesh.draw()?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::{Entry, Run, Status};

    #[test]
    fn a_fast_wrong_answer_neither_counts_nor_sets_the_pace_in_the_profile() {
        let run = |solver: &str, status, seconds| Run { solver: solver.into(), status, seconds, ..Run::default() };
        let runs = vec![run("a", Status::Optimal, 6.0), run("b", Status::Wrong, 0.1), run("c", Status::Optimal, 2.0)];
        let entries = [Entry { runs, ..Entry::default() }];
        assert_eq!([0, 1, 2].map(|series| ratios(&Joined::new(&entries), series)), [vec![3.0], vec![], vec![1.0]]);
    }
}

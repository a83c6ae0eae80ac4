//! Results as one HTML page that needs no other file and no network.

use anyhow::Result;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use plotters::style::RGBColor;

use super::join::{Joined, Model};
use super::{plots, summary};
use crate::results::ALONE;
use crate::text::{self, or_blank};

pub(super) fn render(joined: &Joined<'_>, shift: f64) -> Result<String> {
    let totals = summary::table(joined, shift);
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "ilp2knap results" }
                link rel="icon" href="data:,";
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                h1 { "ilp2knap results" }
                p { (summary::caption(joined, shift)) }
                (notice("alarm", "Disagreements", &summary::disagreements(joined)))
                h2 { "Solvers" }
                div.scroll { table #solvers {
                    thead { tr { @for cell in &totals[0] { th scope="col" { (cell) } } } }
                    tbody { @for row in &totals[1..] { tr { @for cell in row { td { (cell) } } } } }
                } }
                @if joined.series.iter().any(|series| series.solver == ALONE) {
                    p { "On the written equation alone, the time includes " code { "reduce" } " and lifting the answer." }
                }
                @for remark in summary::remarks(joined) { p.remark { (remark) } }
                @if !joined.series.is_empty() { (figures(joined)?) }
                h2 { "Models" }
                p { "A solver's column gives its seconds, with the fastest in bold. Choose a heading to sort." }
                div.scroll { (models(joined)) }
                (notice("failures", "Models that were not run", &summary::failures(joined)))
                script { (PreEscaped(include_str!("sort.js"))) }
            }
        }
    };
    Ok(page.into_string())
}

fn notice(class: &str, title: &str, lines: &[String]) -> Markup {
    html! {
        @if !lines.is_empty() {
            section class=(class) { h2 { (title) } ul { @for line in lines { li { (line) } } } }
        }
    }
}

fn figures(joined: &Joined<'_>) -> Result<Markup> {
    let all = Vec::from_iter(0..joined.series.len());
    let (ours, peers): (Vec<_>, Vec<_>) = all
        .iter()
        .filter(|&&index| !joined.series[index].only_folds)
        .partition(|&&index| joined.series[index].is_ours());
    let folders = joined.with_capacities();
    let label = |index: usize| joined.labels[index].clone();
    // Our route in words, and then whatever its label adds to the solver's name.
    let route = |index: usize| label(index).replacen(&joined.series[index].solver, joined.series[index].route, 1);
    Ok(html! {
        h2 { "Overview" }
        div.figures {
            figure #profile {
                figcaption { "Performance profile: higher is better" }
                (PreEscaped(plots::profile(joined)?))
                (legend(&all, label))
            }
            @if !folders.is_empty() {
                figure #capacities {
                    figcaption { "Size of the folded equation" }
                    (PreEscaped(plots::capacities(joined, &folders)?))
                    (legend(&folders, label))
                }
            }
        }
        @if !ours.is_empty() && !peers.is_empty() {
            h2 { "Against each peer" }
            p { "Below the line, ilp2knap is faster. A cross is a model that one of the two did not solve, drawn at the limit." }
            div.figures { @for peer in peers {
                figure.duel {
                    figcaption { "ilp2knap against " (label(peer)) }
                    (PreEscaped(plots::duel(joined, &ours, peer)?))
                    (legend(&ours, route))
                }
            } }
        }
    })
}

fn legend(series: &[usize], name: impl Fn(usize) -> String) -> Markup {
    let swatch = |RGBColor(red, green, blue)| format!("background: rgb({red} {green} {blue})");
    html! {
        ul.legend { @for &index in series { li { span style=(swatch(plots::colour(index))) {} (name(index)) } } }
    }
}

fn models(joined: &Joined<'_>) -> Markup {
    let folders = joined.with_capacities();
    html! {
        table #models {
            thead { tr {
                @for heading in ["model", "answer", "rows", "columns"] {
                    th scope="col" { button type="button" { (heading) } }
                }
                @for (series, label) in joined.series.iter().zip(&joined.labels) {
                    th scope="col" { button type="button" { (label) } small { (series.route) } }
                }
                @for &series in &folders {
                    th scope="col" { button type="button" { "capacity bits" } small { (joined.labels[series]) } }
                }
            } }
            tbody { @for model in &joined.models {
                tr .disputed[model.disagreement.is_some()] {
                    td title=[model.fact(|entry| Some(&entry.path))] { (model.label) }
                    (answer(model))
                    @for size in [model.fact(|entry| entry.rows), model.fact(|entry| entry.columns)] {
                        td data-number=[size] { (or_blank(size)) }
                    }
                    @for series in 0..joined.series.len() { (time(joined, model, series)) }
                    @for bits in folders.iter().map(|&series| model.capacity_bits(series)) {
                        td data-number=[bits] { (or_blank(bits.map(text::bits))) }
                    }
                }
            } }
        }
    }
}

/// The first verdict that stands, which is ours where we have one.
fn answer(model: &Model<'_>) -> Markup {
    let solved = model.runs.iter().filter(|placed| placed.run.status.is_solved());
    let first = solved.min_by_key(|placed| (!placed.run.status.is_verdict(), placed.series)).map(|placed| placed.run);
    html! {
        @match (first, model.failed.first()) {
            (Some(run), _) => td { (run.objective.clone().unwrap_or_else(|| run.status.to_string())) },
            (None, Some(entry)) if model.runs.is_empty() => td.error title=[&entry.error] { "not run" },
            _ => td.limit { "unsolved" },
        }
    }
}

fn time(joined: &Joined<'_>, model: &Model<'_>, series: usize) -> Markup {
    html! {
        @match model.run(series).map(|placed| placed.run) {
            Some(run) if run.status.is_solved() => {
                td .fastest[run.seconds <= model.fastest(run)] data-number=(run.seconds) title=[run.how()] {
                    (text::seconds(run.seconds))
                }
            }
            Some(run) => td class=(run.status) title=[&run.note] { (run.status) },
            None => {
                @let skip = model.skips(&joined.series).into_iter().find(|skip| skip.0.is_like(&joined.series[series]));
                @let reason = skip.map(|(_, skip)| &skip.reason);
                td.limit title=[reason] { @if reason.is_some() { "skipped" } }
            }
        }
    }
}

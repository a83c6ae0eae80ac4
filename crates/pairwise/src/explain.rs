//! A reduction in words.

use std::collections::{BTreeSet, HashMap};
use std::fmt::{self, Display, Formatter};

use ilp_model::record::{ContinuousStep, Digit, Grid, Kept, Side, Step};
use int_rows::float::log2;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use presolve::{BITS_OF_AN_OPEN_ROW, Saving};

use crate::error::listed;
use crate::{Equation, Reduction};

/// Equations are written out for at most this many items.
const SMALL: usize = 20;

impl Reduction {
    /// Each step in words, over several lines; for a small model, with the equations.
    pub fn explain(&self) -> impl Display + '_ {
        Explanation(self)
    }
}

struct Explanation<'a>(&'a Reduction);

impl Display for Explanation<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Reduction { record, guides, rows, equation, notes, .. } = self.0;
        let complemented = &equation.complemented;
        let is_small = record.items.len() <= SMALL;
        let row_name = |row: usize| record.model.rows[row].name.escape_debug().to_string();
        writeln!(f, "standard form: {} equations in {} variables", guides.len(), complemented.len())?;
        self.preparation(f)?;

        let bounds: Vec<_> = record.items.iter().map(|item| item.bound.clone()).collect();
        let names: Vec<_> = record.items.iter().map(|item| item.name.trim_end_matches('c')).collect();
        let mut equations = HashMap::new();
        if is_small {
            self.legend(f, &names)?;
            for (row, guide) in rows.iter().zip(guides) {
                let mut equation = guide.clone();
                equation.complement(complemented, &bounds);
                writeln!(f, "  {}: {}", row_name(*row), written(&equation, &names))?;
                equations.insert(*row, equation);
            }
        }

        let mut labels = HashMap::new();
        if let Some(first) = record.carry.first() {
            let digit = |digit: &Digit| format!("{} (radix {})", row_name(digit.row), short(&digit.radix.abs()));
            let digits: Vec<_> = record.carry.iter().map(digit).collect();
            writeln!(f, "carry group: {} rows in one step: {}", digits.len(), listed(&digits))?;
            equations.remove(&first.row);
        }
        for (index, (fold, note)) in record.folds.iter().zip(notes).enumerate() {
            if index + 1 == notes.len() {
                labels.extend(record.carry.first().map(|first| (first.row, "the carry group".into())));
            }
            let [first, second] = [fold.first, fold.second].map(|row| labels.remove(&row).unwrap_or(row_name(row)));
            labels.insert(fold.first, format!("fold {}", index + 1));
            let [c1, c2, lower, upper, t1, t2] =
                [&note.range.c[0], &note.range.c[1], &note.range.lower, &note.range.upper, &fold.t1, &fold.t2]
                    .map(short);
            writeln!(
                f,
                "fold {}: {first} and {second} by {}: c = ({c1}, {c2}), L = {lower}, U = {upper}, t = ({t1}, {t2}); {:.1} bits",
                index + 1,
                note.method,
                note.bits
            )?;
            let parts = fold.above.from.iter().chain(&fold.below.from).map(|part| part.row);
            let helpers: BTreeSet<_> = parts.filter(|row| ![fold.first, fold.second].contains(row)).collect();
            if !helpers.is_empty() {
                let names: Vec<_> = helpers.into_iter().map(row_name).collect();
                writeln!(f, "  L and U use rows not yet folded: {}", listed(&names))?;
            }
            if let (Some(first), Some(second)) = (equations.remove(&fold.first), equations.remove(&fold.second)) {
                let sum = first.folded(&second, &[fold.t1.clone(), fold.t2.clone()]);
                writeln!(f, "  {}", written(&sum, &names))?;
                equations.insert(fold.first, sum);
            }
        }

        writeln!(f, "knapsack: capacity {} ({:.1} bits)", short(&record.capacity), log2(&record.capacity))?;
        if is_small {
            for (item, name) in record.items.iter().zip(&names).filter(|(item, name)| item.name != **name) {
                writeln!(f, "  {} = {} - {name}", item.name, short(&item.bound))?;
            }
            let weights = (0..record.items.len()).map(|item| (item, equation.weight(item)));
            let terms = weights.filter(|term| !term.1.is_zero()).collect();
            let names: Vec<_> = record.items.iter().map(|item| item.name.as_str()).collect();
            writeln!(f, "  {}", written(&Equation { terms, total: record.capacity.clone() }, &names))?;
        }
        Ok(())
    }
}

impl Explanation<'_> {
    fn continuous(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let record = &self.0.record;
        let name = |column: usize| record.model.columns[column].name.escape_debug().to_string();
        let grid = |Grid { column, unit, offset }: &Grid| match offset.is_zero() {
            true => format!("{} in steps of {unit}", name(*column)),
            false => format!("{} in steps of {unit} from {offset}", name(*column)),
        };
        let (mut defined, mut bounded, mut unimodular) = (vec![], vec![], vec![]);
        for step in &record.continuous.steps {
            match step {
                ContinuousStep::Define { grid: own, .. } => defined.push(grid(own)),
                ContinuousStep::Dominated(bounds) => bounded.extend(bounds.iter().map(|bound| {
                    let relation = if bound.side == Side::Lower { ">=" } else { "<=" };
                    format!("{} {relation} {}", name(bound.column), bound.value)
                })),
                ContinuousStep::Network(network) => unimodular.extend(network.grids.iter().map(grid)),
                _ => {}
            }
        }
        let kinds = [
            ("continuous columns that equations define", defined),
            ("continuous columns that gain nothing past a bound, so only an optimum is kept", bounded),
            ("continuous columns with a totally unimodular matrix, so only an optimum is kept", unimodular),
        ];
        let mut used = kinds.iter().filter(|(_, columns)| !columns.is_empty());
        used.try_for_each(|(kind, columns)| writeln!(f, "  {kind}: {}", listed(columns)))
    }

    fn preparation(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let record = &self.0.record;
        self.continuous(f)?;
        for step in &record.steps {
            match step {
                Step::Cutoff { value } => writeln!(f, "  bounds use the cutoff {value}")?,
                Step::Incumbent { values } => {
                    let mut values = values.clone();
                    record.continuous.restore(&mut values);
                    let value = record.model.check(&values).map_err(|_| fmt::Error)?;
                    writeln!(f, "  bounds use a solution of value {value}, so only an optimum is kept")?;
                }
                Step::Proximity { radius } => {
                    writeln!(f, "  unbounded variables stay within {}, so only an optimum is kept", short(radius))?;
                }
                Step::Wrap { .. } => {
                    writeln!(f, "  bounds leave out directions that cost nothing, so only an optimum is kept")?
                }
                Step::Witness { .. } => {
                    writeln!(f, "  bounds enclose an optimal solution, so only an optimum is kept")?
                }
                _ => {}
            }
        }
        if record.kept() == Kept::Feasibility {
            writeln!(f, "  the objective is left out: the model is unbounded if it has a solution")?;
        }
        if record.steps.iter().any(|step| matches!(step, Step::Shift { .. } | Step::Merge(_))) {
            writeln!(f, "  presolve sets solutions aside that are no better than others, so only an optimum is kept")?;
        }
        self.savings(f)
    }

    /// What each reduction removed.
    fn savings(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Reduction { record, savings, .. } = self.0;
        let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let line = |name: &str, steps, rows, columns, bits: f64| {
            let [steps, rows, columns] =
                [(steps, "step"), (rows, "row"), (columns, "column")].map(|(n, noun)| counted(n, noun));
            let verb = if bits <= -0.05 { "added" } else { "saved" };
            format!("{name}: {steps}, {rows} and {columns} removed, about {:.1} bits {verb}", bits.abs())
        };
        if savings.is_empty() {
            return writeln!(f, "  presolve changed nothing");
        }
        let total = |part: fn(&Saving) -> usize| savings.iter().map(part).sum();
        let bits = savings.iter().map(|saving| saving.bits).sum();
        writeln!(f, "  {}", line("presolve", total(|s| s.steps), total(|s| s.rows), total(|s| s.columns), bits))?;
        for Saving { name, steps, rows, columns, bits, .. } in savings {
            writeln!(f, "    {}", line(name, *steps, *rows, *columns, *bits))?;
        }
        if record.model.columns.iter().any(|column| column.lower.is_none() || column.upper.is_none()) {
            writeln!(f, "    a row counts as {BITS_OF_AN_OPEN_ROW} bits while its range is infinite")?;
        }
        Ok(())
    }

    /// What each variable of the standard form stands for.
    fn legend(&self, f: &mut Formatter<'_>, names: &[&str]) -> fmt::Result {
        let (record, complemented) = (&self.0.record, &self.0.equation.complemented);
        for (index, (item, name)) in record.items.iter().zip(names).enumerate().take(complemented.len()) {
            write!(f, "  0 <= {name} <= {}: ", short(&item.bound))?;
            let Some((source, column)) = record.columns.iter().zip(&record.model.columns).nth(item.variable) else {
                let row = &record.model.rows[item.variable - record.columns.len()];
                writeln!(f, "slack of row {}", row.name.escape_debug())?;
                continue;
            };
            let (offset, rises) = if complemented[index] {
                (&source.offset + &source.factor * &item.bound, source.factor.is_negative())
            } else {
                (source.offset.clone(), source.factor.is_positive())
            };
            let grid = record.continuous.grids().find(|grid| grid.column == item.variable);
            let offset = grid.map_or(offset.clone(), |grid| &grid.offset + &grid.unit * offset);
            let step = grid.filter(|grid| !grid.unit.is_one()).map_or(String::new(), |grid| format!("{} ", grid.unit));
            write!(f, "column {}", column.name.escape_debug())?;
            let restates = |step: &Step| match step {
                Step::Stride { value, .. } => value.column == item.variable,
                Step::Merge(merge) => merge.into == item.variable,
                _ => false,
            };
            if record.steps.iter().any(restates) {
                write!(f, ", as presolve restated it,")?;
            }
            if rises && offset.is_zero() && step.is_empty() {
                writeln!(f)?;
            } else {
                writeln!(f, " = {offset} {} {step}{name}", if rises { '+' } else { '-' })?;
            }
        }
        Ok(())
    }
}

/// All digits of a short number, and a power of two for a long one.
fn short(number: &BigInt) -> String {
    if number.bits() <= 80 {
        number.to_string()
    } else {
        format!("{}2^{:.1}", if number.is_negative() { "-" } else { "" }, log2(number))
    }
}

fn written(equation: &Equation, names: &[&str]) -> String {
    let mut text = String::new();
    for (item, factor) in &equation.terms {
        text += match (text.is_empty(), factor.is_negative()) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        if !factor.magnitude().is_one() {
            text += &(short(&factor.abs()) + " ");
        }
        text += names[*item];
    }
    format!("{} = {}", if text.is_empty() { "0" } else { &text }, short(&equation.total))
}

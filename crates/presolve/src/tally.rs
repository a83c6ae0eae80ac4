//! What each reduction has removed.

use crate::worklist::Worklist;

/// The effect of one reduction over a whole run.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Saving {
    /// The reduction, in words.
    pub name: &'static str,
    /// The steps that it wrote.
    pub steps: usize,
    /// The rows that it dropped.
    pub rows: usize,
    /// The columns that it fixed or eliminated.
    pub columns: usize,
    /// An estimate, from the rows' ranges, of the bits that it took off the capacity.
    pub bits: f64,
}

#[derive(Clone)]
pub(crate) struct Tally {
    pub(crate) savings: Vec<Saving>,
    /// Removed since the last credit.
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    /// The rows that have changed since then, and by row the bits at that time.
    pub(crate) unmeasured: Worklist,
    bits: Vec<f64>,
    steps: usize,
    /// The bits and the columns before any reduction.
    at_first: [f64; 2],
}

impl Tally {
    pub(crate) fn new(bits: Vec<f64>, columns: usize) -> Self {
        let at_first = [bits.iter().sum(), columns as f64];
        Self { savings: vec![], rows: 0, columns: 0, unmeasured: Worklist::full(bits.len()), bits, steps: 0, at_first }
    }

    /// The bits and the columns that were left at the last credit.
    pub(crate) fn size(&self) -> [f64; 2] {
        self.savings
            .iter()
            .fold(self.at_first, |[bits, columns], saving| [bits - saving.bits, columns - saving.columns as f64])
    }

    /// `steps` is the number written so far, and `bits` measures a row.
    pub(crate) fn credit(&mut self, name: &'static str, steps: usize, bits: impl Fn(usize) -> f64) {
        if steps == self.steps {
            return;
        }
        let place = self.savings.iter().position(|saving| saving.name == name).unwrap_or_else(|| {
            self.savings.push(Saving { name, ..Saving::default() });
            self.savings.len() - 1
        });
        let saving = &mut self.savings[place];
        saving.steps += steps - std::mem::replace(&mut self.steps, steps);
        saving.rows += std::mem::take(&mut self.rows);
        saving.columns += std::mem::take(&mut self.columns);
        for row in self.unmeasured.take() {
            let now = bits(row);
            saving.bits += std::mem::replace(&mut self.bits[row], now) - now;
        }
    }
}

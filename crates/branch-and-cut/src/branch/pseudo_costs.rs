//! What moving each column has cost the relaxation so far, for each unit.

use int_rows::{Side, Signed};

/// A sum of observations, and their number.
#[derive(Clone, Copy, Default)]
struct Mean(f64, f64);

impl Mean {
    fn add(&mut self, value: f64) {
        *self = Self(self.0 + value, self.1 + 1.0);
    }

    fn or(self, default: f64) -> f64 {
        if self.1 > 0.0 { self.0 / self.1 } else { default }
    }
}

/// Means by signed column, and over all of them.
struct Means(Vec<Mean>, Mean);

impl Means {
    fn add(&mut self, variable: Signed, value: f64) {
        self.0[variable.index()].add(value);
        self.1.add(value);
    }

    fn of(&self, variable: Signed) -> f64 {
        self.0[variable.index()].or(self.1.or(0.0))
    }

    /// The product over both directions, beside that of the overall means, from 0 to 1.
    fn score(&self, [down, up]: [f64; 2]) -> f64 {
        let mean = self.1.or(0.0).max(1e-9);
        let product = (down / mean).max(1e-4) * (up / mean).max(1e-4);
        product / (1.0 + product)
    }
}

pub(super) struct PseudoCosts {
    gains: Means,
    /// The bounds that a decision tightened, and whether its box was refuted.
    inferences: Means,
    refutations: Means,
}

/// The signed columns that branching down and up raise.
pub(super) fn directions(column: usize) -> [Signed; 2] {
    [Signed::new(column, Side::Upper), Signed::new(column, Side::Lower)]
}

impl PseudoCosts {
    pub(super) fn new(columns: usize) -> Self {
        let means = || Means(vec![Mean::default(); 2 * columns], Mean::default());
        Self { gains: means(), inferences: means(), refutations: means() }
    }

    /// What was learned of these columns, once a restart has left only them and scaled the costs by 1 over `unit`.
    pub(super) fn restricted(&self, columns: &[usize], unit: f64) -> Self {
        let part = |means: &Means, unit: f64| {
            let scaled = |mean: Mean| Mean(mean.0 / unit, mean.1);
            let own = columns.iter().flat_map(|&column| [2 * column, 2 * column + 1]);
            Means(own.map(|index| scaled(means.0[index])).collect(), scaled(means.1))
        };
        Self {
            gains: part(&self.gains, unit),
            inferences: part(&self.inferences, 1.0),
            refutations: part(&self.refutations, 1.0),
        }
    }

    pub(super) fn note_gain(&mut self, variable: Signed, gain: f64, distance: f64) {
        if gain.is_finite() {
            self.gains.add(variable, gain.max(0.0) / distance.max(1e-3));
        }
    }

    pub(super) fn note_inferences(&mut self, variable: Signed, count: usize) {
        self.inferences.add(variable, count as f64);
    }

    pub(super) fn note_outcome(&mut self, variable: Signed, is_refuted: bool) {
        self.refutations.add(variable, is_refuted.into());
    }

    /// The observations of the direction that has fewer.
    pub(super) fn observations(&self, column: usize) -> f64 {
        let [down, up] = directions(column).map(|variable| self.gains.0[variable.index()].1);
        down.min(up)
    }

    /// The expected gains of rounding down and up a value that is `fraction` above an integer.
    pub(super) fn gains(&self, column: usize, fraction: f64) -> [f64; 2] {
        let [down, up] = directions(column);
        [self.gains.of(down) * fraction, self.gains.of(up) * (1.0 - fraction)]
    }

    /// Gains decide. Conflicts, from 0 to 1, then refutations and inferences break ties.
    pub(super) fn score(&self, column: usize, gains: [f64; 2], conflicts: f64) -> f64 {
        let of = |means: &Means| means.score(directions(column).map(|variable| means.of(variable)));
        self.gains.score(gains) + 1e-2 * conflicts + 1e-4 * (of(&self.refutations) + of(&self.inferences))
    }
}

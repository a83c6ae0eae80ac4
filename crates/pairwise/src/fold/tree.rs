//! Folding in closed form, by halves. Short equations are added up, and long ones stay [factored](crate::factored).

use num_bigint::BigInt;

use super::chain::Chain;
use super::closed_form::{are_long, binary_step};
use super::folder::Folder;
use super::tight::Measure;
use crate::error::Halt;
use crate::factored::Factored;

/// The leaves of the tree are chains of so many rows, since two small multipliers are often not coprime.
const LEAF: usize = 8;
/// In a model whose weights could take more bytes than this,
const LARGE_BYTES: u64 = 32 << 20;
/// two equations stay factored if their terms together would have more bits than this,
const MOST_WRITTEN_BITS: u64 = 1 << 22;
/// and each has a capacity of more bits than this. The few bits that a binary digit wastes are then a small share.
const LEAST_DIGIT_BITS: u64 = 128;

/// The folds of some rows, and their equation.
#[derive(Default)]
pub(crate) struct Tree {
    /// Its own equation is empty if there is a factored one.
    pub(crate) chain: Chain,
    pub(crate) factored: Option<Factored>,
}

impl From<Chain> for Tree {
    fn from(chain: Chain) -> Self {
        Self { chain, factored: None }
    }
}

impl Tree {
    pub(super) fn written(self) -> Chain {
        match self.factored {
            Some(factored) => Chain { equation: factored.written(), ..self.chain },
            None => self.chain,
        }
    }

    fn take_equation(&mut self) -> Factored {
        self.factored.take().unwrap_or_else(|| std::mem::take(&mut self.chain.equation).into())
    }

    /// The fold in which the two are binary digits.
    fn stacked(mut self, mut second: Self, goal: Measure, bounds: &[BigInt]) -> Self {
        let step = binary_step([&self.chain, &second.chain], goal);
        let factored = self.take_equation().folded(second.take_equation(), &step.t);
        self.chain.note_fold(&second.chain, step, factored.violations(bounds));
        Self { chain: self.chain, factored: Some(factored) }
    }
}

fn stays_factored([first, second]: [&Tree; 2], is_large: bool) -> bool {
    let pair = [&first.chain, &second.chain];
    let (bits, terms) = (pair.map(|chain| chain.capacity().bits()), pair.map(|chain| chain.equation.terms.len()));
    let is_bulky = (terms[0] + terms[1]) as u64 * (bits[0] + bits[1]) > MOST_WRITTEN_BITS;
    let is_wide = bits[0].min(bits[1]) > LEAST_DIGIT_BITS;
    first.factored.is_some() || second.factored.is_some() || are_long(pair) || is_large && is_bulky && is_wide
}

impl Folder<'_> {
    /// Each level of the tree goes once through the terms, and no term is long, so time and memory are nearly linear.
    pub(super) fn closed_form_tree(&self, mut rows: Vec<Chain>, goal: Measure) -> Result<Tree, Halt> {
        if rows.len() <= 1 || rows.len() <= LEAF && rows.iter().all(Chain::is_row) {
            return self.closed_form_chain(rows, goal).map(Tree::from);
        }
        let second_half = rows.split_off(rows.len() / 2);
        let first = self.closed_form_tree(rows, Measure::Factor)?;
        let second = self.closed_form_tree(second_half, Measure::Factor)?;
        if stays_factored([&first, &second], self.written_bytes > LARGE_BYTES) {
            self.limits.check()?;
            Ok(first.stacked(second, goal, self.bounds))
        } else {
            self.closed_form_chain(vec![first.chain, second.chain], goal).map(Tree::from)
        }
    }
}

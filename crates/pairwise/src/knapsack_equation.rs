//! The last equation of a fold, as a knapsack has it: with no negative weight, and the smaller of its two capacities.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use run_limits::Limits;

use crate::Error;
use crate::factored::Factored;
use crate::fold::Tree;

/// Written weights are held about so many times on their way to an engine or a file.
pub(crate) const COPIES: u64 = 3;

/// `weights . x = capacity`, where a complemented item counts down from its bound.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct KnapsackEquation {
    /// By item.
    pub complemented: Vec<bool>,
    /// The right-hand side.
    pub capacity: BigInt,
    /// By item. Empty while they are factored.
    weights: Vec<BigInt>,
    factored: Option<Factored>,
}

impl KnapsackEquation {
    pub(crate) fn new(Tree { chain, mut factored }: Tree, items: usize) -> Self {
        let (mut equation, [below, above]) = (chain.equation, chain.violations);
        if above < below {
            equation.negate();
            factored.iter_mut().for_each(Factored::negate);
        }
        let mut complemented = vec![false; items];
        let mut weights = vec![BigInt::zero(); if factored.is_some() { 0 } else { items }];
        factored.iter().flat_map(Factored::negative_items).for_each(|item| complemented[item] = true);
        for (item, factor) in equation.terms {
            complemented[item] = factor.is_negative();
            weights[item] = factor.into_parts().1.into();
        }
        // With every item at the end where it weighs least, the left side falls short by the whole capacity.
        Self { complemented, capacity: below.min(above), weights, factored }
    }

    /// Whether the weights have yet to be written out.
    pub fn is_factored(&self) -> bool {
        self.factored.is_some()
    }

    /// The item's weight. One that the equation lacks weighs 0.
    pub(crate) fn weight(&self, item: usize) -> BigInt {
        match &self.factored {
            Some(factored) => factored.weight(item),
            None => self.weights.get(item).cloned().unwrap_or_default(),
        }
    }

    /// About the bits of each weight that is not 0, by item.
    pub(crate) fn lengths(&self) -> impl Iterator<Item = (usize, u64)> {
        let written = self.weights.iter().map(BigInt::bits).enumerate().filter(|(_, bits)| *bits > 0);
        written.chain(self.factored.iter().flat_map(Factored::lengths))
    }

    /// Fails if so many copies of the written weights would not fit the memory limit.
    pub(crate) fn admit(&self, copies: u64, limits: &Limits) -> Result<(), Error> {
        let bytes = copies * self.lengths().map(|(_, bits)| bits / 8).sum::<u64>();
        limits.admit(bytes).map_err(|_| Error::TooLarge { bytes })
    }

    /// The weights, by item.
    pub fn weights(&self, limits: &Limits) -> Result<Vec<BigInt>, Error> {
        let Some(factored) = &self.factored else { return Ok(self.weights.clone()) };
        self.admit(COPIES, limits)?;
        (0..self.complemented.len()).map(|item| Ok(limits.check().map(|()| factored.weight(item))?)).collect()
    }
}

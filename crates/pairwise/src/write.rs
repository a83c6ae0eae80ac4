//! Writing a reduction's files, with each weight worked out as its turn comes and then dropped.

use std::f64::consts::LOG10_2;
use std::io::{self, Write};

use ilp_model::Format;
use num_bigint::BigInt;

use crate::Reduction;

/// About the bytes that a file has for an item, besides the digits of its weight.
const ITEM_BYTES: u64 = 80;

impl Reduction {
    /// Writes what [`Self::knapsack`] would, without holding the weights. Give it a buffered writer.
    pub fn write_knapsack(&self, format: Format, out: impl Write) -> io::Result<()> {
        let outline = self.knapsack_with(self.equation.lengths().map(|(item, _)| (item, BigInt::ONE)));
        outline.write_with_integers(format, &|item| self.equation.weight(item), out)
    }

    /// Writes what [`Self::record`] would, without holding the weights. Give it a buffered writer.
    pub fn write_record(&self, out: impl Write) -> io::Result<()> {
        self.record.write_json_with_weights(&|item| self.equation.weight(item), out)
    }

    /// About the size of the knapsack's file, before any compression. The record has as much, and the model besides.
    pub fn file_bytes(&self) -> u64 {
        self.equation.lengths().map(|(_, bits)| ITEM_BYTES + (bits as f64 * LOG10_2) as u64).sum()
    }

    /// The largest of the weights and the capacity.
    #[doc(hidden)]
    pub fn largest_in_equation(&self) -> BigInt {
        // A sum of terms is far less than a word longer than the longest of them.
        let longest = self.equation.lengths().map(|(_, bits)| bits).max().unwrap_or(0);
        let weights = self.equation.lengths().filter(|(_, bits)| bits + 64 > longest);
        let weights = weights.map(|(item, _)| self.equation.weight(item));
        weights.fold(self.capacity().clone(), BigInt::max)
    }
}

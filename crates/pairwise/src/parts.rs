//! The parts of a system that share no row, each of which can be folded into an equation of its own.

use ilp_model::Model;
use int_rows::Sorting;
use num_bigint::BigInt;
use run_limits::Limits;

use crate::error::Halt;
use crate::fold::{Chain, Folder};
use crate::{Effort, Equation, Error, KnapsackEquation, Options};

/// Some of the items, with all the rows that they stand in.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Part {
    /// The whole system's index of each item, rising.
    pub items: Vec<usize>,
    /// Over the part's own items.
    pub rows: Vec<Equation>,
    /// Of all the rows, and so of the work that an effort allows.
    share: f64,
}

/// The parts of `rows`, the smallest first, or none if the rows all hang together. Items in no row join one of them.
#[doc(hidden)]
pub fn parts(rows: &[Equation], items: usize) -> Vec<Part> {
    let mut groups = connected(rows, items);
    if groups.len() <= 1 {
        return Vec::new();
    }
    groups.order_by_key(|group| group.items.len());
    let mut place = vec![0; items];
    let part = |Group { items, rows: own }: Group| {
        items.iter().enumerate().for_each(|(index, &item)| place[item] = index);
        let renumbered = |&row: &usize| {
            let terms = rows[row].terms.iter().map(|(item, factor)| (place[*item], factor.clone()));
            Equation::new(terms.collect(), rows[row].total.clone())
        };
        Part { items, rows: own.iter().map(renumbered).collect(), share: own.len() as f64 / rows.len() as f64 }
    };
    groups.into_iter().map(part).collect()
}

impl Part {
    /// Folds the rows, and complements their items as the equation has them. `bounds` are those of its own items.
    pub fn fold(&mut self, bounds: &[BigInt], effort: Effort, limits: &Limits) -> Result<KnapsackEquation, Error> {
        let (options, nameless) = (Options { effort, ..Options::default() }, Model::default());
        let chains: Vec<_> = self.rows.iter().zip(0..).map(|(own, row)| Chain::new(row, own.clone(), bounds)).collect();
        limits.check()?;
        match Folder::new(&chains, bounds, &nameless, (&options, self.share), limits).fold_all(chains) {
            Ok(tree) => {
                let equation = KnapsackEquation::new(tree, bounds.len());
                self.rows.iter_mut().for_each(|row| row.complement(&equation.complemented, bounds));
                Ok(equation)
            }
            // The closed form folds any rows, and leaves that verdict to an engine.
            Err(Halt::Infeasible(_)) if effort != Effort::Quick => self.fold(bounds, Effort::Quick, limits),
            Err(Halt::Infeasible(reason)) => unreachable!("the closed form gives no verdict, such as: {reason}"),
            Err(Halt::Failed(error)) => Err(error),
        }
    }
}

#[derive(Default)]
struct Group {
    items: Vec<usize>,
    rows: Vec<usize>,
}

/// The connected components, by union-find. What is connected to nothing joins the first.
fn connected(rows: &[Equation], items: usize) -> Vec<Group> {
    fn root(parents: &mut [usize], mut item: usize) -> usize {
        while parents[item] != item {
            parents[item] = parents[parents[item]];
            item = parents[item];
        }
        item
    }
    let mut parents: Vec<usize> = (0..items).collect();
    for pair in rows.iter().flat_map(|row| row.terms.windows(2)) {
        let (first, second) = (root(&mut parents, pair[0].0), root(&mut parents, pair[1].0));
        parents[second] = first;
    }
    let (mut group_of, mut count) = (vec![None; items], 0);
    for (item, _) in rows.iter().filter_map(|row| row.terms.first()) {
        group_of[root(&mut parents, *item)].get_or_insert_with(|| {
            count += 1;
            count - 1
        });
    }
    let mut groups: Vec<Group> = (0..count.max(1)).map(|_| Group::default()).collect();
    let mut place = |item: usize| group_of[root(&mut parents, item)].unwrap_or(0);
    (0..items).for_each(|item| groups[place(item)].items.push(item));
    for (index, row) in rows.iter().enumerate() {
        groups[row.terms.first().map_or(0, |term| place(term.0))].rows.push(index);
    }
    groups
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_that_share_an_item_stay_together_and_a_free_item_joins_the_first() {
        let row = |items: &[usize]| Equation::new(items.iter().map(|&item| (item, 1.into())).collect(), 1.into());
        let found = parts(&[row(&[0, 4]), row(&[1, 2]), row(&[4, 5])], 6);
        let sizes: Vec<_> = found.iter().map(|part| (&part.items[..], part.rows.len())).collect();
        assert_eq!(sizes, [(&[1, 2][..], 1), (&[0, 3, 4, 5], 2)]);
        assert!(parts(&[row(&[0, 4]), row(&[4, 5])], 6).is_empty());
    }
}

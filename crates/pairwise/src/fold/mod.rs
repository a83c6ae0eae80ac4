//! The folds: which rows, in which order, with which multipliers.
//!
//! | Module | Job |
//! |---|---|
//! | `chain` | An equation with the folds that made it, and the proof of one more |
//! | `named` | One condition of the paper, or an earlier one, at every fold |
//! | `closed_form` | Theorems 2.1 and 4.1 from each row's greatest violations alone |
//! | `tree` | Those folds by halves, with long equations kept factored |
//! | `tight` | The multipliers for the smallest equation that Theorem 2.1 allows over the box |
//! | `projection` | Its `L` and `U` over the rows not yet folded too, with the LPs of `relaxation` |
//! | `search`, `beam` | Which of these to use, and the order of the rows |
//! | `carry` | Many narrow rows at once |

mod beam;
mod carry;
mod chain;
mod closed_form;
mod folder;
mod named;
mod projection;
mod relaxation;
mod search;
mod tight;
mod tree;

use std::collections::HashMap;

pub(crate) use chain::{Chain, Note};
pub(crate) use folder::Folder;
pub(crate) use tree::Tree;

use crate::error::Halt;
use crate::{Effort, Error, Method, Order};
use folder::Block;
use int_rows::Sorting;
use tight::Measure;

/// More rows than this are folded in blocks, since each fold of a chain handles the whole equation so far.
const LONGEST_CHAIN: usize = 400;
const BLOCK: usize = 100;
/// Fewer rows get no carry group. It would save few bits, and the rows are harder to recover from its weights.
const CARRY_FROM: usize = 150;
/// Nor do rows whose weights would take more bytes than this or the limit, since a carry group writes them all out.
const MOST_CARRY_BYTES: u64 = 1 << 30;
/// The share of the work for the rows outside a carry group.
const REST_SHARE: f64 = 0.5;
/// The work of one tight fold is about the terms times the bits. Past this, the closed form serves.
const MOST_TIGHT_WORK: u64 = 1 << 21;

impl Folder<'_> {
    pub(crate) fn fold_all(&self, mut rows: Vec<Chain>) -> Result<Tree, Halt> {
        let options = self.options;
        if rows.len() <= 1 {
            return Ok(rows.pop().unwrap_or_default().into());
        }
        if let Order::Rows(names) = &options.order {
            let places: HashMap<_, _> = names.iter().zip(0..).collect();
            rows.order_by_key(|chain| places.get(&self.model.rows[chain.row].name).unwrap_or(&usize::MAX));
        }
        let (is_ordered, is_quick) = (options.order != Order::Auto, options.effort == Effort::Quick);
        let bytes = self.written_bytes;
        let has_carry = rows.len() >= CARRY_FROM && bytes <= MOST_CARRY_BYTES.min(self.limits.memory());
        match options.method {
            _ if is_ordered => {}
            Method::Best if is_quick => return self.closed_form_tree(rows, Measure::Capacity),
            Method::Best if has_carry => {}
            Method::Best | Method::Tight => return self.search_in_blocks(&Block::whole(&rows)),
            _ => {}
        }
        // The other ways to fold write every weight out.
        self.limits.admit(bytes).map_err(|_| Error::TooLarge { bytes })?;
        let chain = match options.method {
            Method::Best if is_quick => self.closed_form_chain(rows, Measure::Capacity),
            Method::Best | Method::Tight if is_ordered => self.search(&Block::whole(&rows)),
            Method::Best => self.search_with_carry(&rows),
            method if is_ordered => self.fold_in_order(rows, method, options.c.as_ref(), 0),
            method => self.named_in_blocks(rows, method),
        };
        chain.map(Tree::from)
    }

    fn named_in_blocks(&self, mut rows: Vec<Chain>, method: Method) -> Result<Chain, Halt> {
        let (count, c) = (rows.len(), self.options.c.as_ref());
        while rows.len() > LONGEST_CHAIN {
            let (mut left, mut blocks) = (rows.into_iter(), vec![]);
            while left.len() > 0 {
                let folds_made = count - left.len() - blocks.len();
                blocks.push(self.fold_in_order(left.by_ref().take(BLOCK).collect(), method, c, folds_made)?);
            }
            rows = blocks;
        }
        let folds_made = count - rows.len();
        self.fold_in_order(rows, method, c, folds_made)
    }

    fn search_in_blocks(&self, all: &Block<'_>) -> Result<Tree, Halt> {
        if all.rows.len() <= LONGEST_CHAIN {
            return self.search(all).map(Tree::from);
        }
        let standing: Vec<_> = all.rows.iter().chain(all.standing.iter().copied()).collect();
        let block = |(index, rows): (usize, &[Chain])| {
            let share = all.share * rows.len() as f64 / all.rows.len() as f64;
            let standing = &standing[index * BLOCK + rows.len()..];
            self.search(&Block { rows, standing, share, goal: Measure::Factor })
        };
        let blocks: Vec<_> = all.rows.chunks(BLOCK).enumerate().collect();
        self.closed_form_tree(self.try_all(&blocks, |job| block(*job))?, all.goal)
    }

    /// The smallest of the rows folded in pairs, and of a carry group beside the rest.
    fn search_with_carry(&self, rows: &[Chain]) -> Result<Chain, Halt> {
        let in_pairs = self.search_in_blocks(&Block::whole(rows))?.written();
        // What a row costs in pairs is taken as it was just seen, and as the closed form gives it.
        let mut groups: Vec<_> =
            [in_pairs.bits_by_row(), HashMap::new()].map(|bits| carry::worthwhile(rows, &bits)).into();
        groups.dedup();
        groups.retain(|group| group.contains(&true));
        let found = self.try_all(&groups, |group| self.beside_carry(rows, group))?;
        log::debug!("in pairs: {:.1} bits", in_pairs.bits());
        Ok(found.into_iter().fold(in_pairs, |best, chain| Measure::Capacity.smaller(best, chain)))
    }

    /// The group is made last, so its rows still stand while the others are folded.
    fn beside_carry(&self, rows: &[Chain], is_in_group: &[bool]) -> Result<Chain, Halt> {
        let part = |wanted: bool| rows.iter().zip(is_in_group).filter(move |row| *row.1 == wanted).map(|row| row.0);
        let (standing, rest): (Vec<_>, Vec<_>) = (part(true).collect(), part(false).cloned().collect());
        let mut chain = carry::fold(&standing, self.bounds, self.limits)?;
        if !rest.is_empty() {
            let block = Block { rows: &rest, standing: &standing, share: REST_SHARE, goal: Measure::Factor };
            let rest = self.search_in_blocks(&block)?.written();
            let terms = (rest.equation.terms.len() + chain.equation.terms.len()) as u64;
            let step = if terms * (rest.capacity().bits() + chain.capacity().bits()) <= MOST_TIGHT_WORK {
                self.tight_step(&rest, &chain, &[], Measure::Capacity)?
            } else {
                closed_form::step(&rest, &chain, Measure::Capacity)
            };
            chain = rest.folded(&chain, step, self.bounds);
        }
        log::debug!("with a carry group of {} rows: {:.1} bits", standing.len(), chain.bits());
        Ok(chain)
    }
}

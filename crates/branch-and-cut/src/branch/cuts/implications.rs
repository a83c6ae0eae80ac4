//! Cliques and implied bounds, from what propagation makes of each value of a 0-1 column.
//!
//! Of literals that exclude each other in pairs, at most one holds. If `x = 1` implies `y <= 2` for y up to 9, then
//! `y + 7 x <= 9`.

use std::rc::Rc;

use int_rows::{Side, Signed, Sorting, Word};

use super::point::{Cut, Point, Term};
use crate::branch::domain::{Domain, Literal};
use crate::branch::label::Derivation;
use crate::branch::tuning::TUNING;

/// By signed 0-1 column: what its upper value implies at the root, in the order of the signed columns.
pub(in crate::branch) struct Implications {
    cache: Vec<Option<Rc<[Literal]>>>,
    cached: usize,
    most_cached: usize,
}

/// The upper value of a signed column, if it has two values at the root.
fn raised(domain: &Domain, variable: Signed) -> Option<Literal> {
    let lower = domain.root_lower(variable);
    (-domain.root_lower(!variable) == lower + 1).then_some(Literal { variable, value: lower + 1 })
}

/// A literal of a 0-1 column as a 0-1 quantity: its term, and the constant to add.
fn indicator(literal: Literal) -> (Term, i128) {
    ((literal.variable.column(), literal.sign().into()), (1 - literal.value).into())
}

fn indicated(point: &Point, literal: Literal) -> f64 {
    let ((column, sign), constant) = indicator(literal);
    sign.float() * point.values[column] + constant.float()
}

impl Implications {
    pub(in crate::branch) fn new(columns: usize, bytes: u64) -> Self {
        Self {
            cache: vec![None; 2 * columns],
            cached: 0,
            most_cached: TUNING.most_implications.min(bytes / size_of::<Literal>() as u64) as usize,
        }
    }

    pub(in crate::branch) fn bytes(&self) -> u64 {
        (self.cached * size_of::<Literal>()) as u64
    }

    /// Probes a literal if it is new and the domain is at the root. One that fails is noted as a fact.
    fn of(&mut self, domain: &mut Domain, literal: Literal) -> Rc<[Literal]> {
        let slot = &mut self.cache[literal.variable.index()];
        if slot.is_none() && domain.depth() == 0 && self.cached < self.most_cached {
            let mut implied = domain.implications(literal).unwrap_or_else(|| {
                domain.add_fact(!literal, "probing");
                Vec::new()
            });
            implied.sort_unstable();
            self.cached += implied.len();
            *slot = Some(implied.into());
        }
        slot.clone().unwrap_or_default()
    }

    /// Probes both values of the columns in turn, until `work` is spent, and notes what both imply.
    pub(in crate::branch) fn probe(&mut self, domain: &mut Domain, columns: &[usize], work: u64) {
        let end = domain.propagator().work() + work / 4;
        for &column in columns {
            let Some(up) = raised(domain, Signed::new(column, Side::Lower)) else { continue };
            let (first, second) = (self.of(domain, up), self.of(domain, !up));
            let (short, long) = if first.len() < second.len() { (first, second) } else { (second, first) };
            for literal in short.iter() {
                if let Ok(place) = long.binary_search_by_key(&literal.variable, |other| other.variable) {
                    domain.add_fact(Literal { value: literal.value.min(long[place].value), ..*literal }, "probing");
                }
            }
            if domain.propagator().work() > end
                || domain.has_news_for_root(usize::MAX / 100) && !domain.settle_root(usize::MAX / 100)
            {
                break;
            }
        }
    }

    pub(super) fn separate(&mut self, point: &mut Point, domain: &mut Domain, work: u64, cuts: &mut Vec<Cut>) {
        let start = domain.propagator().work();
        let can_probe = |domain: &Domain| 4 * (domain.propagator().work() - start) < work;
        let signed = (0..2 * point.columns()).map(Signed::from_index).filter(|at| point.slack(at.column()) > 1e-4);
        let mut vertices: Vec<(Literal, f64)> =
            signed.filter_map(|at| raised(domain, at)).map(|literal| (literal, indicated(point, literal))).collect();
        vertices.order_by(|a, b| b.1.total_cmp(&a.1));
        vertices.truncate(TUNING.clique_vertices);
        let mut place_of = vec![None; 2 * point.columns()];
        vertices.iter().enumerate().for_each(|(place, vertex)| place_of[vertex.0.variable.index()] = Some(place));

        let words = vertices.len().div_ceil(64);
        let mut edges = vec![vec![0_u64; words]; vertices.len()];
        for (place, &(literal, value)) in vertices.iter().enumerate() {
            if !can_probe(domain) && self.cache[literal.variable.index()].is_none() {
                continue;
            }
            let implied = self.of(domain, literal);
            point.work += 3 * implied.len() as u64;
            for &other in implied.iter().filter(|other| other.variable.column() != literal.variable.column()) {
                if let Some(excluded) = place_of[(!other.variable).index()].filter(|&at| vertices[at].0 == !other) {
                    edges[place][excluded / 64] |= 1 << (excluded % 64);
                    edges[excluded][place / 64] |= 1 << (place % 64);
                } else if point.values[other.variable.column()] != 0.0 || other.value > 0 {
                    cuts.extend(implied_bound(point, domain, (literal, value), other));
                }
            }
        }

        let mut cliques: Vec<Vec<usize>> = Vec::new();
        for seed in 0..vertices.len() {
            let (mut clique, mut common) = (vec![seed], edges[seed].clone());
            while let Some(word) = common.iter().position(|&word| word != 0) {
                let next = 64 * word + common[word].trailing_zeros() as usize;
                common.iter_mut().zip(&edges[next]).for_each(|(word, other)| *word &= other);
                clique.push(next);
            }
            point.work += (clique.len() * (words + 10)) as u64;
            if clique.iter().map(|&place| vertices[place].1).sum::<f64>() > 1.01 {
                clique.sort_unstable();
                cliques.push(clique);
            }
        }
        cliques.sort_unstable();
        cliques.dedup();
        let weight = |clique: &Vec<usize>| clique.iter().map(|&place| vertices[place].1).sum::<f64>();
        cliques.order_by(|a, b| weight(b).total_cmp(&weight(a)));
        let (own_end, mut uses) = (point.work + work, vec![0; vertices.len()]);
        for clique in cliques {
            // Cliques that overlap much would be refused as parallel, after the work of extending them.
            if point.work > own_end + work || clique.iter().all(|&place| uses[place] >= 2) {
                continue;
            }
            clique.iter().for_each(|&place| uses[place] += 1);
            let mut literals: Vec<Literal> = clique.iter().map(|&place| vertices[place].0).collect();
            if point.work < own_end {
                self.extend(point, domain, &mut literals, &can_probe);
            }
            let derivation = point.keeps_derivations.then(|| Derivation::Clique(literals.clone()));
            let (terms, constants): (Vec<Term>, Vec<i128>) = literals.into_iter().map(indicator).unzip();
            cuts.extend(point.finish(&terms, 1 - constants.iter().sum::<i128>(), derivation));
        }
    }

    /// Adds literals that exclude all those of the clique.
    fn extend(
        &mut self,
        point: &mut Point,
        domain: &mut Domain,
        clique: &mut Vec<Literal>,
        can_probe: &dyn Fn(&Domain) -> bool,
    ) {
        let mut lists: Vec<_> =
            clique.iter().map(|literal| self.cache[literal.variable.index()].clone().unwrap_or_default()).collect();
        lists.order_by_key(|list| list.len());
        let is_new = |other: &Literal| clique.iter().all(|own| own.variable.column() != other.variable.column());
        let mut denied: Vec<Literal> = lists[0].to_vec();
        let mut narrow = |denied: &mut Vec<Literal>, list: &[Literal]| {
            point.work += 4 * denied.len() as u64 + list.len() as u64;
            let mut rest = list.iter().peekable();
            denied.retain(|literal| {
                while rest.next_if(|other| other.variable < literal.variable).is_some() {}
                rest.peek() == Some(&literal)
            });
        };
        lists[1..].iter().for_each(|list| narrow(&mut denied, list));
        denied.retain(|other| is_new(other) && raised(domain, other.variable) == Some(*other));
        for _ in 0..TUNING.clique_extension {
            let Some(next) = denied.pop().map(|literal| !literal) else { break };
            denied.retain(|other| other.variable.column() != next.variable.column());
            clique.push(next);
            if denied.is_empty() || !can_probe(domain) && self.cache[next.variable.index()].is_none() {
                break;
            }
            narrow(&mut denied, &self.of(domain, next));
        }
    }
}

/// `X >= lower + (implied - lower) * literal`, for the signed column X of `implied`.
fn implied_bound(
    point: &mut Point,
    domain: &Domain,
    (literal, value): (Literal, f64),
    implied: Literal,
) -> Option<Cut> {
    let (column, lower) = (implied.variable.column(), domain.root_lower(implied.variable));
    let rise = i128::from(implied.value - lower);
    let is_violated = lower.float() + rise.float() * value > implied.sign().float() * point.values[column] + 1e-3;
    let ((own, sign), constant) = indicator(literal);
    let terms = [(own, rise * sign), (column, (-implied.sign()).into())];
    let derivation = point.keeps_derivations.then_some(Derivation::Implication(literal, implied));
    (is_violated && rise > 0).then(|| point.finish(&terms, -i128::from(lower) - rise * constant, derivation))?
}
